'use strict';
// What every model promises. Registering a model is what gets it tested.
const { runStudy } = require('..');
const { before, toSeries } = require('../dist/data/series');
const { models } = require('../dist/models/registry');
const { createRuntime } = require('../dist/native/runtime');
const { planStudy } = require('../dist/study/plan');
const { PoolStage } = require('../dist/study/pool-stage');
const { resolveStudy } = require('../dist/study/schema');
const { fitUnit, runUnit } = require('../dist/study/unit');
const { plant, studyOf, withPrices } = require('./support/synthetic');

const table = plant('linear', 280);
const outputs = ({ forecasts }) =>
  forecasts.map(({ forecast, position, variance }) => ({ forecast, position, variance }));
const squares = (values) => values.reduce((total, value) => total + value ** 2, 0);

describe.each([...models])('%s', (name, model) => {
  const budget = 'population' in model.settings ? { population: 8, generations: 4 } : {};
  const entry = { model: name, retuneEvery: 12, ...budget };
  const run = (data, settings, options) => runStudy(studyOf(data, [entry], settings), options);

  function firstUnit() {
    const study = resolveStudy(studyOf(table, [entry]));
    const series = toSeries(
      { name: 'P', dates: table.dates, levels: Float64Array.from(table.columns.P) },
      'log-return',
    );
    const runtime = createRuntime({});
    const [walk] = planStudy(study, [series], new Set());
    return {
      unit: { walk, window: 0 },
      services: { runtime, pools: new PoolStage(study.pool, runtime), progress() {} },
    };
  }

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
    expect(result.forecasts.map(({ forecast, position }) => Math.abs(forecast) + Math.abs(position))).toEqual(
      Array(30).fill(0),
    );
  });

  test('NaN is refused, and its row is named', async () => {
    const { unit, services } = firstUnit();
    unit.walk.series.values[3] = NaN;
    await expect(runUnit(unit, services)).toBeRefused('ERR_INVALID_VALUE', /P row 3 must be a finite number/);
  });

  test('too few rows are refused', () =>
    expect(run(plant('none', 100))).toBeRefused('ERR_TOO_FEW_ROWS', /210 rows, but the data has 69/));

  test('a saved fit forecasts the same, a row at a time', async () => {
    const { unit, services } = firstUnit();
    const { series, windows } = unit.walk;
    const saved = JSON.stringify((await fitUnit(unit, services)).state);
    const stepwise = [];
    for (let row = windows[0].testFrom; row < windows[0].testTo; row++) {
      stepwise.push(...(await model.forecast(JSON.parse(saved), before(series, row), row, services.runtime)));
    }
    expect(stepwise).toEqual([...(await runUnit(unit, services)).forecasts]);
  });

  test(`finds a planted signal: ${model.finds}`, async () => {
    const planted = plant(model.finds, 900);
    const { forecasts } = await runStudy(
      studyOf(planted, [{ ...entry, retuneEvery: 100 }], { train: 400, validate: 200, test: 200 }),
    );
    const signal = planted.expected.slice(-200);
    // At most a quarter of the signal's variance is missed. Forecasting zero misses all of it.
    expect(squares(forecasts.map(({ forecast }, i) => forecast - signal[i]))).toBeLessThanOrEqual(squares(signal) / 4);
  });
});
