export function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: Float64Array): number {
  return sum(values) / values.length;
}

/** With n - 1 in the denominator. Exactly 0 for values that differ by rounding alone. */
export function standardDeviation(values: Float64Array): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  const deviation = Math.sqrt(squares / Math.max(1, values.length - 1));
  return deviation <= 1e-12 * Math.abs(centre) ? 0 : deviation;
}

/** Interpolated between the two nearest values, as R and NumPy do by default. */
export function quantile(values: Float64Array, share: number): number {
  const sorted = values.toSorted();
  const at = share * (sorted.length - 1);
  const below = sorted[Math.floor(at)];
  return below + (at % 1) * (sorted[Math.ceil(at)] - below);
}
