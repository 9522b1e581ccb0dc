import { mean } from './moments';

export function meanSquaredError(actual: Float64Array, forecasts: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < actual.length; i++) squares += (actual[i] - forecasts[i]) ** 2;
  return squares / actual.length;
}

export function meanAbsoluteError(actual: Float64Array, forecasts: Float64Array): number {
  return mean(actual.map((value, i) => Math.abs(value - forecasts[i])));
}

/** The share of directions called right, among rows where both changes have one. Null if none does. */
export function hitRate(actualChanges: Float64Array, forecastChanges: Float64Array): number | null {
  const agreements = actualChanges
    .map((change, i) => Math.sign(change) * Math.sign(forecastChanges[i]))
    .filter((sign) => sign !== 0);
  return agreements.length === 0 ? null : agreements.filter((sign) => sign > 0).length / agreements.length;
}
