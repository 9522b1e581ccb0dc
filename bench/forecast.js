'use strict';
// forecast() on the public sets of docs/accuracy.md, beside their published results. It reads ../shared/data.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { forecast } = require('..');
const {
  COVERAGES,
  FOLDER,
  SETS,
  geometricMean,
  measure,
  readJson,
  readMarket,
  readSet,
} = require('./accuracy/public-sets');
const { leastCpu } = require('./timing');

const PEER = `
import json, sys, time
import numpy as np
from statsforecast.models import AutoETS
data = json.load(open(sys.argv[1]))
steps, model = data["horizon"], AutoETS(season_length=data["season"])
pasts = [np.array(series["values"][:-steps], float) for series in data["series"]]
model.forecast(pasts[0], steps, level=[80])
started = time.process_time()
for past in pasts:
    model.forecast(past, steps, level=[80])
print(time.process_time() - started)
`;

const fixed = (value) => value.toFixed(3);
const percent = (share) => `${(100 * share).toFixed(1)}%`;

async function score(set, options) {
  const { season, steps, cases } = set;
  const pasts = cases.map(({ past }) => past);
  return measure(set, (await forecast(pasts, { steps, season, intervals: COVERAGES, ...options })).series);
}

function bestPublished(results, name) {
  const [system, figures] = Object.entries(results).sort(([, a], [, b]) => a[name] - b[name])[0];
  return `${fixed(figures[name])} ${system.split('/')[1]}`;
}

exports.sets = async function sets() {
  const [published, rows, ratios] = [readJson('published'), [], []];
  for (const name of SETS) {
    const [set, results] = [readSet(name), published[name]];
    const [own, local, ets] = [await score(set), await score(set, { global: false }), results['fev/auto_ets']];
    ratios.push([own.MASE / ets.MASE, local.MASE / ets.MASE, own.WQL / ets.WQL]);
    rows.push([
      ...[name, fixed(own.MASE), fixed(local.MASE), fixed(ets.MASE), bestPublished(results, 'MASE')],
      ...[own.WQL.toFixed(4), ets.WQL.toFixed(4), bestPublished(results, 'WQL'), percent(own.coverage)],
    ]);
  }
  const [own, local, loss] = [0, 1, 2].map((column) => fixed(geometricMean(ratios.map((row) => row[column]))));
  return [
    ['Set', 'MASE', 'global: false', 'AutoETS', 'Best published', 'WQL', 'AutoETS', 'Best published', 'In 80%'],
    ...rows,
    ['Over AutoETS', own, local, '1', '', loss, '1', '', ''],
  ];
};

exports.hourly = async function hourly() {
  const published = readJson('published');
  const row = (name, own, seconds) => {
    const [, chronos] = Object.entries(published[name]).find(([system]) => system.endsWith('/chronos-2'));
    const theirs = [fixed(chronos.MASE), bestPublished(published[name], 'MASE')];
    return [name, fixed(own.MASE), ...theirs, percent(own.coverage), fixed(seconds)];
  };
  const set = readSet('m4_hourly');
  const all = await leastCpu(1, () => score(set, { season: [24, 168] }));
  const rows = [row('m4_hourly', all.result, all.seconds / set.cases.length)];
  for (const name of ['epf_NP', 'epf_DE']) {
    const market = readMarket(name);
    const options = { steps: 24, targets: ['price'], knownAhead: market.knownAhead, intervals: COVERAGES };
    const { result, seconds } = await leastCpu(1, async () => {
      const days = [];
      for (const { table } of market.cases) days.push((await forecast(table, options)).series[0]);
      return days;
    });
    rows.push(row(name, measure(market, result), seconds / result.length));
  }
  return [['Set', 'MASE', 'Chronos-2', 'Best published', 'In 80%', 'CPU seconds a forecast'], ...rows];
};

/** AutoETS takes part when KRILLCAST_BENCH_PYTHON names a Python with statsforecast 2. */
exports.speed = async function speed() {
  const { season, steps, cases } = readSet('m3_monthly');
  const pasts = cases.map(({ past }) => past);
  const python = process.env.KRILLCAST_BENCH_PYTHON;
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1', PYTHONWARNINGS: 'ignore' };
  const peer = python && Number(execFileSync(python, ['-c', PEER, path.join(FOLDER, 'm3_monthly.json')], { env }));
  const rows = peer ? [['AutoETS', peer.toFixed(2), '1']] : [];
  for (const global of [true, false]) {
    const { seconds } = await leastCpu(1, () =>
      forecast(pasts, { steps, season, global, intervals: [0.8], threads: 1 }),
    );
    rows.push([`forecast, global: ${global}`, seconds.toFixed(2), peer ? (peer / seconds).toFixed(0) : '']);
  }
  return [['m3_monthly with intervals, on one thread', 'CPU seconds', 'Times as fast'], ...rows];
};
