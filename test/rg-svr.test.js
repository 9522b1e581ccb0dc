'use strict';
const { runStudy } = require('..');
const { readText, scratch } = require('./support/files');
const { cubeOf, logEncoding, moduleOf, paperEncoding } = require('./support/internals');
const { plant, studyOf } = require('./support/synthetic');

const table = plant('linear', 300);
const small = (settings) => ({ model: 'rg-svr', population: 8, generations: 4, ...settings });
const run = (settings, study, options) => runStudy(studyOf(table, [small(settings)], study), options);
const searches = ({ runs }) => runs[0].windows.map(({ search }) => search);

afterEach(() => jest.restoreAllMocks());

test('by its bare name and with the full pool, it trades a planted signal at a profit', async () => {
  const study = studyOf(plant('linear', 800), ['rg-svr'], { train: 500, validate: 200, test: 40, pool: undefined });
  const [{ accuracy, trading, windows }] = (await runStudy(study)).runs;
  expect(windows).toHaveLength(4);
  expect(accuracy.rmse / accuracy.zeroRmse).toBeLessThan(0.9);
  expect(trading.annualisedReturn).toBeGreaterThan(0.5);
});

test('forecasts.csv is the same on 1, 2 and 4 threads', async () => {
  const files = [];
  for (const threads of [1, 2, 4]) {
    const out = scratch();
    await run({}, { seeds: [1, 2] }, { threads, out });
    files.push(readText(out, 'forecasts.csv'));
  }
  expect(files).toEqual([files[0], files[0], files[0]]);
});

test('a run does not depend on what else is in the study, and seeds differ', async () => {
  const { runs } = await runStudy(studyOf(table, ['ar', small({ label: 'other' }), small()], { seeds: [2, 1] }));
  expect(runs.at(-1)).toEqual((await run()).runs[0]);
  expect(runs.at(-2).windows).not.toEqual(runs.at(-1).windows);
});

test.each([
  ['exercise', 1],
  ['window', 3],
])('candidates are scored on rows that the pool never saw (refit per %s)', async (refit, poolCount) => {
  const fitPool = jest.spyOn(moduleOf('fitPool'), 'fitPool');
  const scored = new Set();
  const fitness = ({ actual, rmse }) => (scored.add(actual[0]), -rmse);
  const { runs } = await runStudy(
    studyOf(table, [small({ fitness }), small({ fitness, label: 'twin' })], { pool: { ar: [1, 3], refit } }),
  );

  const returnOn = (date) =>
    Math.log(table.columns.P[table.dates.indexOf(date)] / table.columns.P[table.dates.indexOf(date) - 1]);
  const { windows } = runs[0];
  const lastPoolDates = fitPool.mock.calls.map(([, { series }]) => series.dates.at(-1)).sort();
  expect(lastPoolDates).toEqual(windows.slice(0, poolCount).map(({ train }) => train[1]));
  expect(scored).toEqual(new Set(windows.map(({ validate }) => returnOn(validate[0]))));
  expect(windows.every(({ train, validate, test }) => train[1] < validate[0] && validate[1] < test[0])).toBe(true);
});

test('on noise, a pool that overfits its own rows earns no credit on the validation rows', async () => {
  const ratios = [];
  const fitness = ({ mse, actual }) => (
    ratios.push((mse * actual.length) / actual.reduce((sum, value) => sum + value ** 2, 0)),
    -mse
  );
  await runStudy(
    studyOf(plant('none', 400), [small({ fitness })], { train: 130, validate: 130, test: 1, pool: { ar: [50, 60] } }),
  );
  expect(Math.min(...ratios)).toBeGreaterThan(0.95); // Fitted on these rows too, it would explain about a quarter.
});

test('both sets of rows slide, and the last window is short', async () => {
  const { dates } = table;
  expect((await run({ retuneEvery: 25 })).runs[0].windows).toMatchObject([
    { train: [dates[60], dates[209]], validate: [dates[210], dates[269]], test: [dates[270], dates[294]] },
    { train: [dates[85], dates[234]], validate: [dates[235], dates[294]], test: [dates[295], dates[299]] },
  ]);
});

test('the winner is the candidate that the fitness liked best', async () => {
  const scores = [];
  const fitness = ({ supportVectors }) => (scores.push(-supportVectors), -supportVectors);
  const result = await run({ fitness, generations: 15, settleWithin: 0 }, { test: 10 });
  expect(searches(result)).toMatchObject([{ fitness: Math.max(...scores), evaluations: scores.length }]);
  expect(result.runs[0].windows[0].parameters.nu).toBeLessThan(0.2);
});

