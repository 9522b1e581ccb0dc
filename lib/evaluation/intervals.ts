// The intervals of a run, and how well they did.
import { percent } from '../core/wording';
import { boundsOf, calibrate, reachesAround } from '../stats/conformal';
import { mean } from '../stats/moments';
import { inflationOf } from '../stats/overlap';
import { type TestResult, testResult, upperChiSquare } from '../stats/test-result';
import type { Outputs } from '../trading/strategy';
import { firstRowOf } from '../tuning/splitter';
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

/** `earlier` is what the run said of its calibration window, which `tested` follows. */
export function bandsOf(run: PlannedRun, earlier: Outputs, tested: Outputs): Band[] | undefined {
  const { series, horizon, coverages, calibration } = run;
  if (!coverages || !calibration || !earlier.forecasts || !tested.forecasts) return undefined;
  const [rows, first] = [{ series, horizon, coverages }, firstRowOf(run)];
  const start = calibrate({ ...earlier, forecasts: earlier.forecasts }, [calibration.testFrom, first], rows);
  const { reaches } = reachesAround({ ...tested, forecasts: tested.forecasts }, first, start, rows);
  return coverages.map((coverage, k) => ({ coverage, ...boundsOf(reaches, k) }));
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
