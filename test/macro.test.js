'use strict';
const { runStudy } = require('..');
const { alignedValues } = require('./support/aligned');
const { randomSource } = require('./support/random');
const { studyOf, workingDays } = require('./support/synthetic');

const months = (count, from = 0) =>
  Array.from({ length: count }, (_, i) => new Date(Date.UTC(1980, from + i)).toISOString().slice(0, 10));
const observed = (dates, levels) => ({ name: 'X', dates, levels: Float64Array.from(levels) });
const ratio = ({ accuracy }) => accuracy.rmse / accuracy.zeroRmse;

/** P depends on two of the 110 lags of eleven other columns. */
function panel(seed, rows = 350) {
  const random = randomSource(`panel ${seed}`);
  const names = [...'ABCDEFGHIJK'];
  const columns = Object.fromEntries(names.map((name) => [name, Array.from({ length: rows }, random.normal)]));
  const P = columns.A.map((_, t) => (columns.C[t - 2] ?? 0) - (columns.H[t - 7] ?? 0) + random.normal() / 2);
  return { names, table: { dates: months(rows), columns: { ...columns, P } } };
}
const MONTHLY = { train: 228, validate: 48, test: 48, transform: 'level', trading: false };

test.each([1, 2, 3])(
  'ga-svr finds 2 planted inputs of 110, and beats the SVR that uses them all (panel %d)',
  async (seed) => {
    const { names, table } = panel(seed, 520);
    const inputs = { columns: names, lags: 10 };
    const models = [
      { model: 'ga-svr', inputs, maxInputs: 8 },
      { model: 'nu-svr-grid', inputs },
    ];
    // On fewer validation and test rows, luck would decide the comparison.
    const [chosen, all] = (await runStudy(studyOf(table, models, { ...MONTHLY, train: 120, validate: 80, test: 300 })))
      .runs;
    expect(chosen.windows[0].inputs).toEqual(expect.arrayContaining(['C[t-2]', 'H[t-7]']));
    expect(chosen.windows[0].inputs.length).toBeLessThanOrEqual(8);
    expect(all.windows[0].inputs).toHaveLength(110);
    expect(ratio(chosen)).toBeLessThan(0.9 * ratio(all));
  },
);

test('a publication lag hides what was not yet published', async () => {
  const lagged = (publicationLag) => ({
    model: 'nu-svr-grid',
    label: `late ${publicationLag}`,
    inputs: { columns: [{ column: 'C', publicationLag }], lags: 1 },
  });
  // P repeats C two months on, so one lag of C shows it only when C is published a month late.
  const { dates, columns } = panel(1).table;
  const table = { dates, columns: { C: columns.C, P: [0, 0, ...columns.C.slice(0, -2)] } };
  const { runs } = await runStudy(studyOf(table, [0, 1, 2].map(lagged), MONTHLY));
  expect(runs.map((run) => ratio(run) < 0.1)).toEqual([false, true, false]);
});

test("other columns' later rows change no earlier forecast", async () => {
  const { table } = panel(1);
  const columns = { ...table.columns, C: table.columns.C.map((value, row) => (row < 320 ? value : 9)) };
  const models = [{ model: 'ga-svr', generations: 3, inputs: { columns: ['C'], lags: 3 }, selectInputs: false }];
  const [before, after] = await Promise.all(
    [table, { ...table, columns }].map((data) => runStudy(studyOf(data, models, MONTHLY))),
  );
  expect(after.forecasts.slice(0, 19)).toEqual(before.forecasts.slice(0, 19));
  expect(after.forecasts[19].forecast).not.toBe(before.forecasts[19].forecast);
});

