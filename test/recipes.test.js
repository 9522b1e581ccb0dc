'use strict';
const { fitForecaster, fitSvr, loadForecaster, runStudy } = require('..');
const { allFeatures, tricubeWeights, weightsOf, withDefaults, withSvmData } = require('./support/internals');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { runnableInstructionSets } = require('./support/package');
const { flat, missedShare, plant, regression, studyOf } = require('./support/synthetic');

const table = plant('linear', 300);
const small = { population: 6, generations: 3 };
const run = (entry, settings) => runStudy(studyOf(table, [entry], settings));
const windowOf = async (entry, settings) => (await run(entry, settings)).runs[0].windows[0];

test('a herd runs all its generations in any recipe, unless it is told to stop', async () => {
  const entry = { model: 'ga-svr', inputs: { lags: 1 }, search: 'kh', population: 4, generations: 25 };
  const searches = [await windowOf(entry), await windowOf({ ...entry, settleWithin: 10 })];
  expect(searches.map(({ search }) => search.stoppedBy)).toEqual(['generations', 'settleWithin']);
});

describe('local weights', () => {
  const { x, y, xTest } = regression(70, 3);
  const rows = { x: flat(x), y: Float64Array.from(y), queries: flat(xTest) };
  const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));
  const centre = x[0].map((_, j) => x.reduce((sum, row) => sum + row[j] / x.length, 0));
  const distancesFor = {
    none: () => undefined,
    query: (query) => x.map((row) => distance(row, query)),
    centre: () => x.map((row) => distance(row, centre)),
    recency: () => x.map((_, row) => 69 - row),
  };

  function plainTricube(distances) {
    const reach = distances.toSorted((a, b) => a - b)[27]; // The 28th of 70 rows is a span of 0.4.
    return distances.map((value) => Math.max(0, 1 - (value / reach) ** 3) ** 3);
  }

  test('are tricube, by hand, and defined when distances tie', () => {
    expect([...tricubeWeights(Float64Array.of(4, 0, 9, 2, 1), 0.8)]).toEqual([0, 1, 0, (7 / 8) ** 3, (63 / 64) ** 3]);
    expect([...tricubeWeights(Float64Array.of(2, 2, 2, 2, 3), 0.1)]).toEqual([1, 1, 1, 1, 0]);
  });

  describe.each(runnableInstructionSets())('on %s', (instructionSet) => {
    test.each(Object.keys(distancesFor))(
      '%s gives what fitSvr gives with those weights, in doubles and floats',
      async (local) => {
        const parameters = { C: 4, gamma: 0.4, nu: 0.6 };
        const expected = [];
        for (const query of xTest) {
          const distances = distancesFor[local](query);
          const model = await fitSvr(x, y, {
            ...parameters,
            weights: distances && plainTricube(distances),
            tolerance: 1e-8,
          });
          expected.push(model.predict([query])[0]);
        }
        const data = { ...rows, weights: weightsOf(rows, local, 0.4), querySpan: local === 'query' ? 0.4 : 0 };
        const settings = [1e-8, 1e-3].map((tolerance) => withDefaults({ ...parameters, tolerance }, allFeatures(3)));
        const [exact, quick] = await withSvmData(data, 'simd', { threads: 2, instructionSet }, (fit) => fit(settings));
        expect(exact.predictions).toBeNear(expected, 1e-6);
        expect(quick.predictions).toBeNear(expected, 1e-2);
      },
    );
  });

  test('searchLocal decides the search, and local the forecasts', async () => {
    const [centred, mixed] = await Promise.all(
      [{ local: 'centre' }, { searchLocal: 'centre' }].map((settings) =>
        run({ model: 'kh-lsvr', ...small, ...settings }),
      ),
    );
    expect(mixed.runs[0].windows[0].search).toEqual(centred.runs[0].windows[0].search);
    expect(mixed.forecasts[0].forecast).not.toBe(centred.forecasts[0].forecast);
  });
});

test('of several fitness functions, the one whose winner returns most is kept', async () => {
  const winners = {};
  const tracked = (name, score) => (input) => {
    if (!(winners[name]?.score >= score(input)))
      winners[name] = { score: score(input), earned: input.annualisedReturn };
    return score(input);
  };
  const fitness = [
    tracked('worst', (fit) => -fit.annualisedReturn),
    tracked('best', (fit) => 100 + fit.annualisedReturn),
    tracked('rough', (fit) => fit.rmse),
  ];
  const { search } = await windowOf({ model: 'ga-nu-svr', ...small, fitness });
  expect(winners.best.earned).toBeGreaterThan(Math.max(winners.worst.earned, winners.rough.earned));
  expect(search).toMatchObject({ fitness: winners.best.score, generations: 9 });
});

test.each(['ga', 'kh', 'rkh', 'pso'])('any recipe can search with %s, and choose inputs with it', async (search) => {
  const result = await run({
    model: 'rg-svr',
    search,
    maxInputs: 2,
    population: 12,
    generations: 6,
    fitness: 'inverse-mse',
    settleWithin: 0,
  });
  expect(result.runs[0].windows.every(({ inputs }) => inputs.length <= 2)).toBe(true);
  expect(missedShare(result, table)).toBeLessThan(0.3);
});

