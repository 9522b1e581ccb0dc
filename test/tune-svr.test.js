'use strict';
const fc = require('fast-check');
const { fitSvr, loadTunedSvr, tuneSvr } = require('..');
const reference = require('./reference/grid-search.json');
const { randomSource } = require('./support/random');
const { regression } = require('./support/synthetic');

const { x, y, xTest } = regression(120, 3);
const QUICK = { evaluations: 32 };
const AS_GIVEN = { scale: false, ensemble: 1 };
const ONE_POINT = { grid: { C: [1] }, ...AS_GIVEN };

const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
const rmse = (predictions, actual) => rms(actual.map((value, row) => predictions[row] - value));
const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** Rows of normal columns, with the target's noiseless part. */
function planted(rows, columns, signal, noise = 0.1) {
  const { normal } = randomSource(`planted ${rows} ${columns}`);
  const draw = (length) => Array.from({ length }, () => Array.from({ length: columns }, normal));
  const [own, fresh] = [draw(rows), draw(200)];
  return { x: own, y: own.map((row) => signal(row) + noise * normal()), fresh, truth: fresh.map(signal) };
}

/** The test rows of each fold. */
async function foldsUnder(options, target = y) {
  const folds = [];
  await tuneSvr(x, target, { ...ONE_POINT, ...options, score: ({ rows }) => folds.push([...rows]) });
  return folds;
}

describe.each(reference.cases)('a grid beside GridSearchCV: $name', ({ name, options, points, predictions }) => {
  test('gives its loss for every point, and its best model', async () => {
    const target = name === 'classes' ? reference.y.map(Math.sign) : reference.y;
    const tuned = await tuneSvr(reference.x, target, { ...options, ...AS_GIVEN });
    const lossAt = (wanted) =>
      tuned.trials.find(({ parameters }) => Object.keys(wanted).every((key) => parameters[key] === wanted[key])).loss;
    const losses = points.map(({ loss }) => loss);
    expect(tuned.trials).toHaveLength(points.length);
    expect(points.map(({ parameters }) => lossAt(parameters))).toBeNear(losses, reference.tolerance);
    expect(tuned.loss).toBeCloseTo(Math.min(...losses), 3);
    expect(tuned.predict(reference.x.slice(0, 5))).toBeNear(predictions, 0.01);
  });
});

describe('with no options', () => {
  test('it finds a curved signal in two of twelve columns of any size, and says which they are', async () => {
    const table = planted(300, 12, (row) => Math.sin(2 * row[3]) + row[7] ** 2 / 2);
    const resized = (rows) => rows.map((row) => row.map((value, column) => 5 + value * 10 ** (column - 6)));
    const tuned = await tuneSvr(
      resized(table.x),
      table.y.map((value) => 1e6 + 1000 * value),
    );
    expect(
      rmse(
        tuned.predict(resized(table.fresh)).map((value) => (value - 1e6) / 1000),
        table.truth,
      ),
    ).toBeLessThan(0.2);
    expect(Math.min(tuned.importance[3], tuned.importance[7])).toBeGreaterThan(0.3);
    expect(tuned.importance[3] + tuned.importance[7]).toBeGreaterThan(0.97);
    expect([total(tuned.importance), total(tuned.trials.map(({ share }) => share))]).toBeNear([1, 1], 1e-12);
    expect(tuned.trials.map(({ loss }) => loss)).toEqual(tuned.trials.map(({ loss }) => loss).sort((a, b) => a - b));
    expect([tuned.loss, tuned.notes]).toEqual([tuned.trials[0].loss, []]);
  });

  test('two values are two classes', async () => {
    const table = planted(300, 4, (row) => (Math.hypot(row[0], row[1]) > 1.2 ? 7 : 3), 0);
    const tuned = await tuneSvr(table.x, table.y);
    const labels = [...tuned.predict(table.fresh)];
    expect(tuned.classes).toEqual([3, 7]);
    expect(labels.filter((label, row) => label !== table.truth[row]).length).toBeLessThan(12);
    expect(Array.from(tuned.decisionValues(table.fresh), (value) => (value > 0 ? 7 : 3))).toEqual(labels);
    expect(new Set(tuned.outOfFold)).toEqual(new Set([3, 7]));
  });

  test.each([
    [80, 150],
    [300, 4],
  ])('on %i rows of %i columns of noise, the model is the mean, and says so', async (rows, columns) => {
    const table = planted(rows, columns, () => 0, 1);
    const tuned = await tuneSvr(table.x, table.y);
    expect(tuned.notes).toEqual([expect.stringMatching(/^Warning: .* may be luck/)]);
    expect(tuned.predict(table.fresh)).toBeNear(
      table.fresh.map(() => total(table.y) / rows),
      1e-12,
    );
  });
});

