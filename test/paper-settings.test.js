'use strict';
// The settings that bring the models closer to the papers, and the measures that the papers print.
const { dieboldMariano, fitForecaster, loadForecaster, runStudy } = require('..');
const { applyLearners, createRuntime, redescribe } = require('./support/internals');
const { scratch } = require('./support/files');
const { blockOf, readReport } = require('./support/report');
const { randomSource } = require('./support/random');
const { workingDays } = require('./support/synthetic');

const random = randomSource('papers');
const noise = (rows) => Array.from({ length: rows }, () => random.normal());
const sum = (values) => values.reduce((a, b) => a + b);

/** Tests the last `test` rows of P, and fits on all but the first 30. */
function studyOn(columns, models, { test = 10, validate = 40, ...rest } = {}) {
  const dates = workingDays(columns.P.length);
  const exercise = {
    name: 'E',
    train: dates.length - test - validate - 30,
    validate,
    test: [dates.at(-test), dates.at(-1)],
  };
  return {
    data: { dates, columns },
    targets: ['P'],
    transform: 'level',
    trading: false,
    exercises: [exercise],
    models,
    ...rest,
  };
}

const fitsOf = async (study) => (await runStudy(study)).runs.map(({ windows }) => windows[0]);
const P = noise(200);

test('a sigmoid network matches a hand calculation', async () => {
  // One unit: its weight, its bias, then the output's weight and bias. The sigmoid of ln 3 is 3/4.
  const learner = { type: 'mlp-sigmoid', inputs: 1, size: 1, parameters: [Math.log(3), 0, 4, 1] };
  const x = { rows: 3, columns: 1, data: Float64Array.of(1, 0, -1) };
  const [outputs] = await applyLearners([learner], { x, y: new Float64Array(3) }, 0, createRuntime({}));
  expect([...outputs]).toBeNear([4, 3, 2], 1e-12);
});

test.each([
  { model: 'mlp', activation: 'sigmoid', lags: 2, size: 3 },
  { model: 'rnn', activation: 'sigmoid', lags: 2, size: 3 },
  { model: 'knn', lags: 3, neighbours: 3, emphasis: [2, 3], chooseBy: 'return' },
  { model: 'rbf-sma', lags: 2, nodes: 5, epochs: 100, refit: true },
])('$model follows a wave with the papers’ settings, and so does its saved forecaster', async (entry) => {
  const wave = Array.from({ length: 200 }, (_, t) => 5 + Math.sin(t));
  const { forecasts, runs } = await runStudy(studyOn({ P: wave }, [entry], { test: 1 }));
  const earlier = studyOn({ P: wave.slice(0, -1) }, [entry]);
  const saved = JSON.stringify(
    await fitForecaster({ ...earlier, exercises: [{ name: 'E', train: 129, validate: 40 }] }),
  );
  expect((await loadForecaster(saved)).forecast().forecast).toBeNear(forecasts[0].forecast, 1e-12);
  expect(runs[0].accuracy.rmse).toBeLessThan(0.2);
  expect(saved.includes('-sigmoid')).toBe(entry.activation === 'sigmoid');
});

