// What a series looks like.
import { sequence } from '../core/arrays';
import { integer, options, parse } from '../core/schema';
import { autocorrelations, centred, mean, quantile, shapeOf, standardDeviation } from './moments';
import { regress } from './regression';
import {
  finiteOrNull,
  type TestResult,
  testResult,
  tooFewRows,
  toSamples,
  twoSidedT,
  undefinedTest,
  upperChiSquare,
} from './test-result';

/** Each is null where the series is too short or constant. */
export interface Moments {
  rows: number;
  mean: number | null;
  median: number | null;
  /** With n - 1. */
  deviation: number | null;
  skewness: number | null;
  /** 3 for a normal. */
  kurtosis: number | null;
}

const lagsSchema = integer(1, 1000);

/** The first four moments, and the median. */
export function moments(values: ArrayLike<number>): Moments {
  const [y] = toSamples({ values });
  const { skewness, kurtosis } = shapeOf(y);
  return {
    rows: y.length,
    mean: finiteOrNull(mean(y)),
    median: finiteOrNull(quantile(y, 0.5)),
    deviation: y.length > 1 ? standardDeviation(y) : null,
    skewness: finiteOrNull(skewness),
    kurtosis: finiteOrNull(kurtosis),
  };
}

/** Whether skewness and kurtosis are a normal's. */
export function jarqueBera(values: ArrayLike<number>): TestResult {
  const [y] = toSamples({ values });
  const labels = {
    test: 'Jarque-Bera',
    nullHypothesis: 'The values are normal',
    varianceEstimator: 'asymptotic, under normality',
  };
  if (y.length < 4) return undefinedTest(labels, tooFewRows(4, y.length));
  const { skewness, kurtosis } = shapeOf(y);
  return testResult(labels, (y.length / 6) * (skewness ** 2 + (kurtosis - 3) ** 2 / 4), upperChiSquare(2));
}

/** Autocorrelations at lags 0 to `lags`. A constant has 0 beyond lag 0, as has any lag longer than the series. */
export function acf(values: ArrayLike<number>, lags = 20): Float64Array {
  return autocorrelations(toSamples({ values })[0], parse(lagsSchema, lags, 'lags'));
}

/** Partial autocorrelations at lags 0 to `lags`, by the Durbin-Levinson recursion on `acf`. */
export function pacf(values: ArrayLike<number>, lags = 20): Float64Array {
  const correlations = acf(values, lags);
  let slopes: number[] = [];
  let unexplained = 1;
  return correlations.map((correlation, lag) => {
    if (lag === 0) return 1;
    const partial =
      unexplained > 1e-14
        ? slopes.reduce((rest, slope, k) => rest - slope * correlations[lag - 1 - k], correlation) / unexplained
        : 0;
    slopes = [...slopes.map((slope, k) => slope - partial * slopes[lag - 2 - k]), partial];
    unexplained *= 1 - partial ** 2;
    return partial;
  });
}

/** Whether the first `lags` (default 10) autocorrelations are 0. For a model's residuals, give its number of coefficients as `fitted`. */
export function ljungBox(values: ArrayLike<number>, testOptions: { lags?: number; fitted?: number } = {}): TestResult {
  const [y] = toSamples({ values });
  const { lags, fitted } = parse(
    options({ lags: lagsSchema.default(10), fitted: integer(0).default(0) }),
    testOptions,
    'options',
  );
  parse(integer(0, lags - 1), fitted, 'options.fitted');
  const labels = {
    test: `Ljung-Box, ${lags} lags`,
    nullHypothesis: 'The values have no autocorrelation',
    varianceEstimator: 'asymptotic, under independence',
  };
  const n = y.length;
  if (n <= lags) return undefinedTest(labels, tooFewRows(lags + 1, n));
  const total = acf(y, lags).reduce((sum, correlation, lag) => (lag === 0 ? 0 : sum + correlation ** 2 / (n - lag)), 0);
  return testResult(labels, standardDeviation(y) > 0 ? n * (n + 2) * total : NaN, upperChiSquare(lags - fitted));
}

/** Engle's test of whether the last `lags` (default 5) squared deviations foretell the next. */
export function archLm(values: ArrayLike<number>, testOptions: { lags?: number } = {}): TestResult {
  const [y] = toSamples({ values });
  const { lags } = parse(options({ lags: integer(1, 100).default(5) }), testOptions, 'options');
  const labels = {
    test: `ARCH-LM, ${lags} lags`,
    nullHypothesis: 'The variance does not depend on past shocks',
    varianceEstimator: 'Lagrange multiplier, n R²',
  };
  if (y.length < 2 * lags + 2) return undefinedTest(labels, tooFewRows(2 * lags + 2, y.length));
  const squares = centred(y).map((value) => value ** 2);
  const target = squares.subarray(lags);
  const ones = target.map(() => 1);
  const full = regress(target, [ones, ...sequence(1, lags).map((lag) => squares.subarray(lags - lag, -lag))]);
  return testResult(
    labels,
    target.length * (1 - full.sumOfSquares / regress(target, [ones]).sumOfSquares),
    upperChiSquare(lags),
  );
}

/** Whether two samples have the same mean, without assuming equal variances. Two-sided. */
export function welch(a: ArrayLike<number>, b: ArrayLike<number>): TestResult {
  const samples = [...toSamples({ a }), ...toSamples({ b })];
  const labels = {
    test: 'Welch',
    nullHypothesis: 'The samples have the same mean',
    varianceEstimator: 'separate sample variances',
  };
  const shortest = Math.min(samples[0].length, samples[1].length);
  if (shortest < 2) return undefinedTest(labels, tooFewRows(2, shortest));
  const [u, v] = samples.map((sample) => standardDeviation(sample) ** 2 / sample.length);
  const degrees = 1 / ((u / (u + v)) ** 2 / (samples[0].length - 1) + (v / (u + v)) ** 2 / (samples[1].length - 1));
  return testResult(labels, (mean(samples[0]) - mean(samples[1])) / Math.sqrt(u + v), twoSidedT(degrees));
}
