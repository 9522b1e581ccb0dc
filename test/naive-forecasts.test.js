'use strict';
// What a naive rule can do is no skill. test/simulations/naive-rules.sim.js counts each kind over many series.
const path = require('node:path');
const { forecastVerdict, returnsVerdict, runStudy } = require('..');
const { krillcast, readText, scratchFile } = require('./support/files');
const { backtestsOf, compareFile, toSeries } = require('./support/internals');
const { quickSource } = require('./support/random');
const { months, plant, studyOf, workingDays } = require('./support/synthetic');

const fault = (name) => path.join(__dirname, 'faults', name);
const listOf = (length, make) => Array.from({ length }, (_, row) => make(row));
const compareText = (text, options = {}) => compareFile(scratchFile('theirs.csv', text), options);

/** By name, the levels that a study's naive forecasts give for its last row. */
function naiveLevels(levels, transform, horizon = 1) {
  const series = toSeries({ name: 'P', dates: months(levels.length), levels: Float64Array.from(levels) }, transform);
  const testTo = series.values.length;
  const split = { trainFrom: 0, validateFrom: testTo - 1, testFrom: testTo - 1, testTo };
  const [{ naive }] = backtestsOf([{ run: { series, split, horizon, lead: horizon - 1 }, outputs: {} }]);
  const origin = levels.at(-1 - horizon);
  const levelOf = {
    level: (value) => value,
    difference: (value) => origin + value,
    'pct-change': (value) => origin * (1 + value),
    'log-return': (value) => origin * Math.exp(value),
  }[transform];
  return Object.fromEntries(naive.map(({ name, forecasts }) => [name, levelOf(forecasts[0])]));
}

describe('the naive forecasts', () => {
  test.each(['level', 'difference', 'pct-change', 'log-return'])('follow a hand calculation under %s', (transform) => {
    const weight = 2 - Math.sqrt(3);
    const expected = {
      'no change': 121,
      'the in-sample mean': 115.5,
      'the last change': 143,
      'the last growth': 121 * 1.1 ** 2,
      'the in-sample drift': 142,
      'the growth so far': 121 * 1.1 ** 2,
      'the last outcome': 121 * 1.21,
      "Working's forecast": 121 + weight * (11 - weight * 10),
    };
    const found = naiveLevels([100, 110, 121, 500, 900], transform, 2);
    expect(Object.keys(expected).map((name) => found[name])).toBeNear(Object.values(expected), 1e-9);
  });

  test("hold each season's mean change", () => {
    // A level that gains 6 in each January but one, which gains 11, and stands still otherwise.
    const levels = listOf(73, (month) => 100 + 6 * Math.floor(month / 12) + (month >= 24 ? 5 : 0));
    const found = naiveLevels(levels, 'level');
    expect([found['the seasonal change so far'], found["the last season's change"]]).toBeNear([142, 141], 1e-9);
  });

  test('hold the positions of the last change against a model that only copies them', async () => {
    const copy = { name: 'copy', fit: () => null, predict: (_, [last]) => last / 2 };
    const study = studyOf(plant('first order', 500), [{ model: copy, inputs: { lags: 1 } }], { test: 250 });
    expect((await runStudy(study)).verdicts[0].trading).toMatchObject({
      pValue: 1,
      hardest: 'trading on the last growth',
    });
  });

  test('do not hide moves that persist from a model that finds them', async () => {
    const study = studyOf(plant('first order', 900), [{ model: 'ar', p: 1 }], { test: 600 });
    expect((await runStudy(study)).verdicts[0].verdict).toBe('skill');
  });
});

describe('returns at equal risk', () => {
  const { normal } = quickSource('risk');
  const market = listOf(500, () => 0.002 + 0.01 * normal());

  test.each([2, 3, 0.5])('%d times the benchmark is no skill', async (leverage) =>
    expect((await returnsVerdict({ mine: market.map((value) => leverage * value) }, market)).verdict).toBe(
      'no evidence',
    ),
  );

  test('a lower return at a far lower risk is skill, and so is a gain over a rate of interest', async () => {
    const calm = market.map(() => 0.001 + 0.001 * normal());
    const interest = market.map((_, row) => 0.0001 + row / 1e8);
    const found = [await returnsVerdict({ calm }, market), await returnsVerdict({ market }, interest)];
    expect(found.map(({ verdict }) => verdict)).toEqual(['skill', 'skill']);
  });
});

