'use strict';
// What a tuned model says besides its predictions: probabilities, intervals, its expected error and its warnings.
const { loadTunedSvr, tuneSvr } = require('..');
const { calibrate, lossOf, pickMembers, createRuntime } = require('./support/internals');
const { randomSource } = require('./support/random');

const QUICK = { evaluations: 16 };
const mean = (values) => [...values].reduce((sum, value) => sum + value, 0) / values.length;

/** Training rows and new rows, of normal columns. */
function drawn(seed, rows, columns, targetOf) {
  const random = randomSource(seed);
  const [x, xNew] = [rows, 2000].map((length) =>
    Array.from({ length }, () => Array.from({ length: columns }, random.normal)),
  );
  const [y, yNew] = [x, xNew].map((own) => own.map((row) => targetOf(row, random)));
  return { x, y, xNew, yNew };
}

const scored = (score, actual, outputs = 1) => ({
  ...{ score, outputs, actual: Float64Array.from(actual), ends: Uint32Array.of(actual.length) },
  weights: new Float64Array(actual.length).fill(1),
});

describe('in the addon, as worked by hand', () => {
  test('the scores of three classes', () => {
    const values = Float64Array.of(1, -1, 0, Math.log(2), 0, 0);
    const lossBy = (score) => lossOf(scored(score, [0, 2], 3), values);
    expect(['error', 'hinge', 'log-loss'].map(lossBy)).toBeNear(
      [0.5, (0.5 + 1 + Math.log(2) / 2) / 2, (Math.log(Math.E + 1 / Math.E + 1) - 1 + Math.log(4)) / 2],
      1e-12,
    );
  });

  test('the picks take the best first, and then what offsets its errors', async () => {
    const contenders = [1.5, 1, -2].map((error) => Float64Array.of(error));
    const [counts] = await pickMembers(contenders, [scored('mse', [0])], 3, createRuntime({}));
    expect([...counts]).toEqual([0, 2, 1]);
  });

  test("classes that are apart get Platt's (n + 1) / (n + 2), and values that mislead get no slope", () => {
    const rows = scored('log-loss', [0, 0, 1, 1, 1, 1, 1, 1]);
    const values = rows.actual.map((own) => 2 * own - 1);
    const { slope, offsets } = calibrate(rows, values);
    expect([offsets[0] - slope, offsets[0] + slope]).toBeNear([Math.log(1 / 3), Math.log(7)], 1e-4);
    expect(
      calibrate(
        rows,
        values.map((value) => -value),
      ).slope,
    ).toBe(0);
  });
});

describe('classes', () => {
  test('four labels get probabilities near the planted ones, also after saving', async () => {
    const labels = [-1, 2, 5, 9];
    function chancesOf([a, b]) {
      const odds = [2 * a, -2 * a, 2 * b, 0].map(Math.exp);
      return odds.map((own) => own / (4 * mean(odds)));
    }
    const { x, y, xNew } = drawn('four', 500, 3, (row, { uniform }) => {
      let left = uniform();
      return labels[chancesOf(row).findIndex((chance) => (left -= chance) <= 0)];
    });
    const tuned = await tuneSvr(x, y, { ...QUICK, type: 'c' });
    const probabilities = tuned.probabilities(xNew);
    const truth = xNew.flatMap(chancesOf);
    expect(tuned.classes).toEqual(labels);
    expect(mean(probabilities.flat().map((own, i) => Math.abs(own - truth[i])))).toBeLessThan(0.06);
    expect(probabilities.map((own) => 4 * mean(own))).toBeNear(
      xNew.map(() => 1),
      1e-12,
    );
    expect([...tuned.predict(xNew)]).toEqual(probabilities.map((own) => labels[own.indexOf(Math.max(...own))]));
    expect(loadTunedSvr(JSON.stringify(tuned)).probabilities(xNew)).toEqual(probabilities);
    expect(() => tuned.intervals(x, 0.9)).toBeRefused('ERR_INVALID_VALUE', /classifier, which has probabilities/);
  });

  test('a class of one row in thirty is ranked well, and its probabilities add up to its share', async () => {
    const chanceOf = ([a, b]) => 1 / (1 + Math.exp(4.6 - 1.5 * a - b));
    const { x, y, xNew, yNew } = drawn('rare', 1200, 4, (row, { uniform }) => Number(uniform() < chanceOf(row)));
    const found = (await tuneSvr(x, y, { ...QUICK, searchRows: 600 })).probabilities(xNew).map(([, rare]) => rare);
    function aucOf(scores) {
      const [rare, common] = [1, 0].map((label) => scores.filter((_, row) => yNew[row] === label));
      return mean(rare.map((own) => common.filter((other) => own > other).length / common.length));
    }
    expect(aucOf(found)).toBeGreaterThan(aucOf(xNew.map(chanceOf)) - 0.06);
    expect(mean(found) / mean(y)).toBeNear(1, 0.3);
  });

  test('a grid keeps its labels, and has probabilities too', async () => {
    const { x, y, xNew } = drawn('grid', 200, 2, ([a], { normal }) => Number(a + normal() > 0));
    const tuned = await tuneSvr(x, y, { grid: { kernel: ['linear'] }, scale: false, ensemble: 1 });
    expect(tuned.expectedError).toBe(tuned.loss);
    // The normal distribution at -1, 0 and 1.
    expect(tuned.probabilities([-1, 0, 1].map((a) => [a, 0])).map(([, own]) => own)).toBeNear([0.16, 0.5, 0.84], 0.08);
    expect([...tuned.predict(xNew)]).toEqual(Array.from(tuned.decisionValues(xNew), (value) => Number(value > 0)));
  });

  test('a target with a label for nearly every row is refused', () => {
    const { x, y } = drawn('ids', 30, 2, ([a]) => a);
    return expect(tuneSvr(x, y, { type: 'c' })).toBeRefused('ERR_INVALID_VALUE', /^y has 30 labels in 30 rows/);
  });
});

