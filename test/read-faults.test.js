'use strict';
// Files that were refused or misread, and others of their kinds. The answers are planted in the files.
const { readFileSync } = require('node:fs');
const path = require('node:path');
const arrow = require('apache-arrow');
const { strFromU8, strToU8, unzipSync, zipSync } = require('fflate');
const { readTable, tableFrom } = require('..');
const { storedTimes } = require('../dist/data/formats/parquet-times');
const { readSource } = require('../dist/data/source');
const { krillcast, scratch, scratchFile } = require('./support/files');
const { joinOf, overviewOf, timingOf } = require('./support/internals');
const { workingDays } = require('./support/synthetic');
const { contentOf, lines, readContent } = require('./support/tables');

const fault = (name) => path.join(__dirname, 'faults', name);
const read = async (content, options) => contentOf(await readContent(content, options));
const defaultOf = async (file, options = {}) => (await overviewOf(file, options)).defaultColumn;
const firsts = (...months) => months.map((month) => `${month}-01`);
const years = (...numbers) => numbers.map((year) => `${year}-01-01`);
const [A, B, C] = ['2020-01-13', '2020-01-14', '2020-01-15'];
const QUARTERS = firsts('2019-01', '2019-04', '2019-07', '2019-10', '2020-01');

test.each([
  ['year-by-month.csv', 36, '2019-01-01', '2021-12-01', 'value', 4, 7.5, /across the columns/],
  ['years-across.csv', 4, '2019-01-01', '2022-01-01', 'Lemuria', 2.5, 9.2, /across the columns/],
  ['months-across.tsv', 4, '2023-01-01', '2023-04-01', 'AA', 9.1, 7, /Flags/],
  ['three-frequencies.csv', 4, '2023-09-01', '2023-12-01', 'ABCD', 4.2, 4.4, /21 lines of periods longer/],
  ['two-sections.csv', 24, '2021-01-01', '2022-12-01', 'Market', -2.1, 1.4, /later sections/],
  ['flag-column.csv', 19, '2024-03-07', '2024-03-25', 'RATE.D.XYZ', 150, 151.8, /9 lines under the header/],
  ['year-point-month.csv', 6, '1990-08-01', '1991-01-01', 'P', 330.1, 325.6, /YYYY\.MM/],
  ['fiscal-years.csv', 4, '2018-01-01', '2021-01-01', 'Growth', 3.1, 6.1, /fiscal years/],
  ['fiscal-years-early.csv', 4, '2005-01-01', '2008-01-01', 'Growth', 3.1, 6.1, /fiscal years/],
  ['stray-cell.csv', 5, '2020-01-01', '2020-05-01', 'Meat', 99, 95.5, /column 6, which has no header/],
  ['bar-starts-at-23.csv', 6, '2007-03-09', '2007-03-14', 'close', 1.312, 1.324, /23:00/],
  ['error-cell.csv', 3, '2024-03-04', '2024-03-06', 'Open', NaN, 10.18, /Close/],
  ['epoch-twice.csv', 3, '2023-11-15', '2023-11-17', 'close', 37850, 36600.1, /1 repeated row/],
  ['interval-column.parquet', 6, '2024-01-08', '2024-01-13', 'close', 100.5, 105.5, /column span/],
  ['date-and-time.parquet', 6, '2024-01-08T09:30:00', '2024-01-09T09:32:00', 'close', 100.5, 105.5, /together/],
  ['period-index.parquet', 6, '2024-01-01', '2024-06-01', 'close', 100.5, 105.5, /^$/],
])('%s has %i rows from %s to %s', async (name, rows, from, to, column, first, last, note) => {
  const { dates, columns, notes } = await readTable(fault(name));
  expect([dates.length, dates[0], dates.at(-1)]).toEqual([rows, from, to]);
  expect([columns[column][0], columns[column].at(-1)]).toEqual([first, last]);
  expect(notes.join('\n')).toMatch(note);
});

test.each(
  [
    ['integer-ds.csv', 'ERR_INVALID_VALUE', /counts steps.*excel-1904/, 'excel-1904', '1904-01-02'],
    ['yymmdd.txt', 'ERR_INVALID_VALUE', /--date-format.*ymd/, 'ymd', '2024-03-04'],
    ['series.tsf', 'ERR_BAD_FILE', /\.tsf format.*Save it as CSV/],
  ].map(([name, code, message, ...way]) => [name, code, message, way]),
)('the error for %s names a way out', async (name, code, message, [dateFormat, first]) => {
  await expect(readTable(fault(name))).toBeRefused(code, message);
  if (dateFormat) expect((await readTable(fault(name), { dateFormat })).dates[0]).toBe(first);
});

