'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { runStudy } = require('..');
const { FAMILY_NAMES } = require('./support/package');
const { readText, scratch, scratchFile } = require('./support/files');
const { plant, studyOf, toCsv, withPrices, workingDays } = require('./support/synthetic');

const table = plant('linear', 300);
const study = studyOf(table, ['zero', 'ar']);
const [exercise] = study.exercises;
const withPrice = (at, value) => [withPrices(table, (price, row) => (row === at ? value : price))];

test.each([
  ['log-return', Math.log(1.25)],
  ['pct-change', 0.25],
  ['difference', 2],
  ['level', 10],
])('transform %s, by hand; profit comes from the price all the same', async (transform, actual) => {
  const prices = { dates: workingDays(3), columns: { P: [4, 8, 10] } };
  const { forecasts, runs } = await runStudy(studyOf(prices, ['naive'], { train: 1, validate: 0, test: 1, transform }));
  expect(forecasts[0].actual).toBe(actual);
  // Under level, repeating the last value forecasts no change.
  expect(runs[0].trading.annualisedReturn).toBe(transform === 'level' ? 0 : 252 * 0.25);
});

test('a date without a value is skipped with a note, and the next return spans it', async () => {
  const { forecasts, notes } = await runStudy({ ...study, data: withPrice(298, NaN), models: ['zero'] });
  expect(forecasts).toHaveLength(29);
  expect(forecasts.at(-1).actual).toBe(Math.log(table.columns.P[299] / table.columns.P[297]));
  expect(notes).toEqual(['P: skipped 1 date without a value.']);
});

test('notes tell of dropped training rows, of data that ends early and of a series that is no price', async () => {
  const exercises = [{ ...exercise, train: 205, test: [exercise.test[0], '2030-01-01'] }];
  const { notes, runs, forecasts } = await runStudy({
    ...study,
    exercises,
    data: withPrice(100, -1),
    transform: 'difference',
  });
  expect(notes).toEqual([
    expect.stringMatching(/^Warning: P is -1 on .* bad tick/),
    `P, exercise E: The data ends on ${table.dates[299]}, before 2030-01-01.`,
    `P, exercise E: Not traded, because a price must be above 0. P on ${table.dates[100]} is -1.`,
    'P, exercise E: ar drops its first 16 training rows, whose lags lie before the data.',
  ]);
  expect([runs[0].trading, forecasts[0].position]).toEqual([null, null]);
});

test('rows come in the order of the study, from several files, each target with its own cost', async () => {
  const other = scratchFile('other.csv', toCsv({ dates: table.dates, columns: { Q: table.columns.P } }));
  const { runs } = await runStudy({
    ...study,
    data: [table, other],
    targets: ['Q', 'P'],
    seeds: [5, 2],
    trading: { costPerSide: { P: 0.001, Q: 0.002 } },
  });
  expect(runs.map(({ target, model, seed }) => `${target} ${model} ${seed}`).join()).toBe(
    'Q zero 5,Q zero 2,Q ar 5,Q ar 2,P zero 5,P zero 2,P ar 5,P ar 2',
  );
  expect(runs[2].trading.annualisedCost).toBe(2 * runs[6].trading.annualisedCost);
});

test('the resolved study runs again to the same result', async () => {
  const first = await runStudy({ ...study, models: ['sma', 'rg-svr'], trading: {} }, { quick: true });
  const again = await runStudy({ ...first.study, data: [table] });
  expect(first.study.models[1]).toMatchObject({ population: 12, retuneEvery: 130 });
  expect([again.runs, again.study]).toEqual([first.runs, first.study]);
});

test('progress starts at 0, never falls and ends at 1', async () => {
  const seen = [];
  await runStudy(
    { ...study, models: ['zero', { model: 'rg-svr', population: 4, generations: 5 }] },
    { onProgress: (progress) => seen.push(progress) },
  );
  const fractions = seen.map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(seen[0]).toMatchObject({ completed: 0, total: 4, fraction: 0, remainingSeconds: null });
  expect(seen.at(-1)).toMatchObject({ completed: 4, fraction: 1, remainingSeconds: 0 });
});

