import { finite, options, parse } from '../core/schema';
import { hitRate, meanAbsoluteError, meanSquaredError } from './accuracy';
import { mean } from './moments';
import { finiteOrNull, toSamples } from './test-result';

const accuracySchema = options({ inSampleMean: finite.optional() });

/** Each is null where it would divide by zero. */
export interface AccuracyMeasures {
  rmse: number | null;
  mae: number | null;
  /** In per cent, over the rows whose outcome is not 0. */
  mape: number | null;
  /** The rows that MAPE left out. */
  zeroOutcomes: number;
  /** RMSE over the sum of the root mean squares of outcome and forecast: from 0 to 1. */
  theilU1: number | null;
  /** RMSE over that of forecasting zero. */
  theilU2: number | null;
  /** R's form, for levels: the errors over those of repeating the last value, both as shares of that value. */
  theilU2OfLevels: number | null;
  /** Directions called right, among rows where both forecast and outcome have one. */
  hitRate: number | null;
  /** The share of squared error saved against forecasting zero. Below 0 is worse than zero. */
  explainedVsZero: number | null;
  /** The same against forecasting `inSampleMean`. */
  explainedVsMean: number | null;
}

function accuracyOf(outcomes: Float64Array, forecasts: Float64Array, inSampleMean = NaN): AccuracyMeasures {
  const against = (values: Float64Array, constant: number): number =>
    meanSquaredError(
      values,
      values.map(() => constant),
    );
  const mse = meanSquaredError(outcomes, forecasts);
  const shares = outcomes
    .map((value, i) => Math.abs((value - forecasts[i]) / value))
    .filter((_, i) => outcomes[i] !== 0);
  const relativeErrors = (guesses: Float64Array): Float64Array =>
    outcomes.subarray(1).map((value, t) => (value - guesses[t]) / outcomes[t]);
  return {
    rmse: finiteOrNull(Math.sqrt(mse)),
    mae: finiteOrNull(meanAbsoluteError(outcomes, forecasts)),
    mape: finiteOrNull(100 * mean(shares)),
    zeroOutcomes: outcomes.length - shares.length,
    theilU1: finiteOrNull(Math.sqrt(mse) / (Math.sqrt(against(outcomes, 0)) + Math.sqrt(against(forecasts, 0)))),
    theilU2: finiteOrNull(Math.sqrt(mse / against(outcomes, 0))),
    theilU2OfLevels: finiteOrNull(
      Math.sqrt(against(relativeErrors(forecasts.subarray(1)), 0) / against(relativeErrors(outcomes), 0)),
    ),
    hitRate: hitRate(outcomes, forecasts),
    explainedVsZero: finiteOrNull(1 - mse / against(outcomes, 0)),
    explainedVsMean: finiteOrNull(1 - mse / against(outcomes, inSampleMean)),
  };
}

/**
 * Measures forecasts of a change, such as a return.
 * @example accuracy([1, -2], [0.5, -1]).theilU2 // 0.5
 */
export function accuracy(
  actual: ArrayLike<number>,
  forecast: ArrayLike<number>,
  accuracyOptions: { inSampleMean?: number } = {},
): AccuracyMeasures {
  const [outcomes, forecasts] = toSamples({ actual, forecast });
  return accuracyOf(outcomes, forecasts, parse(accuracySchema, accuracyOptions, 'options').inSampleMean);
}

/**
 * Every accuracy that a study shows is some of these. Direction and the comparison with zero concern the changes, of
 * which `calls` are the forecast ones. A model that gives no size has only its hit rate.
 */
export function measureForecasts(
  { actual, changes, inSampleMean }: { actual: Float64Array; changes: Float64Array; inSampleMean?: number },
  { forecasts, calls }: { forecasts?: Float64Array; calls: Float64Array },
): AccuracyMeasures {
  const errors = accuracyOf(actual, forecasts ?? actual.map(() => NaN), inSampleMean);
  const ofChanges = accuracyOf(changes, calls);
  const { theilU2, explainedVsZero } = forecasts ? ofChanges : errors;
  return { ...errors, theilU2, hitRate: ofChanges.hitRate, explainedVsZero };
}
