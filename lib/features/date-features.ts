// A column of dates in a table: the time itself, and the cycles that the training rows cover.
import { oneOf } from '../core/schema';

export const datePartSchema = oneOf(['time', 'weekday', 'season', 'hour']);

export type DatePart = 'time' | 'weekday' | 'season' | 'hour';

const YEAR_DAYS = 365.2425;

/** From 0 for Monday. The days count from a Thursday. */
const weekdayOf = (days: number): number => (((Math.floor(days) + 3) % 7) + 7) % 7;

/** A place on a circle, so that a cycle's end lies beside its start. */
const around = (period: number): ((days: number) => number)[] =>
  [Math.sin, Math.cos].map((wave) => (days) => wave((2 * Math.PI * (days % period)) / period));

const FEATURES: Record<DatePart, ((days: number) => number)[]> = {
  time: [(days) => days],
  weekday: [weekdayOf, (days) => Number(weekdayOf(days) >= 5)],
  season: around(YEAR_DAYS),
  hour: around(1),
};

/** `days` has no gaps. A cycle that was not seen whole could not be told from the time. */
export function partsOf(days: Float64Array): DatePart[] {
  const distinct = Float64Array.from(new Set(days.map(Math.floor))).sort();
  const span = distinct[distinct.length - 1] - distinct[0];
  const varies = (valueOf: (own: number) => number): boolean => days.some((own) => valueOf(own) !== valueOf(days[0]));
  // The weekday of a month's label means nothing, and nor does the season of a year's.
  const comesWithin = (gap: number): boolean => distinct.some((day, i) => i > 0 && day - distinct[i - 1] < gap);
  const parts: [DatePart, boolean][] = [
    ['time', true],
    ['weekday', span >= 7 && comesWithin(28) && varies(weekdayOf)],
    ['season', span >= 365 && comesWithin(365)],
    ['hour', span >= 1 && varies((own) => Math.round(86_400 * (own - Math.floor(own))))],
  ];
  return parts.filter(([, isThere]) => isThere).map(([part]) => part);
}

export const widthOfParts = (parts: DatePart[]): number => parts.flatMap((part) => FEATURES[part]).length;

export const dateFeatures = (parts: DatePart[], days: Float64Array): Float64Array[] =>
  parts.flatMap((part) => FEATURES[part]).map((featureOf) => days.map(featureOf));
