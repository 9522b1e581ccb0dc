// The intervals of a run, and how well they did.
import { concatenate, groupBy } from '../core/arrays';
import { percent } from '../core/wording';
import { calibrate, type Reaches, reachesAround } from '../stats/conformal';
import { christoffersen, conditionalCoverage, kupiec } from '../stats/misses';
import { mean, sum } from '../stats/moments';
import type { TestResult } from '../stats/test-result';
import { widenWithHorizon } from '../stats/widening';
import type { Outputs } from '../trading/strategy';
import type { PlannedRun } from '../walk/plan';
import type { UnitResult } from '../walk/unit';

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

/** At each origin of the run's windows. `units` are those of `fitsOf`, which begin with the calibration's. */
export function reachesOf(run: PlannedRun, [{ outputs: earlier }, ...tested]: UnitResult[]): Reaches | undefined {
  const { series, horizon, coverages, calibration } = run;
  if (!coverages || !calibration || !earlier.forecasts) return undefined;
  const [rows, first] = [{ series, horizon, coverages }, run.windows[0].testFrom];
  const start = calibrate({ ...earlier, forecasts: earlier.forecasts }, [calibration.testFrom, first], rows);
  const joined = (kind: keyof Outputs): Float64Array =>
    concatenate(tested.flatMap(({ outputs }) => outputs[kind] ?? []));
  return reachesAround({ forecasts: joined('forecasts'), variances: joined('variances') }, first, start, rows).reaches;
}

/** For the runs of one target. The horizons of a model are put in order. */
export function reachesOfAll(all: { run: PlannedRun; units: UnitResult[] }[]): (Reaches | undefined)[] {
  const found = all.map(({ run, units }) => ({ run, reaches: reachesOf(run, units) }));
  for (const own of groupBy(found, ({ run }) => [run.exercise, run.entry.label, run.seed]))
    widenWithHorizon(own.flatMap(({ reaches }) => reaches ?? []));
  return found.map(({ reaches }) => reaches);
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