test('an abort rejects and writes nothing', async () => {
  const out = scratch();
  const models = [{ model: 'rg-svr', generations: 1e9, patience: 1e9, settleWithin: 0 }];
  await expect(runStudy({ ...study, models }, { out, signal: AbortSignal.timeout(100) })).rejects.toMatchObject({
    name: 'AbortError',
  });
  expect(fs.readdirSync(out)).toEqual([]);
});

describe('the results folder', () => {
  test('holds every number in full, and quotes awkward labels', async () => {
    const out = path.join(scratch(), 'new/folder');
    const { forecasts, trades, ledger, ...summary } = await runStudy(
      { ...study, models: [{ model: 'ar', label: 'a, "b"' }] },
      { out },
    );
    const [header, first] = readText(out, 'forecasts.csv').split('\n');
    const { date, forecast, actual, position } = forecasts[0];
    expect(header).toBe('date,target,exercise,model,seed,forecast,actual,position,variance');
    expect(first).toBe(`${date},P,E,"a, ""b""",1,${forecast},${actual},${position},`);
    expect(readText(out, 'trades.csv').trim().split('\n')).toHaveLength(trades.length + 1);
    expect(readText(out, 'ledger.csv')).toContain(`,${ledger.at(-1).equity}\n`);
    expect(JSON.parse(readText(out, 'results.json'))).toEqual(summary);
    expect(fs.readdirSync(out)).toEqual(['forecasts.csv', 'ledger.csv', 'report.html', 'results.json', 'trades.csv']);
  });

  test("is rewritten by the same study, but keeps another's results unless told otherwise", async () => {
    const out = scratch();
    await runStudy(study, { out });
    await runStudy(study, { out });
    const stored = readText(out, 'forecasts.csv');
    await expect(runStudy({ ...study, seeds: [2] }, { out })).toBeRefused('ERR_OUTPUT_FOLDER', /with other seeds\./);
    await expect(runStudy({ ...study, data: withPrice(5, 1) }, { out })).toBeRefused(
      'ERR_OUTPUT_FOLDER',
      /with other data\./,
    );
    expect(readText(out, 'forecasts.csv')).toBe(stored);
    await runStudy({ ...study, seeds: [2] }, { out, overwrite: true });
    expect(readText(out, 'forecasts.csv')).not.toBe(stored);
  });

  test('is checked before the work starts', async () => {
    const onProgress = jest.fn();
    await expect(runStudy(study, { out: scratchFile('taken', ''), onProgress })).toBeRefused(
      'ERR_OUTPUT_FOLDER',
      /^Cannot write results/,
    );
    await expect(runStudy(study, { out: scratch({ 'trades.csv': 'mine' }), onProgress })).toBeRefused(
      'ERR_OUTPUT_FOLDER',
      /no readable results.json/,
    );
    expect(onProgress).not.toHaveBeenCalled();
  });
});

