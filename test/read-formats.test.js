'use strict';
// The formats beside separated text, and the limits.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { gzipSync } = require('node:zlib');
const arrow = require('apache-arrow');
const { unzipSync, zipSync } = require('fflate');
const { fitSvr, readLibsvm, readTable, tableFrom } = require('..');
const { scratchFile } = require('./support/files');
const { contentOf, lines, parquetOf, readContent, workbookOf } = require('./support/tables');

const [A, B] = ['2020-01-13', '2020-01-14'];
const TABLE = { dates: [A, B], USD: [1.125, 1.25], JPY: [120, NaN] };
const CSV = lines('Date,USD,JPY', `${A},1.125,120`, `${B},1.25,`);
const read = async (content, options) => contentOf(await readContent(content, options));
const zipOf = (files) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Uint8Array.from(Buffer.from(content))])),
    ),
  );

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  ['UTF-16 with a mark', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16 with a mark', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('reads %s', async (_, encode) => {
  for (const name of ['Größe', 'm²', 'São Paulo'])
    expect(await read(encode(lines(`Date;${name}`, `${A};1`)))).toEqual({ dates: [A], [name]: [1] });
});

describe('archives', () => {
  test.each([
    ['gzip', gzipSync(CSV)],
    ['gzip in a zip', zipOf({ 'data/rates.txt.gz': gzipSync(CSV), 'README.md': 'x' })],
  ])('reads %s', async (_, content) => expect(await read(content)).toEqual(TABLE));

  test('entry picks a file of a zip', async () =>
    expect(await read(zipOf({ 'a.csv': 'x', 'in/b.csv': CSV }), { entry: 'b.csv' })).toEqual(TABLE));

  test('takes any kind of buffer', async () => {
    const bytes = Uint8Array.from(Buffer.from(`xx${CSV}`));
    for (const input of [bytes.subarray(2), bytes.slice(2).buffer])
      expect(contentOf(await readTable(input))).toEqual(TABLE);
  });
});

const SHAPES = [
  [
    'records',
    [
      { date: A, USD: 1.125, JPY: 120 },
      { date: B, USD: '1.25', JPY: null },
    ],
  ],
  [
    'rows',
    [
      ['Date', 'USD', 'JPY'],
      [A, 1.125, 120],
      [B, 1.25, null],
    ],
  ],
  ['columns', { date: [A, B], USD: [1.125, 1.25], JPY: [120, null] }],
  ['a table', { dates: [A, B], columns: { USD: [1.125, 1.25], JPY: [120, null] }, notes: ['a'] }],
  ['dates as keys', { base: 'EUR', rates: { [B]: { USD: 1.25 }, [A]: { USD: 1.125, JPY: 120 } } }],
  ["pandas's default", { USD: { 1578873600000: 1.125, 1578960000000: 1.25 }, JPY: { 1578873600000: 120 } }],
  ["pandas's default with row numbers", { Date: { 0: A, 1: B }, USD: { 0: 1.125, 1: 1.25 }, JPY: { 0: 120, 1: null } }],
  [
    "pandas's split",
    {
      columns: ['USD', 'JPY'],
      index: [1578873600000, 1578960000000],
      data: [
        [1.125, 120],
        [1.25, null],
      ],
    },
  ],
  [
    'wrapped values',
    {
      terms: { url: 'x' },
      observations: [
        { d: A, USD: { v: '1.125' }, JPY: { v: '120' } },
        { d: B, USD: { v: '1.25' } },
      ],
    },
  ],
  [
    'a chart',
    {
      chart: {
        result: [
          {
            meta: { ranges: ['1d'] },
            timestamp: [1578925800, 1579012200],
            indicators: { quote: [{ USD: [1.125, 1.25], JPY: [120, null] }] },
          },
        ],
      },
    },
  ],
];

