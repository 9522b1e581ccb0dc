'use strict';
// Variances and values at risk. The expected statistics are SciPy's, by ttest_rel, power_divergence and chi2_contingency.
const path = require('node:path');
const { dieboldMariano, modelConfidenceSet, runStudy, spa } = require('..');
const { scratch, scratchFile, testWithShared } = require('./support/files');
const { compareFile } = require('./support/internals');
const { quickSource } = require('./support/random');
const { studyOf, toCsv, workingDays } = require('./support/synthetic');

const listOf = (length, make) => Array.from({ length }, (_, row) => make(row));
const average = (values) => values.reduce((a, b) => a + b) / values.length;

describe('the loss qlike', () => {
  const squares = listOf(60, (t) => Math.sin(t * t) ** 2 * (1 + (t % 7)));
  const [weekly, flat] = [listOf(60, (t) => 1 + (t % 7) * 0.4), listOf(60, () => 2)];
  const own = (square, variance) => Math.log(variance) + square / variance;

  test('gives the paired t test in dieboldMariano', () => {
    const { statistic, pValue } = dieboldMariano(squares, weekly, flat, { loss: 'qlike' });
    expect([statistic, pValue]).toBeNear([-1.371527989087966, 0.17540406059131486], 1e-8);
  });

  test("equals a user's function of it in every test", async () => {
    const pValuesUnder = async (loss) => [
      dieboldMariano(squares, weekly, flat, { loss }).pValue,
      (await spa(squares, flat, { weekly }, { loss, draws: 500 })).pValue,
      (await modelConfidenceSet(squares, { flat, weekly }, { loss, draws: 500 })).pValues.flat,
    ];
    const [named, given, squared] = await Promise.all(['qlike', own, 'squared'].map(pValuesUnder));
    expect(given).toEqual(named);
    expect(named.filter((pValue, i) => pValue === squared[i])).toEqual([]);
  });

  test.each([
    ['qlike', squares.with(3, -1), weekly, /actual row 3 must be a squared return/],
    ['qlike', squares, weekly.with(5, 0), /forecasts.weekly row 5 must be a variance/],
    [() => NaN, squares, weekly, /The loss of benchmark row 0 must be a number/],
  ])('%p refuses what it cannot score', (loss, actual, forecast, message) =>
    expect(spa(actual, flat, { weekly: forecast }, { loss })).toBeRefused('ERR_INVALID_VALUE', message),
  );
});

test("each tail has Kupiec's and Christoffersen's tests", async () => {
  const [below, above] = [
    [10, 11, 12, 50, 51, 90, 130, 170, 171, 199],
    [20, 100, 150],
  ];
  const y = listOf(200, (row) => 2 * (above.includes(row) - below.includes(row)));
  const [M, lower98, upper98] = [0, -1, 1].map((value) => y.map(() => value));
  const file = scratchFile('theirs.csv', toCsv({ dates: workingDays(200), columns: { y, M, lower98, upper98 } }));
  const { lower, upper } = (await compareFile(file, { transform: 'change' })).comparisons[0].models[0].intervals[0]
    .tails;
  const figuresOf = ({ misses, expected, kupiec, christoffersen, conditionalCoverage }) => [
    ...[misses, expected, kupiec.statistic, kupiec.pValue],
    ...[christoffersen.statistic, christoffersen.pValue, conditionalCoverage.pValue],
  ];
  expect(figuresOf(lower)).toBeNear(
    [10, 2, 16.51643401, 4.82302272e-5, 13.66626332, 2.18341995e-4, 2.79196874e-7],
    0,
    1e-6,
  );
  expect(figuresOf(upper)).toBeNear([3, 2, 0.43784968, 0.50816215, 0.09184032, 0.76185048, 0.76732488], 0, 1e-6);
});

test("a model's variance is judged beside the weighted mean, by a hand calculation, and by compare too", async () => {
  const { normal } = quickSource('clusters');
  let [price, variance, last] = [100, 1, 0];
  const P = listOf(501, () => {
    variance = 0.1 + 0.3 * last ** 2 + 0.6 * variance;
    return (price *= Math.exp((last = Math.sqrt(variance) * normal()) / 100));
  });
  const out = scratch();
  const sizes = { train: 400, validate: 0, test: 100 };
  const study = studyOf({ dates: workingDays(501), columns: { P } }, ['zero', { model: 'garch', p: 0 }], sizes);
  const { comparisons, forecasts } = await runStudy(study, { out });

  const squares = listOf(500, (row) => Math.log(P[row + 1] / P[row]) ** 2);
  const weighted = (row) => squares.slice(0, row).reduce((mean, square) => 0.94 * mean + 0.06 * square, 0);
  const qlikeOf = (variances) => average(variances.map((own, i) => Math.log(own) + squares[400 + i] / own));
  const qlike = qlikeOf(forecasts.slice(100).map((row) => row.variance + row.forecast ** 2));
  const [zero, garch] = comparisons[0].models;
  expect([garch.variance.qlike, garch.variance.benchmarkQlike]).toBeNear(
    [qlike, qlikeOf(listOf(100, (i) => weighted(400 + i)))],
    1e-8,
  );
  expect(zero.variance).toBeUndefined();
  const [{ models }] = (await compareFile(path.join(out, 'forecasts.csv'), { transform: 'log-return' })).comparisons;
  expect(models[1].variance.qlike).toBeNear(qlike, 1e-8);
});

testWithShared("neither tail of GARCH's 98% interval is rejected on DIA", 'data/etf', async (folder) => {
  const { comparisons } = await runStudy({
    ...{ data: path.join(folder, 'DIA.csv'), targets: ['DIA'], intervals: 0.98, trading: false },
    exercises: [{ name: 'E', train: 750, validate: 250, test: ['2010-11-30', '2025-12-02'] }],
    models: [{ model: 'garch', retuneEvery: 250 }],
  });
  const [{ intervals, variance }] = comparisons[0].models;
  for (const { kupiec, conditionalCoverage } of Object.values(intervals[0].tails))
    expect(Math.min(kupiec.pValue, conditionalCoverage.pValue)).toBeGreaterThan(0.05);
  expect(variance.qlike).toBeLessThan(variance.benchmarkQlike);
});
