'use strict';
// How the layout of separated text is read, and what is said of it.
const { workingDays } = require('./support/synthetic');
const { contentOf, lines, readContent } = require('./support/tables');

const [A, B, C] = ['2020-01-13', '2020-01-14', '2020-01-15'];
const read = async (content, options) => contentOf(await readContent(content, options));
const notesOf = async (content, options) => (await readContent(content, options)).notes.join('\n');

describe('layout', () => {
  test.each([
    [
      'a title and a footer',
      lines('Prices, daily', '', 'Date,P,Q', `${A},1,2`, `${B},3,4`, 'Total,4,6', 'Source: us'),
      /line 1 above[^]*2 lines below/,
    ],
    [
      'dated metadata',
      lines('Date,2024-05-06', '2024-05-06,,', 'Rows,2', 'Date,P,Q', `${A},1,2`, `${B},3,4`),
      /3 lines above/,
    ],
    ['units', lines('When,P,Q', 'units,USD,EUR', `${A},1,2`, `${B},3,4`), /line 2 under the header/],
    ['group names', lines(',Rates,', 'Date,P,Q', `${A},1,2`, `${B},3,4`), /line 1 above/],
    [
      'a blank corner over metadata',
      lines(';P;Q', ';Long name;Other', 'Decimals;4;4', `${A};1;2`, `${B};3;4`),
      /2 lines under/,
    ],
    [
      'sections',
      lines('"SERIES"', '"id","label"', '"P","a, b"', '', '"DATA"', '"date","P","Q"', `${A},1,2`, `${B},3,4`),
      /4 lines above/,
    ],
    ['an index', lines(',Date,P,Q', `0,${A},1,2`, `1,${B},3,4`), /column 1, which has no header/],
    ['a named index', lines('Unnamed: 0,Date,P,Q', `40000,${A},1,2`, `40001,${B},3,4`), /counts the rows/],
    ["R's row names", lines('"Date" "P" "Q"', `"1" ${A} 1 2`, `"2" ${B} 3 4`), /spaces/],
    ['aligned columns', lines('Date         P    Q', `${A}   1    2`, `${B}   3    4  `), /spaces/],
    ['bars', lines('Date|P|Q', `${A}|1|2`, `${B}|3|4`), /bars/],
    ["Excel's hint", lines('sep=^', 'Date^P^Q', `${A}^1^2`, `${B}^3^4`), /empty row/],
    ['a semicolon in a remark', lines('Date,P,Q,Why', `${A},1,2,a;b`, `${B},3,4,c;d`), /column Why/],
    ['a remark of two lines', lines('Date,P,Q,Why', `${A},1,2,"a\n""b"""`, `${B},3,4,c`), /column Why/],
    ['comments', lines('# Date,P,Q', `${A},1,2`, '# moved, 2020', `${B},3,4`), /line 3 as comment/],
    [
      'two files joined',
      lines('Date,P,Q', `${A},1,2`, '\ufeffDate,P,Q', `${A},1.0,2`, `${B},3,4`),
      /repeat of the header[^]*1 repeated row: line 4/,
    ],
    ['a live quote on top', lines('date,P,Q', '16:00,3.1,4.1', `${B},3,4`, `${A},1,2`), /line 2 under[^]*newest first/],
    ['lines saved as cells', lines('"Date,P,Q";', `"${A},1,2";`, `${B},3,4;`), /split again/],
    ['a title with a date word', lines('The month, 202301', ',P,Q', `${A},1,2`, `${B},3,4`), /line 1 above/],
    [
      'a series that one ticker changes',
      lines('Date,Symbol,Series,P,Q', `${A},X,EQ,1,2`, `${B},X,BE,3,4`),
      /column Series/,
    ],
    ['a second date', lines('Updated,Date,P,Q', `2024-05-06,${A},1,2`, `2024-05-06,${B},3,4`), /column Updated/],
    ['the date in three columns', lines('Jahr,Monat,Tag,P,Q', '2020,1,13,1,2', '2020,1,14,3,4'), /together/],
    [
      'UTF-16 without a mark',
      Buffer.from(lines('Date\tP\tQ', `${A}\t1\t2`, `${B}\t3\t4`), 'utf16le').swap16(),
      /utf-16-be/,
    ],
  ])('reads past %s, and says so', async (_, content, note) => {
    expect(await read(content)).toEqual({ dates: [A, B], P: [1, 3], Q: [2, 4] });
    expect(await notesOf(content)).toMatch(note);
  });

  test('a row may be longer than 65,535 characters', async () =>
    expect(await read(lines('Date,Why,P', `${A},a,1`, `${B},${'b'.repeat(70_000)},2`, `${C},c,3`))).toEqual({
      dates: [A, B, C],
      P: [1, 2, 3],
    }));

  test('a plain file has no notes', async () =>
    expect(await notesOf(lines('Date,P', `${A},1.5`, `${B},1.6`))).toBe(''));

  test.each([
    [lines(`${A},1`, `${B},2`), { value: [1, 2] }],
    [lines('My prices', `${A},1,5`, `${B},2,6`), { column2: [1, 2], column3: [5, 6] }],
    [
      lines(`${A},2,4,1,3,9`, `${B},3,5,2,4,8`),
      { open: [2, 3], high: [4, 5], low: [1, 2], close: [3, 4], volume: [9, 8] },
    ],
    [lines(`${A},1,4,2,3`, `${B},2,5,3,4`), { low: [1, 2], high: [4, 5], open: [2, 3], close: [3, 4] }],
    [lines('Maturity,1,5', `${A},1,2`, `${B},3,4`), { 1: [1, 3], 5: [2, 4] }],
    [lines('"X.Open" "X.Close"', `"${A}" 1 2`, `"${B}" 3 4`), { 'X.Open': [1, 3], 'X.Close': [2, 4] }],
  ])('names the columns of %j', async (content, columns) =>
    expect(await read(content)).toEqual({ dates: [A, B], ...columns }),
  );

  test('a row of tickers names one instrument, or the columns of several', async () => {
    const one = await readContent(lines('Price,Close,Open', 'Ticker,X,X', 'Date,,', `${A},1,2`));
    expect([one.ticker, contentOf(one)]).toEqual(['X', { dates: [A], Close: [1], Open: [2] }]);
    const both = { dates: [A], 'X.Close': [1], 'Y.Close': [2], 'X.Open': [3], 'Y.Open': [4] };
    expect(await read(lines('Price,Close,Close,Open,Open', 'Ticker,X,Y,X,Y', 'Date,,,,', `${A},1,2,3,4`))).toEqual(
      both,
    );
    expect(await read(lines(',X,,Y,', 'Date,Close,Open,Close,Open', `${A},1,3,2,4`))).toEqual(both);
  });

  test.each([
    [lines('date,code,v', `${A},EUR1,1`, `${A},USD1,2`, `${B},EUR1,3`, `${B},USD1,4`), { EUR1: [1, 3], USD1: [2, 4] }],
    [lines('date,symbol,close', `${A},X,1`, `${B},Y,2`), { X: [1, NaN], Y: [NaN, 2] }],
    [lines('date,land,v', `${A},DE,1`, `${A},FR,2`, `${B},DE,3`, `${B},FR,4`), { DE: [1, 3], FR: [2, 4] }],
    [
      lines('date,ticker,a,b', `${A},7203,1,2`, `${B},6758,3,4`),
      { '7203.a': [1, NaN], '7203.b': [2, NaN], '6758.a': [NaN, 3], '6758.b': [NaN, 4] },
    ],
    [lines('KEY,CURRENCY,TIME_PERIOD,OBS_VALUE,DECIMALS', `E.USD,USD,${A},1,4`, `E.USD,USD,${B},2,4`), { USD: [1, 2] }],
    [
      lines(
        'date,land,what,value',
        ...[A, B].flatMap((date, t) => ['DE,a', 'DE,b', 'FR,a', 'FR,b'].map((key, i) => `${date},${key},${4 * t + i}`)),
      ),
      { 'DE.a': [0, 4], 'DE.b': [1, 5], 'FR.a': [2, 6], 'FR.b': [3, 7] },
    ],
  ])('splits the long form %j', async (content, columns) =>
    expect(await read(content)).toEqual({ dates: [A, B], ...columns }),
  );

  test.each([
    [
      'a garbled first date',
      lines('Date,P', '2O20-01-10,1', `${A},2`),
      'ERR_INVALID_VALUE',
      /line 2, column Date must be a date/,
    ],
    [
      'a garbled last date',
      lines('Date,P', `${A},1`, '2020-01-1x,2'),
      'ERR_INVALID_VALUE',
      /line 3, column Date must be a date/,
    ],
    [
      'a garbled first date without a header',
      lines('2O20-01-10,1', `${A},2`),
      'ERR_INVALID_VALUE',
      /line 1, column 1 must be a date/,
    ],
    [
      'a date too wide for its cell',
      lines('Date,P', `${A},1`, '########,2', `${C},3`),
      'ERR_INVALID_VALUE',
      /line 3, column Date/,
    ],
    ['a broken last date', lines('Date,P', `${A},1`, '#REF!,2'), 'ERR_INVALID_VALUE', /line 3, column Date/],
    [
      'tables side by side',
      lines('Date,P,Date.1,Q', `${A},1,${B},2`),
      'ERR_INVALID_VALUE',
      /line 2 has different dates/,
    ],
    [
      'a garbled number beside several columns of dates',
      lines('Date,From,To,P', `${A},${B},${C},1`, `${B},${A},${C},1x`),
      'ERR_INVALID_VALUE',
      /line 3, column P must be a finite number/,
    ],
    [
      'a second table',
      lines('Date,P', `${A},1`, 'Yearly', '2020-01-01,5'),
      'ERR_LENGTH_MISMATCH',
      /line 3 .*--last-line/,
    ],
    [
      'a row without a date',
      lines('Date,P', `${A},1`, ',2', `${C},3`),
      'ERR_INVALID_VALUE',
      /line 3, column Date must be a date/,
    ],
    [
      'a month among days',
      lines('Date,P', `${A},1`, '2020-02,2'),
      'ERR_INVALID_VALUE',
      /line 3, column Date must be a date like/,
    ],
    [
      'an unreadable Date beside other dates',
      lines('Date,Seen,P', `x,${A},1`),
      'ERR_INVALID_VALUE',
      /line 2, column Date/,
    ],
    ['no dates', lines('Close,Volume', '43831,1', '43900,2'), 'ERR_INVALID_VALUE', /no column of dates.*--date-column/],
    ['bare decimal commas', lines('When,P', `${A},1,5`), 'ERR_LENGTH_MISMATCH', /line 2 has 3 cells.*needs quotes/],
    [
      'a clash beside a remark',
      lines('Date,P,Why', `${A},1,old`, `${A},2,new`, `${B},3,old`),
      'ERR_DUPLICATE_DATE',
      /lines 2 and 3/,
    ],
    [
      'a clash in one series',
      lines('date,symbol,P', `${A},X,1`, `${A},Y,1`, `${A},X,2`),
      'ERR_DUPLICATE_DATE',
      /lines 2 and 4: .* for X/,
    ],
    [
      'a row of no series',
      lines('date,symbol,P', `${A},X,1`, `${A},Y,1`, `${B},,2`),
      'ERR_INVALID_VALUE',
      /line 4, column symbol is empty/,
    ],
    [
      'a line number after a remark of two lines',
      lines('Date,P,Why', `${A},1,"a\r\nb"`, `${B},1x,c`),
      'ERR_INVALID_VALUE',
      /line 4, column P/,
    ],
    ['a web page', '<!DOCTYPE html><html></html>', 'ERR_BAD_FILE', /web page/],
    ["LIBSVM's format", '1 1:0.5 2:1\n', 'ERR_BAD_FILE', /readLibsvm/],
  ])('refuses %s', (_, content, code, message) => expect(readContent(content)).toBeRefused(code, message));
});

