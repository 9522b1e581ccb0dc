'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { runStudy } = require('..');
const { studyFile, UNITS } = require('./support/batch');
const { krillcast, scratch } = require('./support/files');
const { plant, studyOf, toCsv } = require('./support/synthetic');

const table = plant('linear', 300);
const { P } = table.columns;
const study = studyOf(table, ['zero']);
const listed = ({ runs }, key) => [...new Set(runs.map((run) => run[key]))];

test('a sweep of settings, exercises and seeds equals the study written out', async () => {
  const [exercise] = study.exercises;
  const swept = await runStudy({
    ...study,
    exercises: [{ ...exercise, sweep: { train: [100, 150] } }],
    models: [{ model: 'ar', sweep: { p: [1, [1, 3]], criterion: ['aic', 'bic'] } }],
    seeds: { from: 4, to: 5 },
  });
  const models = [
    { model: 'ar', label: 'ar p=1 criterion=aic', p: 1 },
    { model: 'ar', label: 'ar p=1 criterion=bic', p: 1, criterion: 'bic' },
    { model: 'ar', label: 'ar p=[1 3] criterion=aic', p: [1, 3] },
    { model: 'ar', label: 'ar p=[1 3] criterion=bic', p: [1, 3], criterion: 'bic' },
  ];
  const exercises = [100, 150].map((train) => ({ ...exercise, name: `E train=${train}`, train }));
  expect(swept).toEqual(await runStudy({ ...study, exercises, models, seeds: [4, 5] }));
});

test('a glob of targets keeps the order of the data, leaves out short series, and yields to an exact name', async () => {
  const late = P.map((price, row) => (row < 270 ? NaN : price));
  const data = {
    dates: table.dates,
    columns: { 'EUR/USD': P, GBP: P, 'EUR/NEW': late, 'EUR/JPY': P, 'EUR/NEG': P.map((price) => -price), 'G*': P },
  };
  const result = await runStudy({ ...study, data, transform: 'log-return', targets: ['EUR/JPY', 'EUR*', 'G*'] });
  expect(listed(result, 'target')).toEqual(['EUR/JPY', 'EUR/USD', 'G*']);
  expect(result.study.targets).toEqual(listed(result, 'target'));
  expect(result.notes.join()).toMatch(/Left out EUR\/NEW. EUR\/NEW, exercise E: train \+ validate is 210 rows/);
  await expect(runStudy({ ...study, data, targets: ['*NEW'] })).toBeRefused('ERR_TOO_FEW_ROWS', /^EUR\/NEW/);
});

test('globs of files and targets give the instruments, and not their fields', async () => {
  const bars = toCsv({ dates: table.dates, columns: { Open: P, High: P, Low: P, Close: P } });
  const folder = path.join(scratch(), 'odd [1] (name)');
  fs.cpSync(scratch({ 'BBB.csv': bars, 'AAA.csv': bars, 'notes.txt': '', 'EMPTY.csv': 'Date,Close\n' }), folder, {
    recursive: true,
  });
  const run = (targets) => runStudy({ ...study, data: path.join(folder, '*.csv'), targets });
  expect(listed(await run(['*']), 'target')).toEqual(['AAA', 'BBB']);
  expect(krillcast(['run', '--data', path.join(folder, 'B*.csv'), '--quick']).stdout).toContain('Target: BBB');
  expect(listed(await run(['*.high']), 'target')).toEqual(['AAA.high', 'BBB.high']);
});

test.each([
  [{ targets: ['Q*'] }, 'ERR_UNKNOWN_NAME', /no series matches "Q\*"/],
  [{ data: 'nowhere/*.csv' }, 'ERR_BAD_FILE', /no file matches nowhere/],
  [{ seeds: { from: 2, to: 1 } }, 'ERR_INVALID_VALUE', /^study.seeds must be a range/],
  [{ seeds: { from: 1, to: 1e15 } }, 'ERR_INVALID_VALUE', /^study.seeds must be a range/],
  [{ seeds: { from: 1, to: 1e6 }, models: ['zero', 'ar'] }, 'ERR_TOO_LARGE', /2000000 combinations/],
  [{ models: [{ model: 'ar', sweep: { p: 3 } }] }, 'ERR_INVALID_VALUE', /^study.models\[0\].sweep.p must be a list/],
  [{ models: [{ model: 'ar', sweep: { q: [3] } }] }, 'ERR_UNKNOWN_KEY', /^study.models\[0\] has the unknown key "q"/],
  [{ models: [{ model: 'ar', sweep: { p: [1, 1] } }] }, 'ERR_DUPLICATE_NAME', /ar p=1/],
  [{ models: [{ model: 'arma', sweep: { p: P, q: P } }] }, 'ERR_TOO_LARGE', /90000 combinations/],
])('refuses a bad sweep %#', (change, code, message) =>
  expect(runStudy({ ...study, ...change })).toBeRefused(code, message),
);

test('--dry-run counts the units, estimates the time and writes nothing', () => {
  const { status, stdout, cwd } = krillcast(['run', studyFile({ nullTest: 19 }), '--dry-run', '--threads', '2']);
  expect(status).toBe(0);
  expect(stdout).toContain(`${20 * UNITS} units: 1 target, 1 exercise, 2 models, 6 seeds, and 19 resamples`);
  expect(stdout).toMatch(/rg-svr +│ +1200 │[^]*Estimated time: about \d+\w.* on 2 threads/);
  expect(fs.readdirSync(cwd)).toEqual([]);
});
