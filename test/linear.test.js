'use strict';
const { runStudy } = require('..');
const { inputs, cases } = require('./reference/linear.json');
const { createRuntime, fitLinear, forecastLinear } = require('./support/internals');
const { plant, studyOf, workingDays } = require('./support/synthetic');

const runtime = createRuntime({});
const casesOf = (method) => cases.filter(({ params }) => params.method === method);
const sum = (values) => values.reduce((total, value) => total + value, 0);

async function fit({ model: family, series, p, q = 0 }) {
  const train = Float64Array.from(inputs[series].slice(0, -inputs.nTest));
  return (await fitLinear([{ family, lags: p, errorLags: q }], train, p, runtime))[0];
}

/** The sum of squares on the training rows, and the forecasts of the rest. */
async function apply(model, { series, p }) {
  const values = inputs[series];
  const [all] = await forecastLinear([model], Float64Array.from(values.slice(0, -1)), p, runtime);
  const errors = values.slice(p, -inputs.nTest).map((value, i) => value - all[i]);
  return { sumOfSquares: sum(errors.map((error) => error ** 2)), forecasts: all.slice(-inputs.nTest) };
}

test.each(casesOf('OLS'))('AR matches statsmodels: $params', async ({ params, expected }) => {
  const { model, sumOfSquares } = await fit(params);
  expect([model.intercept, ...model.ar, sumOfSquares]).toBeNear(
    [expected.intercept, ...expected.ar, expected.sumOfSquares],
    1e-10,
    1e-8,
  );
  expect((await apply(model, params)).forecasts).toBeNear(expected.forecasts, 1e-10, 1e-8);
});

test.each(casesOf('CSS'))("ARMA's recursion matches R at R's coefficients: $params", async ({ params, expected }) => {
  const { ar, ma, mean } = expected;
  const { sumOfSquares, forecasts } = await apply({ ar, ma, intercept: mean * (1 - sum(ar)) }, params);
  expect(sumOfSquares).toBeNear(expected.sumOfSquares, 0, 1e-6);
  expect(forecasts).toBeNear(expected.forecasts, 1e-5);
});

test.each(casesOf('CSS').filter((one) => one.identified))(
  "ARMA finds R's optimum: $params",
  async ({ params, expected }) => {
    const { model, sumOfSquares } = await fit(params);
    expect([...model.ar, ...model.ma, model.intercept / (1 - sum(model.ar))]).toBeNear(
      [...expected.ar, ...expected.ma, expected.mean],
      2e-3,
    );
    expect(sumOfSquares).toBeNear(expected.sumOfSquares, 0, 1e-5);
    expect((await apply(model, params)).forecasts).toBeNear(expected.forecasts, 1e-2);
  },
);

test.each(casesOf('CSS').filter((one) => !one.identified))(
  'ARMA without a unique optimum meets the bound: $params',
  async (one) => {
    expect((await fit(one.params)).sumOfSquares).toBeLessThanOrEqual(one.fitBound.sumOfSquaresAtMost);
  },
);

test('ARMA stays stationary and invertible where least squares would not', async () => {
  const noise = inputs.returns.slice(0, 200);
  const explosive = Float64Array.from(noise, (value, t) => 1.05 ** t + value);
  const overDifferenced = Float64Array.from(noise.slice(1), (value, t) => value - noise[t]);
  for (const series of [explosive, overDifferenced]) {
    const [{ model }] = await fitLinear([{ family: 'arma', lags: 1, errorLags: 1 }], series, 1, runtime);
    expect(Math.max(Math.abs(model.ar[0]), Math.abs(model.ma[0]))).toBeLessThan(1);
  }
});

test('the simple models give hand-worked forecasts', async () => {
  // The differences are 1, 2, 3, 6 and then the test rows 8, -4.
  const table = { dates: workingDays(7), columns: { P: [10, 11, 13, 16, 22, 30, 26] } };
  const models = ['zero', 'naive', 'mean', { model: 'sma', length: 2 }];
  const forecastsUnder = async (transform) =>
    (await runStudy(studyOf(table, models, { train: 4, validate: 0, test: 2, transform }))).forecasts.map(
      (row) => row.forecast,
    );
  expect(await forecastsUnder('difference')).toBeNear([0, 0, 6, 8, 3, 3, 4.5, 7], 1e-12);
  expect(await forecastsUnder('level')).toBeNear([22, 30, 22, 30, 15.5, 15.5, 19, 26], 1e-12);
});

test('an information criterion finds the planted order', async () => {
  const { runs } = await runStudy(studyOf(plant('linear', 900), [{ model: 'ar', criterion: 'bic' }], { train: 700 }));
  expect(runs[0].windows[0].parameters).toEqual({ p: 2 });
});

// A search over the pool turns a last bit into another winner. Only arithmetic and roots are used, so every machine agrees.
test('ARMA forecasts the very bits that release 0.2.0 did', async () => {
  const dates = workingDays(200);
  const { forecasts } = await runStudy({
    data: [{ dates, columns: { P: inputs.arma21.slice(0, 200) } }],
    targets: ['P'],
    transform: 'level',
    trading: false,
    exercises: [{ name: 'E', train: 180, validate: 0, test: [dates[197], dates[199]] }],
    models: [{ model: 'arma', p: 3, q: 3 }],
  });
  expect(forecasts.map(({ forecast }) => forecast)).toEqual([
    4.664192337283583, 2.5809498626648053, 0.08163616620045377,
  ]);
});
