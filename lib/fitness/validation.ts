import { impliedChanges, marketOn, type Series } from '../data/series';
import { hitRate, meanSquaredError } from '../stats/accuracy';
import { keepLedger, positionsFor, signsOf, type TradingRules } from '../trading/ledger';
import { annualisedReturn } from '../trading/performance';
import type { FitnessInput } from './fitness';

export type Outcome = Omit<FitnessInput, 'supportVectors' | 'trainingRows'>;

/**
 * Judges forecasts of the rows from `first` to the end of the series, by the rules that will trade the test rows.
 * With `arePositions`, it is given positions instead, which have no error.
 */
export function judgeOn(
  series: Series,
  first: number,
  trading: TradingRules | undefined,
  arePositions = false,
): (forecasts: Float64Array) => Outcome {
  const actual = series.values.subarray(first);
  const actualChanges = impliedChanges(series, actual, first);
  const market = marketOn(series, first, series.values.length);
  return (forecasts) => {
    const mse = arePositions ? NaN : meanSquaredError(actual, forecasts);
    const calls = arePositions ? forecasts : impliedChanges(series, forecasts, first);
    const accuracy = { forecasts, actual, mse, rmse: Math.sqrt(mse), hitRate: hitRate(actualChanges, calls) ?? NaN };
    if (!trading) return { ...accuracy, annualisedReturn: NaN, netReturns: new Float64Array(0) };
    const { netReturns } = keepLedger(
      positionsFor(arePositions ? calls : signsOf(calls, trading), trading),
      market,
      trading,
    );
    return { ...accuracy, annualisedReturn: annualisedReturn(netReturns, trading.periodsPerYear), netReturns };
  };
}