describe('k-NN', () => {
  /** The mean of what followed the nearest patterns, by a plain search of the rows from 30 on. */
  function plainForecast(values, row, { lags, neighbours, emphasis = 1 }) {
    const distance = (other) =>
      sum(Array.from({ length: lags }, (_, k) => (values[row - 1 - k] - values[other - 1 - k]) ** 2 / emphasis ** k));
    const earlier = [...values.keys()].slice(30, row).sort((a, b) => distance(a) - distance(b));
    return sum(earlier.slice(0, neighbours).map((other) => values[other])) / neighbours;
  }

  test('its emphasis weighs recent lags more', async () => {
    const settings = { lags: 4, neighbours: 3, emphasis: 3 };
    const { forecasts } = await runStudy(studyOn({ P }, [{ model: 'knn', ...settings }]));
    expect(forecasts.map(({ forecast }) => forecast)).toBeNear(
      forecasts.map((_, i) => plainForecast(P, 190 + i, settings)),
      1e-12,
    );
  });

  test('tries every K, and keeps the one that gains most on the last fifth of its 160 rows', async () => {
    const rows = [...P.keys()].slice(158, 190);
    const gainOf = (neighbours) =>
      sum(
        rows.map(
          (row) => Math.sign(plainForecast(P, row, { lags: 2, neighbours }) - P[row - 1]) * (P[row] - P[row - 1]),
        ),
      );
    const [{ parameters }] = await fitsOf(
      studyOn({ P }, [{ model: 'knn', lags: 2, neighbours: [1, 7], steps: 'every', chooseBy: 'return' }]),
    );
    expect(gainOf(parameters.neighbours)).toBe(Math.max(...[1, 2, 3, 4, 5, 6, 7].map(gainOf)));
  });

  test('refuses an emphasis below 1', async () => {
    await expect(runStudy(studyOn({ P }, [{ model: 'knn', emphasis: [1, 0.5] }]))).rejects.toThrow(
      /emphasis\[1\].*from 1 to 10/,
    );
  });
});

test('stepwise inputs find the two predictors that make up the target', async () => {
  const [A, B, C] = [noise(300), noise(300), noise(300)];
  const columns = { P: A.map((_, t) => (t > 0 ? A[t - 1] + C[t - 1] : 0)), A, B, C };
  const pool = { mean: true, custom: ['A', 'B', 'C'].map((column) => ({ name: column, column })) };
  const models = [
    { model: 'nu-svr-grid', inputs: 'stepwise', gridSize: 2 },
    { model: 'arbf-pool', generations: 2 },
  ];
  const fits = await fitsOf(studyOn(columns, models, { pool }));
  expect(fits.map(({ inputs }) => inputs)).toEqual([
    ['A', 'C'],
    ['A', 'C'],
  ]);
});

test('a herd runs its whole schedule unless it is given a patience, on as few components as asked', async () => {
  const herd = {
    model: 'rkh-lsvr',
    population: 4,
    generations: 60,
    fitness: 'inverse-rmse',
    local: 'none',
    maxComponents: 2,
  };
  const fits = await fitsOf(
    studyOn({ P }, [herd, { ...herd, label: 'hasty', patience: 1 }], { pool: { ar: [1, 9], sma: [3, 9] } }),
  );
  expect(fits.map(({ search, inputs }) => [search.stoppedBy, inputs.length])).toEqual([
    ['generations', 2],
    ['patience', 2],
  ]);
  expect(fits[0].search.generations).toBe(60);
});

test('a refitted RBF network has learnt the prices that only the validation rows reach', async () => {
  const jumped = P.map((value, t) => 10 + value / 10 + (t < 150 ? 0 : 1));
  const network = { model: 'rbf', training: 'kmeans', lags: 1, nodes: 4, epochs: 200 };
  const { runs } = await runStudy(studyOn({ P: jumped }, [network, { ...network, label: 'refitted', refit: true }]));
  expect(runs.map(({ accuracy }) => accuracy.rmse < 0.3)).toEqual([false, true]);
});

test('under tuneCells the cells of a map have parameters of their own', async () => {
  let price = 100;
  const study = studyOn({ P: noise(500).map((step) => (price += step)) }, []);
  async function gammasOf(tuneCells) {
    const models = [{ model: 'som-svr', cells: 5, minRows: 20, tuneCells }];
    const saved = JSON.stringify(
      await fitForecaster({ ...study, models, exercises: [{ name: 'E', train: 420, validate: 40 }] }),
    );
    return new Set(saved.match(/"gamma":[\d.e-]+/g)).size;
  }
  expect(await gammasOf(false)).toBe(1);
  expect(await gammasOf(true)).toBeGreaterThan(1);
});

