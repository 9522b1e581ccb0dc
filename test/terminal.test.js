'use strict';
// Escape codes in a file's headers and a study's labels must not reach the terminal.
const path = require('node:path');
const { krillcast, scratch } = require('./support/files');
const { plant, studyOf, toCsv } = require('./support/synthetic');

const [TARGET, LABEL] = ['P\x1b[31m\x9b2J', 'mine\x1b]0;title\x07'];
const { dates, columns } = plant('linear', 300);
const table = { dates, columns: { [TARGET]: columns.P } };
const study = { ...studyOf(table, [{ model: 'ar', label: LABEL }]), data: 'prices.csv', targets: [TARGET] };
const folder = scratch({ 'prices.csv': toCsv(table), 'study.json': JSON.stringify(study) });
const [prices, file, out] = ['prices.csv', 'study.json', 'out'].map((name) => path.join(folder, name));

function printedBy(args) {
  const { status, stdout, stderr } = krillcast(args);
  expect([status, (stdout + stderr).match(/[^\P{Cc}\n]/gu)]).toEqual([0, null]);
  return stdout;
}

beforeAll(() => krillcast(['run', file, '--out', out]));

describe.each([
  ['run', [file, '--out', out]],
  ['forecast', [out, '--data', prices]],
  ['compare', [path.join(out, 'forecasts.csv')]],
])('%s', (command, args) => {
  test('prints a space for each', () => expect(printedBy([command, ...args])).toContain('mine ]0;title '));
  test('escapes them in JSON', () =>
    expect(JSON.stringify(JSON.parse(printedBy([command, ...args, '--json'])))).toContain(JSON.stringify(TARGET)));
});

test('so do a dry run and the audit', () => {
  expect(printedBy(['run', file, '--dry-run'])).toMatch(/unit/);
  expect(printedBy(['audit', file])).toContain('mine ]0;title ');
});

test('many targets are summed up, and the progress goes on while they are analysed', () => {
  const walks = Array.from({ length: 30 }, (_, seed) => [`shop ${seed}`, plant('none', 80, seed).columns.P]);
  for (const [, values] of walks.slice(0, 20)) values[30] *= 3;
  const data = scratch({ 'shops.csv': toCsv({ dates: plant('none', 80).dates, columns: Object.fromEntries(walks) }) });
  const flags = ['--target', '*', '--model', 'zero', 'ar', '--threads', '1', '--progress', 'json'];
  const { stdout, stderr } = krillcast(['run', '--data', path.join(data, 'shops.csv'), ...flags]);
  expect(stdout.split('\n').length).toBeLessThan(45);
  expect(stdout).toMatch(/^30 targets, exercise latest\n[^]*│ zero +│ +1\.000 │/m);
  expect(stdout).toMatch(
    /shop 0 is .* bad tick\. The same kind of note holds for shop 1, shop 2, shop 3 and 16 more\./,
  );
  expect(stdout).toMatch(/^Verdicts on 30 targets: /m);
  const progress = stderr.trim().split('\n').map(JSON.parse);
  expect(progress.find(({ completed, total }) => completed === total).fraction).toBeLessThan(0.9);
  expect(progress.at(-1).fraction).toBe(1);
});
