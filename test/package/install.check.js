'use strict';
// Installs the committed package elsewhere, as a user would. Slow, so `npm run test:package` runs it.
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { gzipSync } = require('node:zlib');
const { zipSync } = require('fflate');
const { readText, root, scratch } = require('../support/files');
const { lines, parquetOf, workbookOf } = require('../support/tables');
const { cloned, glibcOf, run } = require('./support');

jest.setTimeout(1_200_000);

const NO_COMPILER = { CC: 'false', CXX: 'false', MAKE: 'false' };
const STUDY = `{
  data: ['eurusd.csv'],
  targets: ['EURUSD'],
  exercises: [{ name: 'E', train: 200, validate: 100, test: ['2024-11-01', '2024-11-29'] }],
  models: ['zero', { model: 'rg-svr', population: 4, generations: 2, solver: 'libsvm' }],
}`;
const TYPED = `
  import { fitSvr, runStudy, type Study } from 'krillcast';
  const study: Study = ${STUDY};
  export const rmse: Promise<number | null> = runStudy(study).then(({ runs }) => runs[0].accuracy.rmse);
  // @ts-expect-error There is no such transform.
  void runStudy({ ...study, transform: 'logs' });
  // @ts-expect-error There is no such kernel.
  void fitSvr([[1]], [1], { kernel: 'cubic' });`;
/** A line goes on, and the study has 19 test days for each of two models. */
const USE = `(async () => {
  const { series } = await forecast(Array.from({ length: 40 }, (_, row) => 10 * row), { steps: 1 });
  console.log(Math.round(series[0].values[0] / 10), (await runStudy(${STUDY})).forecasts.length);
})();`;
const USED = '40 38\n';
const APP = {
  'package.json': '{ "private": true }',
  'eurusd.csv': readText(root, 'examples/eurusd.csv'),
  'required.cjs': `const { forecast, runStudy } = require('krillcast'); ${USE}`,
  'imported.mjs': `import { forecast, runStudy } from 'krillcast'; ${USE}`,
  'typed.cts': TYPED,
  'typed.mts': TYPED,
};
const TOOLS = {
  'npm-oldest': 'npm:npm@10.7.0', // That of Node 20.15.
  npm: 'latest',
  pnpm: 'latest',
  yarn: '1',
  '@yarnpkg/cli-dist': 'latest',
  vitest: 'latest',
};

const ownTool = (name) => path.join(root, 'node_modules/.bin', name);
const installedIn = (app) => path.join(app, 'node_modules/krillcast');
let clone, tarball, tools, settings, newNode, app;

/** Runs a package manager or a test runner. The latest of them need a later Node than we do. */
const runTool = (cwd, [script, ...args], env) =>
  run(cwd, newNode, [path.join(tools, 'node_modules', script), ...args], { ...settings, ...env });
const [NPM, PNPM, YARN] = ['npm/bin/npm-cli.js', 'pnpm/bin/pnpm.mjs', '@yarnpkg/cli-dist/bin/yarn.js'];

