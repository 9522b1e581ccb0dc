'use strict';
const { runStudy } = require('..');
const pca = require('./reference/pca.json');
const {
  createRuntime,
  leadingComponents,
  principalComponents,
  representatives,
  scoresOf,
} = require('./support/internals');
const { flat, missedShare, plant, studyOf, withPrices } = require('./support/synthetic');

const table = plant('nonlinear', 300);
const everyInput = { model: 'nu-svr-grid', inputs: 'pool', gridSize: 2 };
const run = (pool, model = everyInput, data = table) => runStudy(studyOf(data, [model], { pool }));
const inputsOf = ({ runs }) => runs[0].windows[0].inputs;

test.each([
  [{}, 363],
  [{ arma: false, lstar: false, estar: false, gp: false, gep: false }, 96],
  [{ ar: [2, 4] }, 3],
  [{ sma: true, arma: { p: 1 }, mlp: { epochs: 1 } }, 39],
])('the pool %j has %d members', async (pool, size) => expect(inputsOf(await run(pool))).toHaveLength(size));

test('a member whose columns are absent is left out with a note', async () => {
  const result = await run({
    mean: true,
    pivot: true,
    knn: { columns: ['Q'] },
    custom: [{ name: 'survey', column: 'S' }],
  });
  expect(inputsOf(result)).toEqual(['mean']);
  expect(result.notes).toEqual([
    expect.stringMatching(/^P, exercise E: survey left the pool: the data has no column S/),
    'P, exercise E: pivot left the pool: the data has no P.high and P.low.',
    'P, exercise E: knn left the pool: the data has no column Q.',
  ]);
});

test('a fitted member that diverges is left out', async () => {
  // On the training rows the changes grow by 1% and are tiny; an order of 12 fits their rounding, and then explodes.
  const changes = table.dates.map((_, row) =>
    row < 210 ? 1.01 ** row + (row === 209 ? 1e4 : 0) : Math.sin(row) * 100,
  );
  const data = { dates: table.dates, columns: { P: changes.map((change, row) => change + 1e-4 * Math.sin(row ** 2)) } };
  const result = await runStudy(
    studyOf(data, [everyInput], { pool: { mean: true, ar: 12 }, transform: 'level', trading: false }),
  );
  expect(result.notes).toEqual(['P, exercise E: ar(12) left the pool: its forecasts diverged.']);
});

describe("a user's own predictor", () => {
  const alone = (predictor, model = 'best-rmse', data = table) => run({ mean: true, custom: [predictor] }, model, data);
  const oracle = ({ dates }) => table.expected[table.dates.indexOf(dates.at(-1)) + 1];

  test.each(['best-rmse', 'best-return'])('is chosen by %s when it knows best', async (model) => {
    const result = await alone({ name: 'oracle', predict: oracle }, model);
    expect([inputsOf(result), missedShare(result, table)]).toEqual([['oracle'], 0]);
  });

  test('may be a column, read a row late', async () => {
    const data = { ...table, columns: { ...table.columns, Tip: [...table.expected.slice(1), NaN] } };
    expect(missedShare(await alone({ name: 'tip', column: 'Tip' }, 'best-rmse', data), table)).toBe(0);
  });

  test('sees only the past, and cannot spoil it', async () => {
    const lengths = [];
    const vandal = (past) => {
      lengths.push([past.dates.length, past.levels.buffer.byteLength / 8, past.values.buffer.byteLength / 8]);
      past.values.fill(9);
      return oracle(past);
    };
    expect((await alone({ name: 'own', predict: vandal })).forecasts).toEqual(
      (await alone({ name: 'own', predict: oracle })).forecasts,
    );
    expect(lengths.every(([dates, ...others]) => others.every((length) => length === dates))).toBe(true);
    expect(lengths.at(-1)[0]).toBe(298);
  });

  test.each([
    [() => NaN, /it gave NaN/],
    [() => Infinity, /it gave Infinity/],
    [() => Promise.reject(new Error('late')), /it gave Promise/],
    [() => JSON.parse(''), /JSON/],
  ])('leaves with a note when it fails %#', async (predict, reason) => {
    const result = await alone({ name: 'own', predict }, everyInput);
    expect([inputsOf(result), result.notes]).toEqual([['mean'], [expect.stringMatching(reason)]]);
  });

  test('forecasts no change on a test row where it fails after being chosen', async () => {
    const { forecasts, notes } = await alone({
      name: 'own',
      predict: (past) => (past.values.length === 298 ? NaN : oracle(past)),
    });
    expect(forecasts.slice(-2).map(({ forecast }) => forecast)).toEqual([table.expected[298], 0]);
    expect(notes).toEqual([expect.stringMatching(/own forecast no change where it failed/)]);
  });

  test('cannot leave the pool empty unnoticed', () =>
    expect(run({ pivot: true, custom: [{ name: 'own', predict: () => NaN }] })).toBeRefused(
      'ERR_INVALID_VALUE',
      /No member of the pool .* own left/,
    ));
});

describe('PCA', () => {
  const { x, xTest } = pca.inputs;
  const components = () => principalComponents(flat(x), createRuntime({}));
  const columnsOf = (rows) => rows[0].map((_, j) => Float64Array.from(rows, (row) => row[j]));
  const signed = (values, like) => values.map((value) => value * Math.sign(values[0] * like[0]));

  test('variances and loadings match scikit-learn', async () => {
    const { explainedVariance, loadings } = pca.cases[0].expected;
    const found = await components();
    expect(found.map(({ variance }) => variance)).toBeNear(explainedVariance, 1e-9);
    loadings.forEach((expected, k) => expect(signed(found[k].loadings, expected)).toBeNear(expected, 1e-6));
  });

  test.each(pca.cases.slice(1))('counts and scores match scikit-learn: $params', async ({ params, expected }) => {
    const kept = leadingComponents(await components(), params.varianceShare);
    const scores = columnsOf([...expected.scores, ...expected.testScores]);
    expect(kept).toHaveLength(expected.components);
    kept.forEach(({ loadings }, k) =>
      expect(signed(scoresOf(loadings, columnsOf([...x, ...xTest])), scores[k])).toBeNear(scores[k], 1e-6),
    );
  });

  test('each component takes the unused column that loads on it most', () => {
    expect(
      representatives(
        [
          [0.1, -0.9, 0.4],
          [0.3, 0.8, -0.5],
        ].map((loadings) => ({ loadings })),
      ),
    ).toEqual([1, 2]);
  });

  test('keeps one of each group of copies, judged on the training rows alone', async () => {
    const lag = (name, k, factor) => ({ name, lags: k, predict: ({ values }) => factor * values.at(-k) });
    const pool = {
      mean: true,
      custom: [lag('a1', 1, 1), lag('a2', 1, -3), lag('a3', 1, 9), lag('b1', 2, 1), lag('b2', 2, 5)],
    };
    const altered = withPrices(table, (price, row) => (row < 210 ? price : 100 + row));
    for (const data of [table, altered]) {
      const kept = inputsOf(await run(pool, { ...everyInput, inputs: 'pca' }, data));
      expect(kept.map((name) => name[0])).toEqual(['a', 'b']);
    }
    const scored = await run(pool, { model: 'nu-svr-grid', inputs: 'pca-scores' });
    expect(inputsOf(scored)).toEqual(['pc1', 'pc2']);
    expect(missedShare(scored, table)).toBeLessThan(0.3);
  });
});
