'use strict';
// tuneSvr with no options on 100,000 rows of 20 columns, in a process of its own for the memory.
const { tuneSvr } = require('..');
const { randomSource } = require('../test/support/random');
const { inOwnProcess, leastCpu, peakMegabytes } = require('./timing');

const COLUMNS = 20;
const TEST_ROWS = 5000;

/** Friedman's first problem (1991). Five columns matter, and the noise has a deviation of 1. */
function friedman(rows, seed) {
  const { uniform, normal } = randomSource(seed);
  const data = Float64Array.from({ length: rows * COLUMNS }, uniform);
  const y = Float64Array.from({ length: rows }, (_, row) => {
    const [a, b, c, d, e] = data.subarray(row * COLUMNS);
    return 10 * Math.sin(Math.PI * a * b) + 20 * (c - 0.5) ** 2 + 10 * d + 5 * e + normal();
  });
  return { x: { rows, columns: COLUMNS, data }, y };
}

async function measure(rows) {
  const [train, test] = [friedman(rows, 'train'), friedman(TEST_ROWS, 'test')];
  const { result: tuned, seconds } = await leastCpu(1, () => tuneSvr(train.x, train.y));
  const errors = tuned.predict(test.x).map((value, row) => value - test.y[row]);
  const rmse = Math.hypot(...errors) / Math.sqrt(TEST_ROWS);
  return [
    rows,
    tuned.trials.length,
    seconds.toFixed(0),
    peakMegabytes().toFixed(0),
    rmse.toFixed(3),
    tuned.notes.join('\n'),
  ];
}

module.exports = () => [
  ['Rows', 'Trials', 'CPU seconds', 'Peak MB', "RMSE over the noise's", 'Notes'],
  ...[1000, 10_000, 100_000].map((rows) => inOwnProcess(__filename, rows)),
];

if (require.main === module) measure(Number(process.argv[2])).then((row) => console.log(JSON.stringify(row)));
