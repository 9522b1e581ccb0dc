'use strict';
const fc = require('fast-check');
const k = require('..');
const comparison = require('./reference/comparison.json');
const diagnostics = require('./reference/diagnostics.json');
const trading = require('./reference/trading.json');
const { randomSource } = require('./support/random');

const casesOf = ({ cases }, ...names) => cases.filter(({ params }) => names.includes(params.test ?? params.measure));
const TRENDS = { n: 'none', c: 'constant', ct: 'linear' };

function expectTest(result, statistic, pValue) {
  expect(result).toMatchObject({
    test: expect.any(String),
    nullHypothesis: expect.any(String),
    varianceEstimator: expect.any(String),
  });
  if (statistic === null) return expect(result).toMatchObject({ statistic, pValue, reason: expect.any(String) });
  expect(result.statistic).toBeNear(statistic, 1e-10, 1e-8);
  return expect(result.pValue).toBeNear(pValue, 1e-7);
}

// Every statistic must also ignore the units of the data.
describe.each([1, 1e-6])('with the data multiplied by %d', (factor) => {
  const scaled = (values) => values.map((value) => factor * value);
  const actual = scaled(comparison.inputs.actual);
  const f = Object.fromEntries(
    Object.entries(comparison.inputs.forecasts).map(([name, values]) => [name, scaled(values)]),
  );
  const series = ({ params }) => scaled(diagnostics.inputs[params.series]);

  test.each(casesOf(comparison, 'accuracy'))('$params', ({ params, expected: e }) => {
    const found = k.accuracy(actual, f[params.forecast]);
    expect([found.rmse / factor, found.mae / factor, found.mape, found.theilU1, found.theilU2]).toBeNear(
      [e.rmse, e.mae, e.mapePercent, e.theilU1, e.theilU2],
      1e-10,
      1e-8,
    );
    expect(found.theilU2OfLevels).toBeNear(e.theilU2RelativeChanges, 1e-10, 1e-8);
  });

  test.each(casesOf(comparison, 'dieboldMariano'))('$params', ({ params: { a, b, loss, h, window }, expected }) => {
    const run = (modified) => k.dieboldMariano(actual, f[a], f[b], { loss, horizon: h, window, modified });
    expectTest(run(false), expected.statistic, expected.pValue);
    expectTest(run(true), expected.modifiedStatistic, expected.modifiedPValue);
  });

  test.each(casesOf(comparison, 'giacominiWhite', 'pesaranTimmermann', 'clarkWest'))(
    '$params',
    ({ params: p, expected }) => {
      const run = {
        giacominiWhite: () =>
          k.giacominiWhite(actual, f[p.a], f[p.b], { loss: p.loss, horizon: p.h, conditional: p.conditional }),
        pesaranTimmermann: () => k.pesaranTimmermann(actual, f[p.forecast]),
        clarkWest: () => k.clarkWest(actual, f[p.restricted], f[p.unrestricted]),
      };
      expectTest(run[p.test](), expected.statistic, expected.pValue);
    },
  );

  test.each(casesOf(comparison, 'spa'))(
    '$params',
    async ({ params: { benchmark, models, loss, blockSize, studentised }, expected }) => {
      const found = await k.spa(actual, f[benchmark], Object.fromEntries(models.map((name) => [name, f[name]])), {
        loss,
        blockSize,
        studentised,
      });
      expect([found.lowerPValue, found.pValue, found.upperPValue]).toBeNear(
        [expected.lower, expected.consistent, expected.upper],
        0.03,
      );
      if (studentised) expect(found.statistic).toBeNear(expected.statistic, 1e-10, 1e-8);
    },
  );

  test.each(casesOf(comparison, 'mcs'))('$params', async ({ params: { loss, blockSize, method }, expected }) => {
    const { pValues } = await k.modelConfidenceSet(actual, f, {
      loss,
      blockSize,
      method: method === 'R' ? 'range' : 'max',
    });
    expect(Object.keys(f).map((name) => pValues[name])).toBeNear(
      Object.keys(f).map((name) => expected.pValues[name]),
      0.03,
    );
  });

  test.each(casesOf(diagnostics, 'moments'))('$params', (one) => {
    const { rows, mean, median, deviation, skewness, kurtosis } = k.moments(series(one));
    const e = one.expected;
    expect([rows, mean / factor, median / factor, deviation / factor, skewness, kurtosis]).toBeNear(
      [e.n, e.mean, e.median, e.sd, e.skewness, e.kurtosis],
      1e-10,
      1e-7,
    );
  });

  test.each(casesOf(diagnostics, 'acf', 'pacf'))('$params', (one) =>
    expect(k[one.params.test](series(one), one.params.lags)).toBeNear(one.expected.values, 1e-10, 1e-7),
  );

  test.each(casesOf(diagnostics, 'jarqueBera', 'ljungBox', 'archLm', 'welch'))('$params', (one) => {
    const { test: name, lags, modelDf, squared, other } = one.params;
    const second = {
      ljungBox: { lags, fitted: modelDf },
      archLm: { lags },
      welch: other && scaled(diagnostics.inputs[other]),
    }[name];
    expectTest(
      k[name](
        series(one).map((value) => (squared ? value ** 2 : value)),
        second,
      ),
      one.expected.statistic,
      one.expected.pValue,
    );
  });

  test.each(casesOf(diagnostics, 'adf', 'phillipsPerron'))('$params', (one) => {
    const { params, expected } = one;
    const found = k[params.test](series(one), {
      trend: TRENDS[params.trend],
      ...(params.lags === 'aic' ? { maxLags: params.maxLags } : { lags: params.lags }),
    });
    expectTest(found, expected.statistic, expected.pValue);
    expect([found.rows, found.lags]).toEqual([expected.nObs, expected.usedLags ?? params.lags]);
    if (expected.criticalValues)
      expect(found.criticalValues).toBeNear(
        ['1%', '5%', '10%'].map((level) => expected.criticalValues[level]),
        1e-9,
      );
  });

  test.each(casesOf(trading, 'probabilisticSharpe', 'deflatedSharpe'))('$params', ({ params: p, expected }) => {
    const found = k[p.measure](
      scaled(trading.inputs.returns[p.series]),
      p.trials ? { trials: p.trials, variance: p.varianceOfDailySharpes } : { reference: p.referenceSharpeDaily },
    );
    expect([found.probability, p.trials ? found.reference : found.sharpe]).toBeNear(
      [expected.probability, expected.expectedMaxSharpeDaily ?? expected.sharpeDaily],
      1e-7,
    );
  });
});

