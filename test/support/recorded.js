'use strict';
// The saved forecasters of test/fixtures/forecasters, and how they were made.
const fs = require('node:fs');
const path = require('node:path');
const { outputsOf } = require('./live');
const { plant } = require('./synthetic');

const FOLDER = path.join(__dirname, '../fixtures/forecasters');

/** The user's functions, for the fixtures that have some. */
const OWN_CODE = {
  custom: [{ name: 'own', predict: ({ values }) => -values.at(-1) / 2 }],
  fitness: ({ rmse, hitRate }) => hitRate - rmse,
  rule: {
    name: 'rule',
    space: { rows: { int: [1, 9] }, stake: { real: [-1, 1] } },
    positions: ({ closes }, { rows, stake }) =>
      closes.map((close, i) => stake * Math.sign(close - closes[i - rows]) || 0),
  },
};

/** A price P with highs and lows, a daily Q and a weekly W. */
function recordedTable() {
  const rounded = (values) => values.map((value) => Number(value.toFixed(3)));
  const { dates, columns } = plant('linear', 124);
  const P = rounded(columns.P);
  const Q = rounded(plant('none', 124).columns.P);
  const bound = (side) => rounded(P.map((price, row) => price * (1 + side * (0.01 + 0.005 * Math.sin(side + row)))));
  const W = Q.map((value, row) => (row % 5 === 4 ? value : NaN));
  return { dates, columns: { P, 'P.high': bound(1), 'P.low': bound(-1), Q, W } };
}

/** The forecast as loaded, after each bar, and after a re-tuning. */
async function replay(forecaster, bars) {
  const forecasts = [forecaster.forecast()];
  for (const bar of bars) forecasts.push(await forecaster.update(bar));
  return outputsOf([...forecasts, await forecaster.retune()]);
}

function recordedForecasters() {
  return fs.readdirSync(FOLDER).map((file) => {
    const fixture = JSON.parse(fs.readFileSync(path.join(FOLDER, file), 'utf8'));
    const [{ model, label }] = fixture.saved.content.study.models;
    return { name: path.parse(file).name, model: typeof model === 'string' ? model : label, ...fixture };
  });
}

module.exports = { OWN_CODE, recordedTable, replay, recordedForecasters };
