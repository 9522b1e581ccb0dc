'use strict';
// Globs among a model's columns, and FRED-MD's codes.
const { fitForecaster, loadForecaster, readTable, runStudy } = require('..');
const { krillcast, scratchFile } = require('./support/files');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { plant, studyOf, toCsv, workingDays } = require('./support/synthetic');
const { lines } = require('./support/tables');

const ROWS = 300;
const priceOf = (seed) => plant('none', ROWS, seed).columns.P;
const table = {
  dates: workingDays(ROWS),
  columns: {
    P: priceOf(1),
    A1: priceOf(2),
    A2: priceOf(3),
    Late: priceOf(4).map((price, row) => (row < 65 ? NaN : price)),
    Spread: priceOf(5).map((price) => price - 500),
    Empty: Array(ROWS).fill(NaN),
  },
};
const withColumn = (name, change) => ({
  ...table,
  columns: { ...table.columns, [name]: table.columns[name].map(change) },
});

const svr = (columns, more) => ({
  model: 'nu-svr-grid',
  gridSize: 2,
  retuneEvery: 15,
  inputs: { columns, lags: 2 },
  ...more,
});
const run = (entry, data = table, settings) => runStudy(studyOf(data, [entry], settings));
const columnsIn = ({ inputs }) => [...new Set(inputs.map((name) => name.replace(/\[.*/, '')))];

const TIMING_NOTE = expect.stringMatching(/^A value of A1, .* counts as known on its date/);

describe('a glob', () => {
  test.each([
    ['an SVR', (columns) => [svr(columns)]],
    ['k-NN', (columns) => [{ model: 'knn', lags: 1, columns }]],
    ['auto', (columns) => [{ model: 'auto', generations: 1, columns }]],
    ['the pool', (columns) => [{ model: 'best-rmse' }, table, { pool: { knn: { lags: 1, columns } } }]],
  ])('gives %s the columns that it matches', async (_, argumentsFor) => {
    const [matched, named] = [await run(...argumentsFor(['A*'])), await run(...argumentsFor(['A1', 'A2']))];
    expect([matched.forecasts, matched.runs]).toEqual([named.forecasts, named.runs]);
  });

  test('names what it leaves out, costs no training rows, and takes a late column once it covers a window', async () => {
    const { notes, runs, forecasts } = await run(svr(['*']));
    expect(notes).toEqual([
      TIMING_NOTE,
      expect.stringMatching(/^P, exercise E: nu-svr-grid leaves out the columns that start too late.*: Late, Empty\.$/),
      expect.stringMatching(/leaves out the columns that cannot take the transform: Spread\./),
    ]);
    expect(runs[0].windows.map(columnsIn)).toEqual([
      ['P', 'A1', 'A2'],
      ['P', 'A1', 'A2', 'Late'],
    ]);
    expect(forecasts.slice(0, 15)).toEqual((await run(svr(['P', 'A1', 'A2']))).forecasts.slice(0, 15));
  });

  test('yields to a column that is named with its own transform', async () => {
    const { notes, runs } = await run(svr(['{A1,Spread}', { column: 'Spread', transform: 'difference' }, 'A?']));
    expect([notes, runs[0].windows[0].inputs.slice(0, 4)]).toEqual([
      [TIMING_NOTE],
      ['A1[t-1]', 'Spread[t-1]', 'A2[t-1]', 'A1[t-2]'],
    ]);
  });

  test('keeps a column that is one row late, and names it for the row that it costs', async () => {
    const { notes, runs } = await run(
      svr(['A*']),
      withColumn('A2', (price, row) => (row === 0 ? NaN : price)),
      { train: 209 },
    );
    expect(notes).toEqual([
      TIMING_NOTE,
      'P, exercise E: nu-svr-grid drops its first 3 training rows, for which A2 is not yet known.',
    ]);
    expect(columnsIn(runs[0].windows[0])).toEqual(['A1', 'A2']);
  });

  test('does not look ahead to see whether a column can take the transform', async () => {
    const [original, altered] = [
      await run(svr(['A*'])),
      await run(
        svr(['A*']),
        withColumn('A2', (price, row) => (row < 280 ? price : -price)),
      ),
    ];
    expect(outputsOf(altered.forecasts).slice(0, 11)).toEqual(outputsOf(original.forecasts).slice(0, 11));
    expect(altered.notes).toEqual([
      TIMING_NOTE,
      expect.stringMatching(/Some test rows of A2 cannot take the transform/),
    ]);
    expect(altered.runs[0].windows.map(columnsIn)).toEqual([['A1', 'A2'], ['A1']]);
  });

  test('must match, unless it is optional or the name of a column', async () => {
    await expect(run(svr(['B*']))).toBeRefused('ERR_UNKNOWN_NAME', /^study.models\[0\]: no series matches "B\*"/);
    expect((await run(svr([{ column: 'B*', optional: true }]))).notes).toEqual([
      'The data has no B*, so the models go without it.',
    ]);
    const odd = { ...table, columns: { ...table.columns, 'A[12]': priceOf(6) } };
    expect((await run(svr(['A[12]']), odd)).runs[0].windows[0].inputs).toEqual(['A[12][t-1]', 'A[12][t-2]']);
  });

  test.each([svr(['*']), { model: 'auto', generations: 1, retuneEvery: 15, columns: ['*'] }])(
    'stands for the same columns in a saved forecaster of $model as in the backtest',
    async (entry) => {
      const range = { 'P.close': table.columns.P, 'P.high': priceOf(7), 'P.low': priceOf(8) };
      const [own, others] = [
        { P: table.columns.P, ...range },
        { ...table.columns, P: undefined },
      ];
      delete others.P;
      const sources = [own, others].map((columns) => ({ dates: table.dates, columns }));
      const study = { ...studyOf(table, [entry]), data: sources };
      const forecaster = await fitForecaster({ ...study, data: sources.map((source) => firstRows(source, 270)) });
      const bars = barsOf({ ...table, columns: { ...own, ...others } }, 270);
      const reload = (live, bar) => (bar % 10 === 2 ? loadForecaster(JSON.stringify(live)) : live);
      expect(await walkLive(forecaster, bars, reload)).toEqual(outputsOf((await runStudy(study)).forecasts));
    },
  );

  test('passes the audit, and takes part in a null test', () => {
    const study = { ...studyOf(table, [svr(['*'])], { nullTest: 19 }), data: scratchFile('panel.csv', toCsv(table)) };
    const file = scratchFile('study.json', JSON.stringify(study));
    expect([krillcast(['audit', file]).status, krillcast(['run', file]).status]).toEqual([0, 0]);
  });
});

describe("FRED-MD's codes", () => {
  const fileWith = (codes, values = [1, 2, 8, 16]) =>
    Buffer.from(
      lines(
        `sasdate,${codes.map((_, i) => `S${i + 1}`)}`,
        `Transform:,${codes}`,
        ...values.map((value, month) => `${month + 1}/1/2000,${codes.map(() => value)}`),
      ),
    );
  const read = (file) => readTable(file, { codes: 'fred-md', dateFormat: 'mdy' });

  test('each gives what it does by hand', async () => {
    const { columns, notes } = await read(fileWith([1, 2, 3, 4, 5, 6, 7]));
    const inOctaves = (name) => Array.from(columns[name], (value) => Math.round((1e9 * value) / Math.LN2) / 1e9);
    expect([
      ...['S1', 'S2', 'S3', 'S7'].map((name) => [...columns[name]]),
      ...['S4', 'S5', 'S6'].map(inOctaves),
    ]).toEqual([
      [1, 2, 8, 16],
      [NaN, 1, 6, 8],
      [NaN, NaN, 5, 2],
      [NaN, NaN, 2, -2],
      [0, 1, 3, 4],
      [NaN, 1, 2, 1],
      [NaN, NaN, 1, -1],
    ]);
    expect(notes).toContainEqual(expect.stringMatching(/transformed by its code on line 2/));
    expect(notes).not.toContainEqual(expect.stringMatching(/Left out/));
  });

  test('are applied only on request', async () => {
    const { columns, notes } = await readTable(fileWith([5, 2]), { dateFormat: 'mdy' });
    expect([[...columns.S1], notes.at(-1)]).toEqual([
      [1, 2, 8, 16],
      expect.stringMatching(/set codes \(--codes\) to fred-md/),
    ]);
  });

  test('leave a value missing that has no logarithm', async () => {
    const { columns, notes } = await read(fileWith([4, 2], [1, 0, -1, 1]));
    expect([...columns.S1]).toEqual([0, NaN, NaN, 0]);
    expect(notes).toContain("Values that their column's code cannot take are missing in S1.");
  });

  test('must be there, and be known', async () => {
    await expect(read(fileWith([1, 8]))).toBeRefused('ERR_INVALID_VALUE', /line 2, column S2: the code must be/);
    await expect(read(Buffer.from(toCsv(table)))).toBeRefused(
      'ERR_BAD_FILE',
      /needs a row that starts with "Transform:"/,
    );
  });
});
