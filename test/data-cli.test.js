'use strict';
// The commands that read and fetch data, and what a study makes of the tables.
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { zipSync } = require('fflate');
const { parse } = require('yaml');
const { runStudy } = require('..');
const { krillcast, readText, root, scratch, scratchFile } = require('./support/files');
const { alignedValues } = require('./support/aligned');
const { download, downloadsFor, rowsPerYear } = require('./support/internals');
const { plant, toCsv } = require('./support/synthetic');
const { lines } = require('./support/tables');

describe('inspect', () => {
  const file = scratchFile('a.csv', lines('Date;Close;Adj Close', '02/01/2020;2,5;', '03/01/2020;3,5;1,75'));

  test('names the flag that settles a doubt, and then describes the file', () => {
    expect(krillcast(['inspect', file])).toMatchObject({ status: 2, stderr: expect.stringContaining('--date-format') });
    expect(JSON.parse(krillcast(['inspect', file, '--json', '--date-format', 'dmy']).stdout)).toEqual({
      rows: 2,
      from: '2020-01-02',
      to: '2020-01-03',
      defaultColumn: 'Adj Close',
      columns: [
        { name: 'Close', count: 2, first: 2.5, last: 3.5 },
        { name: 'Adj Close', count: 1, first: 1.75, last: 1.75 },
      ],
      notes: [/semicolons/, /decimal comma/, /the adjusted close/].map((note) => expect.stringMatching(note)),
    });
    expect(krillcast(['inspect', file, '--date-format', 'mdy', '--column', 'close']).stdout).toMatch(
      /2 rows, 2020-02-01 to 2020-03-01. The default column is Close.\n[^]*\nAdj Close +1 +1.75 +1.75\n[^]*Note: /,
    );
  });

  test("describes LIBSVM's format too", () =>
    expect(JSON.parse(krillcast(['inspect', scratchFile('a', '1 2:5\n3 1:4\n'), '--json']).stdout)).toMatchObject({
      rows: 2,
      from: null,
      columns: [
        { name: 'y', last: 3 },
        { first: 0, last: 4 },
        { first: 5, last: 0 },
      ],
    }));
});

test("compare reads the reader's dialects", () => {
  const file = scratchFile(
    'a.csv',
    lines('Forecasts', 'Date;actual;A', '13.01.2020;0,5;0,25', '14.01.2020;-0,5;0,5', 'Made by us'),
  );
  const { comparisons } = JSON.parse(krillcast(['compare', file, '--json']).stdout);
  expect(comparisons[0].models).toMatchObject([{ model: 'A', accuracy: { mae: 0.625 } }]);
});

describe('a start without a study', () => {
  const { dates, columns } = plant('linear', 101);

  test('says what it picked, and saves a study that gives the same forecasts', () => {
    const file = scratchFile(
      'ABC.csv',
      toCsv({ dates, columns: { Volume: dates.map(() => 9), Close: columns.P } }).replaceAll(',', ';'),
    );
    const first = krillcast(['run', '--data', file, '--decimal', '.']);
    expect(first.stdout).toMatch(
      /Target: ABC \(column Close\), forecasting its log return[^]*55 rows to train, 20 to validate[^]*Saved the study/,
    );
    const saved = path.join(first.cwd, 'results/ABC/study.yaml');
    expect(parse(readText(saved))).toMatchObject({
      data: [{ decimal: '.' }],
      models: expect.arrayContaining(['auto']),
      exercises: [{ test: [dates[81], dates[100]] }],
    });
    const again = krillcast(['run', saved, '--out', 'out']);
    expect(readText(again.cwd, 'out/forecasts.csv')).toBe(readText(first.cwd, 'results/ABC/forecasts.csv'));
  });

  test('fits the target that is asked for, and keeps an edited study', () => {
    const spread = dates.map((_, t) => (t < 50 ? '' : Math.sin(t / 9)));
    const out = scratch({ 'study.yaml': 'mine' });
    const file = scratchFile('a.csv', toCsv({ dates, columns: { P: columns.P, spread } }));
    expect(
      krillcast(['run', '--data', file, '--set', 'targets=spread', '--set', 'models=[zero]', '--out', out]).status,
    ).toBe(0);
    expect(readText(out, 'study.yaml')).toBe('mine');
    expect(parse(readText(out, 'study-2.yaml'))).toMatchObject({
      transform: 'difference',
      trading: false,
      exercises: [{ validate: 10 }],
    });
  });

  test('refuses too few rows', () =>
    expect(krillcast(['run', '--data', scratchFile('a.csv', 'Date,P\n2020-01-02,1\n')])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/1 value of P, and a study needs more than 40/),
    }));
});