test.each(['chart-sheet.xlsx', 'hidden-sheet.xlsx', 'business-day-periods.parquet', 'filtered-index.parquet'])(
  '%s has its closes from 8 January 2024, and nothing else',
  async (name) => {
    const { dates, columns } = await readTable(fault(name));
    expect([dates[0], Object.values(columns).map((values) => values[0])]).toEqual(['2024-01-08', [100.4]]);
  },
);

test('a fiscal year is an input only once the year in which it ends is over', async () => {
  const { dates, clock } = await readTable(fault('fiscal-years.csv'));
  const [fiscal, calendar] = [clock, undefined].map((own) => timingOf(dates, own, {}));
  const months = timingOf(firsts('2019-10', '2019-11', '2019-12', '2020-01'), undefined, {});
  expect([months, calendar, fiscal].map((target) => joinOf(fiscal, target, false).rows)).toEqual([
    [-1, -1, 0, 0],
    [-1, 0, 1, 2],
    [0, 1, 2, 3],
  ]);
});

describe('typed times', () => {
  test('a workbook has dates before March 1900, beside times of day', async () => {
    const days = ['1899-01-01', '1899-12-01', '1900-01-01', '1900-02-28', '1900-03-01'];
    const { dates, notes } = await readTable(fault('dates-1899.xlsx'));
    expect([dates, notes.join()]).toEqual([days, expect.stringContaining('Date and Time together')]);
  });

  test.each([
    ['date1904-true.xlsx', {}],
    ['two-zones.parquet', {}],
    ['zone-cet.parquet', {}],
    ['column-named-like-a-zone.parquet', {}],
    ['int96-tokyo.parquet', { timeZone: 'Asia/Tokyo' }],
  ])('%s starts on 8 January 2024', async (name, options) =>
    expect((await readTable(fault(name), options)).dates[0]).toBe('2024-01-08'),
  );

  test('bare serial numbers count from 1904 in such a workbook', async () => {
    const parts = unzipSync(readFileSync(fault('date1904-true.xlsx')));
    const sheet = 'xl/worksheets/sheet1.xml';
    parts[sheet] = strToU8(strFromU8(parts[sheet]).replace(/ s="\d+"/g, ''));
    const { dates, notes } = await readContent(zipSync(parts));
    expect([dates[0], notes[0]]).toEqual(['2024-01-08', expect.stringContaining('from 1904')]);
  });

  test('an Arrow table is read in the zone of its date, whatever comes before it', () => {
    const at = (zone) => arrow.vectorFromArray([Date.UTC(2024, 0, 7, 15)], new arrow.TimestampMillisecond(zone));
    const table = new arrow.Table({
      seen: at('America/New_York'),
      date: at('Asia/Tokyo'),
      close: arrow.vectorFromArray([1]),
    });
    expect(tableFrom(table).dates).toEqual(['2024-01-08']);
  });

  // Ordinals and starts by pandas 3.0: pd.Period('2024-02-14', frequency).
  test.each([
    ['D', 19767, '2024-02-14'],
    ['W-SUN', 2825, '2024-02-12'],
    ['W-FRI', 2824, '2024-02-10'],
    ['W-MON', 2825, '2024-02-13'],
    ['Q-DEC', 216, '2024-01-01'],
    ['Q-MAR', 219, '2024-01-01'],
    ['B', 14119, '2024-02-14'],
    ['B', -4, '1969-12-26'],
    ['Y-DEC', 54, '2024-01-01'],
    ['Y-JUN', 54, '2023-07-01'],
  ])("pandas' period[%s] number %i starts on %s", (frequency, ordinal, start) => {
    const value = JSON.stringify({ columns: [{ name: 'date', numpy_type: `period[${frequency}]` }] });
    const { periods } = storedTimes([
      { key: 'ARROW:schema', value: 'damaged' },
      { key: 'pandas', value },
    ]);
    expect(periods.get('date')(ordinal)).toBe(Date.parse(start));
  });
});