describe('its options', () => {
  test('one seed gives one answer on any threads, and another seed another', async () => {
    const savedWith = async (options) => (await tuneSvr(x, y, { ...QUICK, ...options })).toJSON();
    expect(await savedWith({ threads: 4 })).toEqual(await savedWith({ threads: 1 }));
    expect(await savedWith({ seed: 2 })).not.toEqual(await savedWith({}));
  });

  test.each(['es', 'ga', 'pso', 'kh', 'rkh'])('%s spends the budget exactly, and beats the mean', async (algorithm) => {
    const seen = [];
    const tuned = await tuneSvr(x, y, { algorithm, evaluations: 37, onProgress: (progress) => seen.push(progress) });
    expect(seen.filter(({ stage }) => stage === 'search').map(({ completed }) => completed)).toEqual([
      ...Array(38).keys(),
    ]);
    expect(seen.at(-1)).toMatchObject({ stage: 'refit', completed: seen.at(-1).total, loss: tuned.loss });
    expect(Math.sqrt(tuned.loss)).toBeLessThan(rms(y) / 2);
  });

  test('without scaling, the model is its trials as fitSvr fits them, and so are its out-of-fold predictions', async () => {
    const tuned = await tuneSvr(x, y, {
      grid: { C: [0.3, 30], gamma: [0.02, 1] },
      scale: false,
      shuffle: false,
      folds: 3,
    });
    const members = tuned.trials.filter(({ share }) => share > 0);
    async function byHand(from, queries) {
      const fits = await Promise.all(members.map(({ parameters }) => fitSvr(x.slice(from), y.slice(from), parameters)));
      return queries.map((row) => total(fits.map((fit, i) => members[i].share * fit.predict([row])[0])));
    }
    expect(members.length).toBeGreaterThan(1);
    expect(tuned.predict(xTest)).toBeNear(await byHand(0, xTest), 1e-4);
    // These fits start from each other, and so agree to the solver's tolerance.
    expect(tuned.outOfFold.slice(0, 40)).toBeNear(await byHand(40, x.slice(0, 40)), 1e-3);
  });

  test('folds test each row once, and keep groups whole', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 2, max: 7 }), fc.nat(99), fc.boolean(), async (count, seed, byGroup) => {
        const groups = y.map((_, row) => `g${(row * row + seed) % 17}`);
        const folds = await foldsUnder({ folds: count, seed, ...(byGroup && { groups }) });
        expect(folds).toHaveLength(count);
        expect(folds.flat().sort((a, b) => a - b)).toEqual([...y.keys()]);
        const sizes = folds.map((rows) => (byGroup ? new Set(rows.map((row) => groups[row])).size : rows.length));
        if (byGroup) expect(total(sizes)).toBe(new Set(groups).size);
        else expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
      }),
      { seed: 1, numRuns: 20 },
    ));

  test('shuffled folds share out a rare class', async () => {
    const folds = await foldsUnder(
      {},
      y.map((_, row) => Number(row < 10)),
    );
    expect(folds.map((rows) => rows.filter((row) => row < 10).length)).toEqual([2, 2, 2, 2, 2]);
  });

  test('forward folds learn nothing from the gap or from later rows, not even a scale', async () => {
    const outOfFold = async (target) =>
      (await tuneSvr(x, target, { grid: { C: [1] }, forward: true, gap: 5, folds: 3 })).outOfFold;
    const [original, altered] = [
      await outOfFold(y),
      await outOfFold(y.map((value, row) => (row < 55 ? value : 1 - value))),
    ];
    expect(original.slice(0, 30).every(Number.isNaN)).toBe(true);
    expect(altered.slice(30, 90)).toEqual(original.slice(30, 90));
    expect(altered[90]).not.toBe(original[90]);
  });

  test('a weight of 0 equals leaving the row out, and a larger weight pulls the fit', async () => {
    const weights = y.map((_, row) => Number(row >= 20));
    const [weighted, cut] = [
      await tuneSvr(x, y, { ...QUICK, weights }),
      await tuneSvr(x.slice(20), y.slice(20), QUICK),
    ];
    expect(weighted.predict(xTest)).toEqual(cut.predict(xTest));
    const twice = { x: [...x, ...x], y: [...y, ...y.map((value) => value + 3)] };
    const pulled = await tuneSvr(twice.x, twice.y, {
      ...QUICK,
      weights: twice.y.map((_, row) => (row < 120 ? 1 : 30)),
    });
    expect(rmse(pulled.predict(x), twice.y.slice(120))).toBeLessThan(0.6);
  });

  test('maxInputs keeps the columns that matter, and the model reads no other', async () => {
    const table = planted(200, 15, (row) => row[4] * row[9]);
    const tuned = await tuneSvr(table.x, table.y, { ...QUICK, maxInputs: 2 });
    expect(tuned.features).toEqual([4, 9]);
    const blanked = table.fresh.map((row) => row.map((value, column) => (column % 5 === 4 ? value : 0)));
    expect(tuned.predict(blanked)).toEqual(tuned.predict(table.fresh));
  });

  test('a score function gives what its name gives', async () => {
    const mae = ({ predictions, actual }) =>
      total(actual.map((value, i) => Math.abs(value - predictions[i]))) / actual.length;
    const lossBy = async (score) => (await tuneSvr(x, y, { ...QUICK, score })).loss;
    expect(await lossBy(mae)).toBeCloseTo(await lossBy('mae'), 12);
  });

  test('sampling and settings without effect are reported', async () => {
    const tuned = await tuneSvr(x, y, {
      grid: { C: [1, 4] },
      evaluations: 9,
      searchRows: 60,
      refitRows: 100,
      ensemble: 1,
    });
    expect(tuned.notes).toEqual([
      'options.evaluations has no effect, because every point of the grid is tried.',
      expect.stringMatching(/search used a subsample of about 60 of the 120 rows/),
      expect.stringMatching(/refitted on a subsample of 100 of the 120 rows/),
    ]);
    expect(tuned.outOfFold.filter(Number.isFinite)).toHaveLength(60);
  });

  test('an abort ends it', async () => {
    const controller = new AbortController();
    const tuning = tuneSvr(x, y, {
      signal: controller.signal,
      onProgress: ({ completed }) => completed && controller.abort(),
    });
    await expect(tuning).rejects.toMatchObject({ name: 'AbortError' });
  });
});

