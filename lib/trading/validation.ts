import { impliedChanges, marketOn, type Series, unchangedValue } from '../data/series';
import { hitRate, meanSquaredError } from '../stats/accuracy';
import type { FitnessInput } from './fitness';
import { keepLedger, positionsFor, signsOf, type TradingRules } from './ledger';
import { annualisedReturn } from './performance';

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
  const unchanged = actual.map((_, row) => unchangedValue(series, first + row));
  // Fresh arrays for every candidate would keep the garbage collector busier than the scoring.
  const [changes, signs, positions, ...ledger] = Array.from({ length: 6 }, () => new Float64Array(actual.length));
  return (forecasts) => {
    const mse = arePositions ? NaN : meanSquaredError(actual, forecasts);
    for (let row = 0; row < changes.length; row++) changes[row] = forecasts[row] - unchanged[row];
    const calls = arePositions ? forecasts : changes;
    const netReturnsIn = (rules: TradingRules): Float64Array => {
      const held = positionsFor(arePositions ? calls : signsOf(calls, rules, signs), rules, positions);
      return keepLedger(held, market, rules, ledger).netReturns;
    };
    const netReturns = trading ? netReturnsIn(trading).slice() : new Float64Array(0);
    return {
      forecasts,
      actual,
      mse,
      rmse: Math.sqrt(mse),
      hitRate: hitRate(actualChanges, calls) ?? NaN,
      annualisedReturn: trading ? annualisedReturn(netReturns, trading.periodsPerYear) : NaN,
      netReturns,
    };
  };
}
