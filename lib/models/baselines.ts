// The naive forecasts, which are there to be beaten.
import { z } from 'zod';
import { sequence } from '../core/arrays';
import { type Series, unchangedValue } from '../data/series';
import type { Signal } from '../features/pool/family';
import { defineModel, type Model } from './model';

/** By the model's name, whatever its label. `mean` is a family of the pool. */
export const BASELINES = ['zero', 'mean', 'naive'];

function fixedRule(finds: Signal, rule: (series: Series, row: number) => number): Model {
  return defineModel({
    finds,
    settings: {},
    state: { version: 1, schema: z.null() },
    needs: () => ({ lags: 0, trainRows: 1 }),
    fit: () => Promise.resolve({ state: null, choice: {} }),
    forecast: (_, series, first) =>
      Promise.resolve({
        forecasts: Float64Array.from(sequence(first, series.values.length), (row) => rule(series, row)),
      }),
  });
}

/** The level stays where it is. */
export const zero = fixedRule('none', unchangedValue);

/** The last value repeats. */
export const naive = fixedRule('persistence', ({ values }, row) => values[row - 1]);
