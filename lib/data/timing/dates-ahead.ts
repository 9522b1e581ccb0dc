// The dates that the next rows are likely to have. Holidays to come are unknown.
import { DAY_MS, timeOf, usualGap } from '../dates';

export const WEEK_MS = 7 * DAY_MS;
export const YEAR_MS = 365.25 * DAY_MS;
const MONTH_MS = YEAR_MS / 12;
/** A longer pause is a hole in the data. */
export const LONGEST_CLOSURE_MS = 4 * DAY_MS;
/** Enough to show the usual step, and which day of a month the rows take. */
const RECENT_ROWS = 24;
/** Most of them must agree, so that a holiday in one or two is not expected again. */
const RECENT_CYCLES = 5;

export const isWeekend = (time: number): boolean => new Date(time).getUTCDay() % 6 === 0;
const dayOf = (time: number): number => new Date(time).getUTCDate();

/** A time as a table labels its rows. */
export function stampOf(time: number, hasTime: boolean): string {
  const stamp = new Date(time).toISOString();
  return hasTime ? stamp.replace(/(\.000)?Z$/, '') : stamp.slice(0, stamp.indexOf('T'));
}

/** Day 0 is the last of the month before. */
function dayInMonth(time: number, ahead: number, day: number): number {
  const date = new Date(time);
  return date.setUTCMonth(date.getUTCMonth() + ahead, day);
}

const toWorkingDay = (time: number, step: number): number => (isWeekend(time) ? toWorkingDay(time + step, step) : time);

/** The day of the month that most rows take. A month that is too short for a day votes for it with its last. */
function usualDay(times: Float64Array): { day: number; isAlways: boolean } {
  const [days, ends] = [times.map(dayOf), times.map((time) => dayOf(dayInMonth(time, 1, 0)))];
  const votesFor = (day: number): number => days.filter((own, row) => own === Math.min(day, ends[row])).length;
  const [day, votes] = [31, ...new Set(days.toReversed())]
    .map((own) => [own, votesFor(own)])
    .reduce((best, own) => (own[1] > best[1] ? own : best));
  return { day, isAlways: votes === times.length };
}

function byMonths(times: Float64Array): (time: number, months: number) => number {
  const { day, isAlways } = usualDay(times);
  if (!isAlways && times.every((time) => dayOf(time) <= 7))
    return (time, months) => toWorkingDay(dayInMonth(time, months, 1), DAY_MS);
  if (!isAlways && times.every((time) => dayOf(time + WEEK_MS) <= 7))
    return (time, months) => toWorkingDay(dayInMonth(time, months + 1, 0), -DAY_MS);
  return (time, months) => Math.min(dayInMonth(time, months + 1, 0), dayInMonth(time, months, day));
}

/** Rows that are more than four days apart. */
export interface SlowSteps {
  /** The mean time between two rows. */
  step: number;
  after(time: number, rows: number): number;
}

export function slowStepsOf(all: Float64Array, step: number): SlowSteps {
  const times = all.subarray(-RECENT_ROWS);
  const isFixed = times.length > 3 && times.every((own, row) => row === 0 || (own - times[row - 1]) % step === 0);
  if (isFixed && step < 360 * DAY_MS) return { step, after: (time, rows) => time + rows * step };
  if (step >= 27 * DAY_MS) {
    const [months, ahead] = [Math.round(step / MONTH_MS), byMonths(times)];
    return { step: months * MONTH_MS, after: (time, rows) => ahead(time, rows * months) };
  }
  if (step > 10 * DAY_MS && times.length > 4) {
    const halves = [0, 1].map((half) => times.filter((_, row) => (times.length - 1 - row) % 2 === half));
    if (halves.every((half) => usualDay(half).isAlways)) {
      const [same, other] = halves.map(byMonths);
      const [before, last] = times.subarray(-2);
      const after = (time: number, rows: number): number => {
        const halfMonths = Math.round((2 * (time - last)) / MONTH_MS) + rows;
        return halfMonths % 2 === 0 ? same(last, halfMonths / 2) : other(before, (halfMonths + 1) / 2);
      };
      return { step: MONTH_MS / 2, after };
    }
  }
  // A holiday may have moved a row within its week.
  const usual = times.findLast((own, row) => own - times[row - 1] === step) ?? times[times.length - 1];
  return { step, after: (time, rows) => usual + (Math.round((time - usual) / step) + rows) * step };
}

function firstAfter(dates: readonly string[], time: number): number {
  let [low, high] = [0, dates.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(dates[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return timeOf(dates[low]);
}

/** What followed the same moment in the latest weeks, or in a shorter history the latest days. */
function nextTime(dates: readonly string[], time: number, step: number): number | undefined {
  const [first, last] = [timeOf(dates[0]), timeOf(dates[dates.length - 1])];
  const cycle = last - first >= WEEK_MS ? WEEK_MS : DAY_MS;
  const nearest = Math.floor((time - last) / cycle) + 1;
  const seen = Array.from({ length: RECENT_CYCLES }, (_, i) => (nearest + i) * cycle)
    .filter((back) => time - back >= first)
    .map((back) => firstAfter(dates, time - back) + back)
    .filter((next) => next - time <= step + LONGEST_CLOSURE_MS)
    .sort((a, b) => a - b);
  return seen.at((seen.length - 1) >> 1);
}

function timeAhead(dates: readonly string[], rows: number): number {
  const times = Float64Array.from(dates.slice(-RECENT_ROWS), timeOf);
  const step = usualGap(times);
  let time = times[times.length - 1];
  if (step > LONGEST_CLOSURE_MS) return slowStepsOf(times, step).after(time, rows);
  if (step > DAY_MS && times.length > 3 && times.every((own, row) => row === 0 || own - times[row - 1] === step))
    return time + rows * step;
  for (let row = 0; row < rows; row++) time = nextTime(dates, time, step) ?? time + step;
  return time;
}

/** Of the row that lies `rows` after the last, written as the last is. */
export function dateAhead(dates: readonly string[], rows: number): string {
  return stampOf(timeAhead(dates, rows), dates[dates.length - 1].includes('T'));
}

/** Of the `rows` after the last. `known` are the first of those dates, as far as the data has them. */
export function datesAhead(dates: readonly string[], rows: number, known: readonly string[] = []): string[] {
  const all = known.length < rows ? [...dates, ...known] : [];
  return Array.from({ length: rows }, (_, row) => known.at(row) ?? dateAhead(all, row + 1 - known.length));
}
