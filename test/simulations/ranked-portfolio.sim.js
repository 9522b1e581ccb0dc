'use strict';
// The verdict of a ranked portfolio of 50 assets, without those of the assets. docs/portfolios.md gives the rates that this prints.
const { createRuntime, FREE_TRADING, judgeTarget, Portfolio, toSeries } = require('../support/internals');
const { market } = require('../support/synthetic');

const runtime = createRuntime({ threads: 1 });
const trading = { ...FREE_TRADING, periodsPerYear: 252 };

/** The model is a line on the last move, fitted on the first half of the rows of all assets. */
async function verdictOn(slope, rows, seed) {
  const { dates, columns } = market(50, 2 * rows + 1, slope, seed);
  const split = { trainFrom: 0, validateFrom: rows, testFrom: rows, testTo: 2 * rows };
  const runs = Object.entries(columns).map(([name, prices]) => ({
    series: toSeries({ name, dates, levels: Float64Array.from(prices) }, 'log-return'),
    ...{ exercise: 'E', split, horizon: 1, trading },
  }));
  let fitted = 0;
  for (const { series } of runs)
    for (let row = 1; row < rows; row++) fitted += series.values[row] * series.values[row - 1];
  const portfolio = new Portfolio(runs, { weights: 'rank', drift: false });
  const outputs = runs.map(({ series }) => ({
    forecasts: series.values.slice(rows - 1, -1).map((last) => fitted * last),
  }));
  portfolio.add({ model: 'line', seed: 1, isBaseline: false }, outputs);
  const circumstances = { verdicts: 1, nullTest: null, doubts: [] };
  return (await judgeTarget([portfolio.backtest(undefined, true)], circumstances, runtime)).verdict;
}

async function skillsAmong(markets, slope, rows) {
  let found = 0;
  for (let seed = 0; seed < markets; seed++) found += (await verdictOn(slope, rows, `${slope} ${seed}`)) === 'skill';
  process.stderr.write(`a correlation of ${slope}, ${rows} test rows: ${found} of ${markets}\n`);
  return found;
}

test('at most 5 in 100 markets of noise are called skill', async () =>
  expect(await skillsAmong(200, 0, 60)).toBeLessThanOrEqual(10));

test('a correlation of 0.05 is found in most markets', async () =>
  expect(await skillsAmong(10, 0.05, 500)).toBeGreaterThanOrEqual(7));
