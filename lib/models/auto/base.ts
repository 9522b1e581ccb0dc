// The linear base of `auto`, which native/auto/base.h fits.
import type { Past } from './past';
import type { Base } from './state';

/** Errors below this are rounding, or as good as. */
export const LEAST_ERROR = 1e-6;
/** Errors of more volatilities than this count by their size and not by its square, as in Huber's loss. */
export const OUTLYING = 2;

/** From the units of the base's scale to the target's, for the rows from `first` on. */
export function inTargetUnits(
  forecasts: Float64Array,
  first: number,
  past: Past,
  { anchor, scale, outcomeScale = scale }: Base,
): Float64Array {
  return forecasts.map(
    (value, i) =>
      past.summed * ((anchor ? past.values[first + i - 1] : 0) + outcomeScale.centre + outcomeScale.spread * value),
  );
}
