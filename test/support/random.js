'use strict';
const { createHash } = require('node:crypto');

/** Seeded draws that owe nothing to the package's own generator. */
function randomSource(seed) {
  let draws = 0;
  const uniform = () => (createHash('md5').update(`${seed}:${draws++}`).digest().readUIntBE(0, 6) + 0.5) / 2 ** 48;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal, between: (low, high) => low + (high - low) * uniform() };
}

module.exports = { randomSource };
