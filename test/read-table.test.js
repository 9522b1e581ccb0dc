'use strict';
const path = require('node:path');
const fc = require('fast-check');
const { zipSync } = require('fflate');
const { readTable } = require('..');
const { scratch, scratchFile, testWithShared } = require('./support/files');
const { toCsv, workingDays } = require('./support/synthetic');

const ECB_STYLE = 'Date,AAA,BBB,\n2020-01-06,1.25,N/A,\n2020-01-03,1.5,120,\n2020-01-02,1.75,121.5,\n';
const ECB_TABLE = {
  dates: ['2020-01-02', '2020-01-03', '2020-01-06'],
  columns: { AAA: [1.75, 1.5, 1.25], BBB: [121.5, 120, NaN] },
};
const zipOf = (files, level = 6) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Uint8Array.from(Buffer.from(text))])),
      { level },
    ),
  );

async function read(content) {
  const table = await readTable(scratchFile('rates.csv', content));
  return {
    ...table,
    columns: Object.fromEntries(Object.entries(table.columns).map(([name, values]) => [name, [...values]])),
  };
}

test.each([
  ['as published', ECB_STYLE],
  ['zipped', zipOf({ 'hist.csv': ECB_STYLE, 'readme.txt': '', '__MACOSX/._hist.csv': '' })],
  ['with CRLF and a byte-order mark', `\ufeff${ECB_STYLE.replaceAll('\n', '\r\n')}`],
  ['with CR alone', ECB_STYLE.replaceAll('\n', '\r')],
  ['in UTF-16', Buffer.from(`\ufeff${ECB_STYLE}`, 'utf16le')],
  ['with spaces and blank lines', ECB_STYLE.replaceAll(',', ', ').replaceAll('\n', '\n\n')],
  ['with quotes and no last newline', ECB_STYLE.replace(/[^,\n]+/g, '"$&"').trim()],
  ['with named months', ECB_STYLE.replace(/2020-01-0(\d)/g, '$1 January 2020')],
  ['with times of day', ECB_STYLE.replace(/2020-01-0\d/g, '$& 00:00:00')],
  ['plain, shuffled, dates last', 'AAA,BBB,date\n1.5,120,2020-01-03\n1.25,,2020-01-06\n1.75,1.215e2,2020-01-02\n'],
])("reads the ECB's layout %s", async (_, content) =>
  expect(await read(content)).toEqual({ ...ECB_TABLE, notes: expect.any(Array) }),
);

test('says what it left out', async () => {
  expect(await read('Date,Market,,P\n2020-01-02,X,0,1\n2020-01-02,X,0,1\n')).toEqual({
    dates: ['2020-01-02'],
    columns: { P: [1] },
    notes: [
      'Left out column 3, which has no header.',
      'Left out column Market, which holds text.',
      'Left out 1 repeated row: line 3.',
    ],
  });
});

test.each([
  [
    ['13/01/2020', '02/03/2020'],
    ['2020-01-13', '2020-03-02'],
  ],
  [
    ['1/13/2020', '2/3/2020'],
    ['2020-01-13', '2020-02-03'],
  ],
  [
    ['12/1/2019', '1/1/2020', '2/1/2020'],
    ['2019-12-01', '2020-01-01', '2020-02-01'],
  ],
  [
    ['1.12.2019', '1.2.2020'],
    ['2019-12-01', '2020-02-01'],
  ],
])('the whole column decides the order of day and month: %j', async (cells, dates) => {
  expect((await read(toCsv({ dates: cells, columns: { P: cells.map(() => 1) } }))).dates).toEqual(dates);
});

test("reads FRED-MD's layout", async () => {
  expect(await read('sasdate,A,B\r\nTransform:,5,2\r\n12/1/1959,1,\r\n1/1/1960,2,3\r\n,,\r\n')).toEqual({
    dates: ['1959-12-01', '1960-01-01'],
    columns: { A: [1, 2], B: [NaN, 3] },
    notes: [
      "Left out line 2 under the header: 'Transform: 5 2'.",
      expect.stringMatching(/month first/),
      expect.stringMatching(/set codes .* to fred-md/),
    ],
  });
});

