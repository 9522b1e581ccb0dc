'use strict';
// Whole studies of an optimised rule, on noise and on planted momentum. docs/strategies.md gives the rates that this prints.
const { runStudy } = require('../..');
const { quickSource } = require('../support/random');
const { studyOf, workingDays } = require('../support/synthetic');

const TRAIN = 500;
const DAYS = workingDays(1 + TRAIN + 1000);

const rule = {
  name: 'momentum',
  space: { rows: { int: [1, 100] }, side: { choice: [1, -1] } },
  positions({ closes }, { rows, side }) {
    const positions = new Float64Array(closes.length);
    for (let row = rows; row < closes.length; row++)
      positions[row] = side * Math.sign(closes[row] - closes[row - rows]);
    return positions;
  },
};

/** A price that goes on in the direction of its last 10 rows, by `momentum` of a usual move. */
function market(momentum, test, seed) {
  const dates = DAYS.slice(0, 1 + TRAIN + test);
  const { normal } = quickSource(`rules ${momentum} ${seed}`);
  const P = [100];
  while (P.length < dates.length) {
    const trend = Math.sign(P.at(-1) - P.at(-11)) || 0;
    P.push(P.at(-1) * (1 + 0.01 * (momentum * trend + normal())));
  }
  return { dates, columns: { P } };
}

async function ratesOn(momentum, markets, { test, evaluations }) {
  const rates = { skill: 0, probability: 0, deflated: 0 };
  for (let seed = 1; seed <= markets; seed++) {
    const settings = { train: TRAIN, validate: 0, test, trading: { costPerSide: 0.0001 }, seeds: [seed] };
    const study = studyOf(market(momentum, test, seed), [{ rule, evaluations, retuneEvery: 250 }], settings);
    const { verdicts, runs } = await runStudy(study, { threads: 1 });
    const [{ overfitting, windows }] = runs;
    rates.skill += Number(verdicts[0].verdict === 'skill') / markets;
    rates.probability += overfitting.probability / markets;
    rates.deflated += Number(windows[0].overfitting.deflatedSharpe >= 0.95) / markets;
  }
  console.log(`Momentum of ${momentum} in ${markets} markets:`, rates);
  return rates;
}

test('at most 5% of 200 markets of noise give skill, or a deflated Sharpe ratio of 95%', async () => {
  const { skill, probability, deflated } = await ratesOn(0, 200, { test: 500, evaluations: 60 });
  expect(Math.max(skill, deflated)).toBeLessThanOrEqual(0.05);
  expect(probability).toBeNear(0.5, 0.1);
}, 600_000);

// Such a price runs one way for long, so it takes years to tell the rule from buy-and-hold.
test('planted momentum is found', async () => {
  const { skill, probability } = await ratesOn(0.25, 20, { test: 1000, evaluations: 200 });
  expect(skill).toBeGreaterThanOrEqual(0.8);
  expect(probability).toBeLessThan(0.25);
});
