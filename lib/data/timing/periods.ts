// The period that each row of a daily or slower series may cover. A file seldom says whether a date starts or ends its
// period, so a date is taken for the start unless most of them fall where periods end. Days are their midnights.
import { DAY_MS, usualGap } from '../dates';

export interface Periods {
  /** Such as `day`, `week` or `3 months`. */
  name: string;
  /** Whether the dates are taken to end their periods. */
  isDatedAtEnd: boolean;
  /** Whether the dates are first days that only name the periods, so that no value was observed on them. */
  isNamedByStart: boolean;
  /** The last day that a row of this date may cover. */
  lastDays: Float64Array;
  /** How much later than that the period may end, in milliseconds. It delays an input, and leaves a target as it is. */
  overrun?: number;
}

const FRIDAY = 5;
/** A weekend and a holiday can put a month's last trading day this far from its end. */
const DAYS_TO_END = 3;
const FIRST_WEEK = 7;

const dayOfMonth = (day: number): number => new Date(day).getUTCDate();
const weekday = (day: number): number => new Date(day).getUTCDay();
const shareOf = (days: Float64Array, test: (day: number) => boolean): number => days.filter(test).length / days.length;

/** Of the month that is `ahead` months after the day's. */
function monthEnd(day: number, ahead = 0): number {
  const date = new Date(day);
  return date.setUTCMonth(date.getUTCMonth() + ahead + 1, 0);
}

function byMonths(days: Float64Array, months: number, mayEnd: boolean): Periods {
  const isAtEnd = (day: number): boolean => monthEnd(day) - day <= DAYS_TO_END * DAY_MS;
  const isDatedAtEnd = mayEnd && shareOf(days, isAtEnd) > 0.5;
  const fromStart = (day: number): number =>
    monthEnd(day, months - 1) + (dayOfMonth(day) > FIRST_WEEK ? dayOfMonth(day) - 1 : 0) * DAY_MS;
  // First trading days are mostly the 1st too, but never on a weekend.
  const firsts = days.filter((day) => dayOfMonth(day) === 1);
  const areMostlyFirsts = firsts.length >= 0.8 * days.length && firsts.some((day) => weekday(day) % 6 === 0);
  return {
    name: { 1: 'month', 3: 'quarter', 12: 'year' }[months] ?? `${months} months`,
    isDatedAtEnd,
    isNamedByStart: firsts.length === days.length || areMostlyFirsts,
    lastDays: days.map(isDatedAtEnd ? (day) => (isAtEnd(day) ? day : monthEnd(day)) : fromStart),
  };
}

/** A week has seven days, since its market may. */
function byWeeks(days: Float64Array, weeks: number, mayEnd: boolean): Periods {
  const isDatedAtEnd = mayEnd && shareOf(days, (day) => weekday(day) === FRIDAY) > 0.5;
  return {
    name: weeks === 1 ? 'week' : `${weeks} weeks`,
    isDatedAtEnd,
    isNamedByStart: false,
    lastDays: days.map((day) => day + (isDatedAtEnd ? (FRIDAY + 7 - weekday(day)) % 7 : 7 * weeks - 1) * DAY_MS),
  };
}

/** A long history may have been weekly or monthly in its early years. */
function byDays(days: Float64Array): Periods {
  const lastDays = days.map((day, row) => {
    const at = Math.max(2, row);
    const [a, b] = [days[at] - days[at - 1], days[at - 1] - days[at - 2]];
    return Math.min(a, b) > 5 * DAY_MS ? day + Math.max(a, b) - DAY_MS : day;
  });
  return { name: 'day', isDatedAtEnd: true, isNamedByStart: false, lastDays };
}

function inferPeriods(days: Float64Array, mayEnd: boolean): Periods {
  const gap = Math.round(usualGap(days) / DAY_MS);
  if (gap <= 1) return byDays(days);
  if (gap >= 27) return byMonths(days, Math.round(gap / (365.25 / 12)), mayEnd);
  if (gap % 7 === 0) return byWeeks(days, gap / 7, mayEnd);
  // The step may be one of working days, which a weekend makes longer.
  const lengthFrom = (day: number): number => gap + (weekday(day) === 0 || weekday(day) + gap > 6 ? 2 : 0);
  const lastDays = days.map((day) => day + (lengthFrom(day) - 1) * DAY_MS);
  return { name: `${gap} days`, isDatedAtEnd: false, isNamedByStart: false, lastDays };
}

/** `dated` is what the user states of the dates. */
export function periodsOf(days: Float64Array, dated: 'start' | 'end' | undefined, isFiscal = false): Periods {
  const inferred = inferPeriods(days, dated !== 'start');
  const periods = isFiscal && dated !== 'end' ? { ...inferred, name: 'fiscal year', overrun: 365 * DAY_MS } : inferred;
  if (dated === 'end') return { ...periods, isDatedAtEnd: true, isNamedByStart: false, lastDays: days };
  return dated === 'start' ? { ...periods, isDatedAtEnd: false, isNamedByStart: true } : periods;
}