describe('a study', () => {
  const forecastsOf = async (data, targets, test) =>
    (
      await runStudy({
        data,
        targets,
        transform: 'level',
        exercises: [{ name: 'E', train: 1, validate: 0, test }],
        models: ['naive'],
      })
    ).forecasts.map(({ date, target, forecast, actual }) => [date, target, forecast, actual]);
  const LAST = '2020-01-15';

  test('names the instruments of long form, and takes read options', async () => {
    const rows = [13, 14, 15].flatMap((day) => [
      `2020-01-${day},X,${4 * day},${2 * day},${day}`,
      `2020-01-${day},Y,9,8,8`,
    ]);
    const file = scratchFile('long.csv', lines('date,symbol,high,close,adj close', ...rows));
    expect(await forecastsOf(file, ['X', 'X.high'], [LAST, LAST])).toEqual([
      [LAST, 'X', 14, 15],
      [LAST, 'X.high', 28, 30],
    ]);
    expect(await forecastsOf({ file, column: 'X.close' }, ['X'], [LAST, LAST])).toEqual([[LAST, 'X', 28, 30]]);
  });

  test('runs on intraday bars, where a date covers its whole day', async () => {
    const file = scratchFile(
      'BTC.csv',
      lines('time,close', ...[0, 1, 2, 3, 4].map((bar) => `${1578960000 + 43_200 * bar},${bar + 1}`)),
    );
    expect(await forecastsOf(file, ['BTC'], [LAST, LAST])).toEqual([
      [`${LAST}T00:00:00`, 'BTC', 2, 3],
      [`${LAST}T12:00:00`, 'BTC', 3, 4],
    ]);
  });

  test('knows a daily value or a longer bar only once it has ended', () => {
    const series = (...dates) => ({ name: 'P', dates, levels: Float64Array.from(dates.keys()) });
    const target = series(
      ...['13T22', '13T23', '14T00', '14T01', '14T02', '14T03'].map((hour) => `2020-01-${hour}:00:00`),
    );
    const aligned = (input) => alignedValues(input, target, 'level', 0);
    expect(aligned(series('2020-01-13', '2020-01-14'))).toEqual([NaN, 0, 0, 0, 0]);
    expect(aligned(series(...target.dates.filter((_, row) => row % 2 === 0)))).toEqual([0, 0, 1, 1, 2]);
  });

  test("counts a year's bars", () => {
    const bars = (days) => days.flatMap((day) => ['10', '11', '12'].map((hour) => `2020-01-${day}T${hour}:00:00`));
    expect(rowsPerYear(bars([13, 14, 15, 16, 17])).rows).toBe(3 * 252);
    expect(rowsPerYear(bars([13, 14, 15, 16, 17, 18, 19])).rows).toBe(3 * 365);
  });
});

