'use strict';
// How the numbers and dates of separated text are read.
const { execFileSync } = require('node:child_process');
const { root, scratchFile } = require('./support/files');
const { workingDays } = require('./support/synthetic');
const { contentOf, lines, readContent } = require('./support/tables');

const [A, B, C] = ['2020-01-13', '2020-01-14', '2020-01-15'];
const read = async (content, options) => contentOf(await readContent(content, options));

describe('numbers', () => {
  const column = (cells, separator = ';', header = 'P') =>
    lines(
      `Date${separator}${header}`,
      ...workingDays(cells.length).map((date, i) => `${date}${separator}"${cells[i]}"`),
    );

  test.each([
    [
      ['1,5', '-0,25', ',5'],
      [1.5, -0.25, 0.5],
    ],
    [
      ['1.234,5', '1.234', '1.234.567'],
      [1234.5, 1234, 1234567],
    ],
    [
      ['1,234.5', '1,234', '12,34,567.5'],
      [1234.5, 1234, 1234567.5],
    ],
    [
      ['1 234,5', '1\u00a0234,5', '1\u202f234'],
      [1234.5, 1234.5, 1234],
    ],
    [
      ["1'234.5", '1’234.5'],
      [1234.5, 1234.5],
    ],
    [
      ['$1.5', '-$2.5', '$-3', '($4.5)', '$ 1,000.25'],
      [1.5, -2.5, -3, -4.5, 1000.25],
    ],
    [
      ['1,5 €', '−2,5€'],
      [1.5, -2.5],
    ],
    [
      ['USD 1.5', '2.5 USD'],
      [1.5, 2.5],
    ],
    [
      ['+1.5%', '-0.43%', '0'],
      [1.5, -0.43, 0],
    ],
    [
      ['1,5E-3', '1,234'],
      [0.0015, 1.234],
    ],
    [
      ['110.123', '110.456'],
      [110.123, 110.456],
    ],
    [
      ['1', '', '.', '-', 'NaN', 'null', 'None', 'n.a.', '#N/A', ':', 'k.A.'],
      [1, ...Array(10).fill(NaN)],
    ],
  ])('%j are %j', async (cells, values) => expect((await read(column(cells))).P).toEqual(values));

  test('a volume may be shortened, and its commas mark thousands', async () => {
    expect((await read(column(['1.5K', '2.25M', '1B'], ',', 'Vol.')))['Vol.']).toEqual([1500, 2_250_000, 1e9]);
    expect((await read(column(['1,234'], ',', 'Volume'))).Volume).toEqual([1234]);
  });

  test('one column shows what the marks of another mean', async () => {
    expect(await read(lines('Date;P;Q', `${A};1,5;1.234`))).toMatchObject({ Q: [1234] });
    expect(await read(lines('Date;P;Q', `${A};1.5;1.234`))).toMatchObject({ Q: [1.234] });
  });

  test('Windows-1252 has a euro sign', async () => {
    const bytes = Buffer.from(lines('Datum;Er\xf6ffnung', '13.01.2020;1,5 \x80'), 'latin1');
    expect(await read(bytes)).toEqual({ dates: [A], Eröffnung: [1.5] });
  });

  test.each([
    [['1,234', '2,345'], /line 2, column P: '1,234' is ambiguous.*decimal \(--decimal\)/],
    [['987', '1.012'], /line 3, column P: '1.012' is ambiguous/],
    [['1.5', '1,5'], /line 3, column P: '1,5' has another decimal mark than '1.5' on line 2/],
    [['1.2345', '1,234'], /line 3, column P: '1,234' would be 1234/],
    [['$1', '€1'], /line 3.*another unit/],
    [['1.5', '1.5%'], /line 3.*another unit/],
    [['1.2.3'], /line 2, column P must be a finite number/],
  ])('refuses %j', (cells, message) => expect(readContent(column(cells))).toBeRefused('ERR_INVALID_VALUE', message));
});

