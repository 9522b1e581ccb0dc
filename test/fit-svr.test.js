'use strict';
const fc = require('fast-check');
const { fitSvr, loadSvr } = require('..');
const { runnableInstructionSets } = require('./support/package');
const { decisionValue } = require('./support/plain-svm');
const { regression } = require('./support/synthetic');

const { x, y, xTest } = regression(80, 3);
const SOLVERS = ['simd', 'libsvm'];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const replacing = (list, index, value) => list.map((old, i) => (i === index ? value : old));

test.each(SOLVERS)('%s: the flattest line inside the tube, worked by hand', async (solver) => {
  // Through (0, 1 + 0.5) and (2, 5 - 0.5).
  const model = await fitSvr([[0], [1], [2]], [1, 3, 5], {
    type: 'epsilon',
    epsilon: 0.5,
    kernel: 'linear',
    C: 100,
    solver,
  });
  expect(model.predict([[0], [4]])).toBeNear([1.5, 7.5], 1e-6);
  expect(model.supportVectors).toBe(2);
  expect(model.iterations).toBe(1);
});

test('a zero weight equals a dropped row, to the last bit', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom(0, 0.5, 1, 3), { minLength: 80, maxLength: 80 }),
      fc.constantFrom('nu', 'epsilon', 'c'),
      async (weights, type) => {
        const target = type === 'c' ? y.map(Math.sign) : y;
        const kept = (list) => list.filter((_, row) => weights[row] > 0);
        const weighted = await fitSvr(x, target, { type, weights });
        const dropped = await fitSvr(kept(x), kept(target), { type, weights: kept(weights) });
        expect(weighted.toJSON()).toEqual(dropped.toJSON());
      },
    ),
  ));

test('a weight of 2 equals a repeated row', async () => {
  const weighted = await fitSvr(x, y, { weights: y.map((_, row) => (row < 20 ? 2 : 1)), tolerance: 1e-8 });
  const repeated = await fitSvr([...x, ...x.slice(0, 20)], [...y, ...y.slice(0, 20)], { tolerance: 1e-8 });
  expect(weighted.predict(xTest)).toBeNear(repeated.predict(xTest), 1e-6);
});

test.each(runnableInstructionSets())(
  '%s: solutions are feasible and predict as a plain loop does',
  (instructionSet) => {
    const problem = fc.record({
      rows: fc.integer({ min: 2, max: 110 }),
      columns: fc.integer({ min: 1, max: 9 }),
      kernel: fc.constantFrom('rbf', 'linear', 'poly'),
      C: fc.constantFrom(0.01, 1, 10),
      nu: fc.constantFrom(0.05, 0.5, 1),
    });
    return fc.assert(
      fc.asyncProperty(problem, async ({ rows, columns, ...parameters }) => {
        const data = regression(rows, columns);
        const model = await fitSvr(data.x, data.y, { ...parameters, coef0: 1, instructionSet });
        const saved = model.toJSON();
        const sizes = saved.coefficients.map(Math.abs);
        expect(model.converged).toBe(true);
        expect(sum(saved.coefficients)).toBeNear(0, 1e-9);
        expect(Math.max(...sizes)).toBeLessThanOrEqual(parameters.C);
        expect(sum(sizes)).toBeLessThanOrEqual(parameters.C * parameters.nu * rows + 1e-9);
        expect(model.predict(data.xTest)).toBeNear(
          data.xTest.map((row) => decisionValue(saved, row)),
          1e-9,
          1e-9,
        );
      }),
    );
  },
);

test('the iteration budget is spent exactly, and converged tells the truth', async () => {
  const { iterations } = await fitSvr(x, y, { C: 30 });
  expect(iterations).toBeGreaterThan(100);
  expect(await fitSvr(x, y, { C: 30, maxIterations: 7 })).toMatchObject({ iterations: 7, converged: false });
  expect(await fitSvr(x, y, { C: 30, maxIterations: iterations })).toMatchObject({ iterations, converged: true });
});

test('a tolerance below the rounding of doubles ends, unconverged', async () => {
  expect((await fitSvr(x, y, { tolerance: 1e-300, maxIterations: 200_000 })).converged).toBe(false);
});