describe('periods across the columns', () => {
  test.each([
    ['days', lines(`Series,${A},${B},${C}`, 'P,1,2,3'), { dates: [A, B, C], P: [1, 2, 3] }],
    [
      'years under a title, newest first, with an empty series and a footer',
      lines('Source,A bank', 'Id,Land,X2021,X2020,X2019,', '7,Mu,3,,1,', '8,Ys,,,,', 'Revised in May'),
      { dates: years(2019, 2020, 2021), Mu: [1, NaN, 3] },
    ],
    [
      'two labels',
      lines('Land;What;2019;2020;2021', 'Mu;a;1,5;2;3', 'Mu;b;4;5;6', 'Ys;a;7;8;9'),
      { dates: years(2019, 2020, 2021), 'Mu.a': [1.5, 2, 3], 'Mu.b': [4, 5, 6], 'Ys.a': [7, 8, 9] },
    ],
    [
      'values that look like years',
      lines('Series,2019,2020,2021', 'Gold,1700,1800,1900', 'Tin,1750,1850,1950'),
      { dates: years(2019, 2020, 2021), Gold: [1700, 1800, 1900], Tin: [1750, 1850, 1950] },
    ],
    [
      'years over quarters',
      lines(',2019,,,,2020', 'Line,Q1,Q2,Q3,Q4,Q1', 'GDP,1,2,3,4,5'),
      { dates: QUARTERS, GDP: [1, 2, 3, 4, 5] },
    ],
    [
      'years among quarters, and a second section',
      lines('S,2019,2019Q1,2019Q2,2019Q3', 'P,6,1,2,3', 'S,2019,2019Q1,2019Q2,2019Q3', 'P,9,9,9,9'),
      { dates: QUARTERS.slice(0, 3), P: [1, 2, 3] },
    ],
    [
      'a row for each year, with totals and a year in progress',
      lines('Year,Q1,Q2,Q3,Q4,Annual', '2019,1,2,3,4,10', '2020,5', 'Mean,3,2,3,4,10'),
      { dates: QUARTERS, value: [1, 2, 3, 4, 5] },
    ],
    [
      'a row for each region and year',
      lines('Region,Year,Q1,Q2,Q3,Q4', 'N,2019,1,2,3,4', 'S,2019,5,6,7,8', 'N,2020,9,,,'),
      { dates: QUARTERS, N: [1, 2, 3, 4, 9], S: [5, 6, 7, 8, NaN] },
    ],
    [
      'a missing quarter, and the year last',
      lines('Q4,Q3,Q2,Q1,Year', '4,3,,1,2019'),
      { dates: QUARTERS.slice(0, 4), value: [1, NaN, 3, 4] },
    ],
    ['labels last', lines('2021,2020,2019,S', '3,2,1,P'), { dates: years(2019, 2020, 2021), P: [1, 2, 3] }],
    [
      'a year from April to March',
      lines('Year,Q2,Q3,Q4,Q1', '2019-20,1,2,3,4'),
      { dates: QUARTERS.slice(1), value: [1, 2, 3, 4] },
    ],
  ])('reads %s', async (_, content, expected) => expect(await read(content)).toEqual(expected));

  test.each([
    ['contracts', lines('Date,2020-03,2020-06,2020-09', `${A},1,2,3`), {}, [A]],
    ['a title of two dates', lines('Span,2020-01-01,2020-12-31', 'Date,P,Q', '43843,1,2'), {}, [A]],
    ['the answers of a survey', lines('Year,Month,Q1,Q2,Q3,Q4', '2020,5,1,2,3,4'), {}, ['2020-05-01']],
    ['a given date column', lines('Year,Q1,Q2,Q3,Q4', '2020,1,2,3,4'), { dateColumn: 'Year' }, years(2020)],
    ['a given column', lines('Year,Q1,Q2,Q3,Q4', '2020,1,2,3,4'), { column: 'Q2' }, years(2020)],
  ])('leaves %s as they stand', async (_, content, options, dates) =>
    expect((await read(content, options)).dates).toEqual(dates),
  );

  test('says so if it cannot tell the year of a month', async () => {
    const content = lines('Year,Jul,Aug,Sep,Oct,Nov,Dec,Jan,Feb,Mar,Apr,May,Jun', `2019${',1'.repeat(12)}`);
    expect((await readContent(content)).notes.join()).toMatch(/series of its own.*2019-20/);
  });

  test('takes the overrides', async () => {
    const content = lines('Land,Code,2019,2020,2021', 'Ur,U,x,0,0', 'Mu,M,1,-9,3', 'Ys,Y,4,5,6');
    expect(await read(content, { seriesColumn: 'Code', only: ['M'], missing: [-9], firstLine: 3 })).toEqual({
      dates: years(2019, 2020, 2021),
      M: [1, NaN, 3],
    });
  });

  test.each([
    [lines('S,2019,2020,2021', 'P,1,2x,3'), 'ERR_INVALID_VALUE', /line 2, column 2020 must be a number/],
    [lines('S,2019,2020,2021', 'P,1,2,3,4'), 'ERR_LENGTH_MISMATCH', /line 2 has 5 cells/],
    [lines('S,2019,2020,2021', 'P,1,2,3', 'P,1,2,4'), 'ERR_DUPLICATE_DATE', /lines 2 and 3/],
    [lines('Year,Q1,Q2,Q3,Q4', '2019,1,2,3,4', '2O20,1,2,3,4'), 'ERR_INVALID_VALUE', /line 3.*'2O20'/],
  ])('refuses %j', (content, code, message) => expect(readContent(content)).toBeRefused(code, message));
});

