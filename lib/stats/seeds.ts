import { mean, standardDeviation } from './moments';

/** The mean and standard deviation of a measure over seeds. */
export interface Spread {
  mean: number;
  deviation: number;
}

/** From four values up, the highest and the lowest are dropped first. Null if any value is missing. */
export function trimmedSpread(values: (number | null | undefined)[]): Spread | null {
  if (!values.every((value) => typeof value === 'number')) return null;
  const sorted = Float64Array.from(values).sort();
  const kept = sorted.length >= 4 ? sorted.subarray(1, -1) : sorted;
  return { mean: mean(kept), deviation: standardDeviation(kept) };
}
