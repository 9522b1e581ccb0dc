'use strict';
// What every model promises. Registering a model is what gets it tested.
const { fitForecaster, loadForecaster, runStudy } = require('..');
const {
  createRuntime,
  modelOfRule,
  models,
  needsOfPool,
  PoolCache,
  prepareStudy,
  resolveStudy,
  runUnit,
} = require('./support/internals');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { OWN_CODE, recordedForecasters } = require('./support/recorded');
const { missedShare, plant, studyOf, withPrices } = require('./support/synthetic');

const { dates, columns } = plant('linear', 280);
const spread = (side) => columns.P.map((price, row) => price * (1 + side * (0.01 + 0.005 * Math.sin(side + row))));
const table = { dates, columns: { ...columns, 'P.high': spread(1), 'P.low': spread(-1) } };
// One or two members of every kind.
const evolved = { lags: 2, population: 6, generations: 2 };
const pool = {
  ...{ mean: true, ar: [1, 2], sma: 3, ema: 3, arma: { p: 1, q: 1 }, roc: 3, pivot: true, lstar: 1, estar: 1 },
  ...{ knn: { lags: 2 }, rnn: { lags: 1, size: 2, epochs: 5 }, 'arbf-pso': evolved, gep: evolved },
  custom: [{ name: 'own', predict: ({ values }) => values.at(-2), lags: 2 }],
};
const outputs = ({ forecasts }) => outputsOf(forecasts);
const { rule } = OWN_CODE;
const reload = (own, bar) =>
  bar % 10 === 2 ? loadForecaster(JSON.stringify(own), { custom: pool.custom, rule }) : own;
const recorded = recordedForecasters();

describe('before any model is reached', () => {
  test('NaN is refused, and its row is named', async () => {
    const { study, runs } = await prepareStudy(studyOf(table, ['zero']), false);
    const [[run], runtime] = [runs, createRuntime({})];
    run.series.values[100] = NaN;
    const services = { runtime, pools: new PoolCache(study.pool, runtime), progress() {} };
    await expect(runUnit({ run, window: run.windows[0] }, services)).toBeRefused(
      'ERR_INVALID_VALUE',
      /P row 100 must be a finite number/,
    );
  });

  test('too few rows are refused', () =>
    expect(runStudy(studyOf(plant('none', 100), ['zero']))).toBeRefused(
      'ERR_TOO_FEW_ROWS',
      /210 rows, but the data has 69 .*not counting its first value/,
    ));
});

