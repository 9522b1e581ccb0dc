import { impliedChanges, priceReturns, type Series } from '../data/series';
import { meanSquaredError } from '../stats/accuracy';
import { keepLedger, positionsFor, type TradingRules } from '../trading/ledger';
import { annualisedReturn } from '../trading/performance';
import type { FitnessInput } from './fitness';

export type Outcome = Omit<FitnessInput, 'supportVectors' | 'trainingRows'>;

/** Judges forecasts of the rows from `first` to the end of the series, by the rules that will trade the test rows. */
export function judgeOn(
  series: Series,
  first: number,
  trading: TradingRules | undefined,
): (forecasts: Float64Array) => Outcome {
  const actual = series.values.subarray(first);
  const returns = priceReturns(series, first, series.values.length);
  return (forecasts) => {
    const mse = meanSquaredError(actual, forecasts);
    const accuracy = { forecasts, actual, mse, rmse: Math.sqrt(mse) };
    if (!trading) return { ...accuracy, annualisedReturn: NaN, netReturns: new Float64Array(0) };
    const { netReturns } = keepLedger(
      positionsFor(impliedChanges(series, forecasts, first), trading),
      returns,
      trading,
    );
    return { ...accuracy, annualisedReturn: annualisedReturn(netReturns, trading.periodsPerYear), netReturns };
  };
}