test.each([
  [{ encoding: 'windows-1250' }, Buffer.from(`Date,\xb3\n${A},1`, 'latin1'), { ł: [1] }],
  [{ separator: ':' }, `Date:P\n${A}:1`, { P: [1] }],
  [{ decimal: ',' }, `Date;P;Q\n${A};1,234;1.234`, { P: [1.234], Q: [1234] }],
  [{ missing: [-999, 'x'] }, `Date,P,Q\n${A},-999.0,x`, { P: [NaN], Q: [NaN] }],
  [{ header: 2 }, `Date,P\nDate,Q\n${A},1`, { Q: [1] }],
  [{ header: 0 }, `Prices, daily\n${A},1`, { value: [1] }],
  [{ names: ['d', 'bid', 'ask'] }, `Date,P,P\n${A},1,2`, { bid: [1], ask: [2] }],
  [{ firstLine: 3, lastLine: 3 }, `Date,P\n2020-01-1x,0\n${A},1\nYearly\n2020-01-01,5`, { P: [1] }],
  [{ dateColumn: 'paid' }, `Date,Paid,P\n${B},${A},1`, { P: [1] }],
  [{ dateColumn: 3 }, `P,Q,R\n1,2,43843`, { P: [1], Q: [2] }],
  [{ dateFormat: 'ymd' }, 'Date,P\n20/01/13,1', { P: [1] }],
  [{ dateFormat: 'ymd' }, 'Date,P\n200113,1', { P: [1] }],
  [{ dateFormat: 'mdy' }, 'Date,P\n1132020,1', { P: [1] }],
  [{ dateFormat: 'dmy' }, 'Date,P\n20200113,1', { P: [1] }],
  [{ dateFormat: 'excel-1904' }, 'Date,P\n42381,1', { P: [1] }],
  [{ firstYear: 1900 }, 'Date,P\n13-Jan-20,1', { dates: ['1920-01-13'], P: [1] }],
  [{ timeZone: 'Europe/Berlin' }, 'Date,P\n2020-01-12T23:00:00Z,1', { P: [1] }],
  [{ seriesColumn: 'permno' }, `Date,permno,P\n${A},7,1\n${A},8,2`, { 7: [1], 8: [2] }],
  [{ seriesColumn: 0 }, `Date,symbol,P\n${A},OLD,1\n${B},NEW,2`, { dates: [A, B], P: [1, 2] }],
  [{ only: ['Q'] }, `Date,P,Q\n${A},1.2.3,2`, { Q: [2] }],
  [{ fill: 'previous' }, `Date,P,Q\n${C},3,\n${B},,2\n${A},1,`, { dates: [A, B, C], P: [1, 1, 3], Q: [NaN, 2, 2] }],
])('%j overrides the guess', async (options, content, expected) =>
  expect(await read(content, options)).toEqual({ dates: [A], ...expected }),
);

