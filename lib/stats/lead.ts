import { centred, laggedProduct, longRunProduct, mean, quantile } from './moments';

/** Too few for a standard error. */
const LEAST_ROWS = 20;

/** One split or bad tick would otherwise rule the variance, and hide any lead. */
function clipped(values: Float64Array): Float64Array {
  const [low, high] = [0.02, 0.98].map((share) => quantile(values, share));
  return values.map((value) => Math.min(high, Math.max(low, value)));
}

/** What is left once `by` has explained what it can. Both are centred. */
function less(values: Float64Array, by: Float64Array): Float64Array {
  const slope = laggedProduct(values, by, 0) / laggedProduct(by, by, 0) || 0;
  return values.map((value, row) => value - slope * by[row]);
}

/**
 * By how many standard errors the input goes with the outcomes, beyond what the `controls` say of them. The error allows
 * for changing volatility, and for products that come in runs. Rows without an input are left out.
 */
export function leadOf(input: Float64Array, outcomes: Float64Array, controls: Float64Array[]): number {
  const isKnown = (_: number, row: number): boolean => Number.isFinite(input[row]);
  const given = [...controls, input, outcomes].map((values) => centred(clipped(values.filter(isKnown))));
  if (given[0].length < LEAST_ROWS) return 0;
  const sizeOf = (values: Float64Array): number => laggedProduct(values, values, 0);
  // A column that the earlier ones span leaves only rounding.
  const isSpent = (values: Float64Array, i: number): boolean => !(sizeOf(values) > 1e-12 * sizeOf(given[i]));
  const left = controls.reduce(
    (columns, _, i) =>
      isSpent(columns[i], i) ? columns : columns.map((own, k) => (k > i ? less(own, columns[i]) : own)),
    given,
  );
  const [x, y] = left.slice(-2);
  if (isSpent(x, controls.length) || isSpent(y, controls.length + 1)) return 0;
  const products = x.map((value, row) => value * y[row]);
  const spread = centred(products);
  const variance = Math.max(sizeOf(products), longRunProduct(spread, spread, Math.round(Math.cbrt(x.length))));
  return Math.abs(mean(products)) / Math.sqrt(variance / x.length);
}