beforeAll(() => {
  clone = cloned();
  tarball = path.join(clone, run(clone, 'npm', ['pack', '--silent']).trim());

  tools = scratch({ 'package.json': JSON.stringify({ dependencies: TOOLS }) });
  run(tools, 'micromamba', [
    'create',
    '--quiet',
    '--yes',
    '--prefix',
    `${tools}/node`,
    '-c',
    'conda-forge',
    'nodejs=26',
  ]);
  newNode = path.join(tools, 'node/bin/node');
  fs.symlinkSync(newNode, path.join(tools, 'node/node'));
  const registry = run(root, 'npm', ['config', 'get', 'registry']).trim();
  const PATH = [path.join(tools, 'node'), process.env.PATH].join(path.delimiter);
  settings = { PATH, YARN_NPM_REGISTRY_SERVER: registry, YARN_ENABLE_TELEMETRY: '0', REGISTRY: registry };
  run(tools, 'npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], { PATH });

  app = scratch(APP);
  runTool(app, [NPM, 'install', tarball], NO_COMPILER);
});

describe('the tarball', () => {
  test('is well formed, with types, a command and the licences of what it carries', () => {
    run(root, ownTool('publint'), ['run', '--strict', tarball]);
    run(root, ownTool('attw'), [tarball]);
    const strictly = ['--noEmit', '--strict', '--module', 'node16', '--target', 'es2022'];
    expect(run(app, ownTool('tsc'), [...strictly, 'typed.cts', 'typed.mts'])).toBe('');
    const example = 'node_modules/krillcast/examples/eurusd.yaml';
    run(app, 'node_modules/.bin/krillcast', ['run', example, '--quick', '--out', 'out']);
    expect(JSON.parse(readText(app, 'out/results.json')).runs.slice(-2)).toMatchObject([
      { model: 'rg-svr', rows: 250 },
      { model: 'auto', rows: 250 },
    ]);
    expect(readText(installedIn(app), 'vendor/libsvm/COPYRIGHT')).toMatch(/Chih-Chung Chang and Chih-Jen Lin/);
    expect(readText(installedIn(app), 'dist/data/holiday-rules.LICENSE.txt')).toMatch(/^date-holidays .*CC-BY-SA/m);
  });

  test('runs with glibc 2.34, and on emulated CPUs that would fault on a wider instruction', () => {
    const setsOn = (cpu) => run(clone, 'qemu-x86_64', ['-cpu', cpu, process.execPath, 'scripts/check-binary.js']);
    expect(setsOn('Nehalem')).toBe('baseline\n');
    expect(setsOn('Haswell')).toBe('avx2 baseline\n');
    expect(glibcOf(installedIn(app), 'x64', '2.34')).toMatch(/^glibc 2\.\d+\n$/);
  });
});

describe('with no compiler, it installs and runs', () => {
  test('by the latest npm, for require and import, in this Node and the latest', () => {
    expect(readText(app, 'package-lock.json')).not.toContain('hasInstallScript');
    expect(run(app, 'node', ['imported.mjs'])).toBe(USED);
    expect(run(app, newNode, ['required.cjs'])).toBe(USED);
  });

  test.each([[[]], [['--ignore-scripts']]])('by the oldest npm %j', (flags) => {
    const own = scratch(APP);
    const npm = path.join(tools, 'node_modules/npm-oldest/bin/npm-cli.js');
    run(own, 'node', [npm, 'install', '--prefer-offline', '--no-audit', ...flags, tarball], NO_COMPILER);
    expect(run(own, 'node', ['required.cjs'])).toBe(USED);
  });

  test('by Yarn 1', () => {
    const own = scratch(APP);
    const flags = ['--registry', settings.REGISTRY, '--cache-folder', scratch()];
    runTool(own, ['yarn/bin/yarn.js', 'add', ...flags, tarball], NO_COMPILER);
    expect(run(own, 'node', ['required.cjs'])).toBe(USED);
  });

  test('by the latest Yarn, with no node_modules', () => {
    const own = scratch({ ...APP, 'yarn.lock': '' });
    const cache = { YARN_GLOBAL_FOLDER: scratch() };
    runTool(own, [YARN, 'add', `krillcast@file:${tarball}`], { ...NO_COMPILER, ...cache });
    expect(runTool(own, [YARN, 'node', 'required.cjs'], cache)).toBe(USED);
  });

  test('by pnpm, where the error names a command that compiles a missing binary', () => {
    const own = scratch(APP);
    runTool(own, [PNPM, 'add', '--store-dir', scratch(), tarball], NO_COMPILER);
    expect(run(own, 'node', ['required.cjs'])).toBe(USED);

    fs.rmSync(path.join(installedIn(own), 'prebuilds'), { recursive: true });
    expect(() => run(own, 'node', ['required.cjs'])).toThrow('"pnpm exec krillcast build"');
    const build = (env) => runTool(own, [PNPM, 'exec', 'krillcast', 'build'], env);
    expect(() => build(NO_COMPILER)).toThrow('The addon did not compile');
    build({ PATH: process.env.PATH });
    expect(run(own, 'node', ['required.cjs'])).toBe(USED);
    expect(fs.existsSync(path.join(installedIn(own), 'binding.gyp'))).toBe(false);
  });
});

test("it installs from git, by the README's command in the latest npm", () => {
  const [, command] = /^npm (install .*)GIT_URL/m.exec(readText(root, 'README.md'));
  const own = scratch(APP);
  runTool(own, [NPM, ...command.trim().split(' '), `git+${pathToFileURL(root)}`]);
  expect(run(own, 'node', ['required.cjs'])).toBe(USED);
});

describe("in a user's own tools", () => {
  const DATES = ['2020-01-13', '2020-01-14'];
  const RECORDS = DATES.map((date, row) => ({ date, Größe: row + 1.5 }));
  const CSV = lines('date,Größe', ...RECORDS.map((record) => Object.values(record).join()));
  const CHECKS = `
    for (const file of readdirSync('tables'))
      test(file, async () => {
        const { dates, columns } = await krillcast.readTable('tables/' + file);
        expect([dates, [...columns.Größe]]).toEqual([${JSON.stringify(DATES)}, [1.5, 2.5]]);
      });
    test('the sparse format', async () => expect([...(await krillcast.readLibsvm('rows.svm')).y]).toEqual([1, 2]));
    test('a study', async () => expect((await krillcast.runStudy(${STUDY})).forecasts).toHaveLength(38));
    test('the holidays of a lunar calendar', async () => {
      const dates = Array.from({ length: 770 }, (_, day) => new Date(Date.UTC(2022, 0, 1 + day)).toISOString().slice(0, 10));
      const echo = { name: 'echo', fit: ({ names }) => names.indexOf('holidays[t]'), predict: (at, row) => row[at] };
      const { forecasts } = await krillcast.runStudy({
        data: [{ dates, columns: { Y: dates.map((_, day) => day % 5) } }],
        ...{ targets: ['Y'], transform: 'level', models: [{ model: echo, holidays: 'CN' }] },
        exercises: [{ name: 'E', train: 100, validate: 0, test: ['2023-01-10', '2023-01-31'] }],
      });
      expect(forecasts.filter((row) => row.forecast).map((row) => row.date)).toContain('2023-01-22'); // The New Year.
    });`;
  let count;

  beforeAll(async () => {
    const cells = [Object.keys(RECORDS[0]), ...RECORDS.map(Object.values)];
    const columns = cells[0].map((name) => ({ name, data: RECORDS.map((record) => record[name]) }));
    const tables = {
      'a.csv': CSV,
      'latin.csv': Buffer.from(CSV, 'latin1'),
      'a.csv.gz': gzipSync(CSV),
      'a.zip': zipSync({ 'a.csv': Uint8Array.from(Buffer.from(CSV)) }),
      'a.json': JSON.stringify(RECORDS),
      'a.xml': `<rows>${RECORDS.map((own) => `<row><date>${own.date}</date><Größe>${own.Größe}</Größe></row>`).join('')}</rows>`,
      'a.xlsx': await workbookOf({ Sizes: cells }),
      'a.parquet': parquetOf(JSON.stringify(columns)),
    };
    count = Object.keys(tables).length + 3;
    fs.cpSync(scratch(tables), path.join(app, 'tables'), { recursive: true });
    const files = {
      'rows.svm': lines('1 1:0.5', '2 1:0.75'),
      'by-jest.test.js': `const krillcast = require('krillcast'), { readdirSync } = require('node:fs'); ${CHECKS}`,
      'by-vitest.test.mjs': `import * as krillcast from 'krillcast'; import { readdirSync } from 'node:fs'; ${CHECKS}`,
    };
    fs.cpSync(scratch(files), app, { recursive: true });
  });

  test('Jest, with no settings, reads every format and runs studies', () => {
    const results = JSON.parse(run(app, ownTool('jest'), ['--json', '--no-watchman', 'by-jest']));
    expect(results).toMatchObject({ numPassedTests: count, numFailedTests: 0 });
  });

  test('so does Vitest', () => {
    runTool(app, ['vitest/vitest.mjs', 'run', '--globals', '--reporter=json', '--outputFile=vitest.json', 'by-vitest']);
    expect(JSON.parse(readText(app, 'vitest.json'))).toMatchObject({ numPassedTests: count, numFailedTests: 0 });
  });

  test('under --permission it reads, runs and saves, or names the flag that it lacks', () => {
    const permitted = (flags, script) =>
      run(app, newNode, [
        '--permission',
        `--allow-fs-read=${app}`,
        `--allow-fs-write=${app}/saved`,
        ...flags,
        '-e',
        script,
      ]);
    fs.mkdirSync(path.join(app, 'saved'));
    const study = `require('krillcast').runStudy(${STUDY}, { out: 'saved/study' })`;
    expect(() => permitted([], study)).toThrow('Start Node with --allow-addons');
    permitted(['--allow-addons'], study);
    expect(JSON.parse(readText(app, 'saved/study/results.json')).runs).toHaveLength(2);

    const read = `for (const file of fs.readdirSync('tables')) require('krillcast').readTable('tables/' + file).then(({ dates }) => console.log(dates.length))`;
    expect(() => permitted(['--allow-addons'], read)).toThrow(/Parquet.*--allow-worker/);
    expect(permitted(['--allow-addons', '--allow-worker'], read)).toBe('2\n'.repeat(count - 3));
  });
});
