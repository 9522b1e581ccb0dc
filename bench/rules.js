'use strict';
// 10,000 moving-average crosses on 2,500 rows, after costs. Ours is a whole study, with its overfitting and its verdict.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { runStudy, sma } = require('..');
const { plant, studyOf } = require('../test/support/synthetic');
const { leastCpu } = require('./timing');

const [ROWS, TEST_ROWS, COST] = [2500, 20, 0.0005];
const space = { fast: { int: [2, 51] }, slow: { int: [52, 251] } };
const table = plant('none', 1 + ROWS + TEST_ROWS);

function ofAverages(recent, usual) {
  const positions = new Float64Array(recent.length);
  for (let row = 0; row < positions.length; row++) positions[row] = Math.sign(recent[row] - usual[row]) || 0;
  return positions;
}

function withKeptAverages() {
  const kept = new Map();
  function average(closes, rows) {
    const key = `${closes.length} ${rows}`;
    if (!kept.has(key)) kept.set(key, sma(closes, rows));
    return kept.get(key);
  }
  return ({ closes }, { fast, slow }) => ofAverages(average(closes, fast), average(closes, slow));
}

async function ours(positions) {
  const { result, seconds } = await leastCpu(2, () => {
    const models = [{ rule: { name: 'cross', space, positions: positions() }, evaluations: 10_000 }];
    const settings = { train: ROWS, validate: 0, test: TEST_ROWS, trading: { costPerSide: COST } };
    return runStudy(studyOf(table, models, settings), { threads: 1 });
  });
  return { seconds, ...result.runs[0].windows[0].parameters };
}

/** They take part when KRILLCAST_BENCH_PYTHON names a Python with numpy, and vectorbt if it has that too. */
function peers() {
  const python = process.env.KRILLCAST_BENCH_PYTHON;
  if (!python) return {};
  const [fast, slow] = [space.fast, space.slow].map(({ int: [low, high] }) => [low, high + 1]);
  const input = JSON.stringify({ closes: table.columns.P.slice(1, 1 + ROWS), cost: COST, fast, slow });
  const env = { ...process.env, OMP_NUM_THREADS: '1', NUMBA_NUM_THREADS: '1', PYTHONWARNINGS: 'ignore' };
  return JSON.parse(execFileSync(python, [path.join(__dirname, 'rules.py')], { input, env, encoding: 'utf8' }));
}

module.exports = async function rules() {
  const { default: example } = await import('../examples/cross.mjs');
  const runs = {
    'Ours, the example as it is written': await ours(() => example.positions),
    'Ours, each average made once': await ours(withKeptAverages),
    ...peers(),
  };
  const [first] = Object.values(runs);
  return [
    ['', 'CPU seconds', 'Times the first', 'Best fast, slow'],
    ...Object.entries(runs).map(([name, { seconds, fast, slow }]) => [
      ...[name, seconds.toFixed(2), (seconds / first.seconds).toFixed(1)],
      `${fast}, ${slow}`,
    ]),
  ];
};
