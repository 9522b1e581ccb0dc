'use strict';
// The field's own sets of series, and their measures. ../shared/data/series/SOURCES.md gives the rules and credits.
const fs = require('node:fs');
const path = require('node:path');

const FOLDER = path.join(__dirname, '../../../shared/data/series');
const SETS = ['m3_yearly', 'm3_quarterly', 'm3_monthly', 'tourism_quarterly', 'tourism_monthly'];
/** With the forecast as the median, their ends are the quantiles from 0.1 to 0.9. */
const COVERAGES = [0.8, 0.6, 0.4, 0.2];

const readJson = (name) => JSON.parse(fs.readFileSync(path.join(FOLDER, `${name}.json`), 'utf8'));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const geometricMean = (values) => Math.exp(mean(values.map(Math.log)));

function readSet(name) {
  const { season, horizon: steps, series } = readJson(name);
  const cases = series.map(({ values }) => ({ past: values.slice(0, -steps), actual: values.slice(-steps) }));
  return { season, steps, cases };
}

/** The last 20 days, each with the table that was known the hour before it. */
function readMarket(name) {
  const [head, ...rows] = fs
    .readFileSync(path.join(FOLDER, `${name}.csv`), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const [price, ...inputs] = [1, 2, 3].map((column) => rows.map((row) => Number(row[column])));
  const knownAhead = head.slice(2);
  const cases = Array.from({ length: 20 }, (_, day) => {
    const origin = rows.length - 24 * (day + 1);
    const past = price.slice(0, origin);
    const columns = { price: [...past, ...Array(24).fill(NaN)] };
    knownAhead.forEach((input, i) => (columns[input] = inputs[i].slice(0, origin + 24)));
    const dates = rows.slice(0, origin + 24).map(([date]) => date);
    return { past, actual: price.slice(origin, origin + 24), table: { dates, columns } };
  });
  return { season: 24, knownAhead, cases };
}

/** MASE, the share inside the first interval, and the weighted quantile loss. */
function measure({ season, cases }, forecasts) {
  const [errors, inside] = [[], []];
  let [loss, total] = [0, 0];
  cases.forEach(({ past, actual }, i) => {
    const { values, intervals } = forecasts[i];
    const scale = mean(past.slice(season).map((value, row) => Math.abs(value - past[row])));
    errors.push(mean(actual.map((value, step) => Math.abs(value - values[step]))) / scale);
    const quantiles = intervals.flatMap(({ coverage, lower, upper }) => [
      [(1 - coverage) / 2, lower],
      [(1 + coverage) / 2, upper],
    ]);
    quantiles.push([0.5, values]);
    actual.forEach((value, step) => {
      inside.push(value >= intervals[0].lower[step] && value <= intervals[0].upper[step]);
      loss +=
        2 * mean(quantiles.map(([p, ends]) => Math.max(p * (value - ends[step]), (p - 1) * (value - ends[step]))));
      total += Math.abs(value);
    });
  });
  return { MASE: mean(errors), coverage: mean(inside), WQL: loss / total };
}

module.exports = { COVERAGES, FOLDER, SETS, geometricMean, measure, readJson, readMarket, readSet };