test.each([
  [
    { targets: undefined, target: ['P'] },
    'ERR_UNKNOWN_KEY',
    /^study has the unknown key "target". Did you mean "targets"/,
  ],
  [{ trading: { costPerside: 1 } }, 'ERR_UNKNOWN_KEY', /^study.trading has .* Did you mean "costPerSide"/],
  [{ pool: { arma: { r: 1 } } }, 'ERR_UNKNOWN_KEY', /^study.pool.arma has the unknown key "r"/],
  [
    { models: ['zero', { model: 'rg-svr', populaton: 4 }] },
    'ERR_UNKNOWN_KEY',
    /^study.models\[1\] .* Did you mean "population"/,
  ],
  [{ models: ['rgsvr'] }, 'ERR_UNKNOWN_NAME', /^study.models\[0\] .* Did you mean "rg-svr"/],
  [
    { models: [{ model: 'rg-svr', mutation: 2 }] },
    'ERR_INVALID_VALUE',
    /^study.models\[0\].mutation must be a number from 0 to 1, got 2/,
  ],
  [{ models: [{ model: 'rg-svr', fitness: 'toString' }] }, 'ERR_INVALID_VALUE', /fitness must be a function or one of/],
  [{ models: [{ model: 'ar', p: [3, 1] }] }, 'ERR_INVALID_VALUE', /^study.models\[0\].p must be a pair/],
  [{ models: ['ar', 'ar'] }, 'ERR_DUPLICATE_NAME', /Give one of them a label/],
  [{ models: [] }, 'ERR_INVALID_VALUE', /^study.models must not be empty/],
  [
    {
      pool: Object.fromEntries(FAMILY_NAMES.map((name) => [name, false])),
    },
    'ERR_INVALID_VALUE',
    /^study.pool must keep/,
  ],
  [{ seeds: [1.5] }, 'ERR_INVALID_VALUE', /^study.seeds\[0\] must be a whole number/],
  [{ data: undefined }, 'ERR_INVALID_VALUE', /^study.data is missing/],
  [{ targets: ['p'] }, 'ERR_UNKNOWN_NAME', /Did you mean "P"/],
  [{ data: [table, table] }, 'ERR_DUPLICATE_NAME', /both have a series named P/],
  [
    { data: withPrice(7, 0), trading: {} },
    'ERR_INVALID_VALUE',
    /P on 2001-01-10 must be above 0 under transform log-return, got 0/,
  ],
  [{ data: withPrice(7, -2), transform: 'log-return' }, 'ERR_INVALID_VALUE', /P on 2001-01-10 must be above 0/],
  [{ data: withPrice(7, 0), transform: 'pct-change' }, 'ERR_INVALID_VALUE', /P on 2001-01-10 must be other than 0/],
  [{ data: withPrice(7, 1e200), transform: 'level' }, 'ERR_INVALID_VALUE', /P on 2001-01-10 must be such that/],
  [{ data: withPrice(7, null) }, 'ERR_INVALID_VALUE', /^study.data\[0\].columns.P row 7 .* got null/],
  [{ data: { ...table, dates: table.dates.toReversed() } }, 'ERR_INVALID_VALUE', /dates row 1 must be later/],
  [{ data: { ...table, columns: { P: [1] } } }, 'ERR_LENGTH_MISMATCH', /1 value for 300 dates/],
  [{ data: withPrice(280, -1), transform: 'level', trading: {} }, 'ERR_INVALID_VALUE', /above 0 to be traded/],
  [{ trading: { costPerSide: { Q: 0 } } }, 'ERR_INVALID_VALUE', /^P, exercise E: .* no cost for this target/],
  [{ trading: false, models: ['rg-svr'] }, 'ERR_INVALID_VALUE', /scored by trading return/],
  [
    { exercises: [{ ...exercise, test: ['2001-13-01', '2002-01-01'] }] },
    'ERR_INVALID_VALUE',
    /^study.exercises\[0\].test\[0\] must be a date/,
  ],
  [{ exercises: [{ ...exercise, test: ['2030-01-01', '2031-01-01'] }] }, 'ERR_TOO_FEW_ROWS', /no rows from 2030-01-01/],
  [
    { exercises: [{ ...exercise, train: 30 }] },
    'ERR_TOO_FEW_ROWS',
    /ar needs 42 training rows after 20 rows of lags, and has 30/,
  ],
  [
    { exercises: [{ ...exercise, validate: 0 }], models: ['rg-svr'] },
    'ERR_TOO_FEW_ROWS',
    /needs validate to be at least 2/,
  ],
])('refuses a bad study %#', (change, code, message) =>
  expect(runStudy({ ...study, ...change })).toBeRefused(code, message),
);