describe('intervals', () => {
  const table = drawn('uneven', 600, 3, ([a, b], { normal }) => 2 * a + (0.2 + Math.abs(b)) * normal());
  let tuned;
  beforeAll(async () => (tuned = await tuneSvr(table.x, table.y, QUICK)));

  test('hold their share of new rows, both where the noise is small and where it is large', () => {
    const { lower, upper } = loadTunedSvr(JSON.stringify(tuned)).intervals(table.xNew, 0.9);
    const rowsWith = (isWanted) => [...table.yNew.keys()].filter((row) => isWanted(Math.abs(table.xNew[row][1])));
    const heldOf = (rows) =>
      mean(rows.map((row) => Number(lower[row] <= table.yNew[row] && table.yNew[row] <= upper[row])));
    const widthOf = (rows) => mean(rows.map((row) => upper[row] - lower[row]));
    const [all, calm, noisy] = [() => true, (b) => b < 0.4, (b) => b > 1.2].map(rowsWith);
    expect(heldOf(all)).toBeNear(0.9, 0.03);
    expect([heldOf(calm), heldOf(noisy)]).toBeNear([0.9, 0.9], 0.08);
    expect(widthOf(noisy)).toBeGreaterThan(2 * widthOf(calm));
  });

  test('widen with the coverage, even beyond what the rows can tell, and far from the training rows', () => {
    const widthAt = (a, coverage) => {
      const { lower, upper } = tuned.intervals([[a, 0, 0]], coverage);
      return upper[0] - lower[0];
    };
    const widths = [0.5, 0.9, 0.999, 0.999999].map((coverage) => widthAt(0, coverage));
    expect(widths).toEqual([...new Set(widths)].sort((a, b) => a - b));
    expect(widthAt(12, 0.9)).toBeGreaterThan(4 * widths[1]);
  });

  test.each([90, 1, 0, NaN, '0.9'])('a coverage of %p is refused', (coverage) =>
    expect(() => tuned.intervals(table.x, coverage)).toBeRefused(
      'ERR_INVALID_VALUE',
      /^coverage must be a number between/,
    ),
  );
});

test('the expected error is nearer to that of new rows than the loss that a wide search chose by', async () => {
  const ratios = [];
  for (const seed of [1, 2, 3]) {
    const { x, y, xNew, yNew } = drawn(`wide ${seed}`, 120, 30, ([a, b], { normal }) => a + b + normal());
    const tuned = await tuneSvr(x, y, { score: 'rmse', evaluations: 128 });
    const onNew = Math.sqrt(mean(tuned.predict(xNew).map((value, row) => (value - yNew[row]) ** 2)));
    ratios.push([tuned.loss / onNew, tuned.expectedError / onNew]);
  }
  expect(mean(ratios.map(([ofLoss]) => ofLoss))).toBeLessThan(0.92);
  expect(mean(ratios.map(([, expected]) => expected))).toBeNear(1, 0.08);
});

test.each([
  ['its logarithm', (value) => value, Math.log],
  ['what its classes were cut from', (value) => Number(value > 1), (value) => value],
])('an input that restates the target as %s is named in a warning', async (_, targetOf, inputOf) => {
  const { x, y } = drawn('leak', 100, 2, ([a], { normal }) => Math.exp(a + normal()));
  const leaky = x.map((row, i) => [...row, inputOf(y[i])]);
  const notesOn = async (rows) => (await tuneSvr(rows, y.map(targetOf), { grid: { C: [1] } })).notes.join(' ');
  expect(await notesOn(leaky)).toMatch(/Warning: column 2 alone gives y almost exactly/);
  expect(await notesOn(x)).not.toMatch(/Warning/);
});
