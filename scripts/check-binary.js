'use strict';
// Fits a line worked by hand on every build of the kernels that this CPU runs, and prints their names.
// The builds that the arguments name must be among them.
const assert = require('node:assert');
const { fitSvr } = require('..');
const { runnableInstructionSets } = require('../dist/native/runtime');

const x = Array.from({ length: 101 }, (_, row) => [row / 50]);
const y = x.map(([value]) => 1 + 2 * value);

async function check(options) {
  // The flattest line inside the tube runs through (0, 1 + 0.5) and (2, 5 - 0.5).
  const line = await fitSvr(x, y, { type: 'epsilon', epsilon: 0.5, kernel: 'linear', C: 100, ...options });
  assert(Math.abs(line.predict([[4]])[0] - 7.5) < 0.01);
  const curve = await fitSvr(x, y, { C: 10, ...options });
  assert(Math.abs(curve.predict([[1]])[0] - 3) < 0.02);
}

async function main() {
  for (const wanted of process.argv.slice(2)) assert(runnableInstructionSets().includes(wanted), `It lacks ${wanted}.`);
  await check({ solver: 'libsvm' });
  for (const instructionSet of runnableInstructionSets()) await check({ instructionSet });
  const endless = { kernel: 'linear', C: 1e12, solver: 'libsvm', threads: 1, signal: AbortSignal.timeout(50) };
  await assert.rejects(
    fitSvr(
      x.map(([value]) => [Math.sin(99 * value), Math.cos(77 * value)]),
      y,
      endless,
    ),
    { name: 'AbortError' },
  );
  await check({ threads: 1 });
  console.log(runnableInstructionSets().join(' '));
}

main();