test.each(SOLVERS)('%s: constant data gives defined results', async (solver) => {
  const flat = await fitSvr(
    x,
    y.map(() => 2.5),
    { solver },
  );
  expect([...flat.predict(xTest)]).toEqual(xTest.map(() => 2.5));
  expect(flat).toMatchObject({ supportVectors: 0, converged: true });

  const padded = (rows) => rows.map((row) => [...row, 7]);
  const options = { solver, gamma: 0.3, tolerance: 1e-7 };
  const [plain, withConstant] = await Promise.all([fitSvr(x, y, options), fitSvr(padded(x), y, options)]);
  expect(withConstant.predict(padded(xTest))).toBeNear(plain.predict(xTest), 1e-5);

  // With nothing to go by, an absolute loss is least at the median.
  const blind = await fitSvr([[1], [1], [1]], [1, 2, 9], { solver, type: 'epsilon', epsilon: 0 });
  expect(blind.predict([[1]])).toBeNear([2], 1e-9);
  expect([...(await fitSvr([[0], [1]], [4, 4], { solver, type: 'c' })).predict([[9]])]).toEqual([4]);
});

test.each(SOLVERS)('%s: a classifier takes any two labels, in any order', async (solver) => {
  const model = await fitSvr([[-2], [-1], [1], [2]], [3, 3, 8, 8], { type: 'c', kernel: 'linear', C: 10, solver });
  expect([...model.predict([[-5], [5]])]).toEqual([3, 8]);
  expect(model.decisionValues([[-5], [5]])).toBeNear([-5, 5], 1e-6);
});

test('inputs far from the origin lose no accuracy', async () => {
  const shifted = (rows) => rows.map((row) => row.map((value) => value + 1e7));
  expect((await fitSvr(shifted(x), y)).predict(shifted(xTest))).toBeNear((await fitSvr(x, y)).predict(xTest), 5e-3);
});

test('both forms of matrix give one model, whatever the caller does to them afterwards', async () => {
  const flat = { rows: 80, columns: 3, data: Float64Array.from(x.flat()) };
  const pending = fitSvr(flat, Float64Array.from(y));
  flat.data.fill(NaN);
  expect((await pending).toJSON()).toEqual((await fitSvr(x, y)).toJSON());
});

test.each(SOLVERS)('%s: a saved model predicts the same, a row at a time or all at once', async (solver) => {
  const model = await fitSvr(x, y, { solver });
  const loaded = loadSvr(JSON.parse(JSON.stringify(model)));
  expect(xTest.map((row) => loaded.predict([row])[0])).toEqual([...model.predict(xTest)]);
  expect(loaded.predict([])).toHaveLength(0);
});

