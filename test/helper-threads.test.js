'use strict';
// A study that lasts moves its units to helper threads, and nothing but its speed may show that.
const { setTimeout: sleep } = require('node:timers/promises');
const krillcast = require('..');
const { Helper, moduleOf, Recent } = require('./support/internals');
const { runScript } = require('./support/processes');
const { plant, studyOf } = require('./support/synthetic');

const { runStudy } = krillcast;
const table = plant('linear', 280);
/** By its budget it is large, so the study waits for a helper. It settles at once. */
const search = { model: 'rg-svr', population: 20, generations: 1e4, patience: 1e4, settleWithin: 50, retuneEvery: 5 };
const study = studyOf(table, [search, { model: 'ar', retuneEvery: 1 }, 'auto', 'knn'], {
  ...{ horizon: [1, 3], intervals: [0.8], seeds: [1, 2], test: 20 },
});
const bytesOf = async (...given) => JSON.stringify(await runStudy(...given));

let [onMain, sent] = [];
beforeAll(async () => {
  jest.spyOn(moduleOf('Helper'), 'Helper').mockImplementation(() => {
    throw new Error('This process may start no threads.');
  });
  onMain = await bytesOf(study, { threads: 2 });
  jest.restoreAllMocks();
});
beforeEach(() => (sent = jest.spyOn(Helper.prototype, 'run')));
afterEach(() => jest.restoreAllMocks());

test.each([1, 6])('on %d threads the bytes are those of the main thread alone', async (threads) => {
  const here = jest.spyOn(moduleOf('runUnit'), 'runUnit');
  const fractions = [];
  expect(await bytesOf(study, { threads, onProgress: ({ fraction }) => fractions.push(fraction) })).toBe(onMain);
  expect([here.mock.calls.length, fractions.at(-1)]).toEqual([0, 1]);
});

test('a helper that dies loses nothing', async () => {
  const onProgress = ({ completed }) => completed === 9 && sent.mock.contexts[0].worker.terminate();
  expect(await bytesOf(study, { threads: 2, onProgress })).toBe(onMain);
  expect(sent).toHaveBeenCalled();
});

test('a closure stays on the main thread, beside models that leave it', async () => {
  let calls = 0;
  const own = { ...search, label: 'own', fitness: ({ rmse }) => (calls++, -rmse) };
  const { runs } = await runStudy(studyOf(table, [search, own]), { threads: 1 });
  expect(new Set(sent.mock.calls.map(([{ unit }]) => unit.run.entry.label))).toEqual(new Set(['rg-svr']));
  expect(calls).toBe(runs[1].windows.reduce((total, window) => total + window.search.evaluations, 0));
});

test('a unit that fails on a helper gives its own error', async () => {
  const wild = { ...search, generations: 400, patience: 400, ranges: { C: [1e200, 1e200] } };
  await expect(runStudy(studyOf(table, [wild]), { threads: 1 })).toBeRefused(
    'ERR_OVERFLOW',
    /^P, exercise E, rg-svr, window from/,
  );
  expect(sent).toHaveBeenCalled();
});

test('the cache of pools answers for a value that is pushed out while it is made, and keeps no failure', async () => {
  const recent = new Recent(1);
  const slow = recent.get('a', () => sleep(5, ['a']));
  await expect(recent.get('b', () => Promise.reject(new Error('no')))).rejects.toThrow('no');
  expect(await Promise.all([slow, recent.get('b', async () => ['b']), recent.get('b', async () => ['c'])])).toEqual([
    ['a'],
    ['b'],
    ['b'],
  ]);
});

const endless = { ...search, settleWithin: 0, generations: 1e6, patience: 1e6 };

test('an abort ends the helpers', async () => {
  const controller = new AbortController();
  const running = runStudy(studyOf(table, [endless]), { signal: controller.signal });
  while (sent.mock.calls.length === 0) await sleep(10);
  const ended = new Promise((resolve) => sent.mock.contexts[0].worker.once('exit', resolve));
  controller.abort();
  await expect(running).rejects.toMatchObject({ name: 'AbortError' });
  await ended;
});

test('the process may exit while helpers fit', async () => {
  const script = `krillcast.runStudy(synthetic.studyOf(synthetic.plant('linear', 280), [${JSON.stringify(endless)}]));
    process.on('worker', (worker) => worker.once('message', () => setTimeout(() => process.exit(7), 300)));`;
  expect(await runScript(script)).toEqual({ status: 7, signal: null, output: '' });
});

test('the entry has every name of the index, and a fit loads nothing of studies', async () => {
  expect(Object.keys(krillcast).sort()).toEqual(Object.keys(require('../dist/index')).sort());
  const script = `krillcast.fitSvr([[0], [1]], [0, 1]).then(() => console.log(Object.keys(require.cache).join('\\n')))`;
  const { output } = await runScript(script);
  expect(output).toMatch(/svm.fit\.js/);
  expect(output).not.toMatch(/node_modules.yaml|dist.(study|data|models)/);
});
