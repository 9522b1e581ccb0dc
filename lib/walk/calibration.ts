// The errors that a run's first intervals go by. The model is fitted once more, without the last rows before its first
// origin, and forecasts those.
import type { Needs } from '../features/context';
import { errorsNeededFor, KEPT_ERRORS } from '../stats/error-sizes';
import { sizesOf, type WalkWindow } from '../tuning/splitter';

export const CALIBRATION = -1;

/** Beyond this many errors, the rows are of more use to the fit. */
const AMPLE_ERRORS = KEPT_ERRORS / 2;

/**
 * It forecasts a third of the first window's rows, or up to half if a coverage needs them. Where the fit can spare too few
 * rows for a single error, it forecasts from the first origin, and the intervals borrow their errors.
 */
export function calibrationWindow(
  first: WalkWindow,
  { needs, horizon, coverages }: { needs: Needs; horizon: number; coverages: number[] },
): WalkWindow {
  const { trainFrom, testFrom: end } = first;
  const rows = end - trainFrom;
  const [gap, leastValidate] = [horizon - 1, needs.validateRows ?? 0];
  const least = errorsNeededFor(Math.max(...coverages), horizon) + gap;
  const wanted = Math.max(least, Math.min(Math.floor(rows / 3), AMPLE_ERRORS + gap));
  const held = Math.min(wanted, Math.floor(rows / 2), rows - needs.trainRows - leastValidate);
  if (held <= gap) return { ...first, index: CALIBRATION, testTo: end + 1 };
  const left = rows - held;
  const validate = Math.min(
    left - needs.trainRows,
    Math.max(leastValidate, Math.floor((sizesOf(first).validate * left) / rows)),
  );
  return { index: CALIBRATION, trainFrom, validateFrom: end - held - validate, testFrom: end - held, testTo: end };
}
