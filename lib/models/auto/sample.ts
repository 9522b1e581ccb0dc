// Which rows `auto` fits on, and how much each counts.
import { pickValues } from '../../core/arrays';
import { mean } from '../../stats/moments';

/** Rows to fit on, and the weight that each has for its age. */
export interface Sample {
  rows: Uint32Array;
  recency: Float64Array;
}

/** An SVR's cost grows with the square of its rows. */
export const MOST_SVR_ROWS = 2000;

/** The rows from `from` up to `to`. The oldest counts half as much as the newest. */
export function sampleOf(from: number, to: number): Sample {
  const rows = new Uint32Array(to - from).map((_, i) => from + i);
  return { rows, recency: Float64Array.from(rows, (row) => 0.5 ** ((to - row) / rows.length)) };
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
