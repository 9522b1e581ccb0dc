// What a forecast's miss costs.
import { discard } from '../core/errors';
import { satisfying } from '../core/schema';
import { invalid } from '../core/wording';
import { toSamples } from './test-result';

/**
 * `qlike` judges variances: the outcomes are squared returns or realised variances, and the loss is
 * ln(forecast) + outcome / forecast. A function gives the loss of one row. Lower is better.
 */
export type Loss = 'squared' | 'absolute' | 'qlike' | ((actual: number, forecast: number) => number);

const NAMED: Record<Extract<Loss, string>, (actual: number, forecast: number) => number> = {
  squared: (actual, forecast) => (actual - forecast) ** 2,
  absolute: (actual, forecast) => Math.abs(actual - forecast),
  qlike: (actual, forecast) => Math.log(forecast) + actual / forecast,
};

export const lossSchema = satisfying<Loss>(
  `a function or one of ${Object.keys(NAMED).join(', ')}`,
  (value) => typeof value === 'function' || (typeof value === 'string' && Object.hasOwn(NAMED, value)),
).default('squared');

export const nameOfLoss = (loss: Loss): string => (typeof loss === 'string' ? `${loss} loss` : 'loss');

export function lossesOf(actual: Float64Array, forecast: Float64Array, loss: keyof typeof NAMED): Float64Array {
  const lossOf = NAMED[loss];
  return actual.map((value, t) => lossOf(value, forecast[t]));
}

/** Squares of larger losses could overflow. */
const LARGEST_LOSS = 1e130;

/** Of a caller's arrays. `name` is that of the forecasts, for errors. */
export function checkedLosses(actual: unknown, name: string, forecast: unknown, loss: Loss): Float64Array {
  const [outcomes, forecasts] = toSamples({ actual, [name]: forecast });
  const lossOf = typeof loss === 'string' ? NAMED[loss] : loss;
  return outcomes.map((outcome, row) => {
    if (loss === 'qlike' && outcome < 0)
      throw invalid(`actual row ${row}`, 'a squared return or a variance under loss qlike, and so 0 or more', outcome);
    if (loss === 'qlike' && forecasts[row] <= 0)
      throw invalid(`${name} row ${row}`, 'a variance under loss qlike, and so above 0', forecasts[row]);
    const value: unknown = lossOf(outcome, forecasts[row]);
    if (typeof value === 'number' && Math.abs(value) <= LARGEST_LOSS) return value;
    discard(value);
    throw invalid(`The loss of ${name} row ${row}`, `a number within ±${LARGEST_LOSS}`, value);
  });
}