describe('stacked tables', () => {
  test('firstLine and lastLine pick a frequency', async () => {
    const datesIn = async (options) => (await readTable(fault('three-frequencies.csv'), options)).dates;
    expect(await datesIn({ firstLine: 28 })).toEqual(firsts('2023-10', '2023-11', '2023-12'));
    expect(await datesIn({ firstLine: 25, lastLine: 26 })).toEqual(firsts('2023-07', '2023-10'));
    expect(await datesIn({ firstLine: 23, lastLine: 24 })).toEqual(years(2022, 2023));
  });

  test.each([{ firstLine: 4 }, { firstLine: 6 }, { header: 5 }])(
    '%j picks a section, with its own header',
    async (options) => {
      const content = lines('Date,P', `${A},1`, `${B},2`, 'Volumes', 'Date,Q', `${A},3`, `${B},4`);
      expect(await read(content, options)).toEqual({ dates: [A, B], Q: [3, 4] });
    },
  );

  test('a garbled row starts no section', () =>
    expect(readContent(lines('Date,P', `${A},1`, 'Holiday,closed', `${C},3`))).toBeRefused(
      'ERR_INVALID_VALUE',
      /line 3/,
    ));
});

describe('dates and cells', () => {
  test.each([
    [['1999/2000', '2000/2001'], years(1999, 2000)],
    [['FY 2011–12', 'FY 2012–13'], years(2011, 2012)],
    [['2005-06', '2005-07'], firsts('2005-06', '2005-07')],
    [['2005-06'], firsts('2005-06')],
    [['1990.09', '1990.1'], firsts('1990-09', '1990-10')],
    [['1990.4', '1991.1'], firsts('1990-10', '1991-01')],
    [
      [`${A} 23:00`, `${B} 23:00`],
      [A, B],
    ],
  ])('%j are %j', async (cells, dates) =>
    expect((await read(lines('Date,P', ...cells.map((cell) => `${cell},1`)))).dates).toEqual(dates),
  );

  test.each(['#VALUE!', '#NAME?', '#WERT!', '#¡DIV/0!', 'Err:502'])('%s is missing', async (cell) =>
    expect((await read(lines('Date,P', `${A},${cell}`, `${B},1`))).P).toEqual([NaN, 1]),
  );

  test('a number that its comma has cut is no stray cell', () =>
    expect(readContent(lines('Date,P,', `${A},999.5,`, `${B},1,000.5`))).toBeRefused(
      'ERR_LENGTH_MISMATCH',
      /needs quotes/,
    ));
});

describe('the close', () => {
  test.each([
    '日期,开盘,收盘',
    '日期,開盤價,收盤價（元）',
    '日付,始値,終値',
    '날짜,시가,종가',
    'Дата,Цена открытия,Цена закрытия',
    'TARİH,AÇILIŞ,KAPANIŞ',
    'Tarih,Açılış,Kapanış',
  ])('is the last of %s', async (header) =>
    expect(await defaultOf(Buffer.from(lines(header, `${A},1,2`)))).toBe(header.split(',')[2]),
  );

  test('is said to be unknown under other headers, also by a start without a study', async () => {
    const rows = workingDays(60).map((date, t) => `${date},${100.5 + t},${101.5 + t}`);
    const file = scratchFile('a.csv', lines('Päivä,Avaus,Päätös', ...rows));
    expect((await overviewOf(file, {})).notes.join()).toMatch(/No column is known as the close.*Päätös.*--column/);
    const { stdout, stderr } = krillcast([
      'run',
      '--data',
      file,
      '--out',
      scratch(),
      '--set',
      'models=[zero]',
      '--dry-run',
    ]);
    expect(stdout + stderr).toMatch(/No column is known as the close/);
  });

  test('text in another script names the option for its encoding', async () => {
    expect((await readTable(fault('gbk.csv'))).notes[0]).toMatch(/read as windows-1252.*--encoding.*gbk/);
    expect(await defaultOf(fault('gbk.csv'), { encoding: 'gbk' })).toBe('收盘价');
  });

  test('headers of two levels give instruments, and keep their own names', async () => {
    const { series, defaultSeries } = await readSource(fault('two-level-columns.parquet'), 'data');
    const names = ['AAPL', 'MSFT', 'MSFT.open', "('Close', 'MSFT')"];
    expect([defaultSeries, ...names.map((name) => series.get(name)[0])]).toEqual(['AAPL', 100.5, 101.5, 103.5, 101.5]);
  });
});