test('a header may be any word', async () => {
  expect(
    Object.keys((await readTable(scratchFile('odd.csv', 'Date,__proto__,constructor\n2020-01-02,1,2\n'))).columns),
  ).toEqual(['__proto__', 'constructor']);
});

test('every number comes back exactly', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(
        fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
        { minLength: 1 },
      ),
      async (P) => {
        expect((await read(toCsv({ dates: workingDays(P.length), columns: { P } }))).columns.P).toEqual(P);
      },
    ),
  ));

const damaged = zipOf({ 'hist.csv': ECB_STYLE }, 0);
damaged.write('9', damaged.indexOf('1.25'));

test.each([
  ['an empty file', '', 'ERR_BAD_FILE', /rates.csv is empty/],
  ['a header alone', 'Date,P\n', 'ERR_TOO_FEW_ROWS', /header but no rows/],
  ['a repeated header', 'Date,P,P\n2020-01-02,1,2\n', 'ERR_DUPLICATE_NAME', /line 1 has 'P' twice/],
  [
    'a short row',
    'Date,P,Q\n2020-01-02,1,2\n\n2020-01-03,1\n',
    'ERR_LENGTH_MISMATCH',
    /line 4 has 2 cells, but the header has 3/,
  ],
  ['a long row', 'Date,P,\n2020-01-02,1,234.5\n', 'ERR_LENGTH_MISMATCH', /line 2 has 3 cells, but the header has 2/],
  ['an impossible date', 'Date,P\n2021-02-29,1\n', 'ERR_INVALID_VALUE', /line 2, column Date must be a date/],
  ['an ambiguous date', 'Date,P\n01/02/2020,1\n', 'ERR_INVALID_VALUE', /line 2, column Date .* got '01\/02\/2020'/],
  [
    'two values for a date',
    'Date,P\n2020-01-02,1\n2020-01-02,2\n',
    'ERR_DUPLICATE_DATE',
    /lines 2 and 3: 2020-01-02 .* P '1' and '2'/,
  ],
  ...['1.2.3', '0x10', '1e999', 'inf', '1O.5', '12 34', '1,23,4', '1.5M', '--1', 'ABC 1', '1.5*', '####'].map(
    (cell) => [
      cell,
      `Date,P\n2020-01-02,1\n2020-01-03,"${cell}"\n`,
      'ERR_INVALID_VALUE',
      /line 3, column P must be a finite number/,
    ],
  ),
  ['an open quote', 'Date,P\n2020-01-02,"1\n', 'ERR_BAD_FILE', /not valid CSV/],
  ['binary data', Buffer.from([1, 0, 2, 0]), 'ERR_BAD_FILE', /binary data/],
  ['a cut zip', zipOf({ 'hist.csv': ECB_STYLE }).subarray(0, 60), 'ERR_BAD_FILE', /^Cannot unzip/],
  ['a damaged zip', damaged, 'ERR_BAD_FILE', /checksum failed/],
  ['a zip of two tables', zipOf({ 'a.csv': ECB_STYLE, 'b.csv': ECB_STYLE }), 'ERR_BAD_FILE', /holds a.csv, b.csv/],
])('refuses %s', (_, content, code, message) => expect(read(content)).toBeRefused(code, message));

test('refuses what is no file', async () => {
  await expect(readTable(path.join(scratch(), 'none.csv'))).toBeRefused(
    'ERR_BAD_FILE',
    /none.csv: there is no such file/,
  );
  await expect(readTable(scratch())).toBeRefused('ERR_BAD_FILE', /it is a folder/);
  await expect(readTable(3)).toBeRefused('ERR_INVALID_VALUE', /^path must be/);
});

testWithShared("reads the ECB's own history", 'data/ecb/eurofxref-hist.csv', async (file) => {
  const { dates, columns } = await readTable(file);
  expect([dates[0], columns.USD[0], columns.JPY[0], columns.GBP[0]]).toEqual(['1999-01-04', 1.1789, 133.73, 0.7111]);
  expect(dates.filter((date) => date >= '2010-05-03' && date <= '2012-04-30')).toHaveLength(516);
});
