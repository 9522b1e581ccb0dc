'use strict';
// Our solver against libsvm on one thread, on the same candidates, for each instruction set of this CPU.
const benny = require('benny');
const { evaluateSvr } = require('..');
const { runnableInstructionSets } = require('../dist/native/runtime');
const { candidates, poolData } = require('./workload');

const WIDTHS = { wide: 0.5, narrow: 0.02 };

function largestDifference(fits, references) {
  return Math.max(
    ...fits.map(({ predictions }, i) =>
      Math.max(...predictions.map((value, row) => Math.abs(value - references[i].predictions[row]))),
    ),
  );
}

async function measure(width, data) {
  const population = candidates(WIDTHS[width]);
  const contenders = [
    ['libsvm', { solver: 'libsvm' }],
    ...runnableInstructionSets().map((instructionSet) => [instructionSet, { instructionSet }]),
  ];
  const fits = {};
  const cases = contenders.map(([name, options]) => {
    const run = async () => (fits[name] = await evaluateSvr(data, population, { ...options, threads: 1 }));
    return benny.add(name, run, { minSamples: 3, maxTime: 2 });
  });
  const { results } = await benny.suite(width, ...cases);
  const seconds = Object.fromEntries(results.map(({ name, details }) => [name, details.median]));
  return contenders.map(([name]) => [
    width,
    name,
    ((1000 * seconds[name]) / population.length).toFixed(2),
    (seconds.libsvm / seconds[name]).toFixed(1),
    largestDifference(fits[name], fits.libsvm).toFixed(4),
    `${fits[name].filter(({ converged }) => converged).length}/${population.length}`,
    Math.round(fits[name].reduce((total, { iterations }) => total + iterations, 0) / population.length),
  ]);
}

module.exports = async function solver() {
  const data = await poolData();
  const rows = [['Candidates', 'Solver', 'ms each', '× libsvm', 'Largest difference', 'Converged', 'Mean iterations']];
  for (const width of Object.keys(WIDTHS)) rows.push(...(await measure(width, data)));
  return rows;
};
