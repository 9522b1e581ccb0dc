'use strict';
const { runStudy } = require('..');
const { inputs, cases } = require('./reference/garch.json');
const { conditionalVariances } = require('./support/internals');
const { plant, studyOf, workingDays } = require('./support/synthetic');

const { nTest } = inputs;

test.each(cases)("the recursion matches arch at arch's parameters: $params", ({ params, expected }) => {
  const { mu, ar1 = 0, gamma = 0, ...rest } = expected.parameters;
  const series = inputs[params.series];
  const errors = Float64Array.from(series.slice(params.arLags), (value, t) => value - mu - ar1 * series[t]);
  const model = { ...rest, gamma, backcast: expected.backcast, exponential: params.model === 'egarch' };
  const variances = conditionalVariances(model, errors).subarray(0, -1);
  const fitted = variances.subarray(0, -nTest);
  const wanted = [...expected.firstVariances, ...expected.lastVariances, ...expected.varianceForecasts];
  expect([...fitted.slice(0, 50), ...variances.slice(-50 - nTest)]).toBeNear(wanted, 0, 1e-5);
  expect(fitted.reduce((sum, h, t) => sum - (Math.log(2 * Math.PI * h) + errors[t] ** 2 / h) / 2, 0)).toBeNear(
    expected.logLikelihood,
    1e-6,
  );
});

test.each(cases)("the model by name finds arch's optimum: $params", async ({ params, expected }) => {
  const P = inputs[params.series].reduce((levels, change) => [...levels, levels.at(-1) + change], [1000]);
  const entry = {
    model: params.model,
    p: params.arLags,
    backcast: params.initialisation === 'ewma' ? 'ewma' : 'sample',
  };
  const settings = { train: P.length - 1 - nTest, validate: 0, test: nTest, transform: 'difference' };
  const { runs, forecasts } = await runStudy(
    studyOf({ dates: workingDays(P.length), columns: { P } }, [entry], settings),
  );
  const found = runs[0].windows[0].parameters;
  const keys = Object.keys(expected.parameters);

  expect(found.converged).toBe(true);
  expect(found.logLikelihood).toBeNear(expected.logLikelihood, 0.01);
  expect(keys.map((key) => found[key])).toBeNear(
    keys.map((key) => expected.parameters[key]),
    5e-3,
  );
  expect(found.omega).toBeNear(expected.parameters.omega, 0, 0.1);
  expect(forecasts.map(({ variance }) => variance)).toBeNear(expected.varianceForecasts, 0, 0.02);
  expect(forecasts.map(({ forecast }) => forecast)).toBeNear(expected.meanForecasts, 5e-3);
});

test.each(['garch', 'egarch'])('%s says when it did not converge', async (model) => {
  const { runs, notes } = await runStudy(studyOf(plant('linear', 300), [{ model, maxIterations: 1 }]));
  expect(runs[0].windows[0].parameters.converged).toBe(false);
  expect(notes).toEqual([expect.stringMatching(/did not converge in 1 window/)]);
});
