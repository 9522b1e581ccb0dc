// Inputs that know too much, and results too good to believe. Changing later rows, as the audit does, cannot expose a
// column that was built from the future. These checks can.
import { groupBy } from '../core/arrays';
import { inferPeriodsPerYear } from '../data/dates';
import { before, impliedChanges } from '../data/series';
import { type CustomPredictor, forecastCustom } from '../features/pool/custom';
import { hitRate } from '../stats/accuracy';
import { correlation } from '../stats/moments';
import type { PlannedRun } from '../walk/plan';
import type { Panel } from './panel';

/** Honest monthly indicators can track their target closely. Daily ones cannot. */
const SUSPECT_CORRELATION = { fast: 0.5, slow: 0.9 };
const SUSPECT_STANDARD_ERRORS = 5;

/** Each input as it would be read for the rows from `first` up to `end`. */
function suppliedInputs(
  { series }: PlannedRun,
  custom: readonly CustomPredictor[],
  first: number,
  end: number,
): [string, Float64Array][] {
  const asPredictors = custom.flatMap((predictor) => ('column' in predictor ? [predictor.column] : []));
  const columns = series.inputs
    .filter(({ input }) => input.column !== series.name && !asPredictors.includes(input.column))
    .map(({ input, values }): [string, Float64Array] => [
      `The column ${input.column}`,
      values.subarray(first - 1, end - 1),
    ]);
  const known = before(series, end - 1);
  return [
    ...columns,
    ...custom.map((predictor): [string, Float64Array] => [
      `The predictor ${predictor.name}`,
      forecastCustom(predictor, known, first, () => undefined),
    ]),
  ];
}

function warningsFor(run: PlannedRun, custom: readonly CustomPredictor[]): string[] {
  const { series, exercise, split } = run;
  const [first, end] = [Math.max(1, split.validateFrom), split.testTo];
  const outcomes = impliedChanges(series, series.values.subarray(first, end), first);
  const limit = SUSPECT_CORRELATION[inferPeriodsPerYear(series.dates.slice(first, end)) > 12 ? 'fast' : 'slow'];
  return suppliedInputs(run, custom, first, end).flatMap(([name, values]) => {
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

export function suspectInputs(runs: PlannedRun[], custom: readonly CustomPredictor[]): string[] {
  return groupBy(runs, ({ series, exercise }) => [series.name, exercise]).flatMap(([run]) => [
    ...new Set(warningsFor(run, custom)),
  ]);
}

/** No honest model calls a daily or weekly price this well. */
const IMPLAUSIBLE_HIT_RATE = 0.65;
const STANDARD_ERRORS = 4;

/** A leak spread over several inputs shows in none of them, but it shows in the result. */
export function implausibleResults({ target, exercise, actual, unchanged, market, runs }: Panel): string[] {
  if (!market || market.periodsPerYear <= 12) return [];
  const changes = actual.map((value, t) => value - unchanged[t]);
  const suspects = runs.filter(({ calls }) => {
    const called = calls.filter((call, t) => call * changes[t] !== 0).length;
    return (
      (hitRate(changes, calls) ?? 0) > Math.max(IMPLAUSIBLE_HIT_RATE, 0.5 + STANDARD_ERRORS / 2 / Math.sqrt(called))
    );
  });
  const names = [...new Set(suspects.map(({ model }) => model))].join(', ');
  const share = `${100 * IMPLAUSIBLE_HIT_RATE}%`;
  return names
    ? [
        `${target}, exercise ${exercise}: ${names} called over ${share} of the directions. For a market price, look for a leak in the data.`,
      ]
    : [];
}
