'use strict';
// The series that accuracy is measured on. Every column is already what is forecast, so the studies use `level`.
const { readFileSync } = require('node:fs');
const path = require('node:path');
const { readTable } = require('../..');
const { randomSource } = require('../../test/support/random');

const DATA = path.join(__dirname, '../../../shared/data');
const FUNDS = ['DIA', 'FXB', 'IAU', 'USO', 'UUP', 'VGK'];

const logs = (values) => values.map(Math.log);
const changes = (values) => values.map((value, row) => value - values[row - 1]);
const growth = (values) => values.map((value, row) => value / values[row - 1] - 1);

/** FRED-MD's transformation codes (McCracken and Ng, 2016). */
const CODES = {
  1: (values) => values,
  2: changes,
  3: (values) => changes(changes(values)),
  4: logs,
  5: (values) => changes(logs(values)),
  6: (values) => changes(changes(logs(values))),
  7: (values) => changes(growth(values)),
};

/** The table's rows from one year to another, both included. */
function years({ dates, columns }, first, last) {
  const isKept = (_, row) => Number(dates[row].slice(0, 4)) >= first && Number(dates[row].slice(0, 4)) <= last;
  const kept = Object.entries(columns).map(([name, values]) => [name, Array.from(values).filter(isKept)]);
  return { dates: dates.filter(isKept), columns: Object.fromEntries(kept) };
}

/** Every fourth series is a target, from the one at `offset`. */
async function macro(offset = 0, lastYear = 2019) {
  const file = path.join(DATA, 'macro/fred-md.csv');
  const [names, codes] = readFileSync(file, 'utf8')
    .split(/\r?\n/, 2)
    .map((line) => line.split(',').slice(1));
  const raw = await readTable(file);
  const coded = names.map((name, i) => [name, CODES[codes[i]](raw.columns[name])]);
  const { dates, columns } = years({ dates: raw.dates, columns: Object.fromEntries(coded) }, 1963, lastYear);
  const whole = names.filter((name) => columns[name].every(Number.isFinite));
  return {
    table: { dates, columns: Object.fromEntries(whole.map((name) => [name, columns[name]])) },
    tasks: whole
      .filter((_, i) => i % 4 === offset)
      .map((target) => ({ target, inputs: whole.filter((name) => name !== target) })),
    ...{ train: 480, test: 180, every: 60, period: 12, reference: { model: 'ar', p: [1, 12] } },
  };
}

/** Each fund's daily log return, and the log of its volatility from the day's range and the night's gap. */
async function funds(first = 2012, last = 2024) {
  const columns = {};
  let dates;
  for (const fund of FUNDS) {
    const table = await readTable(path.join(DATA, `etf/${fund}.csv`));
    const { Open: open, High: high, Low: low, Close: close } = table.columns;
    const variance = (row) =>
      Math.log(high[row] / low[row]) ** 2 / (4 * Math.LN2) + Math.log(open[row] / close[row - 1]) ** 2;
    const derived = {
      [`${fund}-return`]: changes(logs(close)),
      [`${fund}-volatility`]: close.map((_, row) => Math.log(variance(row)) / 2),
    };
    const kept = years({ dates: table.dates, columns: derived }, first, last);
    if (dates && dates.join() !== kept.dates.join()) throw new Error(`${fund} has other dates than ${FUNDS[0]}.`);
    dates = kept.dates;
    Object.assign(columns, kept.columns);
  }
  return { dates, columns };
}

async function volatility(first, last) {
  return {
    table: await funds(first, last),
    tasks: FUNDS.map((fund) => ({ target: `${fund}-volatility`, inputs: [`${fund}-return`] })),
    ...{ train: 1500, test: 1000, every: 500, period: 5, reference: { model: 'ar' } },
  };
}

async function noise(first, last) {
  const table = await funds(first, last);
  const othersThan = (target) => Object.keys(table.columns).filter((name) => name !== target);
  return {
    table,
    tasks: FUNDS.map((fund) => ({ target: `${fund}-return`, inputs: othersThan(`${fund}-return`) })),
    ...{ train: 1000, test: 1000, every: 500, period: 5, reference: { name: 'zero', forecast: () => 0 } },
  };
}

/** Made-up monthly series with a trend and a season. */
function seasonal(seed = 1) {
  const { normal } = randomSource(`seasonal ${seed}`);
  const months = Array.from({ length: 300 }, (_, month) => month);
  const season = Array.from({ length: 12 }, (_, month) => Math.sin((Math.PI * month) / 6) + normal() / 2);
  const drifting = [...season];
  let walk = 0;
  const columns = {
    additive: months.map((t) => 100 + t / 2 + 10 * season[t % 12] + 2 * normal()),
    multiplicative: months.map((t) => 100 * Math.exp(t / 150 + season[t % 12] / 8 + normal() / 50)),
    'wandering trend': months.map((t) => 100 + (walk += 0.3 + normal()) + 5 * season[t % 12] + normal() / 2),
    'changing season': months.map((t) => 100 + t / 5 + 10 * (drifting[t % 12] += normal() / 8) + normal()),
  };
  return {
    table: { dates: months.map((t) => new Date(Date.UTC(2000, t)).toISOString().slice(0, 10)), columns },
    tasks: Object.keys(columns).map((target) => ({ target, inputs: [] })),
    ...{ train: 200, test: 60, every: 60, period: 12, isSeasonal: true },
    reference: { name: 'seasonal naive', forecast: (values, row) => values[row - 12] },
  };
}

module.exports = { macro, volatility, noise, seasonal };
