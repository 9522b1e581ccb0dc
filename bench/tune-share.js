'use strict';
// How much of the CPU time of `tuneSvr` is the JavaScript thread's, on one thread of the addon. It reads Linux's clock of
// that thread.
const { readFileSync } = require('node:fs');
const path = require('node:path');
const { readLibsvm, tuneSvr } = require('..');

const TABLES = ['housing', 'mg', 'abalone', 'space_ga', 'cpusmall'];
const MOST_ROWS = 800;

const scriptSeconds = () => parseInt(readFileSync('/proc/thread-self/schedstat', 'utf8'), 10) / 1e9;

module.exports = async function tuneShare() {
  const lines = [];
  for (const name of TABLES) {
    const whole = await readLibsvm(path.join(__dirname, `../../shared/data/libsvm/${name}_scale`));
    const y = whole.y.slice(0, MOST_ROWS);
    const x = { ...whole.x, rows: y.length, data: whole.x.data.slice(0, y.length * whole.x.columns) };
    // Loading and compiling the code is no part of a call.
    if (lines.length === 0) await tuneSvr(x, y, { threads: 1 });
    const [before, started] = [scriptSeconds(), process.cpuUsage()];
    await tuneSvr(x, y, { threads: 1 });
    const { user, system } = process.cpuUsage(started);
    const [all, script] = [(user + system) / 1e6, scriptSeconds() - before];
    lines.push([name, y.length, all.toFixed(2), script.toFixed(3), `${((100 * script) / all).toFixed(1)}%`]);
  }
  return [['Table', 'Rows', 'CPU seconds', "The JavaScript thread's", 'Its share'], ...lines];
};
