'use strict';
// `forecast()` and `krillcast forecast FILE`.
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { forecast, readTable } = require('..');
const { krillcast, readText, root, scratch, scratchFile, testWithShared } = require('./support/files');
const { quickSource } = require('./support/random');
const { months } = require('./support/synthetic');

const fault = (name) => path.join(root, 'test/faults', name);
const SHAPE = [0, 8, 20, 10, -5, -15, -20, -10, 0, 5, 12, -5];
const truth = (level, row) => level + row / 2 + SHAPE[row % 12];
function monthly(rows, level = 200, seed = level) {
  const { normal } = quickSource(seed);
  return Array.from({ length: rows }, (_, row) => truth(level, row) + normal());
}
const expectNear = (values, expected, most) =>
  expect(Math.max(...values.map((value, step) => Math.abs(value - expected(step))))).toBeLessThan(most);
const longCsv = (series) =>
  ['unique_id,ds,y', ...series.flatMap(([id, dates, values]) => values.map((y, row) => [id, dates[row], y]))].join(
    '\n',
  );

test('an array needs no dates, and its trend and season go on', async () => {
  const { series, notes } = await forecast(monthly(72), { steps: 12, season: 12, intervals: [0.8, 0.95] });
  const [{ name, dates, values, intervals, effects }] = series;
  expect([series.length, name, dates, values.length, notes]).toEqual([1, 'series 0', undefined, 12, []]);
  expectNear(values, (step) => truth(200, 72 + step), 4);
  const [inner, outer] = intervals;
  expect([inner.coverage, outer.coverage]).toEqual([0.8, 0.95]);
  for (const [step, value] of values.entries()) {
    const ends = [outer.lower[step], inner.lower[step], value, inner.upper[step], outer.upper[step]];
    expect(ends).toEqual(ends.toSorted((a, b) => a - b));
  }
  // The standard deviation of the planted shape is 11.3.
  expect(effects).toEqual([{ kind: 'season', name: 'season 12', size: expect.closeTo(11.3, -0.5) }]);
});

test('arrays, a table, records, a wide and a long file give the same forecasts, on any threads', async () => {
  const [north, south, dates] = [monthly(60), monthly(41, 90), months(60)];
  const columns = { north, south: [...Array(19).fill(null), ...south] };
  const rows = dates.map((date, row) => ({ date, north: north[row], south: columns.south[row] }));
  const long = longCsv([
    ['north', dates.toReversed(), north.toReversed()],
    ['south', dates.slice(19), south],
  ]);
  const wide = ['date,north,south', ...rows.map(Object.values)].join('\n');
  const plain = await forecast([north, Float64Array.from(south)], { steps: 5, season: 12, threads: 1 });
  const undated = await forecast({ north, south }, { steps: 5, season: 12 });
  expect(undated.series.map(({ values }) => values)).toEqual(plain.series.map(({ values }) => values));
  const expected = ['north', 'south'].map((name, i) => ({ ...plain.series[i], name, dates: months(65).slice(60) }));
  const files = [scratchFile('long.csv', long), scratchFile('wide.csv', wide)];
  const reversed = { north: north.toReversed(), south: columns.south.toReversed() };
  const ofDates = { dates: dates.toReversed().map((date) => new Date(date)), columns: reversed };
  for (const data of [{ dates, columns }, ofDates, rows, Buffer.from(wide), ...files, await readTable(files[0])])
    expect((await forecast(data, { steps: 5, threads: 3 })).series).toEqual(expected);
});

test('a file needs no dates, and may count its steps', async () => {
  const [a, b] = [monthly(30).with(7, NaN), monthly(26, 90)];
  const valuesOf = async (data) => (await forecast(data, { steps: 2, season: 12 })).series.map(({ values }) => values);
  const counted = [a, b].flatMap((values, id) => values.flatMap((y, step) => (y ? `${id},${step + 1},${y}` : [])));
  expect(await valuesOf(scratchFile('a.csv', ['unique_id,ds,y', ...counted].join('\n')))).toEqual(
    await valuesOf([a, b]),
  );
  expect(await valuesOf(scratchFile('b.csv', ['sales', ...b].join('\n')))).toEqual(await valuesOf(b));
  for (const unread of ['when,sales\nspring,10\nsummer,20', 'date,sales\n240131,10\n240201,20'])
    await expect(forecast(scratchFile('c.csv', unread))).toBeRefused('ERR_INVALID_VALUE', /date/);
});

