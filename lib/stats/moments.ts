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

export function centred(values: Float64Array): Float64Array {
  const centre = mean(values);
  return standardDeviation(values) === 0 ? new Float64Array(values.length) : values.map((value) => value - centre);
}

/** The sum of a[t] b[t - lag], over the length of the series. */
export function laggedProduct(a: Float64Array, b: Float64Array, lag: number): number {
  let total = 0;
  for (let t = lag; t < a.length; t++) total += a[t] * b[t - lag];
  return total / a.length;
}

/** At lags 0 to `lags`. A constant has none. */
export function autocorrelations(values: Float64Array, lags: number): Float64Array {
  const deviations = centred(values);
  const variance = laggedProduct(deviations, deviations, 0);
  return new Float64Array(lags + 1).map((_, lag) =>
    variance > 0 ? laggedProduct(deviations, deviations, lag) / variance : Number(lag === 0),
  );
}

/** Products of a and b at up to `lags` rows apart, in both directions. Bartlett's weights keep a variance positive. */
export function longRunProduct(
  a: Float64Array,
  b: Float64Array,
  lags: number,
  window: 'bartlett' | 'rectangular' = 'bartlett',
): number {
  let total = laggedProduct(a, b, 0);
  for (let lag = 1; lag <= lags; lag++)
    total += (window === 'bartlett' ? 1 - lag / (lags + 1) : 1) * (laggedProduct(a, b, lag) + laggedProduct(b, a, lag));
  return total;
}

/** NaN when either does not vary. */
export function correlation(a: Float64Array, b: Float64Array): number {
  const [x, y] = [centred(a), centred(b)];
  return laggedProduct(x, y, 0) / Math.sqrt(laggedProduct(x, x, 0)) / Math.sqrt(laggedProduct(y, y, 0));
}

/** From central moments with divisor n. A normal has a kurtosis of 3. NaN for a constant. */
export function shapeOf(values: Float64Array): { skewness: number; kurtosis: number } {
  const deviations = centred(values);
  const spread = Math.sqrt(laggedProduct(deviations, deviations, 0));
  return {
    skewness: mean(deviations.map((value) => (value / spread) ** 3)),
    kurtosis: mean(deviations.map((value) => (value / spread) ** 4)),
  };
}
