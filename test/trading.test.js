'use strict';
const fc = require('fast-check');
const { runStudy, tradingMeasures } = require('..');
const { inputs, cases } = require('./reference/trading.json');
const { rowsPerYear, keepLedger, meanDecay, monthlyResults, resolveFitness, spellsOf } = require('./support/internals');
const { studyOf, workingDays } = require('./support/synthetic');

const RULES = {
  costPerSide: 0.001,
  costPerYear: 0.01,
  spread: 0.02,
  leverage: 1,
  threshold: 0,
  longOnly: false,
  delay: 0,
  periodsPerYear: 252,
};
const sum = (values) => values.reduce((total, value) => total + value, 0);

test.each(cases.filter(({ params }) => params.measure === 'performance'))(
  'matches PerformanceAnalytics: $params.series',
  ({ params, expected }) => {
    const measures = tradingMeasures(inputs.returns[params.series], { periodsPerYear: params.periodsPerYear });
    expect([
      measures.annualisedReturn,
      measures.annualisedVolatility,
      measures.informationRatio,
      measures.maxDrawdown,
    ]).toBeNear(
      [
        expected.annualisedReturnArithmetic,
        expected.annualisedVolatility,
        expected.sharpeArithmetic,
        expected.maxDrawdownCompounded,
      ],
      1e-12,
      1e-8,
    );
  },
);

test('a hand-worked ledger with a reversal', async () => {
  // Naive follows the last move.   price    110    99      79.2    79.2    87.12
  //                                return   +10%   -10%    -20%    0       +10%
  //                                position long   long    short   short   flat
  //                                cost     0.001  0       0.002   0       0.001
  //                                net      0.099  -0.1    0.198   0       -0.001
  const dates = workingDays(7);
  const table = { dates, columns: { P: [90, 100, 110, 99, 79.2, 79.2, 87.12] } };
  const { runs, forecasts, trades } = await runStudy(
    studyOf(table, ['naive'], { train: 1, validate: 0, test: 5, trading: { costPerSide: 0.001 } }),
  );
  const { trading, accuracy } = runs[0];

  expect(forecasts.map(({ position }) => position)).toEqual([1, 1, -1, -1, 0]);
  expect(trading.annualisedReturn).toBeNear(9.8784, 1e-12); // 252 x 0.196 / 5
  expect(trading.annualisedCost).toBeNear(0.2016, 1e-12);
  // The squares sum to 0.059006; less 5 x 0.0392^2 leaves 0.0513228, over 4 degrees of freedom.
  expect(trading.informationRatio).toBeNear(9.8784 / Math.sqrt((252 * 0.0513228) / 4), 1e-9);
  expect(trading.maxDrawdown).toBeNear(0.1, 1e-12);
  expect(accuracy.hitRate).toBe(2 / 3);
  expect(trades).toMatchObject([
    { date: dates[1], price: 100, previousPosition: 0, position: 1, periods: 2, cost: 0.001 },
    { date: dates[3], price: 99, previousPosition: 1, position: -1, periods: 2, cost: 0.002 },
    { date: dates[5], price: 79.2, previousPosition: -1, position: 0, periods: 1, cost: 0.001 },
  ]);
  expect(trades.map(({ netReturn }) => netReturn)).toBeNear([-0.001, 0.198, -0.001], 1e-12);
});

test.each([
  [{}, [1, -1, 1, -1]],
  [{ threshold: 0.125 }, [1, -1, 0, 0]],
  [{ longOnly: true }, [1, 0, 1, 0]],
  [{ leverage: 2 }, [2, -2, 2, -2]],
  [{ delay: 1 }, [0, 1, -1, 1]],
  [{ delay: 9 }, [0, 0, 0, 0]],
])('positions under %j', async (trading, positions) => {
  // Naive forecasts the changes 0.5, -0.5, 0.125 and -0.0625.
  const table = { dates: workingDays(6), columns: { P: [8, 8.5, 8, 8.125, 8.0625, 8] } };
  const rows = { train: 1, validate: 0, test: 4, transform: 'difference' };
  const { forecasts } = await runStudy(studyOf(table, ['naive'], { ...rows, trading }));
  expect(forecasts.map(({ position }) => position)).toEqual(positions);
});

test('a yearly cost is paid only while a position is held', () => {
  const rules = { spread: 0, costPerSide: 0, costPerYear: 0.05, periodsPerYear: 50 };
  expect(
    keepLedger(Float64Array.of(1, -1, 0, 0.5), { prices: [1, 1, 1, 1], returns: [0, 0, 0, 0] }, rules).costs,
  ).toBeNear([0.001, 0.001, 0, 0.0005], 1e-15);
});

test('returns by month and their decay, by hand', () => {
  const dates = ['2020-01-30', '2020-01-31', '2020-02-03', '2020-03-02', '2020-04-01', '2020-05-01'];
  const months = monthlyResults(dates, Float64Array.of(0.5, 1.5, 0.75, -0.75, 0, 1), 4);
  expect(months.map(Object.values)).toEqual([
    ['2020-01', 2, 4, null],
    ['2020-02', 1, 3, -0.25],
    ['2020-03', 1, -3, -2],
    ['2020-04', 1, 0, 1],
    ['2020-05', 1, 4, null],
  ]);
  expect(meanDecay(months)).toBe(-1.25 / 3);
});

test('the trades add up to the ledger, and drawdown is a share', () => {
  const row = fc.tuple(fc.constantFrom(-1, 0, 1), fc.double({ min: -0.9, max: 3, noNaN: true }));
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), (rows) => {
      const market = { prices: rows.map(() => 50), returns: rows.map((one) => one[1]) };
      const ledger = keepLedger(
        rows.map((one) => one[0]),
        market,
        RULES,
      );
      expect(sum(spellsOf(ledger).map(({ grossReturn, cost }) => grossReturn - cost))).toBeNear(
        sum(ledger.netReturns),
        1e-12,
      );
      expect(tradingMeasures(ledger.netReturns).maxDrawdown).toBeNear(0.5, 0.5);
    }),
  );
});

test.each([
  [1, 365],
  [7, 52],
  [14, 26],
  [30, 12],
  [31, 12],
  [91, 4],
  [365, 1],
])('a gap of %d days means %d periods a year', (gap, periods) => {
  const dates = Array.from({ length: 30 }, (_, i) =>
    new Date(Date.UTC(2000, 0, 1 + gap * i)).toISOString().slice(0, 10),
  );
  expect(rowsPerYear(dates).rows).toBe(periods);
});

test.each([
  ['return-rmse-sv', -4.80025],
  ['return-rmse', -4.8],
  ['return', 0.2],
  ['inverse-rmse', 2 / 3],
  ['inverse-mse', 0.8],
])('fitness %s, by hand', (name, value) => {
  const input = { annualisedReturn: 0.2, rmse: 0.5, mse: 0.25, supportVectors: 50, trainingRows: 200 };
  expect(resolveFitness(name).score(input)).toBeNear(value, 1e-12);
});
