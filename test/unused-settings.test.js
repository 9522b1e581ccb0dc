'use strict';
// A setting that changes nothing gets a note, and the study still runs.
const { fitForecaster, minimize, runStudy } = require('..');
const { MODEL_NAMES } = require('./support/package');
const { plant, studyOf } = require('./support/synthetic');

const table = plant('linear', 160);
const small = { population: 4, generations: 2 };
const study = (models, settings) => studyOf(table, models, { train: 80, validate: 20, test: 10, ...settings });
const unusedIn = ({ notes = [] }) => notes.filter((note) => note.includes('has no effect'));
const onGrid = { model: 'nu-svr-grid', gridSize: 2 };

test.each([
  [{ model: 'rg-svr', ...small, encoding: 'paper' }, { ranges: { C: [1, 2] } }, 'ranges', 'encoding is paper'],
  [onGrid, { population: 40 }, 'population', 'search is grid'],
  [onGrid, { ranges: { epsilon: [1, 2] } }, 'ranges.epsilon', 'this kind of machine has no such parameter'],
  [onGrid, { span: 0.1 }, 'span', 'local is none'],
  [{ ...onGrid, solver: 'libsvm' }, { maxIterations: 1 }, 'maxIterations', 'solver is libsvm'],
  [{ model: 'rg-svr', ...small }, { herd: { step: 1 } }, 'herd', 'only kh and rkh read it'],
  [{ model: 'rg-svr', ...small }, { gridSize: 3 }, 'gridSize', 'search is not grid'],
  [{ model: 'rg-svr', ...small }, { varianceShare: 0.1 }, 'varianceShare', 'inputs is neither pca nor pca-scores'],
  [{ model: 'kh-lsvr', ...small }, { herd: { grip: 0.01 } }, 'herd.grip', 'only rkh reads it'],
  [{ model: 'kh-lsvr', ...small }, { mutation: 1 }, 'mutation', 'only ga reads it'],
  [{ model: 'rbf', epochs: 3 }, { population: 5 }, 'population', 'training is not ga'],
  [{ model: 'rbf', training: 'ga', ...small }, { learningRate: 9 }, 'learningRate', 'training is ga'],
])('%j with %j', async (entry, setting, key, reason) => {
  const [plain, noted] = await Promise.all([entry, { ...entry, ...setting }].map((own) => runStudy(study([own]))));
  expect(unusedIn(plain)).toEqual([]);
  expect(unusedIn(noted)).toEqual([`For ${entry.model}, ${key} has no effect, because ${reason}.`]);
  expect(noted.forecasts).toEqual(plain.forecasts);
});

test('a threshold is noted for exactly the models whose positions it leaves alone', async () => {
  const { notes, forecasts } = await runStudy(study(MODEL_NAMES, { trading: { threshold: 1 } }), { quick: true });
  const traded = [...new Set(forecasts.filter(({ position }) => position !== 0).map(({ model }) => model))];
  expect(traded).toEqual(['ga-svm', 'rsom-svr']);
  expect(unusedIn({ notes })).toEqual([
    'For ga-svm and 1 other model, trading.threshold has no effect, because the model takes positions of its own.',
  ]);
});

test('a study copied from its results is noted only for what was then changed', async () => {
  const stored = (await runStudy(study([onGrid]), { quick: true })).study;
  const run = (changes) => runStudy({ ...stored, data: table, models: [{ ...stored.models[0], ...changes }] });
  expect(unusedIn(await run({}))).toEqual([]);
  expect(unusedIn(await run({ patience: 3 }))).toEqual([expect.stringContaining('patience')]);
});

test("a forecaster notes its own model's alone", async () => {
  const models = [{ ...onGrid, patience: 3 }, 'zero'];
  const notesOf = async (model) => unusedIn((await fitForecaster(study(models), { model })).forecast());
  expect([await notesOf('nu-svr-grid'), await notesOf('zero')]).toEqual([[expect.stringContaining('patience')], []]);
});

test("minimize notes another algorithm's options", async () => {
  const run = (options) => minimize(([a]) => a * a, { bounds: [[-1, 1]], generations: 3, ...options });
  expect(await run({ herd: { step: 1 } })).toEqual({
    ...(await run({})),
    notes: ['options.herd has no effect, because only kh and rkh read it.'],
  });
  expect(await run({ algorithm: 'kh', herd: { step: 1 } })).not.toHaveProperty('notes');
});
