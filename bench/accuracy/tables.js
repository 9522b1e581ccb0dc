'use strict';
// tuneSvr with no options beside its peers, on five regression tables of LIBSVM Data and one thread.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { readLibsvm, tuneSvr } = require('../..');

const TABLES = ['housing', 'mg', 'abalone', 'space_ga', 'cpusmall'];
const MOST_TRAINING_ROWS = 800;
const PEERS = {
  'Optuna on NuSVR': 'optuna_svr',
  LightGBM: 'lightgbm',
  'Optuna on LightGBM': 'optuna_lightgbm',
  'Random forest': 'random_forest',
  Ridge: 'ridge',
};
const ONE_THREAD = { OMP_NUM_THREADS: '1', MKL_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };

/** Every third row, from row `firstTest`, is the test. Evenly spaced ones of the others train. */
async function splitOf(name, firstTest = 2) {
  const { x, y } = await readLibsvm(path.join(__dirname, `../../../shared/data/libsvm/${name}_scale`));
  const [test, others] = [true, false].map((isTest) => [...y.keys()].filter((i) => (i % 3 === firstTest) === isTest));
  const size = Math.min(MOST_TRAINING_ROWS, others.length);
  const train = Array.from({ length: size }, (_, i) => others[Math.floor((i * others.length) / size)]);
  const inputs = (rows) => rows.map((row) => [...x.data.subarray(row * x.columns, (row + 1) * x.columns)]);
  const targets = (rows) => rows.map((row) => y[row]);
  return { x: inputs(train), y: targets(train), xTest: inputs(test), yTest: targets(test) };
}

function onPython(python, peer, { x, y, xTest }) {
  const options = { input: JSON.stringify({ peer, x, y, xTest }), env: { ...process.env, ...ONE_THREAD } };
  return JSON.parse(execFileSync(python, [path.join(__dirname, 'tables-peers.py')], options));
}

async function onTuneSvr({ x, y, xTest }, options) {
  const started = process.cpuUsage();
  const predictions = (await tuneSvr(x, y, { ...options, threads: 1 })).predict(xTest);
  const { user, system } = process.cpuUsage(started);
  return { predictions, seconds: (user + system) / 1e6 };
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const rmse = (predictions, y) => Math.sqrt(sum(y.map((value, row) => (predictions[row] - value) ** 2)) / y.length);

/** The peers take part when KRILLCAST_BENCH_PYTHON names a Python that has them. */
async function tables() {
  const python = process.env.KRILLCAST_BENCH_PYTHON;
  if (!python) console.log('No peers: set KRILLCAST_BENCH_PYTHON to a Python with scikit-learn, LightGBM and Optuna.');
  const contenders = [
    ['tuneSvr', (split) => onTuneSvr(split)],
    ['tuneSvr, best trial alone', (split) => onTuneSvr(split, { ensemble: 1 })],
    ...Object.entries(python ? PEERS : {}).map(([name, peer]) => [name, (split) => onPython(python, peer, split)]),
  ];
  const splits = await Promise.all(TABLES.map((name) => splitOf(name)));
  const rows = [];
  let ours;
  for (const [name, run] of contenders) {
    const results = [];
    for (const split of splits) results.push(await run(split));
    const errors = results.map(({ predictions }, i) => rmse(predictions, splits[i].yTest));
    ours ??= errors;
    const ratio = Math.exp(sum(errors.map((error, i) => Math.log(ours[i] / error))) / errors.length);
    const seconds = sum(results.map((result) => result.seconds));
    rows.push([name, ...errors.map((error) => error.toPrecision(4)), ratio.toFixed(3), seconds.toFixed(1)]);
  }
  return [['RMSE', ...TABLES, 'tuneSvr over it', 'CPU seconds'], ...rows];
}

module.exports = Object.assign(tables, { TABLES, PEERS, ONE_THREAD, splitOf, onPython, onTuneSvr, rmse });
