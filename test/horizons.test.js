'use strict';
// Forecasts of several rows ahead, the windows that they are fitted on, and the benchmark that they must beat.
const path = require('node:path');
const { fitForecaster, runStudy } = require('..');
const reference = require('./reference/horizons.json');
const { krillcast, readText, root, scratch, testWithShared } = require('./support/files');
const { dateAhead, readResults } = require('./support/internals');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { months, plant, studyOf, toCsv, workingDays } = require('./support/synthetic');

const table = plant('linear', 280);
const { P } = table.columns;
const rootMeanSquare = (values) => Math.hypot(...values) / Math.sqrt(values.length);
const monthly = (values) => ({ dates: months(values.length), columns: { P: values } });

test.each(reference.cases)('$entry.model on $series meets $tool', async ({ series, entry, forecasts, deviation }) => {
  const values = reference.inputs[series];
  const forecaster = await fitForecaster({
    ...{ data: monthly([values[0], ...values]), targets: ['P'], transform: 'level', trading: false },
    horizon: forecasts.map((_, step) => step + 1),
    exercises: [{ name: 'E', train: values.length, validate: 0 }],
    models: [entry],
  });
  const tolerance = { ets: 0.02 * deviation, arma: 0.03 }[entry.model] ?? 1e-8;
  expect(forecaster.forecast().horizons.map(({ value }) => value)).toBeNear(forecasts, tolerance);
});

test.each([
  ['level', { trend: 'none', season: 'none' }],
  ['factors', { error: 'multiplicative', season: 'multiplicative', period: 12 }],
])('ets finds the form of the planted %s', async (series, form) => {
  const data = monthly(reference.inputs[series]);
  const { choice } = await fitForecaster({ data, targets: ['P'], transform: 'level', models: ['ets'] });
  expect(choice.parameters).toMatchObject(form);
});

test('on a planted AR(1), errors five rows ahead are within 5% of the best', async () => {
  const planted = plant('first order', 2000);
  const svr = { model: 'nu-svr-grid', inputs: { lags: 2 }, gridSize: 4 };
  const models = ['ar', { model: 'arma', p: 1, q: 1 }, 'garch', 'auto', 'mlp', svr];
  const { runs, forecasts } = await runStudy(
    studyOf(planted, models, { train: 900, validate: 300, test: 700, horizon: 5 }),
  );
  // The expected returns fall by 0.6 a row from that of the row after the origin.
  const best = forecasts
    .slice(0, 700)
    .map(({ actual }, i) => actual - (planted.expected[1300 + i - 4] * (1 - 0.6 ** 5)) / 0.4);
  expect(runs.map(({ accuracy }) => accuracy.rmse / rootMeanSquare(best))).toBeNear(Array(6).fill(1), 0.05);
  // Forecasting no change would not pass.
  expect(runs[0].accuracy.zeroRmse / rootMeanSquare(best)).toBeGreaterThan(1.05);
});

test.each([
  ['log-return', Math.log(P[250] / P[247])],
  ['pct-change', P[250] / P[247] - 1],
  ['difference', P[250] - P[247]],
  ['change', P[248] + P[249] + P[250]],
  ['level', P[250]],
])('under %s, a row has the outcome from its origin to its date', async (transform, outcome) => {
  const { forecasts } = await runStudy(studyOf(table, ['zero'], { transform, horizon: 3 }));
  expect(forecasts).toHaveLength(30);
  expect(forecasts[0]).toMatchObject({ date: table.dates[250], origin: table.dates[247], horizon: 3 });
  expect([forecasts[0].actual, forecasts[0].forecast]).toBeNear([outcome, transform === 'level' ? P[247] : 0], 1e-12);
});

test('a horizon of 3 holds a third of the capital on each of the last three forecasts', async () => {
  const { ledger } = await runStudy(studyOf(table, ['naive'], { horizon: 3, trading: { costPerSide: 0.001 } }));
  const call = (origin) => Math.sign(P[origin] - P[origin - 1]);
  const held = ledger.map((_, i) => (call(249 + i) + call(248 + i) + call(247 + i)) / 3);
  expect(ledger.map(({ date }) => date)).toEqual(table.dates.slice(250));
  expect(ledger.map(({ netReturn }) => netReturn)).toBeNear(
    held.map((own, i) => own * (P[250 + i] / P[249 + i] - 1) - 0.001 * Math.abs(own - (held[i - 1] ?? 0))),
    1e-12,
  );
});

