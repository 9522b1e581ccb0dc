// The user's own predictors.
import { z } from 'zod';
import { sequence } from '../../core/arrays';
import { discard, InputError, messageOf } from '../../core/errors';
import { byShape, callable, integer, isRecord, listOrEmpty, options, SHORT_LIST, text } from '../../core/schema';
import { show } from '../../core/wording';
import { type InputColumn, inputValues, type Series } from '../../data/series';

/** All that is known before the row to be forecast, oldest first. */
export interface Past {
  /** The name of the target. */
  name: string;
  dates: string[];
  /** In the units of the study's transform, one per date. */
  values: Float64Array;
  /** The prices or levels, one per date. */
  levels: Float64Array;
  /** How many rows ahead to forecast. Absent where that is 1. */
  horizon?: number;
}

/**
 * A predictor of the pool. Either `predict` forecasts the next value, and needs `lags` rows of past (default 1), or
 * the last known value of `column` is taken as the forecast. With a `window`, `predict` gets only that many of the latest rows.
 */
export type CustomPredictor =
  { name: string; predict: (past: Past) => number; lags?: number; window?: number } | { name: string; column: string };

export const customSchema: z.ZodType<CustomPredictor[]> = listOrEmpty(
  byShape<CustomPredictor>((value) =>
    isRecord(value) && 'column' in value
      ? options({ name: text, column: text })
      : options({
          name: text,
          predict: callable<(past: Past) => number>(),
          lags: integer(1).optional(),
          window: integer(1).optional(),
        }),
  ),
  SHORT_LIST,
);

export function inputOf({ column }: { column: string }): InputColumn {
  return { column, transform: 'level' };
}

function forecastRow(predictor: CustomPredictor, series: Series, row: number, horizon: number): unknown {
  if ('column' in predictor) {
    const values = inputValues(series, inputOf(predictor));
    if (!values) throw new InputError('ERR_UNKNOWN_NAME', `the data has no column ${predictor.column}`);
    return values[row - 1];
  }
  const { name, dates, values, levels } = series;
  const from = Math.max(0, row - (predictor.window ?? row));
  // Copies: a view would let it reach later rows, or spoil ours.
  return predictor.predict({
    name,
    dates: dates.slice(from, row),
    values: values.slice(from, row),
    levels: levels.slice(from + 1, row + 1),
    ...(horizon > 1 && { horizon }),
  });
}

/** NaN on each row where it fails. `onFailure` hears of the first. */
export function forecastCustom(
  predictor: CustomPredictor,
  { series, first, horizon }: { series: Series; first: number; horizon: number },
  onFailure: (reason: string) => void,
): Float64Array {
  const reasons: string[] = [];
  const forecasts = Float64Array.from(sequence(first, series.values.length), (row) => {
    try {
      const value = forecastRow(predictor, series, row, horizon);
      if (typeof value === 'number' && Math.abs(value) < 1e50) return value;
      discard(value);
      throw new Error(`it gave ${show(value)}`);
    } catch (error) {
      reasons.push(`${messageOf(error)}, for the row after ${series.dates[row - 1]}`);
      return NaN;
    }
  });
  if (reasons.length > 0) onFailure(reasons[0]);
  return forecasts;
}
