'use strict';
// tuneTable with no options on tables of TabArena, on one thread. Each error is given over that which TabArena published
// for CatBoost, tuned and ensembled, on split 0. KRILLCAST_BENCH_SPLIT chooses another, whose errors are given as they are.
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const path = require('node:path');
const { tuneTable } = require('..');
const { ONE_THREAD, rmse } = require('./accuracy/tables');

const FOLDER = path.join(__dirname, '../../shared/data/tables');
const PEERS = { CatBoost: 'catboost', 'Optuna on LightGBM': 'optuna_lightgbm' };

const read = (name) => readFileSync(path.join(FOLDER, name), 'utf8');
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;
const cellsOf = (line) =>
  line
    .split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/)
    .map((cell) => (Number.isNaN(Number(cell)) ? cell.replaceAll('"', '') : Number(cell)));

function splitOf({ name, file }, split) {
  const [headers, ...rows] = read(file).trim().split(/\r?\n/).map(cellsOf);
  const records = rows.map((cells) => Object.fromEntries(headers.map((header, i) => [header, cells[i]])));
  const tested = new Set(JSON.parse(read(`splits/${name}.json`)).test[split]);
  return { train: records.filter((_, row) => !tested.has(row)), test: records.filter((_, row) => tested.has(row)) };
}

/** The share of the pairs of a negative and a positive row that are in the wrong order, which is 1 - AUC. */
function misordered(scores, isPositive) {
  const [negatives, positives] = [false, true].map((side) => scores.filter((_, row) => isPositive[row] === side));
  return mean(positives.map((own) => mean(negatives.map((other) => (1 + Math.sign(other - own)) / 2))));
}

function errorOf({ task, target }, test, { predictions, classes }) {
  const actual = test.map((record) => record[target]);
  if (task === 'regression') return rmse(predictions, actual);
  const places = actual.map((label) => classes.indexOf(label));
  if (task === 'multiclass') return -mean(places.map((place, row) => Math.log(predictions[row][place])));
  return misordered(
    predictions.map((own) => own[1]),
    places.map((place) => place === 1),
  );
}

async function onTuneTable({ task, target }, { train, test }, options) {
  const started = process.cpuUsage();
  const tuned = await tuneTable(train, {
    target,
    threads: 1,
    ...(task === 'regression' && { type: 'nu' }),
    ...options,
  });
  const predictions = task === 'regression' ? tuned.predict(test) : tuned.probabilities(test);
  const { user, system } = process.cpuUsage(started);
  return { tuned, predictions, classes: tuned.classes, seconds: (user + system) / 1e6 };
}

function onPython(python, peer, table, split) {
  const options = {
    input: JSON.stringify({ peer, ...table, ...split }),
    env: { ...process.env, ...ONE_THREAD },
    maxBuffer: 2 ** 28,
  };
  return JSON.parse(execFileSync(python, [path.join(__dirname, 'tabarena-peers.py')], options));
}

async function measure(isRegression) {
  const python = process.env.KRILLCAST_BENCH_PYTHON;
  if (!python)
    console.log('No peers: set KRILLCAST_BENCH_PYTHON to a Python with pandas, CatBoost, LightGBM and Optuna.');
  const number = Number(process.env.KRILLCAST_BENCH_SPLIT ?? 0);
  const published = JSON.parse(read('published.json'));
  const peers = Object.entries(python ? PEERS : {});
  const rows = [];
  for (const table of JSON.parse(read('index.json')).filter(({ task }) => (task === 'regression') === isRegression)) {
    const split = splitOf(table, number);
    const results = [await onTuneTable(table, split), ...peers.map(([, peer]) => onPython(python, peer, table, split))];
    const unit = number === 0 ? published[table.name].lite['CAT (tuned + ensemble)'] : 1;
    rows.push([
      table.name,
      ...results.flatMap((result) => [errorOf(table, split.test, result) / unit, result.seconds]),
    ]);
  }
  const totals = rows[0].slice(1).map((_, i) => {
    const column = rows.map((row) => row[i + 1]);
    return i % 2 === 0 ? Math.exp(mean(column.map(Math.log))) : mean(column) * column.length;
  });
  return [
    ['Table', ...['tuneTable', ...peers.map(([name]) => name)].flatMap((name) => [name, 'CPU seconds'])],
    ...[...rows, ['Geometric mean, and total', ...totals]].map(([name, ...figures]) => [
      name,
      ...figures.map((figure, i) => (i % 2 === 0 ? figure.toPrecision(4) : figure.toFixed(1))),
    ]),
  ];
}

module.exports = { regression: () => measure(true), classes: () => measure(false) };