test('a horizon of 1 changes no number, and without the keys nothing is added', async () => {
  const models = ['ar', { model: 'ga-svr', population: 6, generations: 2 }];
  const plain = await runStudy(studyOf(table, models));
  const several = await runStudy(studyOf(table, models, { horizon: [1, 4] }));
  expect(outputsOf(several.forecasts.filter(({ horizon }) => horizon === 1))).toEqual(outputsOf(plain.forecasts));
  expect(several.verdicts.map(({ horizon }) => horizon)).toEqual([1, 4]);
  // The coming steps always say how far ahead they are.
  expect(JSON.stringify({ ...plain, outlooks: [] })).not.toMatch(/"(horizon|origin|intervals|benchmark|window)":/);
});

test('an expanding window keeps its first row, in a backtest and live', async () => {
  const study = studyOf(table, [{ model: 'mean', retuneEvery: 10 }]);
  study.exercises[0].window = 'expanding';
  const { runs, forecasts } = await runStudy(study);
  expect(runs[0].windows.map(({ train }) => train)).toEqual(
    [189, 199, 209].map((to) => [table.dates[40], table.dates[to]]),
  );
  expect(forecasts[20].forecast).toBeNear(Math.log(P[269] / P[39]) / 230, 1e-12);
  const forecaster = await fitForecaster({ ...study, data: firstRows(table, 250) });
  expect(await walkLive(forecaster, barsOf(table, 250))).toEqual(outputsOf(forecasts));
});

test('each horizon of a forecaster gives the backtest that has the same first origin', async () => {
  const keys = { horizon: [4, 1], intervals: 0.8 };
  const models = [{ model: 'ar', retuneEvery: 10 }];
  const data = firstRows(table, 247);
  const live = await walkLive(await fitForecaster({ ...studyOf(table, models, keys), data }), barsOf(table, 247));
  const backtest = async (changes) =>
    outputsOf((await runStudy(studyOf(table, models, { ...keys, ...changes }))).forecasts);
  expect(live.slice(0, 30)).toEqual((await backtest({})).slice(0, 30));
  const { horizons } = (await fitForecaster({ ...studyOf(table, models, keys), data })).forecast();
  expect(outputsOf([horizons[1]])[0]).toEqual((await backtest({ horizon: 1, test: 33 }))[0]);
});

describe('a benchmark', () => {
  const planted = plant('linear', 700);
  const models = [
    { model: 'ar', p: 2 },
    { model: 'ar', label: 'short', p: 1 },
  ];
  const against = (benchmark) => runStudy(studyOf(planted, models, { test: 400, trading: false, benchmark }));

  test('must be beaten too, and the pairwise tests are against it', async () => {
    const [weak, strong] = [await against('short'), await against('ar')];
    expect(weak.verdicts[0]).toMatchObject({ verdict: 'skill', benchmark: 'short', accuracy: { best: 'ar' } });
    expect(strong.verdicts[0]).toMatchObject({ verdict: 'no evidence', accuracy: { hardest: 'ar' } });
    const statistics = ({ comparisons }) =>
      comparisons[0].models.map(({ dieboldMariano }) => dieboldMariano?.statistic);
    expect(statistics(weak)[0]).toBeLessThan(-2);
    expect(statistics(strong)).toEqual([undefined, -statistics(weak)[0]]);
  });

  test('a seasonal forecast is one where the series has a season', async () => {
    const verdictOn = async (series) =>
      (await runStudy(studyOf(monthly(reference.inputs[series]), ['ar'], { validate: 0, test: 60, trading: false })))
        .verdicts[0];
    expect(Object.keys((await verdictOn('factors')).accuracy.tests).join()).toContain('season');
    expect(Object.keys((await verdictOn('level')).accuracy.tests).join()).not.toContain('season');
  });
});

