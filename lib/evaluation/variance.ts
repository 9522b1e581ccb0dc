// How well a model's variance foretells the size of the moves.
import { lossesOf } from '../stats/losses';
import { mean } from '../stats/moments';
import { equalLossTest } from '../stats/pairwise';
import type { TestResult } from '../stats/test-result';

/** A model's variance on the test rows, by the loss QLIKE: ln(variance) + squared change / variance. Lower is better. */
export interface VarianceMeasures {
  qlike: number;
  /** That of an exponentially weighted mean of the past squared changes. */
  benchmarkQlike: number;
  /** The modified Diebold-Mariano test of the two. A negative statistic favours the model. */
  test: TestResult;
}

/** RiskMetrics'. */
const DECAY = 0.94;
/** The first rows have none before them, so their own mean starts the benchmark. */
const STARTING_ROWS = 20;

/** The benchmark's variance of each change, from those before it. One more follows, for the change after the last. */
export function weightedVariances(changes: Float64Array): Float64Array {
  const variances = new Float64Array(changes.length + 1);
  variances[0] = mean(changes.subarray(0, STARTING_ROWS).map((change) => change ** 2));
  for (const [row, change] of changes.entries())
    variances[row + 1] = DECAY * variances[row] + (1 - DECAY) * change ** 2;
  return variances;
}

/**
 * All models are scored on the same squared changes, so a model's variance counts with the square of the change that it
 * calls for. Rows on which either side has no variance above 0 are left out.
 */
export function measureVariance(
  changes: Float64Array,
  { calls, variances }: { calls: Float64Array; variances: Float64Array },
  benchmark: Float64Array,
  overlap: number,
): VarianceMeasures | undefined {
  const isScored = (_: number, row: number): boolean => variances[row] > 0 && benchmark[row] > 0;
  const squares = changes.map((change) => change ** 2).filter(isScored);
  if (squares.length === 0) return undefined;
  const own = calls.map((call, row) => variances[row] + call ** 2);
  const [losses, rival] = [own, benchmark].map((values) => lossesOf(squares, values.filter(isScored), 'qlike'));
  const test = equalLossTest(losses, rival, { loss: 'qlike', horizon: overlap, modified: true, window: 'bartlett' });
  return { qlike: mean(losses), benchmarkQlike: mean(rival), test };
}
