// The season of a series: how long its calendar makes one, and what it would repeat.
import { DAY_MS, nearestCalendar, timeOf } from './dates';
import { accumulate } from './outcomes';
import { type Series, type StudyTransform, valueAtLevel } from './series';
import { calendarOf } from './timing/calendar';
import { modulo } from './timing/opening';

export interface Season {
  period: number;
  slots: 'month' | 'weekday' | 'hour';
}

/** The shortest cycle of the calendar that holds several rows. Its period is 1 or less for yearly rows. */
export function seasonOf(dates: string[]): Season {
  const perYear = nearestCalendar(dates);
  if (perYear <= 52) return { period: Math.round(perYear), slots: 'month' };
  const [days, week] = perYear % 365 === 0 ? [365, 7] : [252, 5];
  return perYear === days ? { period: week, slots: 'weekday' } : { period: Math.round(perYear / days), slots: 'hour' };
}

/** Where rows fall in the shortest season of their calendar, whatever rows are absent. */
export interface SeasonPlaces {
  period: number;
  /** From 0. A row at a closed time has `period`. */
  places: Int32Array;
  /** The day or the week, in milliseconds, if that is the season. */
  cycle?: number;
}

export function placesInSeason(dates: string[]): SeasonPlaces | undefined {
  const times = Float64Array.from(dates, timeOf);
  const calendar = times.length > 1 ? calendarOf(times) : undefined;
  const period = calendar?.seasons.at(0);
  if (!calendar || period === undefined) return undefined;
  const places = Int32Array.from(calendar.slotsOf(times), (slot) =>
    Number.isNaN(slot) ? period : modulo(slot, period),
  );
  const { week } = calendar;
  return { period, places, ...(week && period <= week && { cycle: (period < week ? 1 : 7) * DAY_MS }) };
}

/** A row that is absent is looked for in this many earlier cycles. */
export const CYCLES_BACK = 4;

/**
 * As `seasonalOutcome`, but each row repeats the latest one that lies whole cycles before it. `times` are those of the rows
 * and of the ones to come. NaN if there is no such row.
 */
export function cyclicOutcome(
  series: Series,
  times: Float64Array,
  row: number,
  { period, cycle }: { period: number; cycle: number },
  horizon: number,
): number {
  const { transform, values, levels } = series;
  function like(later: number, before: number): number {
    for (let own = before - 1; own >= Math.max(0, row - CYCLES_BACK * period); own--)
      if ((times[later] - times[own]) % cycle === 0) return own;
    return NaN;
  }
  if (transform === 'level' || transform === 'change')
    return accumulate(transform, horizon, (step) => values[like(row + step, row)] ?? NaN);
  // A change that spans a gap is not that of its own date, so the levels repeat, and go on as in their last cycle.
  const [origin, end] = [row - 1, row + horizon - 1];
  const [start, repeated] = [like(origin, origin), like(end, row)];
  const cycles = (times[end] - times[repeated]) / (times[origin] - times[start]);
  const [now, then, base] = [origin, start, repeated].map((own) => levels[own + 1]);
  const level = transform === 'difference' ? base + cycles * (now - then) : base * (now / then) ** cycles;
  return Number.isNaN(level) ? NaN : valueAtLevel(series, row, level);
}

/** The outcome of `row` if the last `period` values before it came again and again. */
export function seasonalOutcome(
  { transform, values }: { transform: StudyTransform; values: Float64Array },
  row: number,
  period: number,
  horizon: number,
): number {
  return accumulate(transform, horizon, (step) => values[row - period + (step % period)]);
}