test('any series with one value gets a finite forecast, and one that was never negative stays so', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(
        fc
          .array(fc.oneof(fc.constantFrom(0, 0, 1, NaN), fc.double({ min: -1e9, max: 1e9, noNaN: true })), {
            maxLength: 40,
          })
          .filter((values) => values.some(Number.isFinite)),
        { minLength: 1, maxLength: 4 },
      ),
      fc.constantFrom(1, 4, 12),
      fc.boolean(),
      async (given, season, isFloored) => {
        const all = given.map((values) => (isFloored ? values.map(Math.abs) : values));
        const { series } = await forecast(all, { steps: 6, season, intervals: 0.95 });
        for (const { values, intervals } of series) {
          const numbers = [...values, ...intervals[0].lower, ...intervals[0].upper];
          expect(numbers.filter((value) => Number.isFinite(value) && (!isFloored || value >= 0))).toHaveLength(18);
        }
      },
    ),
    { seed: 28, numRuns: 60 },
  ));

test('a bad series keeps its place and stops no other, and notes are summed up', async () => {
  const short = Array.from({ length: 50 }, (_, i) => [5, 6, 7].slice(i % 3));
  const { series, notes } = await forecast([[], [1, Infinity], monthly(40), [1, 'two'], ...short], { steps: 2 });
  expect(series.map(({ values }) => values.length)).toEqual([0, 0, 2, 0, ...short.map(() => 2)]);
  expect(series[1]).toEqual({
    name: 'series 1',
    values: [],
    intervals: [],
    error: expect.stringMatching(/Infinity in row 1/),
  });
  expect(notes).toEqual([
    expect.stringMatching(
      /^series 4: The history is short, with 3 values.* series 5, series 6, series 7 and 46 more\.$/,
    ),
    expect.stringMatching(/^Warning: No forecast: series 0 has no values/),
    expect.stringMatching(/^Warning: No forecast: series 1 is Infinity/),
    expect.stringMatching(/^Warning: No forecast: series 3 row 1 must be a number.*'two'/),
  ]);
});

test('a date that one series of a long file has twice stops that series alone', async () => {
  const dates = months(30);
  const long = longCsv([
    ['north', dates, monthly(30)],
    ['south', [...dates, dates[3]], monthly(31)],
  ]);
  const { series } = await forecast(scratchFile('long.csv', long), { steps: 2 });
  expect(series.map(({ error }) => error)).toEqual([
    undefined,
    expect.stringMatching(/lines 35 and 62.* twice for south/),
  ]);
});

