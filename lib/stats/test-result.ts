import { chisquare, normal, studentt } from 'jstat';
import { toNumbers } from '../core/arrays';
import { invalid } from '../core/wording';

/** The outcome of a statistical test. It is never NaN. */
export interface TestResult {
  test: string;
  nullHypothesis: string;
  varianceEstimator: string;
  /** Null, like `pValue`, when the data leave the test undefined. */
  statistic: number | null;
  pValue: number | null;
  /** Why the test is undefined, or why its answer is a matter of convention. */
  reason?: string;
}

export type TestLabels = Pick<TestResult, 'test' | 'nullHypothesis' | 'varianceEstimator'>;

export function undefinedTest(labels: TestLabels, reason: string): TestResult {
  return { ...labels, statistic: null, pValue: null, reason };
}

export function testResult(labels: TestLabels, statistic: number, pValueOf: (statistic: number) => number): TestResult {
  if (!Number.isFinite(statistic)) return undefinedTest(labels, 'the data do not vary enough');
  return { ...labels, statistic, pValue: Math.min(1, Math.max(0, pValueOf(statistic))) };
}

export const tooFewRows = (needed: number, rows: number): string => `it needs ${needed} rows, and has ${rows}`;

export const upperNormal = (z: number): number => normal.cdf(-z, 0, 1);
export const twoSidedNormal = (z: number): number => 2 * upperNormal(Math.abs(z));
export const twoSidedT =
  (degrees: number) =>
  (t: number): number =>
    2 * studentt.cdf(-Math.abs(t), degrees);
export const upperChiSquare =
  (degrees: number) =>
  (x: number): number =>
    x > 0 ? 1 - chisquare.cdf(x, degrees) : 1;

/** Fourth powers of larger numbers overflow. */
const LARGEST = 1e60;

/** Checked copies of series that must be as long as the first, or as `like`. */
export function toSamples(named: Record<string, unknown>, like?: { name: string; rows: number }): Float64Array[] {
  return Object.entries(named).map(([name, values]) => {
    const sample = toNumbers(values, name, like);
    like ??= { name, rows: sample.length };
    const huge = sample.findIndex((value) => Math.abs(value) > LARGEST);
    if (huge >= 0) throw invalid(`${name} row ${huge}`, `within ±${LARGEST}`, sample[huge]);
    return sample;
  });
}

export const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);
