'use strict';
// How often each question of the verdict rejects a true null, and how often it finds the skill that it says it can.
// docs/statistics.md gives the rates that this prints.
const {
  askQuestion,
  backtestsOf,
  createRuntime,
  FREE_TRADING,
  judgeTarget,
  keepLedger,
  modelErrors,
  modelShortfalls,
  toSeries,
} = require('../support/internals');
const { quickSource } = require('../support/random');
const { workingDays } = require('../support/synthetic');

const ROWS = [20, 60, 250];
const REPEATS = 1000;
const SIZE = 0.01;
const runtime = createRuntime({ threads: 1 });
const rules = { ...FREE_TRADING, periodsPerYear: 252 };
const rowsOf = (length, make) => Float64Array.from({ length }, (_, row) => make(row));

/** Each gives returns with a mean of 0 and a deviation near SIZE. */
const MARKETS = {
  normal: (rows, { normal }) => rowsOf(rows, () => SIZE * normal()),
  'fat tails': (rows, { normal }) => rowsOf(rows, () => (SIZE * normal()) / Math.hypot(normal(), normal(), normal())),
  'volatility clusters'(rows, { normal }) {
    let [variance, last] = [1, 0];
    const next = () => SIZE * (last = Math.sqrt((variance = 0.05 + 0.15 * last ** 2 + 0.8 * variance)) * normal());
    return rowsOf(rows + 50, next).subarray(50);
  },
  // The tick is twice the usual move, so most rows stand still.
  'rounded prices'(rows, { normal, uniform }) {
    let ticks = 50 + uniform();
    const prices = rowsOf(rows + 1, () => Math.round((ticks += normal() / 2)));
    return rowsOf(rows, (row) => (prices[row + 1] - prices[row]) / 50);
  },
};

function backtestOf(actual, runs) {
  const unchanged = new Float64Array(actual.length);
  const labels = { seed: 1, isBaseline: false, calls: unchanged };
  return { actual, unchanged, runs: runs.map((run, k) => ({ model: `m${k}`, ...labels, ...run })) };
}

const TRAIN = 500;
const DAYS = workingDays(1 + TRAIN + Math.max(...ROWS));

/** As a study would judge it, after training rows of noise, and so against all of its naive forecasts. */
function judge({ actual, runs }, random) {
  let price = 100;
  const levels = Float64Array.from([0, ...MARKETS.normal(TRAIN, random), ...actual], (move) => (price *= 1 + move));
  const series = toSeries({ name: 'P', dates: DAYS.slice(0, levels.length), levels }, 'pct-change');
  const split = { trainFrom: 0, validateFrom: TRAIN, testFrom: TRAIN, testTo: series.values.length };
  const run = { series, exercise: 'E', split, horizon: 1, trading: runs[0].ledger && rules };
  const backtests = backtestsOf(runs.map((outputs) => ({ run, outputs })));
  return judgeTarget(backtests, { verdicts: 1, nullTest: null, doubts: [] }, runtime);
}

/** Each model sees a signal through noise. With as much noise as signal, it is exactly as good as no change. */
function accuracyBacktest(noise, models, { normal }, { signal, blur }) {
  const hidden = noise.map(() => signal * SIZE * normal());
  const runs = Array.from({ length: models }, () => ({
    forecasts: hidden.map((value) => value + blur * SIZE * normal()),
  }));
  return backtestOf(
    noise.map((value, row) => value + hidden[row]),
    runs,
  );
}

/** Each model holds a side for five rows on average. The first earns `edge` a row. */
function tradingBacktest(noise, models, { uniform }, { drift, edge }) {
  const sides = Array.from({ length: models }, () => {
    let side = uniform() < 0.5 ? 1 : -1;
    return noise.map(() => (side *= uniform() < 0.2 ? -1 : 1));
  });
  const market = {
    prices: noise.map(() => 1),
    returns: noise.map((value, row) => value + drift + edge * sides[0][row]),
  };
  const runs = sides.map((positions) => ({ ledger: keepLedger(positions, market, rules) }));
  return backtestOf(market.returns, runs);
}

async function rateOf(pValueFrom, seed, repeats = REPEATS) {
  const random = quickSource(seed);
  let passed = 0;
  for (let repeat = 0; repeat < repeats; repeat++) passed += (await pValueFrom(random)) <= 0.05;
  return passed / repeats;
}