test.each([
  [{ dateformat: 'dmy' }, 'ERR_UNKNOWN_KEY', /Did you mean "dateFormat"/],
  [{ fill: 'linear' }, 'ERR_INVALID_VALUE', /options.fill must be one of previous/],
  [{ timeZone: 'Mars/Base' }, 'ERR_INVALID_VALUE', /options.timeZone must be a time zone/],
  [{ column: 'Clse' }, 'ERR_UNKNOWN_NAME', /no column "Clse". Did you mean "Close"/],
  [{ decimal: ',' }, 'ERR_INVALID_VALUE', /line 2, column Close: '1.5' is no number with a decimal comma/],
  [{ names: ['a'] }, 'ERR_INVALID_VALUE', /must be 2 names/],
  [{ header: 9 }, 'ERR_INVALID_VALUE', /must be a line of/],
])('refuses the options %j', (options, code, message) =>
  expect(readContent(`Date,Close\n${A},1.5`, options)).toBeRefused(code, message),
);

describe('warnings', () => {
  const dates = workingDays(60);
  const warningsWith = async (change) => {
    const rows = dates.map((date, t) => `${date},${change(100 + Math.sin(t), t)}`);
    return (await readContent(lines('Date,P', ...rows), { fill: 'previous' })).notes.filter((note) =>
      note.startsWith('Warning:'),
    );
  };

  test.each([
    ['a split', (price, t) => (t < 30 ? price : price / 2), `on ${dates[30]}. That may be a split`],
    ['a bad tick', (price, t) => (t === 30 ? 0.92 * price : price), `on ${dates[30]}, between`],
    ['a price of 0', (price, t) => (t === 30 ? 0 : price), `is 0 on ${dates[30]}`],
    ['a gap, even if it is filled', (price, t) => (t > 20 && t < 35 ? '' : price), `from ${dates[20]} to ${dates[35]}`],
  ])('tell of %s', async (_, change, words) =>
    expect(await warningsWith(change)).toEqual([expect.stringContaining(words)]),
  );

  test('leave a wild series and a lasting fall alone', async () => {
    expect(await warningsWith((price, t) => price * (t % 2 ? 1.2 : 1))).toEqual([]);
    expect(await warningsWith((price, t) => (t < 30 ? price : 0.85 * price))).toEqual([]);
  });
});
