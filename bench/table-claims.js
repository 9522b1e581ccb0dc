'use strict';
// Whether what tuneSvr says of its own errors holds on new rows, over seeded tables.
const { tuneSvr } = require('..');
const { randomSource } = require('../test/support/random');

const NEW_ROWS = 2000;
const SEEDS = 20;

/** Rows, columns, and the target from a row of normal columns and a normal error. */
const TABLES = {
  'Small and curved': [150, 5, ([a, b, c], error) => Math.sin(a) + b * c + error / 2],
  'Little noise': [300, 3, ([a, b, c], error) => Math.sin(2 * a) + (b * c) / 2 + error / 10],
  'Weak signal': [300, 10, ([a], error) => 0.4 * a + error],
  Wide: [200, 40, ([a, b, c, d], error) => a + 0.7 * b - c / 2 + d ** 2 / 2 + error],
  'Uneven noise': [500, 4, ([a, b, c], error) => 2 * a + Math.sin(2 * b) + (0.2 + Math.abs(c)) * error],
  Noise: [200, 10, (_, error) => error],
  'Wide noise': [100, 40, (_, error) => error],
};

const mean = (values) => [...values].reduce((sum, value) => sum + value, 0) / values.length;

async function measure(name, seed) {
  const [rows, columns, targetOf] = TABLES[name];
  const { normal } = randomSource(`${name} ${seed}`);
  const [x, xNew] = [rows, NEW_ROWS].map((length) =>
    Array.from({ length }, () => Array.from({ length: columns }, normal)),
  );
  const [y, yNew] = [x, xNew].map((own) => own.map((row) => targetOf(row, normal())));
  const tuned = await tuneSvr(x, y, { threads: 1 });
  const [predictions, centre] = [tuned.predict(xNew), mean(y)];
  const squared = mean(yNew.map((value, row) => (value - predictions[row]) ** 2));
  const { lower, upper } = tuned.intervals(xNew, 0.9);
  return {
    loss: Math.sqrt(tuned.loss / squared),
    expected: Math.sqrt(tuned.expectedError / squared),
    held: mean(yNew.map((value, row) => Number(lower[row] <= value && value <= upper[row]))),
    overMean: Math.sqrt(squared / mean(yNew.map((value) => (value - centre) ** 2))),
  };
}

module.exports = async () => {
  const lines = [];
  for (const [name, [rows, columns]] of Object.entries(TABLES)) {
    const results = [];
    for (let seed = 0; seed < SEEDS; seed++) results.push(await measure(name, seed));
    const meanOf = (valueOf) => mean(results.map(valueOf));
    lines.push([
      `${name}, ${rows} × ${columns}`,
      meanOf(({ loss }) => loss).toFixed(3),
      meanOf(({ expected }) => expected).toFixed(3),
      `${(100 * meanOf(({ expected }) => Math.abs(expected - 1))).toFixed(1)}%`,
      `${(100 * meanOf(({ held }) => held)).toFixed(1)}%`,
      meanOf(({ overMean }) => overMean).toFixed(3),
    ]);
  }
  return [['Table', 'loss', 'expectedError', 'Its mean miss', 'In 90% intervals', "RMSE over the mean's"], ...lines];
};