describe('JSON', () => {
  test.each(SHAPES)('reads %s', async (_, value) => expect(await read(JSON.stringify(value, null, 1))).toEqual(TABLE));

  test("reads a record a line, and Python's NaN", async () =>
    expect(await read(lines(`{"date":"${A}","USD":1.125,"JPY":120}`, `{"date":"${B}","USD":1.25,"JPY":NaN}`))).toEqual(
      TABLE,
    ));

  test('reads SDMX', async () => {
    const values = (...ids) => ids.map((id) => ({ id }));
    const series = { '0:0': { observations: { 0: [1.125, 0], 1: [1.25, 0] } }, '0:1': { observations: { 0: [120] } } };
    const dimensions = {
      series: [
        { id: 'FREQ', values: values('D') },
        { id: 'CURRENCY', values: values('USD', 'JPY') },
      ],
      observation: [{ id: 'TIME_PERIOD', values: values(A, B) }],
    };
    expect(await read(JSON.stringify({ dataSets: [{ series }], structure: { dimensions } }))).toEqual(TABLE);
  });

  test('entry picks one of several tables', async () => {
    const text = JSON.stringify({ prices: [[1578873600000, 5]], volumes: [[1578873600000, 7]] });
    await expect(read(text)).toBeRefused('ERR_BAD_FILE', /several tables: prices, volumes. Set entry/);
    expect(await read(text, { entry: 'volumes' })).toEqual({ dates: [A], value: [7] });
  });

  test.each([
    [`[{"date":"${A}","P":1},`, 'ERR_BAD_FILE', /not valid JSON/],
    [`{"${A}":1,"${A}":2}`, 'ERR_DUPLICATE_DATE', /key '2020-01-13' twice/],
    [`[{"date":"${A}","P":1},{"date":"${B}","P":"1x"}]`, 'ERR_INVALID_VALUE', /row 1, column P/],
    [`[{"date":"${A}","P":1},{"P":2}]`, 'ERR_INVALID_VALUE', /row 1, column date must be a date/],
  ])('refuses %s', (text, code, message) => expect(read(text)).toBeRefused(code, message));
});

describe('XML', () => {
  const SERIES = [
    [
      'USD',
      [
        [A, 1.125],
        [B, 1.25],
      ],
    ],
    ['JPY', [[A, 120]]],
  ];
  const sdmx = (
    write,
  ) => `<?xml version="1.0"?><m:Data xmlns:m="m" xmlns:g="g"><m:Header><m:Prepared>2024-05-06</m:Prepared></m:Header>
    <m:DataSet>${SERIES.map(write).join('')}</m:DataSet></m:Data>`;
  const CUBES = `<g:Envelope xmlns:g="g"><g:Sender><g:name>A bank</g:name></g:Sender><Cube><Cube time='${B}'><Cube currency='USD' rate='1.25'/></Cube>
    <Cube time="${A}"><Cube currency="USD" rate="1.125"/><Cube currency="JPY" rate="120"/></Cube></Cube></g:Envelope>`;

  test.each([
    ['cubes', CUBES],
    [
      'specific SDMX',
      sdmx(
        ([id, rows]) =>
          `<Series FREQ="D" CURRENCY="${id}" DECIMALS="4">${rows.map(([date, value]) => `<Obs TIME_PERIOD="${date}" OBS_VALUE="${value}"/>`).join('')}</Series>`,
      ),
    ],
    [
      'generic SDMX',
      sdmx(
        ([
          id,
          rows,
        ]) => `<g:Series><g:SeriesKey><g:Value id="FREQ" value="D"/><g:Value id="CURRENCY" value="${id}"/></g:SeriesKey>
        ${rows.map(([date, value]) => `<g:Obs><g:ObsDimension value="${date}"/><g:ObsValue value="${value}"/><g:Attributes><g:Value id="OBS_STATUS" value="A"/></g:Attributes></g:Obs>`).join('')}</g:Series>`,
      ),
    ],
    [
      'records',
      `<data count="2"><row><Date>${A}</Date><USD>1.125</USD><JPY>120</JPY></row><row><Date>${B}</Date><USD>1.25</USD><JPY/></row></data>`,
    ],
  ])('reads %s', async (_, text) => expect(await read(text)).toEqual(TABLE));

  test('refuses a file that is cut short, and entities', async () => {
    await expect(read(CUBES.slice(0, CUBES.indexOf('<Cube currency="JPY"')))).toBeRefused(
      'ERR_BAD_FILE',
      /not valid XML/,
    );
    await expect(read('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')).toBeRefused('ERR_BAD_FILE', /entities/);
  });
});