test('a grid tries every point, and the -cv pair fixes C and scores each validation row once', async () => {
  expect((await windowOf({ model: 'eps-svr-grid', gridSize: 3 })).search.evaluations).toBe(27);
  const fitness = jest.fn(({ mse }) => -mse);
  expect(await windowOf({ model: 'nu-svr-cv', gridSize: 3, fitness })).toMatchObject({
    parameters: { C: 3 },
    search: { evaluations: 9 },
  });
  expect(fitness.mock.calls[0][0].forecasts).toHaveLength(60);
});

test('a fold is forecast from earlier rows only', async () => {
  async function firstCandidate(data) {
    const fitness = jest.fn(() => 0);
    await runStudy(studyOf(data, [{ model: 'eps-svr-cv', gridSize: 2, fitness }]));
    return [...fitness.mock.calls[0][0].forecasts];
  }
  const altered = {
    ...table,
    columns: { P: table.columns.P.map((price, row) => (row < 240 ? price : price * (2 + Math.sin(row)))) },
  };
  expect((await firstCandidate(altered)).slice(0, 31)).toEqual((await firstCandidate(table)).slice(0, 31));
});

test('a classifier is traded and has a hit rate, but no forecast or RMSE', async () => {
  const { runs, forecasts } = await run({ model: 'ga-svm', ...small }, { trading: { threshold: 5 } });
  expect(runs[0].accuracy).toMatchObject({ rmse: null, mae: null });
  expect(runs[0].accuracy.hitRate).toBe(forecasts.filter(({ position, actual }) => position * actual > 0).length / 30);
  expect(forecasts.every(({ forecast, position }) => forecast === null && Math.abs(position) === 1)).toBe(true);
  expect(runs[0].trading.annualisedReturn).toBeGreaterThan(0);
  expect((await run({ model: 'ga-svm', ...small }, { trading: false })).forecasts).toEqual(forecasts);
});

test.each([
  [{ model: 'kh-lsvr', solver: 'libsvm' }, /local weights, which libsvm lacks/],
  [{ model: 'kh-lsvr', selectInputs: true }, /cannot select inputs while/],
  [{ model: 'rg-svr', search: 'grid' }, /cannot select inputs on a grid/],
  [{ model: 'ga-nu-svr', maxInputs: 3 }, /needs selectInputs/],
  [{ model: 'ga-svm', fitness: 'return-rmse' }, /has no RMSE/],
  [{ model: 'ga-svm', local: 'recency' }, /takes no local weights/],
  [{ model: 'kh-lsvr', span: 0 }, /span must be/],
])('refuses %j', (entry, message) => expect(run(entry)).toBeRefused('ERR_INVALID_VALUE', message));

describe('an ensemble', () => {
  const forecastsOf = async (entry) =>
    (await run(entry)).forecasts.map(({ forecast, position }) => forecast ?? position);
  // The ranges leave a grid of three points, which differ in C alone.
  const onGrid = (model, C, settings) => ({
    ...{ model, search: 'grid', gridSize: 3, selectInputs: false, inputs: { lags: 2 }, ...settings },
    ranges: { C, gamma: [1, 1], nu: [0.5, 0.5] },
  });

  test.each([
    ['nu-svr-grid', 2, (a, b) => (a + b) / 2],
    ['nu-svr-grid', 50, (a, b, c) => (a + b + c) / 3],
    ['ga-svm', 3, (a, b, c) => Math.sign(a + b + c)],
  ])('of %s with room for %i joins the best distinct trials', async (model, ensemble, join) => {
    const alone = [];
    for (const C of [1 / 64, 1 / 8, 1]) {
      const entry = onGrid(model, [C, C]);
      alone.push({ fitness: (await windowOf(entry)).search.fitness, forecasts: await forecastsOf(entry) });
    }
    const ranked = alone.sort((a, b) => b.fitness - a.fitness).map(({ forecasts }) => forecasts);
    const entry = onGrid(model, [1 / 64, 1], { ensemble });
    expect(await forecastsOf(entry)).toBeNear(
      ranked[0].map((_, row) => join(...ranked.map((own) => own[row]))),
      1e-9,
    );
    expect((await windowOf(entry)).parameters.ensemble).toBe(Math.min(ensemble, 3));
  });

  test('of one is the default', async () =>
    expect((await run({ model: 'rg-svr', ...small, ensemble: 1 })).runs).toEqual(
      (await run({ model: 'rg-svr', ...small })).runs,
    ));

  test('whose members read different inputs is saved, and gives the backtest', async () => {
    const study = studyOf(table, [{ model: 'rg-svr', ...small, maxInputs: 2, ensemble: 5 }]);
    const forecaster = await fitForecaster({ ...study, data: firstRows(table, 270) });
    expect(forecaster.choice.inputs.length).toBeGreaterThan(2);
    const live = await walkLive(forecaster, barsOf(table, 270), (own) => loadForecaster(own.toJSON()));
    expect(live).toEqual(outputsOf((await runStudy(study)).forecasts));
  });
});
