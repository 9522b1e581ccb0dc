import { mean, standardDeviation } from '../stats/moments';

/** Periods per year times the mean return, without compounding. */
export function annualisedReturn(returns: Float64Array, periodsPerYear: number): number {
  return periodsPerYear * mean(returns);
}

export function annualisedVolatility(returns: Float64Array, periodsPerYear: number): number {
  return Math.sqrt(periodsPerYear) * standardDeviation(returns);
}

/** Annualised return over annualised volatility, so against holding cash. Null when returns never vary. */
export function informationRatio(returns: Float64Array, periodsPerYear: number): number | null {
  const volatility = annualisedVolatility(returns, periodsPerYear);
  return volatility > 0 ? annualisedReturn(returns, periodsPerYear) / volatility : null;
}

/** Compounded wealth after each row, from a start of 1. A total loss is final. */
export function equityCurve(returns: Float64Array): Float64Array {
  let wealth = 1;
  return returns.map((value) => (wealth *= Math.max(0, 1 + value)));
}

/** The largest fall of compounded wealth from a peak, as a share of that peak. The start counts as a peak. */
export function maxDrawdown(returns: Float64Array): number {
  let shareOfPeak = 1;
  let lowest = 1;
  for (const value of returns) {
    shareOfPeak = Math.min(1, shareOfPeak * Math.max(0, 1 + value));
    lowest = Math.min(lowest, shareOfPeak);
  }
  return 1 - lowest;
}
