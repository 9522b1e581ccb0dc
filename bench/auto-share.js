'use strict';
// How much of the CPU time of `auto`'s fits on the macro panel is JavaScript's. It reads Linux's clock of each thread.
const { readdirSync, readFileSync } = require('node:fs');
const { createRuntime, PoolCache, prepareStudy, runUnit } = require('../test/support/internals');
const { macro } = require('./accuracy/series-suites');

const TARGETS = 8;

const threadIds = () => readdirSync('/proc/self/task');
const secondsOf = (ids) =>
  ids.reduce((sum, id) => sum + parseInt(readFileSync(`/proc/self/task/${id}/schedstat`, 'utf8'), 10) / 1e9, 0);

module.exports = async function autoShare() {
  const { table, tasks, train, test, every } = await macro();
  const { study, runs } = await prepareStudy(
    {
      ...{ data: [table], targets: tasks.slice(0, TARGETS).map(({ target }) => target), transform: 'level' },
      exercises: [{ name: 'E', train, validate: 0, test: [table.dates.at(-test), table.dates.at(-1)] }],
      ...{ models: [{ model: 'auto', columns: ['*'], retuneEvery: every }], trading: false },
    },
    false,
  );
  const units = runs.flatMap((run) => run.windows.map((window) => ({ run, window })));
  // No other benchmark uses a pool of this size, so its threads start after these: Node's own, with its collector's and
  // compiler's.
  const nodeThreads = threadIds();
  const runtime = createRuntime({ threads: Number(process.env.T ?? 3) });
  const services = { runtime, pools: new PoolCache(study.pool, runtime), progress() {} };
  const [before, started] = [secondsOf(nodeThreads), process.cpuUsage()];
  for (const unit of units) await runUnit(unit, services);
  const { user, system } = process.cpuUsage(started);
  const [all, script] = [(user + system) / 1e6, secondsOf(nodeThreads) - before];
  const perFit = (seconds) => ((1000 * seconds) / units.length).toFixed(0);
  return [
    ['Fits', 'CPU ms a fit', 'Of which JavaScript', 'Share'],
    [units.length, perFit(all), perFit(script), `${((100 * script) / all).toFixed(0)}%`],
  ];
};
