'use strict';
// The optimisers side by side: the median best value over seeds, within the same number of evaluations.
const { minimize } = require('..');
const { BOUND, objectives, randomSearch } = require('../test/support/objectives');

const ALGORITHMS = ['ga', 'kh', 'rkh', 'pso'];
const DIMENSIONS = 10;
const EVALUATIONS = 4000;
const SEEDS = [...Array(11).keys()];

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1].toPrecision(3);

// Generations cost the algorithms slightly different numbers of evaluations, so later ones are not counted.
async function bestWithinBudget(objective, algorithm, seed) {
  const values = [];
  const counted = (x) => values[values.push(objective(x)) - 1];
  await minimize(counted, {
    algorithm,
    bounds: Array(DIMENSIONS).fill([-BOUND, BOUND]),
    population: 40,
    generations: 103,
    seed,
  });
  return Math.min(...values.slice(0, EVALUATIONS));
}

module.exports = async function optimisers() {
  const rows = [['Function', ...ALGORITHMS, 'random']];
  for (const [name, objective] of Object.entries(objectives)) {
    const bests = ALGORITHMS.map((algorithm) =>
      Promise.all(SEEDS.map((seed) => bestWithinBudget(objective, algorithm, seed))),
    );
    const random = SEEDS.map((seed) => randomSearch(objective, DIMENSIONS, EVALUATIONS, seed));
    rows.push([name, ...[...(await Promise.all(bests)), random].map(median)]);
  }
  return rows;
};
