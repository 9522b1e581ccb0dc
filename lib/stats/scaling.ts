import type { z } from 'zod';
import type { FlatMatrix } from '../core/arrays';
import { anyNumber, options } from '../core/schema';
import { mean, standardDeviation } from './moments';

export interface Scale {
  centre: number;
  spread: number;
}

export const scaleSchema: z.ZodType<Scale> = options({ centre: anyNumber, spread: anyNumber });

export const UNSCALED: Scale = { centre: 0, spread: 1 };

/** A constant column is only centred. */
export function standardScale(values: Float64Array): Scale {
  return { centre: mean(values), spread: standardDeviation(values) || 1 };
}

export function scaled(values: Float64Array, { centre, spread }: Scale): Float64Array {
  const result = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) result[row] = (values[row] - centre) / spread;
  return result;
}

export function unscaled(
  values: Float64Array,
  { centre, spread }: Scale,
  result: Float64Array = new Float64Array(values.length),
): Float64Array {
  for (let row = 0; row < values.length; row++) result[row] = values[row] * spread + centre;
  return result;
}

/** The first `rows` values of each column, scaled and laid out in rows. */
export function scaledMatrix(columns: Float64Array[], scales: Scale[], rows: number): FlatMatrix {
  const data = new Float64Array(rows * columns.length);
  for (let k = 0; k < columns.length; k++) {
    const [values, { centre, spread }] = [columns[k], scales[k]];
    for (let row = 0; row < rows; row++) data[row * columns.length + k] = (values[row] - centre) / spread;
  }
  return { rows, columns: columns.length, data };
}
