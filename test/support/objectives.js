'use strict';
// Standard test functions with a minimum of 0, shifted off the centre so that no search gains by a pull toward it.
const { randomSource } = require('./random');

const BOUND = 5;
const sum = (x, term) => x.reduce((total, value, i) => total + term(value, i), 0);
const shifted = (objective) => (x) => objective(x.map((value, i) => value - 2.5 * Math.sin(1 + 2 * i)));
const ripple = (value) => Math.cos(2 * Math.PI * value);

const objectives = {
  sphere: shifted((x) => sum(x, (value) => value ** 2)),
  rosenbrock: shifted((x) => sum(x.slice(1), (value, i) => 100 * (value - x[i] ** 2) ** 2 + (1 - x[i]) ** 2)),
  rastrigin: shifted((x) => sum(x, (value) => value ** 2 + 10 - 10 * ripple(value))),
  ackley: shifted(
    (x) =>
      20 +
      Math.E -
      20 * Math.exp(-0.2 * Math.sqrt(sum(x, (value) => value ** 2) / x.length)) -
      Math.exp(sum(x, ripple) / x.length),
  ),
};

const draws = new Map();

/** The best of `evaluations` uniform points. The points of a seed are drawn once and reused. */
function randomSearch(objective, dimensions, evaluations, seed) {
  const key = `search ${dimensions} ${seed}`;
  if (!draws.has(key)) draws.set(key, { random: randomSource(key), points: [] });
  const { random, points } = draws.get(key);
  while (points.length < evaluations)
    points.push(Array.from({ length: dimensions }, () => random.between(-BOUND, BOUND)));
  return Math.min(...points.slice(0, evaluations).map(objective));
}

module.exports = { objectives, randomSearch, BOUND };
