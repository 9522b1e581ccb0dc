// The dates of a table's rows.
export const DAY_MS = 86_400_000;
const DAYS_PER_MONTH = 365.25 / 12;

function isIsoDate(value: unknown): value is string {
  if (typeof value !== 'string' || !/^\d{4}-\d\d-\d\d$/.test(value)) return false;
  const time = Date.parse(value);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(value);
}

/** A row's label: `YYYY-MM-DD`, and for an intraday bar `THH:MM:SS` after it, with any milliseconds. */
export function isStamp(value: unknown): value is string {
  return (
    typeof value === 'string' &&
    isIsoDate(value.slice(0, 10)) &&
    /^(T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{3})?)?$/.test(value.slice(10))
  );
}

/** Whether a row is not after `last`. A date alone covers all of that day's bars. */
export function isUpTo(stamp: string, last: string): boolean {
  return stamp <= last || stamp.startsWith(last);
}

/** Milliseconds since 1970, as if the clock were UTC's. `Date.parse` alone would take a time of day as the machine's. */
export function timeOf(stamp: string): number {
  return Date.parse(stamp.length > 10 ? `${stamp}Z` : stamp);
}

/** The median step between ascending times. A day, if there is no step. */
export function usualGap(times: Float64Array): number {
  const gaps = times.subarray(1).map((time, row) => time - times[row]);
  return gaps.sort().at((gaps.length - 1) >> 1) ?? DAY_MS;
}

/**
 * From the usual gap between dates: 252 for working days, 365 when weekends trade too, 52, 12, 4, 1.
 * For intraday bars, that many days times the bars of a usual day.
 */
export function nearestCalendar(dates: readonly string[]): number {
  const times = Float64Array.from(dates, timeOf);
  const gapInDays = usualGap(times) / DAY_MS;
  if (gapInDays >= 28) return 12 / Math.round(gapInDays / DAYS_PER_MONTH);
  if (gapInDays > 4) return 52 / Math.round(gapInDays / 7);
  const barsByDay = new Map<number, number>();
  let weekendBars = 0;
  for (const time of times) {
    const day = Math.floor(time / DAY_MS);
    barsByDay.set(day, (barsByDay.get(day) ?? 0) + 1);
    if (new Date(time).getUTCDay() % 6 === 0) weekendBars++;
  }
  // The first and last day may be cut short, so with few days only the step says how long one is.
  const barsPerDay =
    barsByDay.size > 2
      ? Float64Array.from(barsByDay.values()).sort()[barsByDay.size >> 1]
      : Math.max(1, Math.round(1 / gapInDays));
  return barsPerDay * (weekendBars > dates.length / 4 ? 365 : 252);
}

/** Holidays put a market's working days this far from 252. */
const CALENDAR_TOLERANCE = 0.06;

/**
 * The nearest calendar's, or else the number that the dates themselves give, as for a six-day week. Long gaps are left
 * out of that count.
 */
export function rowsPerYear(dates: readonly string[]): { rows: number; isCounted: boolean } {
  const times = Float64Array.from(dates, timeOf);
  const step = usualGap(times);
  const longest = Math.max(10 * DAY_MS, 2.5 * step);
  let elapsed = 0;
  const ends = times
    .subarray(1)
    .map((time, row) => time - times[row])
    .filter((gap) => gap <= longest)
    .map((gap) => (elapsed += gap));
  // Whole weeks, where the rows follow a weekly pattern.
  const span = step <= DAY_MS ? elapsed - (elapsed % (7 * DAY_MS)) : elapsed;
  const days = span / DAY_MS;
  const [counted, usual] = [(365.25 * ends.filter((end) => end <= span).length) / days, nearestCalendar(dates)];
  // In a short stretch, a few holidays count for much.
  const excess = Math.log(counted / usual);
  const fits = days < 7 || Math.abs(excess) <= CALENDAR_TOLERANCE + (excess < 0 || usual < 252 ? 4 / days : 0);
  return fits ? { rows: usual, isCounted: false } : { rows: Number(counted.toPrecision(3)), isCounted: true };
}

/** Sorts rows with ISO dates, oldest first. */
export function byDate(a: { date: string }, b: { date: string }): number {
  return Number(a.date > b.date) - Number(a.date < b.date);
}