describe('what was stored under the earlier rules', () => {
  const small = { population: 4, generations: 3, local: 'none' };
  const studyWith = (models) =>
    studyOn({ P: P.map((value) => 50 + value) }, models, { trading: {}, pool: { ar: [1, 3] } });

  test('keeps the mixed herd, whichever model searched with it', async () => {
    const { study } = await runStudy(studyWith([{ model: 'ga-svr', search: 'rkh', ...small }]));
    const { opposites, ...earlier } = study.models[0];
    expect([opposites, redescribe({ ...study, models: [earlier] }).models[0].opposites]).toEqual(['apart', 'mixed']);
  });
});

describe('in-sample measures', () => {
  test('are those of the first fit on its own rows, by hand, and reach the report', async () => {
    // The price rises by a quarter and falls by a fifth in turn, so the last return is always 0.45 off and the wrong way.
    const prices = Array.from({ length: 100 }, (_, t) => (t % 2 ? 125 : 100));
    const models = [
      { model: 'naive', retuneEvery: 3 },
      { model: 'ar', p: 1 },
    ];
    const study = studyOn({ P: prices }, models, {
      transform: 'pct-change',
      trading: { periodsPerYear: 2 },
      inSample: true,
    });
    const out = `${scratch({})}/out`;
    const [naive, ar] = (await runStudy(study, { out })).runs.map(({ inSample }) => inSample);
    expect([naive.rows, naive.rmse, naive.mape, naive.hitRate]).toBeNear(
      [60, 0.45, 50 * (0.45 / 0.25 + 0.45 / 0.2), 0],
      1e-9,
    );
    expect([ar.rmse, ar.hitRate, ar.trading.annualisedReturn]).toBeNear([0, 1, 0.45], 1e-6);
    expect(blockOf(readReport(out).pages[0], 'In sample').rows).not.toHaveLength(0);
  });

  test('leave the test rows’ results alone, at any horizon', async () => {
    const models = ['auto', 'ets', 'garch', 'ga-svm', 'rsom-svr', 'rbf-sma', 'rnn', 'kh-lsvr'];
    const study = studyOn({ P: P.map((value) => 50 + value) }, models, {
      trading: {},
      horizon: [1, 3],
      pool: { ar: [1, 2] },
    });
    const [plain, measured] = await Promise.all(
      [false, true].map((inSample) => runStudy({ ...study, inSample }, { quick: true })),
    );
    expect(measured.forecasts).toEqual(plain.forecasts);
    expect(plain.runs.filter(({ inSample }) => inSample)).toEqual([]);
    expect(measured.runs.filter(({ inSample }) => !(inSample?.hitRate > 0.4)).map(({ model }) => model)).toEqual([
      'ets',
      'ets',
    ]);
    expect(measured.notes.join()).toMatch(/ets.*no in-sample measures/);
  });
});

test('a named benchmark adds the papers’ two tests', async () => {
  const { comparisons, forecasts } = await runStudy(studyOn({ P }, ['mean', 'sma'], { test: 40, benchmark: 'sma' }));
  const [own, rival] = ['mean', 'sma'].map((label) =>
    forecasts.filter(({ model }) => model === label).map(({ forecast }) => forecast),
  );
  const actual = P.slice(-40);
  const gaps = actual.map((value, t) => (value - own[t]) ** 2 - (value - rival[t]) ** 2);
  const [tested, benchmark] = comparisons[0].models;
  expect(tested.unconditionalGiacominiWhite.statistic).toBeNear(
    sum(gaps) ** 2 / sum(gaps.map((gap) => gap ** 2)),
    1e-9,
  );
  expect(tested.absoluteDieboldMariano).toEqual(
    dieboldMariano(actual, own, rival, { loss: 'absolute', modified: true }),
  );
  expect(benchmark).not.toHaveProperty('absoluteDieboldMariano');
});
