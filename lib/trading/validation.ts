import { impliedChanges, type Series, unchangedOn } from '../data/series';
import { hitRate, meanSquaredError } from '../stats/accuracy';
import type { FitnessInput } from './fitness';
import { ruinIn, type TradingRules } from './ledger';
import { annualisedReturn } from './performance';
import { callsOf, type Outputs, strategyFor } from './strategy';

export type ValidationMeasures = Omit<FitnessInput, 'supportVectors' | 'trainingRows'>;

/**
 * Measures outputs for the rows from `first` to the end of the series, by the strategy that will trade the test rows.
 * Positions alone have no error.
 */
export function validationMeasurer(
  series: Series,
  first: number,
  trading: TradingRules | undefined,
): (outputs: Outputs) => ValidationMeasures {
  const actual = series.values.subarray(first);
  const actualChanges = impliedChanges(series, actual, first);
  const unchanged = unchangedOn(series, first, series.values.length);
  const trade = trading && strategyFor(series, first, series.values.length, trading);
  const changes = new Float64Array(actual.length);
  return (outputs) => {
    const calls = callsOf(outputs, unchanged, changes);
    const mse = outputs.forecasts ? meanSquaredError(actual, outputs.forecasts) : NaN;
    const netReturns = trade ? trade(outputs).netReturns.slice() : new Float64Array(0);
    const earned = trading ? annualisedReturn(netReturns, trading.periodsPerYear) : NaN;
    return {
      forecasts: outputs.forecasts ?? calls,
      actual,
      mse,
      rmse: Math.sqrt(mse),
      hitRate: hitRate(actualChanges, calls) ?? NaN,
      annualisedReturn: ruinIn(netReturns) === undefined ? earned : Math.min(-1, earned),
      netReturns,
    };
  };
}
