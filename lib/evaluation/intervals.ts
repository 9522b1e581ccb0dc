// The intervals of a run, and how well they did.
import { percent } from '../core/wording';
import { boundsOf, calibrate, reachesAround } from '../stats/conformal';
import { christoffersen, conditionalCoverage, kupiec } from '../stats/misses';
import { mean, sum } from '../stats/moments';
import type { TestResult } from '../stats/test-result';
import type { Outputs } from '../trading/strategy';
import { firstRowOf } from '../tuning/splitter';
import type { PlannedRun } from '../walk/plan';

/** One interval for each row. */
export interface Band {
  coverage: number;
  lower: Float64Array;
  upper: Float64Array;
}

/** How one end of the intervals did. The lower end is a value at risk. */
export interface TailMeasures {
  /** The outcomes beyond it, and how many there should be. */
  misses: number;
  expected: number;
  /** Whether the two differ by more than chance. */
  kupiec: TestResult;
  /** Whether the misses come in runs. */
  christoffersen: TestResult;
  /** Both at once. */
  conditionalCoverage: TestResult;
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
  /** Absent in results that an earlier release wrote. */
  tails?: { lower: TailMeasures; upper: TailMeasures };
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

function measureTail(misses: Float64Array, chance: number, overlap: number): TailMeasures {
  const [often, inRuns] = [kupiec(misses, chance, overlap), christoffersen(misses, overlap)];
  return {
    misses: sum(misses),
    expected: chance * misses.length,
    kupiec: often,
    christoffersen: inRuns,
    conditionalCoverage: conditionalCoverage(often, inRuns),
  };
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
    test: kupiec(
      hits.map((hit) => 1 - hit),
      1 - coverage,
      overlap,
    ),
    tails: {
      lower: measureTail(
        actual.map((value, row) => Number(value < lower[row])),
        (1 - coverage) / 2,
        overlap,
      ),
      upper: measureTail(
        actual.map((value, row) => Number(value > upper[row])),
        (1 - coverage) / 2,
        overlap,
      ),
    },
  };
}
