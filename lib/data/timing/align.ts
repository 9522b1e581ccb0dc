// An input's transformed values on a target's rows.
import { nearestCalendar } from '../dates';
import { type Observations, type StudyTransform, toSeries, valuesWherePossible } from '../series';

export interface Alignment {
  /** For each of the target's levels, the input's last row that was known, or less than 0. */
  rows: number[];
  /** Whether the input has under half as many rows a year as the target. */
  isSlower: boolean;
  transform: StudyTransform;
  isLenient: boolean;
}

export const isSlowerThan = (input: string[], target: string[]): boolean =>
  nearestCalendar(input) < nearestCalendar(target) / 2;

/**
 * The input's transformed value on each of the target's rows, or NaN before `firstRow`. A series with more rows than
 * the target is sampled and then transformed. One with fewer is transformed and then repeated. A level that the
 * transform cannot take is refused, or with `isLenient` gives NaN.
 */
export function alignInput(
  input: Observations,
  { rows, isSlower, transform, isLenient }: Alignment,
): { values: Float64Array; firstRow: number } {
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
  if (transform === 'level' || transform === 'change') return repeated(input.levels, 0);
  if (isSlower) return repeated(valuesOf(input), 1);
  const used = rows.slice(first);
  const sampled = {
    name: input.name,
    dates: used.map((row) => input.dates[row]),
    levels: Float64Array.from(used, (row) => input.levels[row]),
  };
  aligned.set(valuesOf(sampled), first);
  return { values: aligned, firstRow: first };
}
