// The range of each column in the training rows, and how far new rows lie outside it.
import type { z } from 'zod';
import type { FlatMatrix } from '../../core/arrays';
import { finiteDoubles, options } from '../../core/schema';

export const rangesSchema = options({ low: finiteDoubles, high: finiteDoubles });

export type Ranges = z.output<typeof rangesSchema>;

export function rangesOf({ columns, data }: FlatMatrix): Ranges {
  const [low, high] = [data.slice(0, columns), data.slice(0, columns)];
  for (let i = columns; i < data.length; i++) {
    low[i % columns] = Math.min(low[i % columns], data[i]);
    high[i % columns] = Math.max(high[i % columns], data[i]);
  }
  return { low, high };
}

/** In lengths of the range. 0 within it, and for a column that never varied. */
export function distanceOutside({ low, high }: Ranges, column: number, value: number): number {
  const length = high[column] - low[column];
  return length > 0 ? Math.min(1e100, Math.max(0, low[column] - value, value - high[column]) / length) || 0 : 0;
}

/** A column that moves y evenly over its range moves it by √12 of its effect's standard deviation. Half of that is in doubt. */
const DOUBT_PER_RANGE = Math.sqrt(3);

/** For each row, the standard deviations of y by which the model may be off for having seen nothing like it. */
export function doubtsOutside(
  ranges: Ranges,
  importance: Float64Array,
  { rows, columns, data }: FlatMatrix,
): Float64Array {
  return new Float64Array(rows).map((_, row) => {
    const squares = importance.reduce(
      (total, share, column) => total + share * distanceOutside(ranges, column, data[row * columns + column]) ** 2,
      0,
    );
    return DOUBT_PER_RANGE * Math.sqrt(squares);
  });
}