describe('fetch', () => {
  const CSV = 'Date,USD\n2020-01-13,1.5\n';
  const requests = [];
  let answers = [];
  const server = http.createServer((request, response) => {
    requests.push(request.url);
    answers.shift()(response);
  });
  const send = (body) => (response) => response.end(body);
  const fail = (status) => (response) => response.writeHead(status, { 'retry-after': '0.01' }).end();
  const base = () => `http://127.0.0.1:${server.address().port}`;
  function fetchInto(cwd, args, ...planned) {
    [answers, requests.length] = [planned, 0];
    const command = [path.join(root, 'dist/cli/main.js'), 'fetch', ...args, '--base-url', base()];
    return new Promise((resolve) =>
      execFile(process.execPath, command, { cwd }, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, stdout, stderr }),
      ),
    );
  }
  beforeAll(() => new Promise((resolve) => server.listen(0, '127.0.0.1', resolve)));
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });

  test("knows the publishers' addresses", () =>
    expect([...downloadsFor('ecb', []), ...downloadsFor('fred', ['dexuseu'])].map(({ url }) => url.href)).toEqual([
      'https://www.ecb.europa.eu/stats/eurofxref/eurofxref-hist.zip',
      'https://fred.stlouisfed.org/graph/fredgraph.csv?id=DEXUSEU',
    ]));

  test('unpacks the rates of the ECB, after a busy server and a cut answer', async () => {
    const [cwd, zip] = [scratch(), zipSync({ 'hist.csv': Uint8Array.from(Buffer.from(CSV)) })];
    const cut = (response) => response.writeHead(200, { 'content-length': 99 }).write('PK', () => response.destroy());
    expect(await fetchInto(cwd, ['ecb'], fail(503), cut, send(zip))).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/1 row/),
    });
    expect([requests.length, fs.readdirSync(cwd), readText(cwd, 'eurofxref-hist.csv')]).toEqual([
      3,
      ['eurofxref-hist.csv'],
      CSV,
    ]);
  });

  test('writes a file for each series, and an error page replaces none', async () => {
    const cwd = scratch({ 'B.csv': 'old' });
    expect(await fetchInto(cwd, ['fred', 'A', 'B'], send(CSV), send('<html></html>'))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/sent no table/),
    });
    expect(requests).toEqual(['/graph/fredgraph.csv?id=A', '/graph/fredgraph.csv?id=B']);
    expect(fs.readdirSync(cwd).map((name) => readText(cwd, name))).toEqual([CSV, 'old']);
  });

  test("replaces an earlier download, and a user's own table only with --overwrite", async () => {
    const mine = 'Date,USD,mine\n2020-01-10,1.4,7\n';
    const cwd = scratch({ 'A.csv': 'Date,USD\n2020-01-10,1.4\n', 'B.csv': mine });
    expect((await fetchInto(cwd, ['fred', 'A', 'B'], send(CSV), send(CSV))).stderr).toMatch(/B.csv.*--overwrite/);
    expect([readText(cwd, 'A.csv'), readText(cwd, 'B.csv')]).toEqual([CSV, mine]);
    await fetchInto(cwd, ['fred', 'B', '--overwrite'], send(CSV));
    expect(readText(cwd, 'B.csv')).toBe(CSV);
  });

  test('gives up on a silent server, and at once on an unknown series', async () => {
    const get = () => download(new URL(base()), { timeoutSeconds: 0.3, retries: 1 });
    answers = [() => {}, (response) => response.write('Date')];
    await expect(get()).rejects.toThrow(/Cannot download .*Body Timeout/);
    answers = [fail(404)];
    await expect(download(new URL(base()), { timeoutSeconds: 60, retries: 1 })).toBeRefused(
      'ERR_UNKNOWN_NAME',
      /HTTP 404/,
    );
  });

  test.each([
    ['fred', ['../x'], undefined, 'ERR_INVALID_VALUE', /letters, digits/],
    ['fred', [], undefined, 'ERR_INVALID_VALUE', /needs a series/],
    ['ebc', [], undefined, 'ERR_UNKNOWN_NAME', /Did you mean "ecb"/],
    ['ecb', [], 'file:///x', 'ERR_INVALID_VALUE', /http or https/],
  ])('refuses %s %j %s', (publisher, series, address, code, message) =>
    expect(() => downloadsFor(publisher, series, address)).toBeRefused(code, message),
  );
});
