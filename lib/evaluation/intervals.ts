// The intervals of a run, and how well they did.
import { outcomesOf } from '../data/outcomes';
import { percent } from '../core/wording';
import { calibrate, widthsAround } from '../stats/conformal';
import { mean } from '../stats/moments';
import { inflationOf } from '../stats/overlap';
import { type TestResult, testResult, upperChiSquare } from '../stats/test-result';
import type { PlannedRun } from '../walk/plan';

/** One interval for each row. */
export interface Band {
  coverage: number;
  lower: Float64Array;
  upper: Float64Array;
}

/** How the intervals of one coverage did on the test rows. */
export interface IntervalMeasures {
  /** The share of outcomes that they were meant to hold. */
  coverage: number;
  /** The share that they held. */
  covered: number;
  /** The mean, in the units of the transform. */
  width: number;
  /** The width, plus a charge for how far each miss lay outside. Lower is better. */
  intervalScore: number;
  /** Kupiec's test that `covered` differs from `coverage` by chance alone. */
  test: TestResult;
}

/** Such as `lower80` and `upper80`. */
export const boundNames = (coverage: number): string[] =>
  ['lower', 'upper'].map((side) => `${side}${percent(coverage)}`);

/** `earlier` are the forecasts of the run's calibration window, which `forecasts` follow. */
export function bandsOf(
  { series, horizon, coverages, calibration }: PlannedRun,
  earlier: Float64Array | undefined,
  forecasts: Float64Array | undefined,
): Band[] | undefined {
  if (!coverages || !calibration || !earlier || !forecasts) return undefined;
  const rows = { horizon, coverages, values: series.values, outcomes: outcomesOf(series, horizon) };
  const start = calibrate(earlier, calibration.testFrom, rows);
  return widthsAround(forecasts, calibration.testTo, start, rows).halfWidths.map((halfWidths, k) => ({
    coverage: coverages[k],
    lower: forecasts.map((forecast, row) => forecast - halfWidths[row]),
    upper: forecasts.map((forecast, row) => forecast + halfWidths[row]),
  }));
}

function coverageTest(hits: Float64Array, coverage: number, overlap: number): TestResult {
  const term = (seen: number, expected: number): number => (seen > 0 ? seen * Math.log(seen / expected) : 0);
  const ratio = 2 * hits.length * (term(mean(hits), coverage) + term(1 - mean(hits), 1 - coverage));
  // Few misses show little of how they run together, so they are taken to run for half the overlap at least.
  const inflation = Math.max(inflationOf(hits, overlap), overlap / 2);
  const labels = {
    test: 'Kupiec',
    nullHypothesis: `An interval holds its outcome with a chance of ${percent(coverage)}%`,
    varianceEstimator: overlap === 1 ? 'binomial' : `binomial, times ${inflation.toFixed(1)} for the overlap`,
  };
  return testResult(labels, ratio / inflation, upperChiSquare(1));
}

export function measureBand({ coverage, lower, upper }: Band, actual: Float64Array, overlap: number): IntervalMeasures {
  const outside = actual.map((value, row) => Math.max(0, lower[row] - value, value - upper[row]));
  const hits = outside.map((distance) => Number(distance === 0));
  const width = mean(actual.map((_, row) => upper[row] - lower[row]));
  return {
    coverage,
    covered: mean(hits),
    width,
    intervalScore: width + (2 * mean(outside)) / (1 - coverage),
    test: coverageTest(hits, coverage, overlap),
  };
}