test.each(casesOf(trading, 'performance'))('$params', ({ params, expected: e }) => {
  const { compoundedReturn, sortino, calmar, informationRatio } = k.tradingMeasures(
    trading.inputs.returns[params.series],
  );
  expect([compoundedReturn, sortino, calmar, informationRatio]).toBeNear(
    [e.annualisedReturnCompounded, e.sortinoAnnualised, e.calmarCompounded, e.sharpeArithmetic],
    1e-12,
    1e-8,
  );
});

test('turnover, break-even cost and variance explained, by hand', () => {
  const found = k.tradingMeasures([0.009, 0.028], { positions: [1, -1], costs: [0.001, 0.002], periodsPerYear: 10 });
  expect([found.turnover, found.breakEvenCost]).toBeNear([15, 0.04 / 3], 1e-12);
  expect(k.accuracy([2, 0, -2], [1, 0, -1], { inSampleMean: 1 })).toMatchObject({
    mape: 50,
    zeroOutcomes: 1,
    explainedVsZero: 0.75,
    explainedVsMean: expect.closeTo(9 / 11, 12),
  });
});

describe('true nulls are rejected about 5% of the time', () => {
  const random = randomSource('size');
  const noise = (scale = 1) => Array.from({ length: 200 }, () => scale * random.normal());
  const samples = Array.from({ length: 500 }, () => ({ y: noise(), a: noise(0.5), b: noise(0.5), c: noise(0.5) }));
  const walk = (steps) =>
    steps.map(
      (
        (level) => (step) =>
          (level += step)
      )(0),
    );
  const quick = { draws: 500, blockSize: 3 };
  const tests = {
    dieboldMariano: ({ y, a, b }) => k.dieboldMariano(y, a, b),
    giacominiWhite: ({ y, a, b }) => k.giacominiWhite(y, a, b),
    clarkWest: ({ y, a }) =>
      k.clarkWest(
        y,
        y.map(() => 0),
        a,
      ),
    pesaranTimmermann: ({ y, a }) => k.pesaranTimmermann(y, a),
    spa: ({ y, a, b, c }) => k.spa(y, a, { b, c }, quick),
    modelConfidenceSet: async ({ y, a, b, c }) => ({
      pValue: Math.min(...Object.values((await k.modelConfidenceSet(y, { a, b, c }, quick)).pValues)),
    }),
    jarqueBera: ({ y }) => k.jarqueBera(y),
    ljungBox: ({ y }) => k.ljungBox(y),
    archLm: ({ y }) => k.archLm(y),
    welch: ({ y, a }) => k.welch(y, a),
    adf: ({ y }) => k.adf(walk(y), { maxLags: 2 }),
    phillipsPerron: ({ y }) => k.phillipsPerron(walk(y)),
    probabilisticSharpe: ({ y }) => k.probabilisticSharpe(y),
  };
  const rejected = async (run) =>
    (await Promise.all(samples.map(run))).filter(({ pValue }) => pValue < 0.05).length / samples.length;

  // Three standard errors of a share of 500.
  test.each(Object.keys(tests))('%s', async (name) => expect(await rejected(tests[name])).toBeNear(0.05, 0.03));

  test('picking the best of four fools the plain Sharpe test, but not the deflated one', async () => {
    const best = (sample) =>
      Object.values(sample).reduce((a, b) =>
        k.probabilisticSharpe(a).sharpe > k.probabilisticSharpe(b).sharpe ? a : b,
      );
    expect(await rejected((sample) => k.probabilisticSharpe(best(sample)))).toBeGreaterThan(0.12);
    expect(await rejected((sample) => k.deflatedSharpe(best(sample), { trials: 4 }))).toBeLessThan(0.05);
  });
});

