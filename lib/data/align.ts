// Brings one series onto another's dates, using only what was known on each of them.
import { inferPeriodsPerYear, timeOf, usualGap } from './dates';
import { type Observations, toSeries, type Transform, valuesWherePossible } from './series';

function moved(date: string, move: (day: Date) => void): string {
  const day = new Date(timeOf(date));
  move(day);
  return day.toISOString().slice(0, 10);
}

/** The columns of a panel mostly have the same dates, and comparing them is far quicker than parsing them again. */
function onceInARow<Result>(work: (dates: string[]) => Result): (dates: string[]) => Result {
  let last: { dates: string[]; result: Result } | undefined;
  return (dates) => {
    if (last?.dates.length !== dates.length || last.dates.some((date, row) => date !== dates[row]))
      last = { dates: [...dates], result: work(dates) };
    return last.result;
  };
}

const periodsPerYear = onceInARow(inferPeriodsPerYear);

/** Monthly or slower dates that all fall on the 1st name periods, and their figures belong to the periods' ends. */
const namesPeriods = (dates: string[]): boolean =>
  periodsPerYear(dates) <= 12 && dates.every((date) => date.endsWith('-01'));

const periodEnds = onceInARow((dates) => {
  if (!namesPeriods(dates)) return [...dates];
  const months = 12 / periodsPerYear(dates);
  return dates.map((date) => moved(date, (day) => day.setUTCMonth(day.getUTCMonth() + months, 0)));
});

/** Weekly bars are often dated by their first day. In doubt, an input counts as known late rather than early. */
function knownDates({ dates }: Observations, target: Observations): string[] {
  const FRIDAY = 5;
  if (periodsPerYear(dates) !== 52) return periodEnds(dates);
  const sameBars = new Set(periodsPerYear(target.dates) === 52 ? target.dates : []);
  return dates.map((date) =>
    sameBars.has(date)
      ? date
      : moved(date, (day) => day.setUTCDate(day.getUTCDate() + Math.max(0, FRIDAY - day.getUTCDay()))),
  );
}

/** Bars are often stamped with their start, so a day's value or a longer bar is known only when it has ended. */
function knownWithinDays(known: string[], target: Observations): string[] {
  const isIntraday = (dates: string[]): boolean => dates.some((date) => date.length > 10);
  if (!isIntraday(target.dates)) return known;
  if (!isIntraday(known)) return known.map((date) => `${date}T24`);
  const [times, targetTimes] = [known, target.dates].map((dates) => Float64Array.from(dates, timeOf));
  const delay = usualGap(times) - usualGap(targetTimes);
  if (delay <= 0) return known;
  return Array.from(times, (time) => new Date(time + delay).toISOString().replace(/(\.000)?Z$/, ''));
}

/** Whether the target's rows read the input up to a later day than their dates say. */
export function readsToPeriodEnd(input: Observations, target: Observations): boolean {
  return namesPeriods(target.dates) && periodsPerYear(input.dates) > periodsPerYear(target.dates);
}

/** For each of `dates`, the last of `known` that is not later, or -1. */
function latestRows(known: string[], dates: string[]): number[] {
  let row = -1;
  return dates.map((date) => {
    while (row + 1 < known.length && known[row + 1] <= date) row++;
    return row;
  });
}

/**
 * The input's transformed value on each of the target's rows, or NaN before `firstRow`. A series with more rows than
 * the target is sampled and then transformed. One with fewer is transformed and then repeated. A level that the
 * transform cannot take is refused, or with `isLenient` gives NaN.
 */
export function alignInput(
  input: Observations,
  target: Observations,
  { transform, publicationLag, isLenient }: { transform: Transform; publicationLag: number; isLenient: boolean },
): { values: Float64Array; firstRow: number } {
  const known = knownWithinDays(knownDates(input, target), target);
  const rows = latestRows(known, periodEnds(target.dates)).map((row) => row - publicationLag);
  const aligned = new Float64Array(Math.max(0, rows.length - 1)).fill(NaN);
  const first = rows.findIndex((row) => row >= 0);
  if (first < 0) return { values: aligned, firstRow: aligned.length };

  const repeated = (values: Float64Array, skipped: number): ReturnType<typeof alignInput> => ({
    values: aligned.map((_, i) => values[rows[i + 1] - skipped] ?? NaN),
    firstRow: Math.max(
      0,
      rows.findLastIndex((row) => row < skipped),
    ),
  });
  const valuesOf = (own: Observations): Float64Array =>
    isLenient ? valuesWherePossible(own.levels, transform) : toSeries(own, transform).values;
  if (transform === 'level') return repeated(input.levels, 0);
  if (periodsPerYear(input.dates) < periodsPerYear(target.dates) / 2) return repeated(valuesOf(input), 1);
  const used = rows.slice(first);
  const sampled = {
    name: input.name,
    dates: used.map((row) => input.dates[row]),
    levels: Float64Array.from(used, (row) => input.levels[row]),
  };
  aligned.set(valuesOf(sampled), first);
  return { values: aligned, firstRow: first };
}
