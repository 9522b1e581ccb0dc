'use strict';
// This file adds a learner, as docs/architecture.md describes, and then uses it everywhere.
const { z } = require('zod');
const { fitForecaster, loadForecaster, runStudy } = require('..');
const internals = require('./support/internals');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { flat, missedShare, plant, regression, studyOf } = require('./support/synthetic');

const rowsOf = ({ rows, columns, data }) =>
  Array.from({ length: rows }, (_, row) => [...data.subarray(row * columns, (row + 1) * columns)]);

/** The mean target of the `k` nearest rows. */
const nearest = {
  space: { k: { choice: [1, 5, 25] } },
  fit: async ({ x, y }, candidates) =>
    candidates.map(({ k }) => ({ state: { k, y: [...y] }, rows: [...Array(x.rows).keys()], converged: true })),
  form: {
    name: 'nearest',
    version: 1,
    schema: z.strictObject({ k: z.int().positive(), y: z.array(z.number()) }),
    suits: ({ y }, { rows, outputs }) => y.length === rows * outputs,
    predictor({ k, y }, kept) {
      const [rows, outputs] = [rowsOf(kept), y.length / kept.rows];
      function predictRow(query) {
        const distances = rows.map((row) => Math.hypot(...row.map((value, i) => value - query[i])));
        const near = [...rows.keys()].sort((a, b) => distances[a] - distances[b]).slice(0, k);
        return Array.from(
          { length: outputs },
          (_, own) => near.reduce((sum, row) => sum + y[row * outputs + own], 0) / k,
        );
      }
      return (x) => Float64Array.from(rowsOf(x).flatMap(predictRow));
    },
  },
};
internals.learners.set('nearest', nearest);

const { assemble, blockFolds, createRuntime, ensembleSchema, fitEnsemble, memberOf, runEnsemble } = internals;
const { seal, svrLearner, tune, unseal } = internals;
const runtime = createRuntime({});
const features = Uint32Array.of(0);
// Two targets for each row: its number, and ten times that.
const line = { x: flat([[0], [1], [3], [7]]), y: Float64Array.of(0, 0, 1, 10, 2, 20, 3, 30) };

function tuneGrid(learner, samples, space) {
  const scorer = ({ predictions }, actual) => ({
    loss: Math.hypot(...actual.map((value, i) => value - predictions[i])),
  });
  const problem = { ...samples, learner, space, scorer, splitter: blockFolds(4) };
  return tune({ ...problem, candidateAt: (point) => ({ ...point, features }) }, { keep: 9 }, runtime);
}

test('the tuner cross-validates it, on several targets at once', async () => {
  const { trials } = await tuneGrid(nearest, line, { k: { choice: [3, 1] } });
  expect(trials.map(({ point }) => point.k)).toEqual([1, 3]);
  expect([...trials[0].predictions]).toEqual([1, 10, 0, 0, 1, 10, 2, 20]);
});

test('an ensemble averages it, also with an SVR, and is stored', async () => {
  const queries = flat([[6]]);
  const { ensemble } = await fitEnsemble(
    nearest,
    line,
    [1, 2].map((k) => ({ k, features })),
    runtime,
  );
  expect([...(await runEnsemble(ensemble, queries, { runtime }))]).toEqual([2.75, 27.5]);

  // The targets lie on lines, which a linear machine follows.
  const straight = { x: line.x, y: Float64Array.of(0, 1, 1, 0, 3, -2, 7, -6) };
  const members = [];
  for (const [learner, own] of [
    [nearest, { k: 1 }],
    [svrLearner(), { kernel: 'linear', C: 100 }],
  ])
    members.push(
      memberOf(learner.form, features, (await learner.fit(straight, [{ ...own, features }], runtime))[0], 0.5),
    );
  const format = { name: 'ensemble', version: 1 };
  const text = JSON.stringify(seal(format, assemble(line.x, 2, members)));
  const restored = ensembleSchema.parse(unseal(format, text, 'saved'));
  expect(restored.vectors).toHaveLength(4);
  expect(await runEnsemble(restored, queries, { runtime })).toBeNear([6.5, -5.5], 1e-2);
});

test('the least-squares SVR solves the system of two rows as worked by hand', async () => {
  // With k the kernel between the rows, the coefficients are ±1 / (1 - k + 1 / C), and the constant takes no part.
  const pair = { x: flat([[-0.5], [0.5]]), y: Float64Array.of(-1, 1) };
  const { ensemble } = await fitEnsemble(
    internals.learners.get('ls-svr'),
    pair,
    [{ C: 2, gamma: 1 / 3, features }],
    runtime,
  );
  const k = 2 / Math.E;
  expect(await runEnsemble(ensemble, flat([[0.5]]), { runtime })).toBeNear([(1 - k) / (1.5 - k)], 1e-12);
});

test("an SVR's folds of several targets are those of each alone", async () => {
  const { x, y } = regression(24, 2);
  const columns = [y, y.map(Math.abs)];
  const predictionsOf = async (target) =>
    (await tuneGrid(svrLearner(), { x: flat(x), y: Float64Array.from(target) }, { C: { choice: [2] } })).trials[0]
      .predictions;
  const [first, second] = await Promise.all(columns.map(predictionsOf));
  const both = await predictionsOf(y.flatMap((_, row) => columns.map((own) => own[row])));
  expect([...both]).toEqual(y.flatMap((_, row) => [first[row], second[row]]));
});

test('a study names it and finds a planted signal, and its saved forecaster gives the backtest', async () => {
  const table = plant('linear', 500);
  const study = studyOf(table, [{ model: 'nearest', inputs: { lags: 2 } }], { train: 250, validate: 100, test: 100 });
  const result = await runStudy(study);
  expect(result.runs[0].windows[0].parameters.k).toBeGreaterThan(1);
  expect(missedShare(result, table)).toBeLessThan(0.3);

  const saved = JSON.stringify(await fitForecaster({ ...study, data: firstRows(table, 400) }));
  const live = await walkLive(await loadForecaster(saved), barsOf(firstRows(table, 405), 400));
  expect(live).toEqual(outputsOf(result.forecasts).slice(0, live.length));
  expect(live.length).toBeGreaterThan(4);
});