describe.each([...models, ['rule', modelOfRule(rule)]])('%s', (name, model) => {
  const budget = { population: 8, generations: 4, gridSize: 3, epochs: 20 };
  const small = Object.fromEntries(Object.entries(budget).filter(([key]) => key in model.settings));
  const entry = { model: models.has(name) ? name : rule, retuneEvery: 12, ...small };
  const run = (data, settings, options) => runStudy(studyOf(data, [entry], { pool, ...settings }), options);

  test.each(['log-return', 'level'])('changing the rows from t on changes nothing up to t (%s)', async (transform) => {
    const original = outputs(await run(table, { transform }));
    // The first test row, the middle of a window, and the last and first rows of two windows.
    for (const t of [0, 5, 11, 12]) {
      const altered = withPrices(table, (price, row) => (row < 250 + t ? price : price * (1.3 + Math.sin(row))));
      expect(outputs(await run(altered, { transform })).slice(0, t + 1)).toEqual(original.slice(0, t + 1));
    }
  });

  test('one seed gives one result on 1 and 4 threads', async () => {
    expect(await run(table, {}, { threads: 4 })).toEqual(await run(table, {}, { threads: 1 }));
  });

  test('prices multiplied by 1024 give the same forecasts of returns', async () => {
    expect(outputs(await run(withPrices(table, (price) => 1024 * price)))).toEqual(outputs(await run(table)));
  });

  test('a constant price is forecast not to move', async () => {
    const result = await run(withPrices(table, () => 1.1));
    expect(result.forecasts.map(({ forecast, position }) => Math.abs(forecast ?? 0) + Math.abs(position))).toEqual(
      Array(30).fill(0),
    );
  });

  test('it forecasts from the fewest rows that it declares, and is refused one fewer', async () => {
    const study = resolveStudy(studyOf(table, [entry], { pool }));
    const own = model.needs(study.models[0].settings);
    const all = [own, ...(own.pool ? [needsOfPool(study.pool)] : [])];
    const [lags, trainRows] = ['lags', 'trainRows'].map((key) => Math.max(...all.map((needs) => needs[key])));
    const runOn = (train, validate = own.validateRows ?? 0) =>
      run(firstRows(table, 1 + lags + train + validate + 3), { train: lags + train, validate, test: 3 });
    const { forecasts } = await runOn(trainRows);
    // No price moves by a fifth in a day here.
    expect(forecasts.map(({ forecast, position }) => forecast ?? position / 10)).toBeNear([0, 0, 0], 0.2);
    if (lags + trainRows > 1) await expect(runOn(trainRows - 1)).toBeRefused('ERR_TOO_FEW_ROWS', /training row/);
  });

  test('a forecaster, fed a bar at a time and saved and loaded on the way, gives the backtest', async () => {
    const forecaster = await fitForecaster({ ...studyOf(table, [entry], { pool }), data: firstRows(table, 250) });
    expect(await walkLive(forecaster, barsOf(table, 250), reload)).toEqual(outputs(await run(table)));
  });

  describe('at a horizon of 3, with intervals', () => {
    const ahead = { horizon: 3, intervals: [0.8, 0.95] };
    // The first origin is then row 247, three before the first test row.
    let original;
    beforeAll(async () => (original = outputs(await run(table, ahead))));

    test('changing the rows after an origin changes nothing from it', async () => {
      expect(original[0].bounds?.length).toBe(model.isClassifier ? undefined : 4);
      // The first origin, and that of the second window.
      for (const t of [0, 12]) {
        const altered = withPrices(table, (price, row) => (row <= 247 + t ? price : price * (1.3 + Math.sin(row))));
        expect(outputs(await run(altered, ahead)).slice(0, t + 1)).toEqual(original.slice(0, t + 1));
      }
    });

    test('a forecaster gives the backtest', async () => {
      const study = { ...studyOf(table, [entry], { pool, ...ahead }), data: firstRows(table, 248) };
      expect(await walkLive(await fitForecaster(study), barsOf(firstRows(table, 278), 248), reload)).toEqual(original);
    });
  });

  if (model.fitShared) {
    describe('as a global model', () => {
      const other = (seed, isAbsent) =>
        plant('linear', 280, seed).columns.P.map((own, row) => (isAbsent(row) ? NaN : own));
      const columns = { P: table.columns.P, ENDS: other(2, (row) => row > 255), LATE: other(3, (row) => row < 30) };
      const all = { dates, columns };
      const study = (data) => ({
        ...studyOf(all, [{ ...entry, global: true }], { pool, horizon: [1, 3], targets: Object.keys(columns) }),
        data,
      });
      const rowsOf = async (data, threads) => (await runStudy(study(data), { threads })).forecasts;
      let original;
      beforeAll(async () => (original = await rowsOf(all, 1)));

      test('changing the rows of all series after an origin changes nothing from it, on any threads', async () => {
        for (const last of [247, 258]) {
          const altered = withPrices(all, (price, row) => (row <= last ? price : price * (1.3 + Math.sin(row))));
          const known = (rows) => outputsOf(rows.filter(({ origin }) => origin <= dates[last]));
          expect(known(await rowsOf(altered, 4))).toEqual(known(original));
        }
      });

      test('a forecaster gives the backtest', async () => {
        const forecaster = await fitForecaster({ ...study(firstRows(all, 248)), horizon: [3, 1] }, { target: 'P' });
        const backtest = await runStudy({ ...study(all), horizon: [3, 1] });
        expect(await walkLive(forecaster, barsOf(firstRows(all, 278), 248), reload)).toEqual(
          outputs(backtest).slice(0, 30),
        );
      });
    });
  }

  test('each version of its state has a fixture; scripts/record-forecaster.js makes one', () => {
    const own = recorded.filter((fixture) => fixture.model === name);
    const versions = new Set(own.map(({ saved }) => saved.content.progress.stateVersion ?? 1));
    expect(versions).toEqual(new Set(Array.from({ length: model.state.version }, (_, i) => i + 1)));
  });

  // A non-linear model must find a linear signal too. test/nonlinear.test.js plants its own kind.
  const signal = model.finds === 'nonlinear' ? 'linear' : model.finds;
  if (signal) {
    test(`finds a planted signal: ${signal}`, async () => {
      const planted = plant(signal, 900);
      const search = { population: 16, generations: 8, searchLocal: 'none' };
      const walk = (settings) =>
        runStudy(studyOf(planted, [{ model: name, ...settings }], { train: 400, validate: 200, test: 200 }));
      const result = await walk('searchLocal' in model.settings ? { ...small, ...search } : {});
      const directions = { forecasts: result.forecasts.map((row) => ({ ...row, forecast: null })) };
      // A search for return has no reason to get the size of a move right, so for that it is asked to search again.
      const seeksReturn = String(result.runs[0].windows[0].parameters?.fitness).startsWith('return');
      const sizes = seeksReturn ? await walk({ ...search, fitness: 'inverse-mse' }) : result;
      expect([missedShare(directions, planted), missedShare(sizes, planted)]).toBeNear([0, 0], 0.25);
    });
  }
});
