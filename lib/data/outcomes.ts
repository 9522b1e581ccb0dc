// What is forecast at a horizon. The outcome of row t starts with that row, and ends `horizon - 1` rows after it. So the
// row's forecast is made at the end of row t - 1, its origin, whatever the horizon.
import type { Horizon } from '../native/linear';
import { type Series, type StudyTransform, valueAtLevel } from './series';

const ACCUMULATIONS: Record<StudyTransform, Horizon['accumulation']> = {
  'log-return': 'sum',
  'pct-change': 'compound',
  difference: 'sum',
  level: 'last',
  change: 'sum',
};

/** The horizon as the addon takes it. */
export const stepsOf = (transform: StudyTransform, rows: number): Horizon => ({
  rows,
  accumulation: ACCUMULATIONS[transform],
});

/** The outcome of `horizon` rows that have these values. */
export function accumulate(transform: StudyTransform, horizon: number, valueAt: (step: number) => number): number {
  const accumulation = ACCUMULATIONS[transform];
  if (accumulation === 'last') return valueAt(horizon - 1);
  let total = valueAt(0);
  for (let step = 1; step < horizon; step++) total += valueAt(step) * (accumulation === 'sum' ? 1 : 1 + total);
  return total;
}

/** Where each outcome ends: at a level, or under `change`, which has none, at the sum of its rows. */
export function endLevelsOf({ transform, values, levels }: Series, horizon: number): Float64Array {
  const ends = levels.subarray(horizon);
  if (transform !== 'change' || horizon === 1) return ends;
  return ends.map((_, row) => accumulate(transform, horizon, (step) => values[row + step]));
}

/** Of the rows whose outcomes the series holds whole, which are all but its last `horizon - 1`. */
export function outcomesOf(series: Series, horizon: number): Float64Array {
  if (horizon === 1) return series.values;
  return endLevelsOf(series, horizon).map((level, row) => valueAtLevel(series, row, level));
}

/** An outcome of `row` in the series' own units. */
export function levelAfter({ transform, levels }: Series, row: number, outcome: number): number {
  if (transform === 'log-return') return levels[row] * Math.exp(outcome);
  if (transform === 'pct-change') return levels[row] * (1 + outcome);
  return transform === 'difference' ? levels[row] + outcome : outcome;
}

/** The outcome of `row` that would end at a level of 0. */
export function outcomeAtZero({ transform, levels }: Series, row: number): number {
  if (transform === 'log-return') return -Infinity;
  if (transform === 'pct-change') return -1;
  return transform === 'difference' ? 0 - levels[row] : 0;
}
