'use strict';
// Series whose best possible forecast is known.
const { quickSource, randomSource } = require('./random');

const NOISE = 0.01;

/** The expected next return, given the returns so far, newest first, and the price. */
const SIGNALS = {
  none: () => 0,
  drift: () => NOISE,
  'first order': ([last]) => 0.6 * last,
  persistence: ([last]) => 0.9 * last,
  reversion: (_, price) => -0.7 * Math.log(price / 100),
  linear: ([last, earlier]) => -0.6 * last - 0.5 * earlier,
  // A bump, placed so that the returns have no autocorrelation.
  nonlinear: ([last]) => 2 * NOISE * (2.4 * Math.exp(-((last / (2 * NOISE)) ** 2)) - 1.32),
};

function workingDays(count) {
  const days = [];
  for (let day = 0; days.length < count; day++) {
    const date = new Date(Date.UTC(2001, 0, 1 + day));
    if (date.getUTCDay() % 6 !== 0) days.push(date.toISOString().slice(0, 10));
  }
  return days;
}

/** Firsts of months, from 1960. */
const months = (count) => Array.from({ length: count }, (_, i) => new Date(Date.UTC(1960, i)).toJSON().slice(0, 10));

/** A table with the price column P. `expected[i]` is the best forecast of the log return dated `dates[i]`. */
function plant(signal, rows, seed = 1) {
  const random = randomSource(`${signal} ${seed}`);
  const [prices, expected] = [[100], [0]];
  let recent = [0, 0];
  while (prices.length < rows) {
    expected.push(SIGNALS[signal](recent, prices.at(-1)));
    recent = [expected.at(-1) + NOISE * random.normal(), recent[0]];
    prices.push(prices.at(-1) * Math.exp(recent[0]));
  }
  return { dates: workingDays(rows), columns: { P: prices }, expected };
}

/** Prices A0, A1 and so on, which move with a common market. Their own moves have the autocorrelation `slope`. */
function market(assets, rows, slope, seed) {
  const { normal } = quickSource(`market ${seed}`);
  const common = Array.from({ length: rows }, () => (NOISE * normal()) / 2);
  const prices = () => {
    let [price, own] = [100, 0];
    return common.map((move) => (price *= 1 + move + (own = slope * own + NOISE * normal())));
  };
  const columns = Array.from({ length: assets }, (_, i) => [`A${i}`, prices()]);
  return { dates: workingDays(rows), columns: Object.fromEntries(columns) };
}

/** A model of the user's, which fits one slope on the last move of all targets. */
const pooledSlope = {
  inputs: { lags: 1 },
  model: {
    name: 'slope',
    global: true,
    fit: ({ x, y }) => x.reduce((total, [last], row) => total + last * y[row], 0) / x.length / NOISE ** 2,
    predict: (slope, [last]) => slope * last,
  },
};

function withPrices(table, change) {
  const columns = Object.entries(table.columns).map(([name, prices]) => [name, prices.map(change)]);
  return { ...table, columns: Object.fromEntries(columns) };
}

/** The share of a planted signal that forecasts miss: by squared error, or by sign for a classifier. Zero misses all. */
function missedShare({ forecasts: rows }, { expected }) {
  const signal = expected.slice(-rows.length);
  const missed = rows.map(({ forecast, position }, i) =>
    forecast === null ? signal[i] ** 2 * (1 - Math.sign(position * signal[i])) : (forecast - signal[i]) ** 2,
  );
  const sum = (values) => values.reduce((total, value) => total + value);
  return sum(missed) && sum(missed) / sum(signal.map((value) => value ** 2));
}

/** A study of the table's last `test` rows, with a small pool. */
function studyOf(table, models, { train = 150, validate = 60, test = 30, ...rest } = {}) {
  return {
    data: [table],
    targets: ['P'],
    exercises: [{ name: 'E', train, validate, test: [table.dates.at(-test), table.dates.at(-1)] }],
    models,
    pool: { mean: true, ar: [1, 3], sma: [3, 5], arma: { p: 1, q: [1, 2] } },
    ...rest,
  };
}

function toCsv({ dates, columns }) {
  const rows = dates.map((date, i) => [date, ...Object.values(columns).map((column) => column[i])]);
  return [['Date', ...Object.keys(columns)], ...rows].map((row) => `${row.join(',')}\n`).join('');
}

/** Rows of noise, with a smooth target. */
function regression(rows, columns, seed = 1) {
  const random = randomSource(`regression ${seed}`);
  const draw = (count) => Array.from({ length: count }, () => Array.from({ length: columns }, random.normal));
  const x = draw(rows);
  return { x, y: x.map((row) => Math.sin(row[0]) + row.at(-1) / 2 + random.normal() / 5), xTest: draw(13) };
}

const flat = (rows) => ({ rows: rows.length, columns: rows[0].length, data: Float64Array.from(rows.flat()) });

module.exports = {
  market,
  pooledSlope,
  flat,
  plant,
  missedShare,
  withPrices,
  studyOf,
  toCsv,
  regression,
  workingDays,
  months,
};