test('an abort rejects, and frees the thread for the next fit', async () => {
  const hard = regression(600, 4);
  const endless = { kernel: 'linear', C: 1e12, maxIterations: 1e15 };
  await expect(fitSvr(x, y, { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
  for (let round = 0; round < 3; round++) {
    const signal = AbortSignal.timeout(20);
    await expect(fitSvr(hard.x, hard.y, { ...endless, signal })).rejects.toMatchObject({
      name: 'AbortError',
      code: 'ABORT_ERR',
    });
  }
  expect((await fitSvr(x, y)).converged).toBe(true);
});

describe('bad input', () => {
  const ones = y.map(() => 1);
  test.each([
    [
      'NaN in x',
      [replacing(x, 3, [0, NaN, 0]), y],
      'ERR_INVALID_VALUE',
      /^x row 3, column 1 must be a finite number, got NaN/,
    ],
    ['null in x', [replacing(x, 4, [0, 0, null]), y], 'ERR_INVALID_VALUE', /^x row 4, column 2 .* got null/],
    ['a null row', [replacing(x, 5, null), y], 'ERR_INVALID_VALUE', /^x row 5 must be an array/],
    ['a ragged row', [replacing(x, 6, [1, 2]), y], 'ERR_LENGTH_MISMATCH', /^x row 6 has 2 values, but row 0 has 3/],
    ['no matrix', [null, y], 'ERR_INVALID_VALUE', /^x must be an array of rows/],
    [
      'a flat matrix of the wrong size',
      [{ rows: 3, columns: 2, data: new Float64Array(5) }, y],
      'ERR_LENGTH_MISMATCH',
      /x.data has 5/,
    ],
    ['a huge, empty array', [new Array(2 ** 31), y], 'ERR_TOO_LARGE', /^x would hold/],
    ['one row', [[[1]], [1]], 'ERR_TOO_FEW_ROWS', /^x has 1 row;/],
    [
      'no columns',
      [
        [[], []],
        [1, 2],
      ],
      'ERR_INVALID_VALUE',
      /no columns/,
    ],
    ['a short y', [x, y.slice(1)], 'ERR_LENGTH_MISMATCH', /^y has 79 values, but x has 80 rows/],
    ['text in y', [x, replacing(y, 2, '1')], 'ERR_INVALID_VALUE', /^y row 2 .* got '1'/],
    [
      'a negative weight',
      [x, y, { weights: replacing(ones, 9, -1) }],
      'ERR_INVALID_VALUE',
      /^weights row 9 must be 0 or more/,
    ],
    ['zero weights', [x, y, { weights: y.map(() => 0) }], 'ERR_INVALID_VALUE', /all 0/],
    [
      'weights for libsvm',
      [x, y, { weights: ones, solver: 'libsvm' }],
      'ERR_INVALID_VALUE',
      /weights cannot be used with libsvm/,
    ],
    ['a third class', [x, y, { type: 'c' }], 'ERR_INVALID_VALUE', /^y row 2 holds a third label/],
    ['a misspelt key', [x, y, { gama: 1 }], 'ERR_UNKNOWN_KEY', /"gama". Did you mean "gamma"/],
    ['a lower-case C', [x, y, { c: 1 }], 'ERR_UNKNOWN_KEY', /Did you mean "C"/],
    ['null options', [x, y, null], 'ERR_INVALID_VALUE', /^options must be an object/],
  ])('%s', (_, args, code, message) => expect(fitSvr(...args)).toBeRefused(code, message));

  test.each([
    ['C', 0],
    ['C', NaN],
    ['gamma', -1],
    ['gamma', Infinity],
    ['nu', 0],
    ['nu', 1.1],
    ['epsilon', -1],
    ['degree', 1.5],
    ['tolerance', 0],
    ['maxIterations', 0],
    ['kernel', 'sigmoid'],
    ['solver', 'fast'],
    ['instructionSet', 'mmx'],
    ['signal', {}],
    ['threads', 0],
    ['memoryMb', 0],
    ['memoryMb', '1GB'],
  ])('%s: %p', (key, value) =>
    expect(fitSvr(x, y, { [key]: value })).toBeRefused('ERR_INVALID_VALUE', new RegExp(`^options.${key} must be`)),
  );

  test('an instruction set of another CPU', () => {
    const instructionSet = process.arch === 'arm64' ? 'avx2' : 'neon';
    return expect(fitSvr(x, y, { instructionSet })).toBeRefused('ERR_INVALID_VALUE', /This CPU cannot run/);
  });

  test.each(SOLVERS)('%s: an overflowing kernel', async (solver) => {
    await expect(fitSvr(x, y, { solver, kernel: 'poly', gamma: 1e6, degree: 90 })).toBeRefused(
      'ERR_OVERFLOW',
      /poly kernel overflows/,
    );
    await expect(fitSvr(replacing(x, 0, [1e200, 0, 0]), y, { solver })).toBeRefused(
      'ERR_OVERFLOW',
      /rbf kernel overflows/,
    );
  });

  test('rows that a model cannot predict', async () => {
    const model = await fitSvr(x, y, { kernel: 'poly' });
    await expect(() => model.predict([[1, 2]])).toBeRefused(
      'ERR_LENGTH_MISMATCH',
      /2 columns, but the training rows have 3/,
    );
    await expect(() => model.predict([x[0], [1e200, 0, 0]])).toBeRefused('ERR_OVERFLOW', /^x row 1 /);
  });

  test('extreme magnitudes give finite predictions or a clear refusal', () => {
    const size = fc.constantFrom(5e-324, 1e-200, 1e-30, 1e-7, 1, 1e7, 1e30, 1e200, 1e308);
    const kinds = { type: fc.constantFrom('nu', 'epsilon'), kernel: fc.constantFrom('rbf', 'linear', 'poly') };
    const small = regression(6, 2);
    return fc.assert(
      fc.asyncProperty(
        fc.record({ ...kinds, C: size, gamma: size, tolerance: size }),
        size,
        size,
        async (options, xSize, ySize) => {
          const rows = small.x.map((row) => row.map((value) => Math.tanh(value) * xSize));
          const outcome = await fitSvr(
            rows,
            small.y.map((value) => Math.tanh(value) * ySize),
            { ...options, maxIterations: 1000 },
          )
            .then((model) => model.predict(rows).every(Number.isFinite))
            .catch((error) => error.code);
          expect([true, 'ERR_OVERFLOW']).toContain(outcome);
        },
      ),
      { numRuns: 1500 },
    );
  });
});
