'use strict';
// Records a saved forecaster and its next forecasts as a fixture, which every later release must then open.
// Usage: node scripts/record-forecaster.js NAME '{"models": ["ar"]}'. The JSON changes the small study below.
const fs = require('node:fs');
const path = require('node:path');
const { OWN_CODE, recordedTable, replay } = require('../test/support/recorded');
const { barsOf, firstRows } = require('../test/support/live');

const HISTORY_ROWS = 120;

/** `krillcast` is the build to record, and `table` the data. */
async function recordForecaster(krillcast, name, changes, table = recordedTable()) {
  const study = {
    data: firstRows(table, HISTORY_ROWS),
    targets: ['P'],
    exercises: [{ name: 'E', train: 60, validate: 20 }],
    ...changes,
  };
  // Every x86-64 processor runs the baseline kernels, and so repeats the numbers.
  const saved = JSON.stringify(await krillcast.fitForecaster(study, { instructionSet: 'baseline' }));
  const bars = barsOf(table, HISTORY_ROWS);
  const forecasts = await replay(await krillcast.loadForecaster(saved, OWN_CODE), bars);
  const file = path.join(__dirname, `../test/fixtures/forecasters/${name}.json`);
  fs.writeFileSync(file, `${JSON.stringify({ saved: JSON.parse(saved), bars, forecasts })}\n`, { flag: 'wx' });
}

if (require.main === module) recordForecaster(require('..'), process.argv[2], JSON.parse(process.argv[3]));

module.exports = { recordForecaster };