describe('joining frequencies, by hand', () => {
  const days = [
    '1980-01-02',
    '1980-01-03',
    '1980-01-31',
    '1980-02-01',
    '1980-02-28',
    '1980-02-29',
    '1980-03-03',
    '1980-03-04',
    '1980-03-31',
    '1980-04-01',
    '1980-04-02',
  ];
  const daily = observed(days, [1, 1, 10, 2, 2, 20, 3, 3, 25, 4, 4]);
  const monthly = observed(months(3), [100, 110, 132]);

  test("a month takes a daily series' last value within it", () => {
    expect(alignedValues(daily, monthly, 'pct-change', 0)).toEqual([1, 0.25]);
    expect(alignedValues(daily, monthly, 'level', 1)).toEqual([2, 3]);
  });

  test('a day knows a monthly figure only once the month is over', () => {
    expect(alignedValues(monthly, daily, 'level', 0)).toEqual([NaN, 100, 100, 100, 110, 110, 110, 132, 132, 132]);
    expect(alignedValues(monthly, daily, 'difference', 0)).toEqual([NaN, NaN, NaN, NaN, 10, 10, 10, 22, 22, 22]);
    expect(alignedValues(monthly, daily, 'difference', 1).slice(6)).toEqual([NaN, 10, 10, 10]);
  });

  test('a month dated by a real day sees nothing after that day', () => {
    const sampled = observed(['1980-01-02', '1980-02-01', '1980-03-03', '1980-04-01'], [1, 1, 1, 1]);
    expect(alignedValues(daily, sampled, 'level', 0)).toEqual([2, 3, 4]);
  });

  test('a weekly bar dated by its Monday is known after its Sunday, or at once to a target with the same bars', () => {
    const weekly = observed(['2001-01-01', '2001-01-08', '2001-01-15'], [1, 2, 3]);
    expect(alignedValues(weekly, observed(workingDays(11), Array(11).fill(1)), 'level', 0)).toEqual([
      ...[NaN, NaN, NaN, NaN],
      ...[1, 1, 1, 1, 1],
      2,
    ]);
    expect(alignedValues(weekly, weekly, 'level', 0)).toEqual([2, 3]);
  });

  test("a quarter's figure is known in its last month", () => {
    const quarterly = observed(['1980-01-01', '1980-04-01', '1980-07-01'], [1, 2, 3]);
    expect(alignedValues(quarterly, observed(months(7), Array(7).fill(1)), 'level', 0)).toEqual([NaN, 1, 1, 1, 2, 2]);
  });
});

test('late, short, absent and stand-in columns each get a note or an error', async () => {
  const { table } = panel(1);
  const extra = { dates: months(250, 50), columns: { Short: table.columns.A.slice(0, 250) } };
  const run = (columns, settings) =>
    runStudy({
      ...studyOf(table, [{ model: 'ga-svr', generations: 1, inputs: { columns, lags: 3 } }], MONTHLY),
      data: [table, extra],
      ...settings,
    });
  expect((await run(['Short', 'Z', { column: 'Y', optional: true }], { standIns: { Z: ['Q', 'A'] } })).notes).toEqual([
    'The data has no Z; A of study.data[0] stands in for it.',
    'The data has no Y, so the models go without it.',
    'Short ends on 2004-12-01; later rows repeat its last value.',
    "A value of Short, Z counts as known on the same day as the target's value for that month, with no time of day.",
    'P, exercise E: ga-svr drops its first 27 training rows, for which Short is not yet known.',
  ]);
  await expect(run(['Y'])).toBeRefused('ERR_UNKNOWN_NAME', /^study.models\[0\] names "Y"/);
  await expect(run([{ column: 'Short', publicationLag: 220 }])).toBeRefused(
    'ERR_TOO_FEW_ROWS',
    /needs 10 training rows after 272 rows of lags/,
  );
});

test('the MACD forecaster, by hand: the last value less the mean of the last three', async () => {
  const table = { dates: workingDays(7), columns: { P: [0, 1, 3, 6, 12, 21, 21] } };
  const forecastUnder = async (transform) =>
    (
      await runStudy(
        studyOf(table, [{ model: 'macd', short: 1, long: 3 }], { train: 1, validate: 0, test: 1, transform }),
      )
    ).forecasts[0].forecast;
  expect([await forecastUnder('difference'), await forecastUnder('level')]).toBeNear([9 - 6, 21 + 21 - 13], 1e-12);
});
