'use strict';
// `forecast()` on 10,000 and on 100,000 monthly series, as arrays and from a long file, each in a process of its own.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { forecast } = require('..');
const { quickSource } = require('../test/support/random');
const { months } = require('../test/support/synthetic');
const { inOwnProcess, leastCpu, peakMegabytes } = require('./timing');

const COUNTS = [10_000, 100_000];

/** Of 48 to 72 rows, with a trend, a season and noise. */
function* seriesOf(count) {
  const { normal } = quickSource('many series');
  for (let id = 0; id < count; id++)
    yield Array.from({ length: 48 + (id % 25) }, (_, row) =>
      Math.round(100 + row + 10 * Math.sin(id + (row * Math.PI) / 6) + 3 * normal()),
    );
}

function writeLong(file, count) {
  const dates = months(100);
  const out = fs.openSync(file, 'w');
  fs.writeSync(out, 'unique_id,ds,y\n');
  let id = 0;
  for (const values of seriesOf(count)) {
    fs.writeSync(out, values.map((y, row) => `s${id},${dates[row + (id % 20)]},${y}\n`).join(''));
    id++;
  }
  fs.closeSync(out);
}

async function measure(count, file) {
  const data = file ?? [...seriesOf(Number(count))];
  const { seconds } = await leastCpu(1, () => forecast(data, { steps: 12, season: 12, intervals: 0.8 }));
  return { seconds, megabytes: peakMegabytes() };
}

if (require.main === module) measure(...process.argv.slice(2)).then((found) => console.log(JSON.stringify(found)));

module.exports = function manySeries() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'krillcast-'));
  const file = path.join(folder, 'long.csv');
  function fromFile(count) {
    writeLong(file, count);
    return inOwnProcess(__filename, count, file);
  }
  try {
    const rows = [
      ['Arrays', COUNTS.map((count) => inOwnProcess(__filename, count))],
      ['A long file', COUNTS.map(fromFile)],
    ].map(([title, [few, many]]) => [
      title,
      ...[few.seconds, many.seconds, many.seconds / few.seconds].map((figure) => figure.toFixed(1)),
      many.megabytes.toFixed(0),
    ]);
    return [['From', 'CPU seconds for 10,000', 'For 100,000', 'Ratio', 'Peak MB'], ...rows];
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
};