describe('xlsx', () => {
  const day = (text) => ({ value: new Date(text), type: Date, format: 'dd/mm/yyyy hh:mm' });

  test('reads the first sheet that has dates, or the one that is asked for', async () => {
    const workbook = await workbookOf({
      About: [['Rates of 2020']],
      Rates: [['Title'], [], ['Date', 'USD', 'JPY'], [day(A), 1.125, 120], [day(B), 1.25, null]],
      Bars: [
        ['Time', 'P'],
        [day(`${A}T09:31Z`), 1],
        [day(`${A}T09:32Z`), 2],
      ],
    });
    expect(await read(workbook)).toEqual(TABLE);
    expect((await readContent(workbook)).notes[0]).toMatch(/Read the sheet Rates/);
    expect(await read(workbook, { sheet: 3 })).toEqual({ dates: [`${A}T09:31:00`, `${A}T09:32:00`], P: [1, 2] });
    await expect(read(workbook, { sheet: 'Rate' })).toBeRefused('ERR_UNKNOWN_NAME', /Did you mean "Rates"/);
  });

  test('refuses a far cell that would fill the memory', async () => {
    const parts = unzipSync(
      Uint8Array.from(
        await workbookOf({
          Rates: [
            ['Date', 'P'],
            [A, 1],
          ],
        }),
      ),
    );
    const sheet = 'xl/worksheets/sheet1.xml';
    const far = Buffer.from(parts[sheet]).toString().replace('r="B2"', 'r="XFD1048576"');
    await expect(read(zipOf({ ...parts, [sheet]: far }))).toBeRefused('ERR_TOO_LARGE', /cells/);
  });
});

describe('Parquet', () => {
  const columns = `[
      { name: 'Date', type: 'TIMESTAMP', data: [new Date('${A}'), new Date('${B}')] },
      { name: 'ticker', type: 'STRING', data: ['X', 'X'] },
      { name: 'USD', type: 'DOUBLE', data: [1.125, 1.25] },
      { name: 'JPY', type: 'INT64', data: [120n, null] }]`;
  const file = parquetOf(columns, 1);

  test('reads times, text, doubles, longs and nulls', async () => {
    const table = await readContent(file);
    expect([table.ticker, contentOf(table)]).toEqual(['X', TABLE]);
  });

  test('refuses a file that is cut short', () =>
    expect(read(file.subarray(0, -9))).toBeRefused('ERR_BAD_FILE', /not valid Parquet/));
});

describe('tableFrom', () => {
  const vectors = (Date) =>
    new arrow.Table({
      Date,
      USD: arrow.vectorFromArray([1.125, 1.25]),
      JPY: arrow.vectorFromArray([120n, null], new arrow.Int64()),
    });

  test.each([
    ...SHAPES,
    [
      'typed arrays',
      {
        time: BigInt64Array.of(1578873600n, 1578960000n),
        USD: Float32Array.of(1.125, 1.25),
        JPY: Float64Array.of(120, NaN),
      },
    ],
    [
      'bars with Dates',
      [
        { time: new Date(B), USD: 1.25 },
        { time: new Date(A), USD: 1.125, JPY: 120 },
      ],
    ],
    ['Arrow with dates', vectors(arrow.vectorFromArray([new Date(A), new Date(B)], new arrow.DateDay()))],
    [
      'Arrow with a zone',
      vectors(
        arrow.vectorFromArray(
          [A, B].map((date) => Date.parse(`${date}T00:00+09:00`)),
          new arrow.TimestampMillisecond('Asia/Tokyo'),
        ),
      ),
    ],
  ])('takes %s', (_, data) => expect(contentOf(tableFrom(data))).toEqual(TABLE));

  test("takes Arrow's decimals", () => {
    const P = arrow.makeVector(
      arrow.makeData({ type: new arrow.Decimal(2, 9, 128), length: 1, data: Uint32Array.of(12345, 0, 0, 0) }),
    );
    expect(contentOf(tableFrom(new arrow.Table({ date: arrow.vectorFromArray([A]), P })))).toEqual({
      dates: [A],
      P: [123.45],
    });
  });

  const loop = { date: A };
  loop.self = loop;
  test.each([
    [null, 'ERR_INVALID_VALUE', /^data must be/],
    [[], 'ERR_BAD_FILE', /holds no table/],
    [{ date: [A, B], P: [1] }, 'ERR_LENGTH_MISMATCH', /P has 1 value for 2 dates/],
    [{ dates: [A, B], columns: { P: [1] } }, 'ERR_LENGTH_MISMATCH', /P has 1 value for 2 dates/],
    [{ date: [A, B], P: [1, Infinity] }, 'ERR_INVALID_VALUE', /data row 1, column P/],
    [[{ date: A, P: 1 }, null], 'ERR_INVALID_VALUE', /data row 1 must be an object/],
    [[{ date: new Date(NaN), P: 1 }], 'ERR_INVALID_VALUE', /row 0, column date must be a date/],
    [[loop], 'ERR_TOO_LARGE', /nesting/],
    [loop, 'ERR_TOO_LARGE', /nesting/],
  ])('refuses case %#', (data, code, message) => expect(() => tableFrom(data)).toBeRefused(code, message));
});