describe('awkward tables', () => {
  test('a constant column is ignored, whatever it holds later', async () => {
    const tuned = await tuneSvr(
      x.map((row) => [7, ...row]),
      y,
      QUICK,
    );
    expect(tuned.predict(xTest.map((row) => [1e9, ...row]))).toEqual(tuned.predict(xTest.map((row) => [7, ...row])));
    expect([tuned.importance[0], tuned.notes]).toEqual([0, [expect.stringMatching(/ignores 1 column .*: 0\.$/)]]);
  });

  test.each([
    ['target', x, y.map(() => 4.5), 4.5, 1e-12],
    ['x', x.map(() => [1, 2]), y.map((value) => 10 + value / 10), 10, 0.05],
  ])('a constant %s gives a constant model', async (_, inputs, target, expected, tolerance) => {
    const tuned = await tuneSvr(inputs, target, QUICK);
    expect(tuned.predict(inputs.slice(0, 2))).toBeNear([expected, expected], tolerance);
    expect(total(tuned.importance)).toBe(0);
  });

  test('a target too small to square is refused', () =>
    expect(
      tuneSvr(
        x,
        y.map((value) => value * 1e-170),
      ),
    ).toBeRefused('ERR_INVALID_VALUE', /^y is too small/));

  test('more columns than rows do not hide a signal', async () => {
    const table = planted(60, 100, (row) => row[42]);
    expect(rmse((await tuneSvr(table.x, table.y)).predict(table.fresh), table.truth)).toBeLessThan(0.3);
  });

  test('a class of one row leaves a fold with one class, and says so', async () => {
    const tuned = await tuneSvr(
      x,
      y.map((_, row) => Number(row === 3)),
      QUICK,
    );
    expect(tuned.notes).toContainEqual(expect.stringMatching(/^In 1 of the 5 folds the rows to fit hold one class/));
    expect([...tuned.predict(xTest)]).toEqual(xTest.map(() => 0));
  });

  test.each([1e6, 1e300])('an outlier of %d in x and in y does little harm', async (huge) => {
    const table = planted(200, 3, (row) => Math.sin(row[0]) + row[1] / 2);
    const tuned = await tuneSvr(table.x.with(5, [huge, 0, -huge]), table.y.with(9, huge), QUICK);
    expect(rmse(tuned.predict(table.fresh), table.truth)).toBeLessThan(0.2);
    expect(tuned.notes).toEqual([expect.stringMatching(/^y has 1 value far beyond the rest, first in row 9\./)]);
  });

  test.each([
    [{ folds: 121 }, 'ERR_TOO_FEW_ROWS', /^x has 120 rows, too few for 121 folds/],
    [{ groups: y.map((_, row) => row % 4) }, 'ERR_TOO_FEW_ROWS', /has 4 groups, too few for 5 folds/],
    [{ groups: [1] }, 'ERR_LENGTH_MISMATCH', /^options.groups has 1 value, but x has 120 rows/],
    [{ forward: true, gap: 19 }, 'ERR_TOO_FEW_ROWS', /first of 5 forward folds has 20 before it/],
    [{ gap: 1 }, 'ERR_INVALID_VALUE', /Add forward: true/],
    [{ score: 'hinge' }, 'ERR_INVALID_VALUE', /must be mse, rmse or mae/],
    [{ score: () => NaN, ...QUICK }, 'ERR_INVALID_VALUE', /gave NaN for every trial/],
    [{ score: async () => 1 }, 'ERR_INVALID_VALUE', /result of options.score must be a number/],
    [{ grid: { C: [0] } }, 'ERR_INVALID_VALUE', /^options.grid.C\[0\]/],
    [{ evaluation: 9 }, 'ERR_UNKNOWN_KEY', /Did you mean "evaluations"/],
  ])('%j is refused', (options, code, message) => expect(tuneSvr(x, y, options)).toBeRefused(code, message));
});

test.each([
  ['a regression', y, {}],
  ['a classifier', y.map(Math.sign), { maxInputs: 2 }],
  ['a grid', y, { grid: { kernel: ['linear', 'poly'] }, scale: false }],
])('%s is saved and loaded whole', async (_, target, options) => {
  const tuned = await tuneSvr(x, target, { ...QUICK, ...options });
  const loaded = loadTunedSvr(JSON.stringify(tuned));
  const recordOf = (model) => Object.entries(model).filter(([, value]) => typeof value !== 'function');
  expect(loaded.decisionValues(xTest)).toEqual(tuned.decisionValues(xTest));
  expect(Object.fromEntries(recordOf(loaded))).toEqual(Object.fromEntries(recordOf(tuned)));
  expect(() => loaded.predict([[1]])).toBeRefused('ERR_LENGTH_MISMATCH', /1 column/);
  expect(() => loadTunedSvr({ ...tuned.toJSON(), formatVersion: 3 })).toBeRefused('ERR_BAD_FILE', /later krillcast/);
});
