// Tests of a bound that outcomes should pass only so often, such as a value at risk. A miss is 1, and any other row 0.
import { percent } from '../core/wording';
import { mean, sum } from './moments';
import { inflationOf } from './overlap';
import { type TestResult, testResult, undefinedTest, upperChiSquare } from './test-result';

/** Twice the log of how much likelier the misses are at their own rate than at `chance`. */
function likelihoodRatio(misses: Float64Array, chance: number): number {
  const term = (seen: number, expected: number): number => (seen > 0 ? seen * Math.log(seen / expected) : 0);
  return misses.length === 0
    ? 0
    : 2 * misses.length * (term(mean(misses), chance) + term(1 - mean(misses), 1 - chance));
}

/** Kupiec's (1995) test of how often. `overlap` rows in a row share a part of their outcome. */
export function kupiec(misses: Float64Array, chance: number, overlap: number): TestResult {
  // Few misses show little of how they run together, so they are taken to run for half the overlap at least.
  const inflation = Math.max(inflationOf(misses, overlap), overlap / 2);
  const labels = {
    test: 'Kupiec',
    nullHypothesis: `An outcome is missed with a chance of ${percent(chance)}%`,
    varianceEstimator: overlap === 1 ? 'binomial' : `binomial, times ${inflation.toFixed(1)} for the overlap`,
  };
  return testResult(labels, likelihoodRatio(misses, chance) / inflation, upperChiSquare(1));
}

/** Christoffersen's (1998) test of whether misses come in runs. Of rows that overlap, it reads those that do not. */
export function christoffersen(misses: Float64Array, overlap: number): TestResult {
  const labels = {
    test: 'Christoffersen',
    nullHypothesis: 'A miss is as likely after a miss as after any other row',
    varianceEstimator: overlap === 1 ? 'Markov chain' : `Markov chain, of one row in ${overlap}`,
  };
  const apart = misses.filter((_, row) => row % overlap === 0);
  if (sum(apart) === 0) return undefinedTest(labels, 'there is no miss');
  const later = apart.subarray(1);
  const [afterHit, afterMiss] = [0, 1].map((last) =>
    likelihoodRatio(
      later.filter((_, row) => apart[row] === last),
      mean(later),
    ),
  );
  return testResult(labels, afterHit + afterMiss, upperChiSquare(1));
}

/** Christoffersen's test of conditional coverage, which joins the two. */
export function conditionalCoverage(often: TestResult, inRuns: TestResult): TestResult {
  const labels = {
    test: 'Christoffersen, conditional coverage',
    nullHypothesis: `${often.nullHypothesis}, whatever the row before did`,
    varianceEstimator: inRuns.varianceEstimator,
  };
  return testResult(labels, (often.statistic ?? NaN) + (inRuns.statistic ?? 0), upperChiSquare(2));
}
