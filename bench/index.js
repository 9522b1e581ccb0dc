'use strict';
// Runs the named benchmarks, or all of them. Each gives the rows of one table, or has parts that do.
const os = require('node:os');
const Table = require('cli-table3');

const BENCHMARKS = [
  'forecast',
  'solver',
  'searches',
  'grid',
  'growth',
  'many-series',
  'threads',
  'single-fits',
  'large-fit',
  'kernel-matrix',
  'factorisation',
  'optimiser-kernels',
  'models',
  'auto-share',
  'tune-share',
  'abort',
  'fit-memory',
  'pool',
  'optimisers',
  'rules',
  'reader',
  'embedding',
  'live-bars',
  'batch-memory',
  'portfolio-memory',
  'ranked-portfolio',
  'report',
  'accuracy',
  'tabarena',
  'table-claims',
  'large-tune',
];

async function print(title, measure) {
  const [head, ...rows] = await measure();
  const table = new Table({ head, style: { head: [], border: [], compact: true } });
  table.push(...rows);
  console.log(`\n${title}\n${table}`);
}

/** `accuracy/tables` names one part. */
async function main(names) {
  const unknown = names.find((name) => !BENCHMARKS.includes(name.split('/')[0]));
  if (unknown) throw new Error(`There is no benchmark ${unknown}. Choose from ${BENCHMARKS.join(', ')}.`);
  console.log(`${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}`);
  for (const name of names.length > 0 ? names : BENCHMARKS) {
    const [file, only] = name.split('/');
    const found = require(`./${file}`)[only] ?? require(`./${name}`);
    if (typeof found === 'function') await print(name, found);
    else for (const [part, measure] of Object.entries(found)) await print(`${name}/${part}`, measure);
  }
}

main(process.argv.slice(2));