describe('awkward data', () => {
  const { actual, forecasts } = comparison.inputs;

  test('identical forecasts are equally good', async () => {
    const { weak, naive } = forecasts;
    for (const name of ['dieboldMariano', 'giacominiWhite', 'clarkWest'])
      expect(k[name](actual, weak, weak)).toMatchObject({ statistic: 0, pValue: 1 });
    expect((await k.spa(actual, weak, { weak })).pValue).toBe(1);
    expect((await k.modelConfidenceSet(actual, { weak, naive, twin: weak })).included).toEqual(['weak', 'twin']);
  });

  test('a negative long-run variance is reported, and the horizon kept', () => {
    const args = [Array(20).fill(0), Array.from({ length: 20 }, (_, t) => t % 2), Array(20).fill(0.5)];
    expect(k.dieboldMariano(...args, { horizon: 2 })).toMatchObject({
      statistic: null,
      reason: expect.stringMatching(/negative at horizon 2/),
    });
    expect(k.dieboldMariano(...args, { horizon: 2, window: 'bartlett' }).statistic).toBeGreaterThan(0);
  });

  test('ties, constants and short series never give NaN, and an undefined test says why', () => {
    const triples = fc.array(fc.tuple(...Array(3).fill(fc.constantFrom(0, 1, -1, 0.1))), {
      maxLength: 30,
      size: 'max',
    });
    return fc.assert(
      fc.asyncProperty(triples, fc.boolean(), async (rows, flat) => {
        const [y, a, b] = [0, 1, 2].map((column) => rows.map((row) => (flat ? rows[0] : row)[column]));
        const results = [
          ...['dieboldMariano', 'giacominiWhite', 'clarkWest'].map((name) => k[name](y, a, b)),
          ...['accuracy', 'pesaranTimmermann', 'welch'].map((name) => k[name](y, a)),
          ...[
            'moments',
            'jarqueBera',
            'ljungBox',
            'archLm',
            'adf',
            'phillipsPerron',
            'acf',
            'pacf',
            'tradingMeasures',
            'probabilisticSharpe',
          ].map((name) => k[name](y)),
          await k.spa(y, a, { b }, { draws: 100 }),
          await k.modelConfidenceSet(y, { a, b }, { draws: 100 }),
        ];
        JSON.stringify(
          results,
          (_, value) => (typeof value === 'number' && expect(Number.isFinite(value)).toBe(true), value),
        );
        expect(results.filter(({ pValue, reason }) => pValue === null && !reason)).toEqual([]);
      }),
      { numRuns: 150 },
    );
  });

  test.each([
    [() => k.dieboldMariano([1, 2], [1], [1, 2]), 'ERR_LENGTH_MISMATCH', /^a has 1 value, but actual has 2 rows/],
    [() => k.pesaranTimmermann([1, NaN], [1, 2]), 'ERR_INVALID_VALUE', /^actual row 1/],
    [() => k.dieboldMariano([1], [1], [1], { horizn: 2 }), 'ERR_UNKNOWN_KEY', /Did you mean "horizon"/],
    [() => k.spa([1], [1], {}), 'ERR_INVALID_VALUE', /^forecasts must be an object/],
    [() => k.modelConfidenceSet([1], { a: [null] }), 'ERR_INVALID_VALUE', /^forecasts.a row 0/],
    [() => k.ljungBox([1], { lags: 2, fitted: 2 }), 'ERR_INVALID_VALUE', /^options.fitted/],
  ])('bad input %# is refused', (call, code, message) => expect(call).toBeRefused(code, message));
});
