'use strict';
const { createHash } = require('node:crypto');

function drawsFrom(uniform) {
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal, between: (low, high) => low + (high - low) * uniform() };
}

/** Seeded draws that owe nothing to the package's own generator. */
function randomSource(seed) {
  let draws = 0;
  return drawsFrom(() => (createHash('md5').update(`${seed}:${draws++}`).digest().readUIntBE(0, 6) + 0.5) / 2 ** 48);
}

/** For millions of draws, which one hash gives many at a time. */
function quickSource(seed) {
  const BYTES = 2 ** 16;
  let [bytes, at, blocks] = [null, BYTES, 0];
  return drawsFrom(() => {
    if (at === BYTES)
      [bytes, at] = [createHash('shake128', { outputLength: BYTES }).update(`${seed}:${blocks++}`).digest(), 0];
    return (bytes.readUInt32BE((at += 4) - 4) + 0.5) / 2 ** 32;
  });
}

module.exports = { randomSource, quickSource };