const table = { dates: months(30), columns: { a: monthly(30) } };
test.each([
  [[], {}, 'ERR_TOO_FEW_ROWS', /series 0 has no values/],
  [[NaN, null], {}, 'ERR_TOO_FEW_ROWS', /series 0 has no values/],
  [[1, -Infinity], {}, 'ERR_INVALID_VALUE', /series 0 is -Infinity in row 1/],
  [{ ...table, columns: { a: [1, 2] } }, {}, 'ERR_LENGTH_MISMATCH', /a has 2 values for 30 dates/],
  [{ dates: ['2020-01', '2020-02', '2020-01'], columns: { a: [1, 2, 3] } }, {}, 'ERR_DUPLICATE_DATE', /rows 0 and 2/],
  [7, {}, 'ERR_INVALID_VALUE', /data must be an array/],
  [table, { steps: 0 }, 'ERR_INVALID_VALUE', /options.steps must be a whole number from 1 to 10000/],
  [table, { steps: 1e9 }, 'ERR_INVALID_VALUE', /options.steps/],
  [{ dates: ['2020-01-01', '2021-01-01'], columns: { a: [1, 2] } }, { steps: 9000 }, 'ERR_TOO_LARGE', /of a .* 9999/],
  [Array(9000).fill([1]), { steps: 9000 }, 'ERR_TOO_LARGE', /9000 steps of 9000 series/],
  [table, { season: [12, -1] }, 'ERR_INVALID_VALUE', /options.season\[1\]/],
  [table, { intervals: 80 }, 'ERR_INVALID_VALUE', /such as 0.95/],
  [table, { horizon: 3 }, 'ERR_UNKNOWN_KEY', /"horizon"/],
  [table, { targets: 'A' }, 'ERR_UNKNOWN_NAME', /Did you mean "a"/],
  [table, { model: 'tetha' }, 'ERR_UNKNOWN_NAME', /unknown model "tetha"/],
  [table, { model: 'ga-svm' }, 'ERR_INVALID_VALUE', /direction and no size/],
])('bad input is refused (%#)', (data, options, code, message) =>
  expect(forecast(data, options)).toBeRefused(code, message),
);

test('text among the numbers of a wide or a long file stops that series alone', async () => {
  const [dates, sound] = [months(30), monthly(30)];
  const spoilt = sound.with(7, 'inf');
  const wide = ['date,a,b', ...dates.map((date, row) => [date, spoilt[row], sound[row]])].join('\n');
  const long = longCsv([
    ['a', dates, spoilt],
    ['b', dates, sound],
  ]);
  const [alone] = (await forecast({ dates, columns: { b: sound } })).series;
  for (const text of [wide, long]) {
    const { series } = await forecast(scratchFile('spoilt.csv', text));
    expect(series).toEqual([expect.objectContaining({ error: expect.stringMatching(/line 9.*'inf'/) }), alone]);
  }
});

test('rows that start with an epoch time are one series, and large series are not such rows', async () => {
  const { series } = await forecast(monthly(30).map((value, day) => [Date.UTC(2024, 0, 1 + day), value]));
  expect(series.map(({ dates }) => dates[0])).toEqual(['2024-01-31']);
  const large = [1e12, 2e12].map((level) => [level, level + 1e9]);
  expect((await forecast(large)).series).toHaveLength(2);
});

test("a study's entry for auto means the same as the options", async () => {
  const data = [monthly(40), monthly(50, 90)];
  expect(await forecast(data, { model: { model: 'auto', global: false } })).toEqual(
    await forecast(data, { global: false }),
  );
});

test('progress rises to 1, and an abort is heard', async () => {
  const seen = [];
  await forecast([monthly(30), monthly(20)], { onProgress: (progress) => seen.push(progress) });
  expect([seen[0], seen.at(-1)]).toEqual([0, 2].map((completed) => ({ completed, total: 2, fraction: completed / 2 })));
  const controller = new AbortController();
  const aborted = forecast(monthly(30), { signal: controller.signal, onProgress: () => controller.abort() });
  await expect(aborted).rejects.toMatchObject({ name: 'AbortError' });
});

test('without global, a forecast owes nothing to the other series', async () => {
  const valuesOf = async (all) => (await forecast(all, { season: 12, global: false })).series[0].values;
  expect(await valuesOf([monthly(50), monthly(70, 30)])).toEqual(await valuesOf([monthly(50)]));
});

test('other models forecast too, and auto stands in where a series is too short for one', async () => {
  const values = monthly(48);
  const by = async (model, data = values) => forecast(data, { steps: 3, season: 12, model });
  expect((await by('naive')).series[0].values).toEqual(Array(3).fill(values[47]));
  expect((await by('seasonal-naive')).series[0].values).toEqual(values.slice(36, 39));
  for (const model of ['ets', 'theta'])
    expectNear((await by(model)).series[0].values, (step) => truth(200, 48 + step), 4);
  const still = { name: 'still', fit: () => null, predict: () => 0 };
  const { series, notes } = await by(still, [values, [4, 5]]);
  expect([series[0].values, series[1].values.length]).toEqual([Array(3).fill(values[47]), 3]);
  expect(notes).toContainEqual(expect.stringMatching(/^Warning: series 1: .*auto stands in/));
});

