'use strict';
// A damaged model either loads and works, or is refused by our own error.
const fc = require('fast-check');
const { fitForecaster, fitSvr, loadForecaster, loadSvr, loadTunedSvr, tuneSvr } = require('..');
const { FORECASTER_FORMAT, seal, TUNED_FORMAT, unseal } = require('./support/internals');
const { effort, mangled, outcomeOf, replacedAt, stepsUpTo } = require('./support/mutate');
const { plant, regression, studyOf } = require('./support/synthetic');

const part = fc.constantFrom(
  undefined,
  null,
  NaN,
  -1,
  0,
  0.5,
  1,
  3,
  77,
  9999,
  2 ** 31,
  1e308,
  '',
  'mlp',
  true,
  [],
  [0],
  [[]],
  {},
);
const check = (arbitraries, body, runs) =>
  fc.assert(fc.asyncProperty(...arbitraries, body), { ...effort(runs), endOnFailure: true });

describe.each([{ kernel: 'poly' }, { type: 'c' }, { features: [1, 0] }])('an SVR with %j', (options) => {
  const { x, y } = regression(8, 2);
  const fit = () => fitSvr(x, y.map(Math.sign), options);
  const tryOut = (saved) => outcomeOf(() => loadSvr(loadSvr(saved).toLibsvm()).predict(x));

  test('as JSON', async () => {
    const saved = (await fit()).toJSON();
    await check(
      [stepsUpTo(3), part],
      async (steps, value) => void (await tryOut(replacedAt(saved, steps, value))),
      500,
    );
    expect(await tryOut(saved)).toBe('done');
  });

  test("as libsvm's text", async () => {
    const text = (await fit()).toLibsvm();
    await check([mangled(text)], async (changed) => void (await tryOut(changed)), 1000);
    for (let length = 0; length < text.length; length++) expect(await tryOut(text.slice(0, length))).toBe('InputError');
  });
});

test('a tuned model that was edited and sealed again does no harm', async () => {
  const { x, y } = regression(12, 2);
  const content = unseal(TUNED_FORMAT, (await tuneSvr(x, y, { evaluations: 4 })).toJSON(), 'saved');
  const tryOut = (model) => outcomeOf(() => loadTunedSvr(seal(TUNED_FORMAT, { ...content, model })).predict(x));
  await check([stepsUpTo(6), part], async (...edit) => void (await tryOut(replacedAt(content.model, ...edit))), 500);
  expect(await tryOut(content.model)).toBe('done');
});

const table = plant('linear', 130);
const search = { population: 4, generations: 1 };
const small = { lags: 1, size: 2, epochs: 2 };
const pool = {
  arma: { p: 1, q: 1 },
  roc: 3,
  lstar: 1,
  knn: { lags: 1 },
  rnn: small,
  honn: small,
  gp: { lags: 1, ...search },
};

describe.each([
  { model: 'nu-svr-grid', gridSize: 2 },
  { model: 'kh-lsvr', inputs: 'pca-scores', ...search },
  { model: 'ga-svr', ...search },
  { model: 'rsom-svr', ...search },
  { model: 'egarch' },
  { model: 'auto', ...search, columns: [{ column: '*', transform: 'difference' }] },
  { model: 'rbf-sma', epochs: 2 },
])('a forecaster of $model', (entry) => {
  const fit = () => fitForecaster(studyOf(table, [entry], { train: 60, validate: 20, pool }));

  test('with its text mangled is refused, or else is the same', async () => {
    const saved = (await fit()).toJSON();
    const isSame = async (text) => expect((await loadForecaster(text)).toJSON()).toEqual(saved);
    await check([mangled(JSON.stringify(saved))], async (text) => void (await outcomeOf(() => isSame(text))), 50);
  });

  test('that was edited and sealed again does no harm', async () => {
    const content = unseal(FORECASTER_FORMAT, (await fit()).toJSON(), 'saved');
    const { progress } = content;
    const edited = (steps, value, inState) =>
      inState
        ? { ...content, progress: { ...progress, state: replacedAt(progress.state, steps, value) } }
        : replacedAt(content, steps, value);
    const tryOut = (own) =>
      outcomeOf(async () => (await loadForecaster(seal(FORECASTER_FORMAT, own))).update({ date: '2030-01-01', P: 99 }));
    await check([stepsUpTo(8), part, fc.boolean()], async (...edit) => void (await tryOut(edited(...edit))), 150);
    expect(await tryOut(content)).toBe('done');
  });
});
