'use strict';
// Series that a naive rule forecasts as well as anything can. docs/statistics.md gives the rates that this prints.
const { forecastVerdict, returnsVerdict, runStudy } = require('../..');
const { scratchFile } = require('../support/files');
const { compareFile } = require('../support/internals');
const { quickSource } = require('../support/random');
const { months, studyOf, workingDays } = require('../support/synthetic');

const TRIALS = 200;
const [MONTHS, DAYS] = [months(600), workingDays(600)];
const listOf = (length, make) => Array.from({ length }, (_, row) => make(row));
const average = (values) => values.reduce((a, b) => a + b) / values.length;
const AR = { model: 'ar', p: 1 };

function walk(rows, stepAt) {
  let price = 100;
  return listOf(rows, (row) => (price *= Math.exp(stepAt(row))));
}

/** The last verdict of a study that trains on the first half of the rows, and tests the rest. */
async function studied(dates, columns, models, rest) {
  const half = Object.values(columns)[0].length / 2;
  const sizes = { train: half - 1, validate: 0, test: half, targets: Object.keys(columns) };
  const study = studyOf({ dates: dates.slice(0, 2 * half), columns }, models, { ...sizes, ...rest });
  return (await runStudy(study, { threads: 1 })).verdicts.at(-1);
}

/** Of a price that is quoted on seven days of each month. */
function monthlyMeans({ normal }) {
  const days = walk(600 * 7, () => 0.02 * normal());
  return listOf(600, (month) => average(days.slice(7 * month, 7 * month + 7)));
}

const bouncing = ({ normal, uniform }, halfSpread) =>
  walk(600, () => 0.01 * normal()).map((price) => price * (uniform() < 0.5 ? 1 - halfSpread : 1 + halfSpread));
const growing = ({ normal }) => walk(240, () => 0.006 + 0.01 * normal());
const seasonAt = (month) => Math.sin((Math.PI * month) / 6);
const assets = (count, make) => Object.fromEntries(listOf(count, (i) => [`A${i}`, make(i)]));
const inSampleMean = { name: 'constant', fit: ({ y }) => average([...y]), predict: (mean) => mean };

/** As statsforecast's cross-validation writes it. */
function seasonalTable({ normal }, dates, header) {
  const y = listOf(72, (month) => 200 + 30 * seasonAt(month) + 3 * normal());
  const lines = listOf(24, (i) => 48 + i).map((t) => ['shop', dates[t], dates[t - 1], y[t], y[t - 12]].join());
  const file = scratchFile('theirs.csv', `unique_id,ds,cutoff,y,${header}\n${lines.join('\n')}\n`);
  return compareFile(file, {}).then(({ verdicts }) => verdicts[0]);
}

const KINDS = {
  'monthly means of a daily walk': (random) => studied(MONTHS, { P: monthlyMeans(random) }, [AR], { trading: false }),
  'a bid-ask bounce': (random) => studied(DAYS, { P: bouncing(random, 0.005) }, [AR]),
  'steady growth, under level': (random) =>
    studied(MONTHS, { P: growing(random) }, [{ model: 'ets', season: 'none' }], { transform: 'level', trading: false }),
  'the true growth, in memory'(random) {
    const levels = growing(random);
    const mine = levels.slice(0, -1).map((level) => level * Math.exp(0.006));
    return forecastVerdict(levels.slice(1), { mine }, { transform: 'level', trading: false });
  },
  'a walk with a season'({ normal }) {
    const P = walk(240, (month) => 0.02 * seasonAt(month) + 0.01 * normal());
    return studied(MONTHS, { P }, [{ model: 'ar', p: 12 }], { trading: false });
  },
  'drifts of both signs in a portfolio': ({ normal }) =>
    studied(
      DAYS,
      assets(6, (i) => walk(100, () => (i % 2 ? 0.004 : -0.004) + 0.01 * normal())),
      [inSampleMean],
      { portfolio: {} },
    ),
  'twice the benchmark'({ normal }) {
    const benchmark = listOf(500, () => 0.002 + 0.01 * normal());
    const [twice, blurred] = [0, 0.002].map((blur) => benchmark.map((value) => 2 * value + blur * normal()));
    return returnsVerdict({ twice, blurred }, benchmark);
  },
  "another tool's seasonal naive forecast": (random) => seasonalTable(random, MONTHS, 'SeasonalNaive'),
  'the same under another name, with whole numbers for dates': (random) =>
    seasonalTable(random, [...MONTHS.keys()], 'Mine'),
};

test.each(Object.keys(KINDS))('at most 5 in 100 are called skill: %s', async (kind) => {
  const random = quickSource(kind);
  let found = 0;
  for (let trial = 0; trial < TRIALS; trial++) found += (await KINDS[kind](random)).verdict === 'skill';
  process.stderr.write(`${kind}: ${found} of ${TRIALS}\n`);
  expect(found / TRIALS).toBeLessThanOrEqual(0.05);
});