test('a gain from reversals is skill once costs are stated, and not before', async () => {
  const { columns, expected } = plant('linear', 400);
  const actual = columns.P.slice(1).map((price, row) => Math.log(price / columns.P[row]));
  const judge = (costs) => forecastVerdict(actual, { best: expected.slice(1) }, { transform: 'log-return', ...costs });
  expect([await judge({}), await judge({ costPerSide: 0.0001 })]).toMatchObject([
    { verdict: 'some evidence', summary: expect.stringContaining('The spread that the bounce shows would use it up') },
    { verdict: 'skill' },
  ]);
});

test('a portfolio that lives on bounce is no skill', async () => {
  const { normal, uniform } = quickSource('bounce');
  const bouncing = () => {
    let price = 100;
    return listOf(600, () => (price *= Math.exp(0.01 * normal())) * (uniform() < 0.5 ? 0.996 : 1.004));
  };
  const table = {
    dates: workingDays(600),
    columns: Object.fromEntries([...'ABCDEFGH'].map((name) => [name, bouncing()])),
  };
  const study = studyOf(table, [{ model: 'ar', p: 1 }], { targets: ['*'], validate: 140, test: 300, portfolio: {} });
  expect((await runStudy(study)).verdicts.at(-1)).toMatchObject({
    verdict: 'some evidence',
    summary: expect.stringContaining('The spread that the bounce shows'),
  });
});

test("a column that repeats a price's next move is no skill, whatever its timing is said to be", async () => {
  const { dates, columns } = plant('none', 300);
  const Early = [...columns.P.slice(1), 100];
  const reader = { model: 'knn', columns: [{ column: 'Early', publicationLag: 0 }] };
  const study = studyOf({ dates, columns: { ...columns, Early } }, [reader], { test: 80 });
  expect((await runStudy(study)).verdicts).toMatchObject([
    { verdict: 'some evidence', summary: expect.stringMatching(/^This may rest on look-ahead. The column Early/) },
  ]);
});

describe('compare', () => {
  const baselines = readText(fault('baselines-only.csv'));
  const numbered = (text) =>
    text.replace(/(\d{4})-(\d\d)-01/g, (_, year, month) => String(12 * (year - 2019) + Number(month)));

  test.each([
    ['as statsforecast wrote them', baselines],
    ['with whole numbers for dates', numbered(baselines)],
    ['as R names them', baselines.replace('Naive,SeasonalNaive,HistoricAverage', 'RW(y ~ drift()),snaive,MEAN(y)')],
    ['by their values', numbered(baselines).replace('SeasonalNaive', 'Mine')],
  ])("knows other tools' naive forecasts %s", async (_, text) =>
    expect((await compareText(text)).verdicts).toMatchObject([
      { verdict: 'not tested', summary: 'There are only naive forecasts.' },
    ]),
  );

  test('asks about the accuracy alone of monthly visitors, unless it is told to trade', () => {
    const isTraded = (...flags) =>
      JSON.parse(krillcast(['compare', fault('visitors-traded.csv'), '--json', ...flags]).stdout).verdicts[0]
        .trading !== null;
    expect([isTraded(), isTraded('--trade')]).toEqual([false, true]);
  });

  test('trades a daily price, unless it is told not to', async () => {
    const { dates, columns } = plant('none', 60);
    const text = `ds,y,Mine\n${dates.map((date, row) => `${date},${columns.P[row]},100\n`).join('')}`;
    const found = [await compareText(text), await compareText(text, { trading: false })];
    expect(found.map(({ verdicts }) => verdicts[0].trading !== null)).toEqual([true, false]);
  });

  test.each([
    [0, 'no evidence'],
    [0.9, 'skill'],
  ])("pools Prophet's horizons into bands, where knowing %d of the way is %s", async (knowledge, verdict) => {
    const [{ P }, dates] = [plant('none', 1900).columns, workingDays(1900)];
    const lines = listOf(30, (cutoff) => 60 * cutoff).flatMap((origin) =>
      listOf(120, (step) => origin + step + 1)
        .filter((row) => row < P.length)
        .map((row) => [dates[row], P[origin] + knowledge * (P[row] - P[origin]), P[row], dates[origin]].join()),
    );
    const { verdicts, notes } = await compareText(`ds,yhat,y,cutoff\n${lines.join('\n')}\n`);
    expect(verdicts.map(({ firstHorizon, horizon }) => [firstHorizon, horizon])).toEqual([
      [1, 5],
      [6, 14],
      [15, 40],
      [41, 120],
    ]);
    expect(verdicts[0].verdict).toBe(verdict);
    expect(notes.length).toBeLessThan(10);
  });
});
