// Which rows `auto` fits on, and how much each counts.
import { pickValues } from '../../core/arrays';
import type { InputColumn, Series } from '../../data/series';
import { mean } from '../../stats/moments';
import { firstFittedRow, lookbackFor, originFor } from './lookback';
import { type Target, targetOf } from './target';

/** Rows to fit on, and the weight that each has for its age. */
export interface Sample {
  rows: Uint32Array;
  recency: Float64Array;
}

/** An SVR's cost grows with the square of its rows. */
export const MOST_SVR_ROWS = 2000;

/** The base needs this many outcomes, besides those that it loses to their overlap. */
export const LEAST_ROWS = 10;
/** On fewer rows of the target alone, nothing is found in the base's errors that the path lacks. */
export const AMPLE_ROWS = 150;

export const isAmple = ({ rows }: Sample, columns: InputColumn[]): boolean =>
  columns.length > 0 || rows.length >= AMPLE_ROWS;

/** The rows from `from` up to `to`. The oldest counts half as much as the newest. */
export function sampleOf(from: number, to: number): Sample {
  const rows = new Uint32Array(to - from).map((_, i) => from + i);
  return { rows, recency: Float64Array.from(rows, (row) => 0.5 ** ((to - row) / rows.length)) };
}

/** The rows from `from` on that have outcomes, counted from `origin`. Undefined where they are too few. */
export function trainingRows(
  series: Series,
  from: number,
  horizon: number,
): { target: Target; sample: Sample; origin: number } | undefined {
  const labelled = series.values.length - (horizon - 1);
  if (labelled - from < LEAST_ROWS + (horizon - 1)) return undefined;
  const lookback = lookbackFor(series.dates.slice(from));
  const origin = originFor(from, lookback);
  const sample = sampleOf(firstFittedRow(from, labelled, lookback) - origin, labelled - origin);
  return { target: targetOf(series, origin, lookback, horizon), sample, origin };
}

export function partOf({ rows, recency }: Sample, places: Uint32Array): Sample {
  return { rows: places.map((place) => rows[place]), recency: pickValues(recency, places) };
}

/** One from each of `most` equal stretches. Its place in the stretch varies, or it could fall in step with a season. */
export function thinned(rows: Uint32Array, most = MOST_SVR_ROWS): Uint32Array {
  if (rows.length <= most) return rows;
  const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
  const edge = (stretch: number): number => Math.floor((stretch * rows.length) / most);
  return new Uint32Array(most).map(
    (_, i) => rows[edge(i) + Math.floor(((i * GOLDEN_RATIO) % 1) * (edge(i + 1) - edge(i)))],
  );
}

export function averagingOne(weights: Float64Array): Float64Array {
  const average = mean(weights);
  return weights.map((weight) => weight / average);
}
