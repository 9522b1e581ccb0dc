'use strict';
const { addon, createRuntime, fitLeastSquares, predictorOf } = require('./support/internals');
const { leftOut, results } = require('./reference/least-squares.json');

const flat = (rows) => ({ rows: rows.length, columns: rows[0].length, data: Float64Array.from(rows.flat()) });
const inputsOf = (first, count) =>
  Array.from({ length: count }, (_, k) => first + k).map((i) => [
    Math.sin(i * 1.3),
    3 + Math.cos(i * 0.37),
    ((i * 7) % 11) / 5,
  ]);

/** The data of reference/least-squares.py. Every fourth row has no weight. */
function dataOf(rows) {
  const x = inputsOf(0, rows);
  const y = x.map(([a, b, c], i) => [a * b + Math.sin(i ** 2), 100 * c ** 2]);
  return { x: flat(x), y: flat(y), weights: Float64Array.from(x, (_, i) => (i % 4) / 2) };
}

const SETTINGS = {
  kernel: 'laplace',
  gamma: 0.4,
  degree: 1,
  coef0: 0,
  features: Uint32Array.of(0, 1, 2),
  scales: Float64Array.of(1, 0.5, 2),
  constant: 1.5,
  linear: Float64Array.of(0.1, 0, 0.3),
  penalty: 0.7,
  precision: 'double',
  leaveOneOut: true,
};
const fit = async (data, settings, runtime = createRuntime({ threads: 1 })) =>
  (await fitLeastSquares(data, [{ ...SETTINGS, ...settings }], runtime))[0];
/** The second output is a hundred times the first. */
const worstGap = (got, wanted) => Math.max(...wanted.map((value, i) => Math.abs(got[i] - value) / (i % 2 ? 100 : 1)));

describe.each([...addon().instructionSets(), 'scalar'])('a least-squares SVR on %s', (instructionSet) => {
  test.each(Object.keys(results))(
    '%s matches KernelRidge, and its errors match fits without the row',
    async (kernel) => {
      for (const [precision, tolerance] of [
        ['double', 1e-10],
        ['float', 2e-4],
      ]) {
        const { expansion, errors } = await fit(dataOf(110), { kernel, precision }, { threads: 1, instructionSet });
        const predictions = predictorOf(expansion, 'simd', instructionSet)(flat(inputsOf(110, 4)));
        expect(worstGap(predictions, results[kernel].predictions)).toBeLessThan(tolerance);
        const own = leftOut.flatMap((row) => [errors[2 * row], errors[2 * row + 1]]);
        expect(worstGap(own, results[kernel].errors.flat())).toBeLessThan(tolerance);
      }
    },
  );
});

test.each(['float', 'double'])('threads change no bit of a fit in %s', async (precision) => {
  const [one, four] = await Promise.all(
    [1, 4].map((threads) => fit(dataOf(1100), { precision }, createRuntime({ threads }))),
  );
  expect(Buffer.from(four.errors.buffer).equals(Buffer.from(one.errors.buffer))).toBe(true);
});

test('one row gives the ratio of its kernel value to that plus the penalty', async () => {
  const { expansion, errors, variances } = await fit({ x: flat([[0, 0, 0]]), y: flat([[8]]) }, {});
  expect(predictorOf(expansion, 'simd', 'scalar')(flat([[0, 0, 0]]))[0]).toBeCloseTo((8 * 2.5) / 3.2, 12);
  expect([errors[0], variances[0]]).toEqual([expect.closeTo(8, 12), expect.closeTo(3.2, 12)]);
});

test('more outputs than a vector has lanes, of any size, are each fitted as if alone', async () => {
  const { x, y } = dataOf(60);
  const sizeOf = (output) => 10 ** (4 * output - 100);
  const many = flat(
    Array.from({ length: 60 }, (_, row) => Array.from({ length: 50 }, (__, o) => y.data[2 * row] * sizeOf(o))),
  );
  const [alone, all] = [await fit({ x, y }, {}), await fit({ x, y: many }, { precision: 'float' })];
  for (const output of [0, 47, 49]) expect(all.errors[50 + output] / sizeOf(output)).toBeCloseTo(alone.errors[2], 3);
});

test('floats give way to doubles under a small penalty', async () => {
  const [float, double] = await Promise.all(
    ['float', 'double'].map((precision) => fit(dataOf(110), { precision, penalty: 1e-6 })),
  );
  expect(float.errors).toEqual(double.errors);
});

test('a value that is not finite and a penalty that is lost in rounding are refused', async () => {
  await expect(fit({ x: flat([[0, NaN, 0]]), y: flat([[1]]) }, {})).rejects.toThrow(/finite/);
  await expect(fit(dataOf(110), { gamma: 0, penalty: 1e-30 })).rejects.toThrow(/penalty is too small/);
});
