'use strict';
// The library as a guest in somebody else's process.
const fs = require('node:fs');
const path = require('node:path');
const { fitSvr, runStudy } = require('..');
const { root, scratch } = require('./support/files');
const { cpuQuota } = require('./support/internals');
const { runScript } = require('./support/processes');
const { plant, regression, studyOf } = require('./support/synthetic');

const QUIET_END = { status: 0, signal: null, output: '' };
const PRELUDE = `
  const table = synthetic.plant('linear', 300);
  const endless = synthetic.studyOf(table, [{ model: 'rg-svr', generations: 1e9, patience: 1e9, settleWithin: 0 }]);
  const short = synthetic.studyOf(table, [{ model: 'rg-svr', population: 4, generations: 2, solver: 'libsvm' }]);
  const { x, y } = synthetic.regression(1500, 3);
  const slowFit = (options) => krillcast.fitSvr(x, y, { C: 1e9, gamma: 0.5, tolerance: 1e-12, ...options });
`;
const run = (source) => runScript(PRELUDE + source, { cwd: scratch() });

test.each([
  ['success', `krillcast.runStudy(short, { out: 'out' })`],
  [
    'an error',
    `krillcast.runStudy({ ...short, models: [{ model: 'rg-svr', fitness() { throw 1; } }] }).catch(() => {})`,
  ],
  ['an aborted study', `krillcast.runStudy(endless, { out: 'out', signal: AbortSignal.timeout(200) }).catch(() => {})`],
  ['an aborted fit', `slowFit({ maxIterations: 1e15, signal: AbortSignal.timeout(200) }).catch(() => {})`],
  ['an aborted libsvm fit', `slowFit({ solver: 'libsvm', signal: AbortSignal.timeout(200) }).catch(() => {})`],
  [
    'process.exit in mid-fit',
    `slowFit({ maxIterations: 1e15 }); slowFit({ solver: 'libsvm' }); setTimeout(process.exit, 200)`,
  ],
  ['a forecaster', `krillcast.fitForecaster(short).then((own) => own.update({ date: '2030-01-01', P: 100 }))`],
  [
    'many calls on one signal',
    `const { signal } = new AbortController();
    krillcast.fitForecaster({ ...short, pool: {} }, { signal, quick: true });
    for (let i = 0; i < 20; i++) krillcast.fitSvr(x.slice(0, 50), y.slice(0, 50), { signal });`,
  ],
])('a script prints nothing and ends by itself after %s', async (_, source) => {
  expect(await run(source)).toEqual(QUIET_END);
});

test('nothing that the whole process shares is changed', async () => {
  const source = `
    const state = () => JSON.stringify([
      process.env, process.cwd(), process.umask(), Object.getOwnPropertyNames(globalThis).filter((name) => !name.startsWith('__zod')),
      process.eventNames().map((name) => [String(name), process.listenerCount(name)]),
      Error.stackTraceLimit, require('node:events').defaultMaxListeners, String(Number(process.argv.length) * 5e-324 * 4),
    ]);
    const before = state();
    krillcast.runStudy(short, { out: 'out' })
      .then(() => krillcast.fitSvr(x.slice(0, 99), y.slice(0, 99), { gamma: 99 }))
      .then((model) => (model.predict(x), require('node:assert').equal(state(), before)));`;
  expect(await run(source)).toEqual(QUIET_END);
});

test('worker threads each load the addon, and ending some in mid-fit harms nobody', async () => {
  const { x, y, xTest } = regression(200, 3);
  const expected = [...(await fitSvr(x, y)).predict(xTest)];
  const imports = `const krillcast = require(${JSON.stringify(root)}), synthetic = require(${JSON.stringify(require.resolve('./support/synthetic'))});`;
  const inWorker = `${imports}${PRELUDE}
    const { parentPort, workerData } = require('node:worker_threads');
    const small = synthetic.regression(200, 3);
    const report = () => parentPort.postMessage('busy');
    if (workerData === 'study') krillcast.runStudy(endless, { out: 'out', onProgress: ({ fraction }) => fraction && report() });
    else if (workerData) slowFit({ solver: workerData, onProgress: report });
    else krillcast.fitSvr(small.x, small.y).then((model) => parentPort.postMessage([...model.predict(small.xTest)]));`;
  const { output, status } = await run(`
    const { once } = require('node:events');
    const { Worker } = require('node:worker_threads');
    const start = (workerData) => new Worker(${JSON.stringify(inWorker)}, { eval: true, workerData });
    const answer = async (worker) => (await once(worker, 'message'))[0];
    const doom = async (kind) => { const worker = start(kind); await answer(worker); await worker.terminate(); };
    Promise.all([answer(start()), ...['simd', 'libsvm', 'study'].map(doom)]).then(async ([beside]) => {
      await krillcast.runStudy(short, { out: 'out' }); // The ended thread's lock is gone.
      console.log(JSON.stringify([beside, await answer(start())]));
    });`);
  expect({ status, output }).toEqual({ status: 0, output: `${JSON.stringify([expected, expected])}\n` });
});

test('a fitness function that throws rejects its call with that error, and disturbs no other', async () => {
  const table = plant('linear', 300);
  const entry = { model: 'rg-svr', population: 6, generations: 3 };
  const expected = await runStudy(studyOf(table, [entry]));
  const error = new RangeError('mine');
  const fitness = () => {
    throw error;
  };
  const [broken, beside] = await Promise.allSettled(
    [{ fitness }, {}].map((own) => runStudy(studyOf(table, [{ ...entry, ...own }]))),
  );
  expect(broken.reason).toBe(error);
  expect([beside.value, await runStudy(studyOf(table, [entry]))]).toEqual([expected, expected]);
});

test.each([
  ['version 2', '0::/', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['a parent', '0::/pod/own', { 'pod/cpu.max': '200000 100000\n', 'pod/own/cpu.max': 'max 100000\n' }, 2],
  [
    'version 1',
    '5:cpuset:/\n4:cpu,cpuacct:/docker/1',
    { 'cpu/cpu.cfs_quota_us': '50000\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    0.5,
  ],
  [
    'version 1 without a quota',
    '4:cpu:/',
    { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    Infinity,
  ],
  ['no control groups', '', {}, Infinity],
])("a container's CPU quota is read: %s", (_, groups, files, cores) => {
  const machine = scratch();
  const entries = Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  for (const [name, text] of [['proc/self/cgroup', `${groups}\n`], ...entries]) {
    fs.mkdirSync(path.dirname(path.join(machine, name)), { recursive: true });
    fs.writeFileSync(path.join(machine, name), text);
  }
  expect(cpuQuota(machine)).toBe(cores);
});
