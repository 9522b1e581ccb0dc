'use strict';
// One hourly random walk, and the files that vendors would make of it.
const { quickSource } = require('./random');

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const START = Date.UTC(2015, 0, 1);

const { normal } = quickSource('hourly walk');
let logPrice = Math.log(100);
const PRICES = Float64Array.from({ length: 24 * 366 * 8 }, () => Math.exp((logPrice += normal() / 500)));

const iso = (time) => new Date(time).toISOString();
const offsetText = (hours) => `${hours < 0 ? '-' : '+'}${String(Math.abs(hours)).padStart(2, '0')}:00`;

/** By name: a period's length in days, and its first day from one of its days. */
const PERIODS = {
  hour: { days: 1 / 24, hours: 1 },
  '4 hours': { days: 1 / 6, hours: 4 },
  day: { days: 1, startOf: (day) => day },
  '2 days': { days: 2, startOf: (day) => day - (day % (2 * DAY)) },
  week: { days: 7, startOf: (day) => day - ((new Date(day).getUTCDay() + 6) % 7) * DAY },
  month: { days: 31, startOf: (day) => new Date(day).setUTCDate(1) },
  quarter: {
    days: 92,
    startOf: (day) => new Date(day).setUTCMonth(3 * Math.floor(new Date(day).getUTCMonth() / 3), 1),
  },
};

/**
 * Rows of a `stamp` and the `instant` whose price it holds, for the `days` after `from`. `dated` is `start`, `first trade`
 * or `end`. `offset` and `close` are in hours, and `isTimed` writes them. `part` adds a last row in the middle of a period.
 */
function resample({ period, dated, hasWeekends, offset = 0, close = 16, isTimed, part }, from, days) {
  const { hours, startOf } = PERIODS[period];
  const stampOf = (local) =>
    isTimed || hours ? iso(local).slice(0, 19) + offsetText(offset) : iso(local).slice(0, 10);
  const rowOf = (stamp, local) => ({ stamp: stampOf(stamp), instant: local - offset * HOUR });
  const open = Array.from({ length: days }, (_, day) => START + (from + day) * DAY).filter(
    (day) => hasWeekends || new Date(day).getUTCDay() % 6 !== 0,
  );
  if (hours) {
    const starts = open.flatMap((day) => Array.from({ length: 24 / hours }, (_, bar) => day + bar * hours * HOUR));
    return starts.map((start) => rowOf(dated === 'end' ? start + hours * HOUR : start, start + hours * HOUR));
  }
  const periods = new Map();
  for (const day of open) periods.set(startOf(day), [periods.get(startOf(day))?.[0] ?? day, day]);
  return [...periods].map(([start, [first, last]], i) => {
    const day = part && i === periods.size - 1 ? last : { start, 'first trade': first, end: last }[dated];
    return rowOf(day + close * HOUR, last + close * HOUR);
  });
}

/** `change` gets each price and its instant. */
function csvOf(name, rows, change = (price) => price) {
  const lines = rows.map(({ stamp, instant }) => `${stamp},${change(PRICES[(instant - START) / HOUR], instant)}\n`);
  return `date,${name}\n${lines.join('')}`;
}

module.exports = { PERIODS, resample, csvOf };
