// Inputs that know too much. Changing later rows cannot expose a column that was built from the future, but this can.
import { groupBy } from '../core/arrays';
import { columnOfKey } from '../data/align';
import { inferPeriodsPerYear } from '../data/dates';
import { before, impliedChanges } from '../data/series';
import { type CustomPredictor, forecastCustom } from '../models/pool/custom';
import { correlation } from '../stats/moments';
import type { Walk } from './plan';

/** Honest monthly indicators can track their target closely. Daily ones cannot. */
const SUSPECT_CORRELATION = { fast: 0.5, slow: 0.9 };
const SUSPECT_STANDARD_ERRORS = 5;

/** Each input as it would be read for the rows from `first` up to `end`. */
function suppliedInputs(
  { series }: Walk,
  custom: readonly CustomPredictor[],
  first: number,
  end: number,
): [string, Float64Array][] {
  const asPredictors = custom.flatMap((predictor) => ('column' in predictor ? [predictor.column] : []));
  const columns = Object.entries(series.others).flatMap(([key, values]): [string, Float64Array][] => {
    const name = columnOfKey(key);
    return values && name && name !== series.name && !asPredictors.includes(name)
      ? [[`The column ${name}`, values.subarray(first - 1, end - 1)]]
      : [];
  });
  const known = before(series, end - 1);
  return [
    ...columns,
    ...custom.map((predictor): [string, Float64Array] => [
      `The predictor ${predictor.name}`,
      forecastCustom(predictor, known, first, () => undefined),
    ]),
  ];
}

function warningsFor(walk: Walk, custom: readonly CustomPredictor[]): string[] {
  const { series, exercise, split } = walk;
  const [first, end] = [Math.max(1, split.validateFrom), split.testTo];
  const outcomes = impliedChanges(series, series.values.subarray(first, end), first);
  const limit = SUSPECT_CORRELATION[inferPeriodsPerYear(series.dates.slice(first, end)) > 12 ? 'fast' : 'slow'];
  return suppliedInputs(walk, custom, first, end).flatMap(([name, values]) => {
    // A leaked price shows in its changes, and a leaked return as it stands.
    const strengths = [values, values.map((value, i) => value - values[i - 1])].map((input) => {
      const isKnown = (_: number, i: number): boolean => Number.isFinite(input[i]);
      const strength = Math.abs(correlation(input.filter(isKnown), outcomes.filter(isKnown)));
      return strength * Math.sqrt(input.filter(isKnown).length) > SUSPECT_STANDARD_ERRORS ? strength : 0;
    });
    const strength = Math.max(...strengths);
    if (strength <= limit) return [];
    return [
      `${series.name}, exercise ${exercise}: ${name} tracks the outcome that it is used to forecast, with a correlation of ${strength.toFixed(2)} from ${series.dates[first]} on. It may hold the future.`,
    ];
  });
}

export function suspectInputs(walks: Walk[], custom: readonly CustomPredictor[]): string[] {
  return groupBy(walks, ({ series, exercise }) => [series.name, exercise]).flatMap(([walk]) =>
    warningsFor(walk, custom),
  );
}