describe('dates', () => {
  const column = (cells) => lines('Date;P', ...cells.map((cell, i) => `${cell};${i}`));
  const datesOf = async (cells, options) => (await readContent(column(cells), options)).dates;

  test.each([
    ...[
      '2020/1/13',
      '2020.01.13',
      '20200113',
      '20200113.0',
      '13.01.2020',
      '13-1-20',
      '1/13/20',
      '13-Jan-20',
      '13JAN2020',
      '2020年1月13日',
    ],
    ...['Jan 13, 2020', 'January 13th, 2020', 'Monday, 13 January 2020', 'Mon Jan 13 2020 00:00:00 GMT+0100 (CET)'],
    ...['13. Januar 2020', '13 janv. 2020', '13 de enero de 2020', '13 gennaio 2020', '13 stycznia 2020', '2020-W03'],
    ...['2020-01-13T23:30:00-05:00', '2020-01-13 00:00:00+09', '13.01.2020 00:30:00.000 GMT+0800', '1/13/2020 4:00 PM'],
    ...['43843', '43843,75', '1578873600', '1578873600000', '1578873600000000', '1578873600000000000', '202001131530'],
  ])('%s is 13 January 2020', async (cell) => expect(await datesOf([cell])).toEqual([A]));

  test.each([
    '2020-04',
    '2020M04',
    '202004',
    '04/2020',
    'Apr 2020',
    'Apr-20',
    '2020 APR',
    '2020Q2',
    '2020-Q2',
    'Q2 2020',
    '2Q20',
  ])('%s starts on 1 April 2020', async (cell) => expect(await datesOf([cell])).toEqual(['2020-04-01']));

  test('an epoch time is one even if its digits start like a date', async () => {
    expect(await datesOf(['1828051200000'])).toEqual(['2027-12-06']);
    expect(await datesOf(['2085091200'])).toEqual(['2036-01-28']);
  });

  test('years, and a year beside its quarter', async () => {
    expect(await datesOf(['1999', '2000'])).toEqual(['1999-01-01', '2000-01-01']);
    expect((await read(lines('Year,Quarter,P', '2020,1,5', '2020,2,6'))).dates).toEqual(['2020-01-01', '2020-04-01']);
  });

  test.each([
    lines('Date,P', `${A} 09:30,1`, `${A} 13:00,2`),
    lines('Date,Time,P', '1/13/2020,9:30 AM,1', '1/13/2020,1:00 PM,2'),
    lines('<DATE>,<TIME>,<P>', '20200113,93000,1', '20200113,130000,2'),
    lines('2020.01.13,09:30,1', '2020.01.13,13:00,2'),
    lines('2020.01.13 09:30,1', '2020.01.13 13:00,2'),
    lines('20200113 093000;1', '20200113 130000;2'),
    lines('1578907800000,1', '1578920400000,2'),
    lines('Date,P', `${A}T09:30:00-05:00,1`, `${A}T13:00:00-05:00,2`),
  ])('keeps the bars of %j', async (content) =>
    expect((await read(content)).dates).toEqual([`${A}T09:30:00`, `${A}T13:00:00`]),
  );

  test('rows of different days are daily, however close', async () =>
    expect(await datesOf([`${A} 23:00`, `${B} 08:00`])).toEqual([A, B]));

  test('the hour that a clock shows twice moves all bars to UTC', async () =>
    expect(await datesOf(['2023-11-05 01:30-04:00', '2023-11-05 01:00-05:00'])).toEqual([
      '2023-11-05T05:30:00',
      '2023-11-05T06:00:00',
    ]));

  test.each([
    [['01/02/2020', '03/02/2020'], /line 2.*ambiguous.*dateFormat \(--date-format\) to dmy or mdy/],
    [['13/01/2020', '01/14/2020'], /line 3.*'13\/01\/2020' on line 2 fit no one order/],
    [['20/01/02', '20/01/03'], /year may come first/],
    [['01/10/2020', '01/11/2020', '01/12/2020', '13/01/2020', '14/01/2020'], /day and month swapped/],
    [['12/31/49', '1/3/50'], /line 3.*century.*--first-year/],
    [['20200113', '20200230'], /line 3, column Date must be a date/],
    [['1578873600000', '1578960000000', '1579046400000000'], /line 4.*milliseconds/],
    [['1.57887E+12'], /line 2, column Date must be a date/],
    [['2020-01-13 25:00'], /line 2, column Date must be a date/],
  ])('refuses %j', (cells, message) => expect(datesOf(cells)).toBeRefused('ERR_INVALID_VALUE', message));

  test('a live row for the last day does not turn days into bars', () =>
    expect(datesOf([`${A} 00:00`, `${B} 00:00`, `${C} 00:00`, `${C} 16:00`])).toBeRefused(
      'ERR_DUPLICATE_DATE',
      /lines 4 and 5/,
    ));

  test.each(['Pacific/Kiritimati', 'America/Los_Angeles'])(
    "the machine's zone, %s, and its locale change nothing",
    (TZ) => {
      const file = scratchFile('a.csv', column(['Jan 13 2020', '2020-01-14T23:00:00-05:00', '15 janv. 2020']));
      const script = `const { readTable, tableFrom } = require(${JSON.stringify(root)});
      const days = (date) => tableFrom([{ date, close: 1 }]).dates;
      readTable(process.argv[1]).then(({ dates }) => console.log([dates, days(new Date(2020, 0, 13)), days(new Date('${A}'))].join()));`;
      const env = { ...process.env, TZ, LC_ALL: 'tr_TR.UTF-8' };
      expect(execFileSync(process.execPath, ['-e', script, file], { env, encoding: 'utf8' })).toBe(
        `${[A, B, C, A, A]}\n`,
      );
    },
  );
});
