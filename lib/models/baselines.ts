// Models with nothing to estimate.
import { type Series, unchangedValue } from '../data/series';
import { defineModel, type Model, type Signal } from './model';

function fixedRule(finds: Signal, rule: (series: Series, row: number) => number): Model {
  return defineModel({
    finds,
    settings: {},
    needs: () => ({ lags: 0, trainRows: 1, validateRows: 0 }),
    fit: () => Promise.resolve({ state: null, choice: {} }),
    forecast: (_, series, first) =>
      Promise.resolve(
        Float64Array.from({ length: series.values.length - first + 1 }, (_, i) => rule(series, first + i)),
      ),
  });
}

/** The level stays where it is. */
export const zero = fixedRule('none', unchangedValue);

/** The last value repeats. */
export const naive = fixedRule('persistence', ({ values }, row) => values[row - 1]);