describe('readLibsvm', () => {
  test('fills in the features that are left out, for fitSvr', async () => {
    const { x, y } = await readLibsvm(gzipSync('# two rows\n+1 1:0.5 3:-2 \r\n\n-1.5 qid:7 2:1e1 # a remark'));
    expect([x.rows, x.columns, [...x.data], [...y]]).toEqual([2, 3, [0.5, 0, -2, 0, 10, 0], [1, -1.5]]);
    expect((await fitSvr(x, y, { type: 'epsilon', epsilon: 0.1, C: 100 })).predict(x)).toBeNear([0.9, -1.4], 1e-3);
    expect([...(await readLibsvm(Buffer.from('1 0:5'), { columns: 2 })).x.data]).toEqual([5, 0]);
  });

  test.each([
    ['1 1:1\n1 2:x', 'ERR_INVALID_VALUE', /line 2: a feature must be index:number/],
    ['1 2:1 2:3', 'ERR_INVALID_VALUE', /line 1: an index must be above/],
    ['1 2000000000:1', 'ERR_TOO_LARGE', /limit is 1000000/],
    ['1 1000000:1\n'.repeat(100), 'ERR_TOO_LARGE', /dense matrix/],
  ])('refuses case %#', (text, code, message) => expect(readLibsvm(Buffer.from(text))).toBeRefused(code, message));
});

describe('limits', () => {
  // Deflate packs 1,032 to 1 at most, so only a large file can state a huge size.
  const noise = createHash('shake128', { outputLength: 300_000 }).digest();
  function withStatedSize(size) {
    const zip = zipOf({ 'a.csv': noise });
    zip.writeUInt32LE(size, zip.lastIndexOf('PK\x01\x02') + 24);
    return zip;
  }
  const sparse = lines('date,symbol,P', ...Array.from({ length: 9000 }, (_, i) => `${1578873600 + 60 * i},S${i},1`));

  test.each([
    ['columns', `Date${',P'.repeat(20_000)}\n`, 'ERR_TOO_LARGE', /more than 20000 columns/],
    ['cells of long form', sparse, 'ERR_TOO_LARGE', /more than 67108864 cells/],
    ['nesting in JSON', '['.repeat(1e5), 'ERR_TOO_LARGE', /more than 64 levels/],
    ['nesting in XML', `<?xml version="1.0"?>${'<a>'.repeat(1e5)}`, 'ERR_TOO_LARGE', /more than 64 levels/],
    ['nested archives', gzipSync(gzipSync(gzipSync(gzipSync(CSV)))), 'ERR_TOO_LARGE', /more than 3 archives/],
    [
      'the unpacked size of gzip',
      Buffer.concat(Array(257).fill(gzipSync(Buffer.alloc(2 ** 20)))),
      'ERR_TOO_LARGE',
      /256 MB when unpacked/,
    ],
    ['the unpacked size of a zip', withStatedSize(2 ** 28 + 1), 'ERR_BAD_FILE', /larger than 256 MB/],
    ['a zip that understates its size', withStatedSize(9), 'ERR_BAD_FILE', /more than its stated size/],
  ])('on %s', (_, content, code, message) => expect(readContent(content)).toBeRefused(code, message));

  test('on the size of a file', async () => {
    const file = scratchFile('large.csv', CSV);
    fs.truncateSync(file, 2 ** 28 + 1);
    await expect(readTable(file)).toBeRefused('ERR_BAD_FILE', /larger than 256 MB/);
  });
});