test('the fitness sees returns after costs', async () => {
  const seen = [];
  const fitness = (input) => (seen.push(input), 0);
  await run({ fitness, generations: 1 }, { test: 1, trading: { costPerSide: 0.002 } });
  const { forecasts, actual, annualisedReturn, trainingRows } = seen[0];
  const positions = [0, ...forecasts.map(Math.sign)];
  const total = actual.reduce(
    (sum, value, i) => sum + positions[i + 1] * Math.expm1(value) - 0.002 * Math.abs(positions[i + 1] - positions[i]),
    0,
  );
  expect([annualisedReturn, trainingRows]).toBeNear([(252 * total) / 60, 150], 1e-9);
});

test.each([
  ['negative', ({ rmse }) => -5 - rmse],
  ['equal', () => 3],
  ['sometimes NaN', ({ supportVectors }) => (supportVectors % 2 ? NaN : 1)],
  ['always NaN', () => NaN],
  ['infinite', ({ supportVectors }) => (supportVectors % 2 ? Infinity : -Infinity)],
])('a fitness that is %s still gives forecasts', async (kind, fitness) => {
  const { forecasts, notes } = await run({ fitness });
  expect(forecasts.filter(({ forecast }) => Number.isFinite(forecast))).toHaveLength(30);
  expect(notes.some((note) => note.includes('NaN'))).toBe(kind === 'always NaN');
});

test('a fitness that throws or gives no number rejects the study', async () => {
  await expect(run({ fitness: () => JSON.parse('') })).rejects.toThrow(/JSON/);
  await expect(run({ fitness: () => Promise.reject(new Error('late')) })).toBeRefused(
    'ERR_INVALID_VALUE',
    /^P, exercise E, rg-svr, window from .* must be a number/,
  );
});

test('candidates that hit the budget or overflow are counted, and the search goes on', async () => {
  const starved = await run({ maxIterations: 1, ranges: { C: [10, 20] }, settleWithin: 0 }, { test: 1 });
  expect(searches(starved)).toMatchObject([{ generations: 4, evaluations: 29, unconverged: 29, overflowed: 0 }]);
  expect(starved.notes.join()).toMatch(/Of 29 candidates, 29 hit the iteration budget/);

  const [search] = searches(await run({ ranges: { gamma: [1e-3, 1e25] }, population: 20 }, { test: 1 }));
  expect(search.overflowed).toBeGreaterThan(0);
  expect(search.fitness).not.toBeNull();
});

test('a search stops when it stalls or settles, and 1 / (1 + MSE) settles by its MSE', async () => {
  const generations = async (settings) =>
    searches(await run({ generations: 30, ...settings }, { test: 1 }))[0].generations;
  expect(await generations({ fitness: () => 1, patience: 5, settleWithin: 0 })).toBe(6);
  expect(await generations({ fitness: () => 1 })).toBe(1);
  expect(await generations({ fitness: 'inverse-mse' })).toBeGreaterThan(1);
});

test('maxInputs caps the inputs', async () => {
  const sizes = (await run({ maxInputs: 2 }, { pool: undefined })).runs[0].windows.map(({ inputs }) => inputs.length);
  expect(sizes).toBeNear([1.5, 1.5, 1.5], 0.5);
});

test('the encodings decode as worked by hand', () => {
  const ranges = { C: [1 / 32, 32], gamma: [1 / 64, 16], nu: [0.05, 0.95], epsilon: [0.01, 1] };
  const decode = ({ space, parameters }, place, inputs) =>
    parameters(cubeOf(space).pointAt(Float64Array.from(place)), inputs);
  expect(decode(logEncoding('nu', ranges), [0.5, 1, 0], 2)).toEqual({
    C: expect.closeTo(1, 12),
    gamma: 8,
    nu: 0.05,
  });
  expect(decode(logEncoding('epsilon', ranges), [0, 0, 0.5], 1).epsilon).toBeNear(0.1, 1e-15);
  expect(decode(paperEncoding('nu'), [0.75, 2 ** -11, 0])).toEqual({ C: 768, gamma: 0.5, nu: 1 / 1024 });
});

test("the paper's encoding gives multiples of 1/1024", async () => {
  const { C, gamma, nu } = (await run({ encoding: 'paper' }, { test: 1 })).runs[0].windows[0].parameters;
  expect([C, gamma, nu].map((value) => (value * 1024) % 1)).toEqual([0, 0, 0]);
});

test('the same search on libsvm gives nearly the same forecasts', async () => {
  const forecastsOn = async (solver) =>
    (await run({ solver, generations: 1, fitness: 'inverse-rmse' })).forecasts.map((row) => row.forecast);
  expect(await forecastsOn('simd')).toBeNear(await forecastsOn('libsvm'), 2e-4);
});