test.each([
  [{ horizon: 400 }, 'ERR_TOO_FEW_ROWS', /a horizon of 400 needs at least 460 rows before/],
  [{ horizon: 80, models: ['knn'] }, 'ERR_TOO_FEW_ROWS', /At a horizon of 80, knn needs \d+ training rows/],
  [{ horizon: [2, 2] }, 'ERR_DUPLICATE_NAME', /study.horizon/],
  [{ horizon: 0 }, 'ERR_INVALID_VALUE', /study.horizon/],
  [{ intervals: 95 }, 'ERR_INVALID_VALUE', /such as 0.95/],
  [{ benchmark: 'arr' }, 'ERR_UNKNOWN_NAME', /none is "arr".*ar/],
  [{ benchmark: 'arma' }, 'ERR_UNKNOWN_NAME', /Add arma to models/],
  [{ benchmark: 'ga-svm', models: ['ga-svm'] }, 'ERR_INVALID_VALUE', /not a classifier/],
])('%j is refused', (changes, code, message) =>
  expect(runStudy({ ...studyOf(table, ['ar']), ...changes })).toBeRefused(code, message),
);

test.each([
  [workingDays(40), 1, '2001-02-26'],
  [workingDays(40), 7, '2001-03-06'],
  [months(30), 12, '1963-06-01'],
  [['2023-11-30', '2023-12-31', '2024-01-31'], 1, '2024-02-29'],
  [['2024-01-01', '2024-04-01', '2024-07-01'], 2, '2025-01-01'],
  [['2023-12-29', '2024-01-05', '2024-01-12', '2024-01-18'], 1, '2024-01-26'],
  [['2024-01-06', '2024-02-03', '2024-03-02', '2024-03-30'], 2, '2024-05-25'],
  [['2024-01-01', '2024-01-15', '2024-02-01', '2024-02-15', '2024-03-01'], 3, '2024-04-15'],
  [['2024-01-05T22:00:00', '2024-01-05T23:00:00'], 2, '2024-01-06T01:00:00'],
])('the date ahead follows the calendar of the rows (%#)', (dates, rows, expected) => {
  expect(dateAhead(dates, rows)).toBe(expected);
});

test('the commands take horizons, intervals and a benchmark through a run, compare, report, audit and forecast', async () => {
  const keys = { horizon: [1, 3], intervals: 0.8, benchmark: 'sma', nullTest: 19, trading: { costPerSide: 1e-4 } };
  const study = { ...studyOf(table, ['sma', 'ar'], { test: 60, validate: 0, ...keys }), data: 'prices.csv' };
  const folder = scratch({ 'prices.csv': toCsv(table), 'study.json': JSON.stringify(study) });
  const [file, data, out] = ['study.json', 'prices.csv', 'out'].map((name) => path.join(folder, name));
  expect(krillcast(['run', file, '--out', out]).stdout).toMatch(/horizon 3: 60 forecasts[^]*vs sma[^]*Covered/);
  expect(readText(out, 'forecasts.csv')).toMatch(/^date,.*,variance,origin,horizon,lower80,upper80\n/);

  const results = await readResults(out);
  expect(results.verdicts.map(({ nullTest }) => nullTest.resamples)).toEqual([19, 19]);
  const compared = JSON.parse(krillcast(['compare', path.join(out, 'forecasts.csv'), '--json']).stdout);
  const figuresOf = ({ comparisons }) =>
    comparisons.flatMap(({ models: [, ar] }) => [
      ...[ar.accuracy.rmse, ar.dieboldMariano.statistic, ar.intervals[0].intervalScore, ar.trading.annualisedReturn],
    ]);
  expect(figuresOf(compared)).toBeNear(figuresOf(results), 1e-9);

  const report = readText(out, 'report.html');
  expect(krillcast(['report', out]).status).toBe(0);
  expect(readText(out, 'report.html')).toBe(report);
  expect(krillcast(['audit', file]).status).toBe(0);

  const [, { horizons }] = JSON.parse(krillcast(['forecast', out, '--data', data, '--json']).stdout);
  const { date, forecast, value, intervals } = horizons[1];
  expect(date).toBe(workingDays(283).at(-1));
  expect([value, intervals[0].lowerValue]).toBeNear(
    [forecast, intervals[0].lower].map((change) => P.at(-1) * Math.exp(change)),
    1e-9,
  );
});

