// Sets what a rule's searches promised beside what their winners went on to earn.
import type { FitOverfitting } from '../models/choice';
import { type ReturnAndRisk, returnAndRiskOf } from '../trading/measures';

/** Of one window of a rule. Of a whole run, each figure is the mean over its windows, but `later` is of all test rows. */
export interface Overfitting extends FitOverfitting {
  /** On the test rows, after costs. */
  later: ReturnAndRisk;
}

function meanOf(figures: (number | null)[]): number | null {
  const known = figures.filter((figure) => figure !== null);
  return known.length > 0 ? known.reduce((total, figure) => total + figure) / known.length : null;
}

export function overfittingOfRun(
  fits: FitOverfitting[],
  netReturns: Float64Array,
  periodsPerYear: number,
): Overfitting {
  const over = (read: (fit: FitOverfitting) => number | null): number | null => meanOf(fits.map(read));
  return {
    trials: over(({ trials }) => trials) ?? 0,
    probability: over(({ probability }) => probability),
    deflatedSharpe: over(({ deflatedSharpe }) => deflatedSharpe),
    inSample: {
      annualisedReturn: over(({ inSample }) => inSample.annualisedReturn) ?? 0,
      informationRatio: over(({ inSample }) => inSample.informationRatio),
      maxDrawdown: over(({ inSample }) => inSample.maxDrawdown) ?? 0,
    },
    later: returnAndRiskOf({ netReturns }, periodsPerYear),
  };
}