test.each([
  ['late-series.csv', 2],
  ['series-with-zeros.csv', 2],
  ['counts.csv', 1],
])('every series of %s is forecast, and nothing is below 0', async (name, total) => {
  const { series } = await forecast(fault(name), { steps: 7, intervals: 0.95 });
  expect(series.flatMap(({ intervals }) => intervals[0].lower).filter((end) => end >= 0)).toHaveLength(7 * total);
});

test('the 30th of a month comes back after February', async () => {
  const { series } = await forecast(fault('thirtieth.csv'), { steps: 3 });
  expect(series[0].dates).toEqual(['2024-02-29', '2024-03-30', '2024-04-30']);
});

test.each([
  ['date,y,price', {}, ['y']],
  ['date,Open,Close', {}, ['Close']],
  ['date,north,south', {}, ['north', 'south']],
  ['date,store_1,store_2', {}, ['store_1', 'store_2']],
  ['date,value_1,value_2', {}, ['value_1', 'value_2']],
  ['date,y,price', { targets: ['p*', 'y'] }, ['price', 'y']],
])('of %s with %j, the targets are %j', async (header, options, names) => {
  const lines = months(20).map((date, row) => [date, 50 + (row % 3), 70 + (row % 4)]);
  const { series } = await forecast(scratchFile('wide.csv', [header, ...lines].join('\n')), options);
  expect(series.map(({ name }) => name)).toEqual(names);
});

testWithShared("FRED-MD's series come back in their own units", 'data/macro/fred-md.csv', async (file) => {
  const { series } = await forecast({ file, codes: 'fred-md' }, { steps: 1, targets: ['CPIAUCSL'] });
  const last = (await readTable(file)).columns.CPIAUCSL.findLast(Number.isFinite);
  expect(series[0].values[0] / last).toBeCloseTo(1, 1.7);
});

test('the command writes the forecasts and a report, prints a few lines, and keeps text as text', async () => {
  const names = Array.from({ length: 40 }, (_, i) => (i === 0 ? '=1+1\x1b[31m' : `shop ${i}`));
  const file = scratchFile('sales.csv', longCsv(names.map((name, i) => [name, months(30), monthly(30, 50 + i)])));
  const { status, stdout, cwd } = krillcast([
    'forecast',
    file,
    '--steps',
    '12',
    '--intervals',
    '0.8',
    '--out',
    'next.csv',
  ]);
  expect([status, stdout.includes('\x1b')]).toEqual([0, false]);
  expect(stdout.split('\n').length).toBeLessThan(45);
  const [header, ...lines] = readText(cwd, 'next.csv').trim().split('\n');
  const [{ dates, values, intervals }] = (await forecast(file, { steps: 12, intervals: 0.8 })).series;
  expect([header, lines.length]).toEqual(['series,date,forecast,lower80,upper80', 480]);
  expect(lines[0]).toBe([`'${names[0]}`, dates[0], values[0], intervals[0].lower[0], intervals[0].upper[0]].join());
  expect(fs.existsSync(path.join(cwd, 'next.report.html'))).toBe(true);
  expect(JSON.parse(krillcast(['forecast', file, '--json']).stdout).series[0]).toMatchObject({
    name: names[0],
    values,
  });
});

test("the command replaces no file of the user's, and refuses the flags of a folder", () => {
  const mine = path.join(scratch({ 'mine.csv': 'keep me' }), 'mine.csv');
  const refused = krillcast(['forecast', fault('counts.csv'), '--out', mine]);
  expect([refused.status, readText(mine)]).toEqual([2, 'keep me']);
  expect(krillcast(['forecast', fault('counts.csv'), '--retune']).stderr).toMatch(
    /is a file, to which --retune does not/,
  );
});