describe("compare reads other tools' cross-validation", () => {
  const fileOf = (tool) => path.join(__dirname, `reference/${tool}-cv.csv`);
  const compare = (tool, ...flags) => JSON.parse(krillcast(['compare', fileOf(tool), '--json', ...flags]).stdout);

  test('statsforecast', () => {
    const { comparisons, verdicts } = compare('statsforecast', '--benchmark', 'Naive');
    expect(verdicts.map(({ horizon, benchmark }) => [horizon, benchmark])).toEqual([1, 2, 3].map((h) => [h, 'Naive']));
    // Every third row is three months ahead. The value at the first origin is not in the file.
    const rows = readText(fileOf('statsforecast'))
      .trim()
      .split('\n')
      .slice(4)
      .filter((_, i) => i % 3 === 2);
    const numbers = rows.map((row) => row.split(',').slice(3).map(Number));
    const [{ accuracy, intervals }, naive] = comparisons[2].models;
    expect([accuracy.rmse, intervals[0].covered, naive.accuracy.theilU2]).toBeNear(
      [
        rootMeanSquare(numbers.map(([y, forecast]) => y - forecast)),
        numbers.filter(([y, , , lower, upper]) => lower <= y && y <= upper).length / rows.length,
        1,
      ],
      1e-9,
    );
  });

  test('Prophet, whose cutoffs also fall on weekends', () => {
    const { comparisons } = compare('prophet');
    // Of the 46 working days that follow a cutoff, only the first lacks its origin.
    expect(comparisons[0]).toMatchObject({ horizon: 1, rows: 45, models: [{ intervals: [{ coverage: 0.8 }] }] });
    expect(comparisons).toHaveLength(3);
  });
});

describe('compare finds no skill where it must guess', () => {
  const { dates, columns } = plant('none', 1500);
  const compare = (header, rows, ...flags) => {
    const file = path.join(scratch({ 'f.csv': [header, ...rows].join('\n') }), 'f.csv');
    return JSON.parse(krillcast(['compare', file, '--json', ...flags]).stdout);
  };
  const rows = [...dates.keys()].slice(5);

  test('returns over five rows are not taken for a level', () => {
    const lines = rows.map((t) => [dates[t], dates[t - 5], Math.log(columns.P[t] / columns.P[t - 5]), 0]);
    const { notes, verdicts } = compare('date,origin,actual,flat', lines);
    expect([notes.join(), verdicts[0].verdict]).toEqual([expect.stringMatching(/as a log-return/), 'no evidence']);
  });

  test('a horizon without origins, in a file that lacks most rows', () => {
    const lines = rows.filter((t) => t % 5 === 0).map((t) => [dates[t], 5, columns.P[t], columns.P[t - 5]]);
    expect(compare('date,h,actual,mine', lines).verdicts).toMatchObject([
      { verdict: 'some evidence', summary: expect.stringMatching(/^This may rest on the origins/) },
    ]);
  });

  test('without the values at the origins, only a chosen benchmark can be beaten', () => {
    const lines = rows
      .filter((t) => t % 10 === 0)
      .map((t) => [dates[t], dates[t - 3], columns.P[t], columns.P[t - 1], columns.P[t - 3]]);
    expect(compare('ds,cutoff,y,good,poor', lines, '--benchmark', 'poor').verdicts).toMatchObject([
      { verdict: 'some evidence', summary: expect.stringMatching(/could not be tested.*good beat poor \(/) },
    ]);
  });
});

testWithShared('the inflation study runs on all of FRED-MD', 'data/macro/fred-md.csv', (data) => {
  const file = path.join(root, 'examples/inflation.yaml');
  expect(readText(file).split('\n').length).toBeLessThan(15);
  const { stdout } = krillcast(['run', file, '--data', data, '--quick']);
  expect(stdout.match(/(?<=Verdict for CPIAUCSL, horizon )\d+/g)).toEqual(['1', '3', '6', '12']);
});