const NULLS = {
  accuracy: (...given) => accuracyBacktest(...given, { signal: 0.3, blur: 0.3 }),
  trading: (...given) => tradingBacktest(...given, { drift: 0, edge: 0 }),
};

/** Against no change alone, or cash alone. That is the worst case, as each further benchmark can only lower the rate. */
async function loneBenchmarkPValue(question, backtest, overlap = 1) {
  const [benchmark, models] =
    question === 'accuracy'
      ? [backtest.actual.map((value) => value ** 2), modelErrors(backtest)]
      : [backtest.unchanged, modelShortfalls(backtest)];
  const { answers } = await askQuestion([['benchmark', benchmark]], models, { overlap }, runtime);
  return Math.min(...[...answers.values()].map(({ pValue }) => pValue));
}

const lines = [];
afterAll(() => process.stderr.write(`${lines.join('\n')}\n`));
const shown = (rates) => rates.map((rate) => `${(100 * rate).toFixed(1)}%`).join(' | ');

/** Each row's sum with the `overlap - 1` before it. */
const summed = (values, overlap) =>
  values.subarray(overlap - 1).map((_, row) => values.subarray(row, row + overlap).reduce((a, b) => a + b));

test('at a horizon of 20, the question of accuracy rejects about 5 in 100 true nulls', async () => {
  const rates = [];
  for (const rows of [200, 400, 1000]) {
    const pValueFrom = (random) => {
      const { actual, runs } = NULLS.accuracy(MARKETS.normal(rows + 19, random), 1, random);
      const backtest = backtestOf(summed(actual, 20), [{ forecasts: summed(runs[0].forecasts, 20) }]);
      return loneBenchmarkPValue('accuracy', backtest, 20);
    };
    rates.push(await rateOf(pValueFrom, `overlap ${rows}`));
  }
  lines.push(`accuracy at a horizon of 20, in 200, 400 and 1,000 rows: ${shown(rates)}`);
  expect(rates).toBeNear([0.05, 0.05, 0.05], 0.015);
});

describe.each(Object.keys(NULLS))('the question of %s', (question) => {
  test.each(Object.keys(MARKETS))('rejects at most about 5 in 100 true nulls: %s', async (market) => {
    const rates = [];
    for (const models of [1, 5])
      for (const rows of ROWS) {
        const backtestFrom = (random) => NULLS[question](MARKETS[market](rows, random), models, random);
        rates.push(
          await rateOf(
            (random) => loneBenchmarkPValue(question, backtestFrom(random)),
            `${question} ${market} ${models} ${rows}`,
          ),
        );
      }
    lines.push(`${question}, ${market}, 1 and then 5 models at ${ROWS.join(', ')} rows: ${shown(rates)}`);
    // 6.5% is two standard errors above 5%.
    expect(Math.max(...rates)).toBeLessThanOrEqual(0.065);
    expect(rates.reduce((a, b) => a + b) / rates.length).toBeLessThanOrEqual(0.05);
  });

  test('finds about four times in five the skill that it says it would', async () => {
    const [rates, skills] = [[], []];
    for (const rows of ROWS) {
      const sample = quickSource('any');
      const { errorGain, informationRatio } = (
        await judge(NULLS[question](MARKETS.normal(rows, sample), 1, sample), sample)
      ).detectable;
      const skill = {
        signal: Math.sqrt((1 - errorGain) ** -2 - 1),
        blur: 0,
        drift: 0,
        edge: (SIZE * informationRatio) / Math.sqrt(252),
      };
      const make = question === 'accuracy' ? accuracyBacktest : tradingBacktest;
      skills.push((errorGain ?? informationRatio).toFixed(3));
      const pValueFrom = async (random) =>
        (await judge(make(MARKETS.normal(rows, random), 1, random, skill), random))[question].pValue;
      rates.push(await rateOf(pValueFrom, `power ${rows}`, 500));
    }
    lines.push(`${question}, power at the skills ${skills.join(', ')}: ${shown(rates)}`);
    for (const rate of rates) expect(Math.abs(rate - 0.8)).toBeLessThan(0.08);
  });
});
