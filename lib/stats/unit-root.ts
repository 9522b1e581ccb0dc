import { indexOfSmallest, sequence } from '../core/arrays';
import { integer, oneOf, options, parse } from '../core/schema';
import { longRunProduct } from './moments';
import { type Regression, regress, standardError } from './regression';
import {
  type TestLabels,
  type TestResult,
  testResult,
  tooFewRows,
  toSamples,
  undefinedTest,
  upperNormal,
} from './test-result';

/** Options of the unit-root tests. */
export interface UnitRootOptions {
  /** What the regression holds besides the series. Default `constant`. */
  trend?: 'none' | 'constant' | 'linear';
  /** By default `adf` chooses them by AIC, and `phillipsPerron` takes 12 (n / 100)^¼. */
  lags?: number;
}

/** A unit-root test, with what its regression used. */
export interface UnitRootResult extends TestResult {
  lags: number;
  rows: number;
  /** MacKinnon's (2010), at 1%, 5% and 10%. Empty when the test is undefined. */
  criticalValues: number[];
}

type Trend = NonNullable<UnitRootOptions['trend']>;

// MacKinnon's response surfaces: for p-values (1994), valid within `range` and switching at `knee`, and for critical values (2010).
const SURFACES = {
  none: {
    range: [-19.04, Infinity],
    knee: -1.04,
    below: [0.6344, 1.2378, 0.032496],
    above: [0.4797, 0.93557, -0.06999, 0.033066],
    critical: [
      [-2.56574, -2.2358, -3.627, 0],
      [-1.941, -0.2686, -3.365, 31.223],
      [-1.61682, 0.2656, -2.714, 25.364],
    ],
  },
  constant: {
    range: [-18.83, 2.74],
    knee: -1.61,
    below: [2.1659, 1.4412, 0.038269],
    above: [1.7339, 0.93202, -0.12745, -0.010368],
    critical: [
      [-3.43035, -6.5393, -16.786, -79.433],
      [-2.86154, -2.8903, -4.234, -40.04],
      [-2.56677, -1.5384, -2.809, 0],
    ],
  },
  linear: {
    range: [-16.18, 0.7],
    knee: -2.89,
    below: [3.2512, 1.6047, 0.049588],
    above: [2.5261, 0.61654, -0.37956, -0.060285],
    critical: [
      [-3.95877, -9.0531, -28.428, -134.155],
      [-3.41049, -4.3904, -9.036, -45.374],
      [-3.12705, -2.5856, -3.925, -22.38],
    ],
  },
};

const lagCount = integer(0, 200).optional();
const shape = { trend: oneOf<Trend>(['none', 'constant', 'linear']).default('constant'), lags: lagCount };
const polynomial = (coefficients: number[], x: number): number =>
  coefficients.reduceRight((sum, coefficient) => sum * x + coefficient);
const usualLags = (rows: number): number => Math.ceil(12 * (rows / 100) ** 0.25);

function resultOf(labels: TestLabels, statistic: number, trend: Trend, lags: number, rows: number): UnitRootResult {
  const { range, knee, below, above, critical } = SURFACES[trend];
  const result = testResult(labels, statistic, (t) =>
    t < range[0] || t > range[1] ? Number(t > range[1]) : upperNormal(-polynomial(t <= knee ? below : above, t)),
  );
  return {
    ...result,
    lags,
    rows,
    criticalValues: result.statistic === null ? [] : critical.map((surface) => polynomial(surface, 1 / rows)),
  };
}

/** The change on the last level, the trend and `lags` earlier changes, leaving out the first `skipped` changes. */
function dickeyFuller(
  y: Float64Array,
  trend: Trend,
  lags: number,
  skipped: number,
): { fit: Regression; columns: Float64Array[] } {
  const changes = y.subarray(1).map((value, t) => value - y[t]);
  const target = changes.subarray(skipped);
  const terms = [target.map(() => 1), target.map((_, t) => t)].slice(0, ['none', 'constant', 'linear'].indexOf(trend));
  const columns = [
    y.subarray(skipped, -1),
    ...terms,
    ...sequence(1, lags).map((lag) => changes.subarray(skipped - lag, -lag)),
  ];
  return { fit: regress(target, columns), columns };
}

/** The augmented Dickey-Fuller test. Without `lags`, up to `maxLags` are compared on the same rows by AIC. */
export function adf(
  values: ArrayLike<number>,
  testOptions: UnitRootOptions & { maxLags?: number } = {},
): UnitRootResult {
  const [y] = toSamples({ values });
  const { trend, lags: given, maxLags } = parse(options({ ...shape, maxLags: lagCount }), testOptions, 'options');
  const labels = {
    test: 'Augmented Dickey-Fuller',
    nullHypothesis: 'The series has a unit root',
    varianceEstimator: 'least squares, with lagged changes',
  };
  const most = given ?? maxLags ?? Math.max(0, Math.min(usualLags(y.length), 30, Math.floor(y.length / 2) - 4));
  if (y.length < 2 * most + 8)
    return { ...undefinedTest(labels, tooFewRows(2 * most + 8, y.length)), lags: most, rows: 0, criticalValues: [] };
  const criterion = (lags: number): number =>
    (y.length - 1 - most) * Math.log(dickeyFuller(y, trend, lags, most).fit.sumOfSquares) + 2 * lags;
  const lags = given ?? indexOfSmallest(sequence(0, most).map(criterion));
  const { fit, columns } = dickeyFuller(y, trend, lags, lags);
  return resultOf(labels, fit.coefficients[0] / standardError(fit, columns), trend, lags, fit.residuals.length);
}

/** The Phillips-Perron test, which corrects the Dickey-Fuller t for autocorrelation instead of adding lags. */
export function phillipsPerron(values: ArrayLike<number>, testOptions: UnitRootOptions = {}): UnitRootResult {
  const [y] = toSamples({ values });
  const { trend, lags = usualLags(y.length) } = parse(options(shape), testOptions, 'options');
  const labels = {
    test: 'Phillips-Perron',
    nullHypothesis: 'The series has a unit root',
    varianceEstimator: `Newey-West, ${lags} lags`,
  };
  if (y.length < lags + 8)
    return { ...undefinedTest(labels, tooFewRows(lags + 8, y.length)), lags, rows: 0, criticalValues: [] };
  const { fit, columns } = dickeyFuller(y, trend, 0, 0);
  const rows = y.length - 1;
  const error = standardError(fit, columns);
  const [shortRun, longRun] = [fit.sumOfSquares / rows, longRunProduct(fit.residuals, fit.residuals, lags)];
  const correction =
    ((longRun - shortRun) * rows * error) /
    (2 * Math.sqrt(longRun) * Math.sqrt(fit.sumOfSquares / (rows - columns.length)));
  return resultOf(
    labels,
    (Math.sqrt(shortRun / longRun) * fit.coefficients[0]) / error - correction,
    trend,
    lags,
    rows,
  );
}
