'use strict';
// How much of the CPU time of `auto`'s fits on the macro panel is the JavaScript thread's, beside one thread of the addon.
// It reads Linux's clock of that thread.
const { readFileSync } = require('node:fs');
const { createRuntime, PoolCache, prepareStudy, fitWindow } = require('../test/support/internals');
const { macro } = require('./accuracy/series-suites');

const scriptSeconds = () => parseInt(readFileSync('/proc/thread-self/schedstat', 'utf8'), 10) / 1e9;

module.exports = async function autoShare() {
  const { table, tasks, train, test, every } = await macro();
  const { study, runs } = await prepareStudy(
    {
      ...{ data: [table], targets: tasks.map(({ target }) => target), transform: 'level' },
      exercises: [{ name: 'E', train, validate: 0, test: [table.dates.at(-test), table.dates.at(-1)] }],
      ...{ models: [{ model: 'auto', columns: ['*'], retuneEvery: every }], trading: false },
    },
    false,
  );
  const units = runs.flatMap((run) => run.windows.map((window) => ({ run, window })));
  const runtime = createRuntime({ threads: 1 });
  const services = { runtime, pools: new PoolCache(study.pool, runtime), progress() {} };
  const [before, started] = [scriptSeconds(), process.cpuUsage()];
  for (const unit of units) await fitWindow(unit, services);
  const { user, system } = process.cpuUsage(started);
  const [all, script] = [(user + system) / 1e6, scriptSeconds() - before];
  const perFit = (seconds) => ((1000 * seconds) / units.length).toFixed(0);
  return [
    ['Fits', 'CPU ms a fit', "The JavaScript thread's", 'Its share'],
    [units.length, perFit(all), perFit(script), `${((100 * script) / all).toFixed(0)}%`],
  ];
};
