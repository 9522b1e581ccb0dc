'use strict';
const { runStudy } = require('..');
const linear = require('./reference/linear.json');
const { applyLearners, createRuntime, learn } = require('./support/internals');
const { flat, plant, studyOf, workingDays } = require('./support/synthetic');

const forecastsOf = async (columns, model, settings) => {
  const table = { dates: workingDays(columns.P.length), columns };
  return (await runStudy(studyOf(table, [model], { validate: 0, ...settings }))).forecasts.map((row) => row.forecast);
};
const cumulative = (changes) => changes.reduce((levels, change) => [...levels, levels.at(-1) + change], [100]);

test('EMA, by hand: a length of 3 weighs 4, 2, 1 over 7', async () => {
  const P = cumulative([0, 7, 14, 21, -7, 0]);
  expect(
    await forecastsOf({ P }, { model: 'ema', length: 3 }, { train: 1, test: 2, transform: 'difference' }),
  ).toBeNear([17, 4], 1e-12);
});

test('the pivot point, by hand', async () => {
  const columns = { P: [10, 10, 10, 20, 5, 5], 'P.high': [10, 10, 15, 21, NaN, 5], 'P.low': [10, 10, 8, 13, 4, 5] };
  expect(await forecastsOf(columns, 'pivot', { train: 1, test: 3, transform: 'pct-change' })).toBeNear(
    [0.1, -0.1, 0],
    1e-12,
  );
  expect(await forecastsOf(columns, 'pivot', { train: 1, test: 3, transform: 'level' })).toBeNear([11, 18, 5], 1e-12);
});

test('ROC, by hand: clipped at the training quantiles, and 0 after a zero', async () => {
  // The training changes 1, 2, 1, 2, 1 have variance 0.3, and their rates alternate between -1 and 0.5.
  const P = cumulative([1, 2, 1, 2, 1, 2, 1, 100, 0, 3, 3.75, 0]);
  const forecasts = await forecastsOf(
    { P },
    { model: 'roc', length: 2 },
    { train: 5, test: 5, transform: 'difference' },
  );
  expect(forecasts).toBeNear(
    [0.5, -1, 0.5, 0, -0.25].map((rate) => rate * Math.sqrt(0.3)),
    1e-12,
  );
});

test('k-NN matches a plain search of the earlier rows', async () => {
  const table = plant('nonlinear', 120);
  const returns = table.columns.P.slice(1).map((price, i) => Math.log(price / table.columns.P[i]));
  const plain = [116, 117, 118].map((t) => {
    const distance = (s) => Math.hypot(returns[s - 1] - returns[t - 1], returns[s - 2] - returns[t - 2]);
    const nearest = [...returns.keys()]
      .slice(16, t)
      .sort((a, b) => distance(a) - distance(b))
      .slice(0, 5);
    return nearest.reduce((sum, s) => sum + returns[s] / 5, 0);
  });
  expect(await forecastsOf(table.columns, { model: 'knn', lags: 2, neighbours: 5 }, { train: 100, test: 3 })).toBeNear(
    plain,
    1e-14,
  );
});

test('LSTAR matches tsDyn', async () => {
  const { expected, tolerance } = linear.cases.find(({ params }) => params.model === 'lstar');
  const { lstar: series, nTest } = linear.inputs;
  const examples = (end) => ({
    x: flat(series.slice(2, end).map((_, t) => [series[t + 1], series[t]])),
    y: Float64Array.from(series.slice(2, end)),
  });
  const runtime = createRuntime({});
  const spec = {
    type: 'lstar',
    inputs: 2,
    size: 1,
    heldOut: 1,
    population: 0,
    rounds: 0,
    learningRate: 0,
    momentum: 0,
    seed: 0,
  };
  const [{ learner }] = await learn([spec], examples(-nTest), runtime);
  const [gamma, ...rest] = learner.parameters;
  const [fitted] = await applyLearners([learner], examples(), 0, runtime);

  expect(gamma).toBeNear(expected.gamma, 0, tolerance.gammaRelative);
  expect(rest).toBeNear([expected.threshold, ...expected.phi1, ...expected.phi2], tolerance.coefficients);
  const sumOfSquares = series.slice(2, -nTest).reduce((sum, value, t) => sum + (value - fitted[t]) ** 2, 0);
  expect(sumOfSquares).toBeNear(expected.sumOfSquares, 0, tolerance.sumOfSquaresRelative);
  // The model by name standardises first, and must come to the same forecasts.
  const byName = await forecastsOf(
    { P: [0, ...series] },
    { model: 'lstar', p: 2 },
    { train: 998, test: nTest, transform: 'level' },
  );
  expect(byName).toBeNear(expected.forecasts, tolerance.forecasts);
});

test.each(['gp', 'gep'])('the formula that %s shows gives its forecasts', async (model) => {
  const table = plant('nonlinear', 400);
  const { runs, forecasts } = await runStudy(studyOf(table, [{ model, lags: 2 }], { train: 300 }));
  const { formula } = runs[0].windows[0].parameters;
  const evaluate = new Function('P', 't', 'abs', 'tanh', 'max', 'div', `return ${formula}`);
  const returns = forecasts.map(({ actual }) => actual);
  const div = (a, b) => (Math.abs(b) < 0.01 ? 1 : a / b);
  const computed = returns.slice(2).map((_, i) => evaluate(returns, i + 2, Math.abs, Math.tanh, Math.max, div));
  expect(formula).toMatch(/P\[t-1\]/);
  expect(computed).toBeNear(
    forecasts.slice(2).map(({ forecast }) => forecast),
    1e-5,
  );
});

test.each(['mlp', 'rnn', 'honn', 'psn', 'knn', 'gp'])("%s finds a signal in another column's lag", async (model) => {
  const { dates, columns } = plant('none', 501);
  const table = { dates: dates.slice(1), columns: { P: columns.P.slice(0, -1), Leader: columns.P.slice(1) } };
  const [{ accuracy }] = (await runStudy(studyOf(table, [{ model, columns: ['Leader'] }], { train: 350 }))).runs;
  expect(accuracy.rmse / accuracy.zeroRmse).toBeLessThan(0.5);
});

test('a wild learning rate, and an outlier in the test rows, leave forecasts bounded', async () => {
  const { P } = plant('nonlinear', 300).columns;
  const jumped = { P: P.map((price, row) => (row > 290 ? price * 1e6 : price)) };
  for (const model of ['lstar', 'gp', { model: 'honn', learningRate: 1e300 }, { model: 'rnn', learningRate: 50 }]) {
    expect(await forecastsOf(jumped, model, { train: 200, test: 20 })).toBeNear(Array(20).fill(0), 0.2);
  }
});
