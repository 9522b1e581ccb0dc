// Tests of one forecast, or of one against another.
import { flag, integer, oneOf, options, parse } from '../core/schema';
import { checkedLosses, type Loss, lossSchema, nameOfLoss } from './losses';
import { centred, longRunProduct, mean, standardDeviation } from './moments';
import {
  type TestLabels,
  type TestResult,
  testResult,
  tooFewRows,
  toSamples,
  twoSidedNormal,
  twoSidedT,
  undefinedTest,
  upperChiSquare,
  upperNormal,
} from './test-result';

/** How two forecasts are compared. */
export interface LossOptions {
  /** Default `squared`. */
  loss?: Loss;
  /** Rows ahead that the forecasts look. Default 1. */
  horizon?: number;
}

/** Options of `dieboldMariano`. */
export interface DieboldMarianoOptions extends LossOptions {
  /** Harvey, Leybourne and Newbold's correction for small samples. Default true. */
  modified?: boolean;
  /** Weights of the autocovariances at a horizon above 1. Default `rectangular`. */
  window?: 'rectangular' | 'bartlett';
}

const lossShape = { loss: lossSchema, horizon: integer(1, 1000).default(1) };
const giacominiWhiteSchema = options({ ...lossShape, conditional: flag.default(true) });
const dieboldMarianoSchema = options({
  ...lossShape,
  modified: flag.default(true),
  window: oneOf(['rectangular', 'bartlett']).default('rectangular'),
});

/** Loss of a less loss of b, over its largest size: the tests ignore scale, and powers of it could overflow. */
function lossDifferences(first: Float64Array, second: Float64Array): Float64Array {
  const differences = first.map((value, t) => value - second[t]);
  const largest = differences.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return differences.map((value) => value && value / largest);
}

function equalLosses(labels: TestLabels): TestResult {
  return { ...labels, statistic: 0, pValue: 1, reason: 'the losses are equal on every row' };
}

/** Diebold and Mariano's test, of two forecasts' losses. */
export function equalLossTest(
  first: Float64Array,
  second: Float64Array,
  { loss, horizon: h, modified, window }: Required<DieboldMarianoOptions>,
): TestResult {
  const d = lossDifferences(first, second);
  const n = d.length;
  const labels = {
    test: modified ? 'Diebold-Mariano, modified' : 'Diebold-Mariano',
    nullHypothesis: `The forecasts have the same expected ${nameOfLoss(loss)}`,
    varianceEstimator: h === 1 ? 'sample variance' : `${window} window of ${h - 1} lags`,
  };
  if (n <= h) return undefinedTest(labels, tooFewRows(h + 1, n));
  if (d.every((value) => value === 0)) return equalLosses(labels);
  const deviations = centred(d);
  const variance = longRunProduct(deviations, deviations, h - 1, window);
  if (variance < 0)
    return undefinedTest(labels, `the long-run variance is negative at horizon ${h}; window "bartlett" cannot be`);
  const statistic = mean(d) / Math.sqrt(variance / n);
  if (!modified) return testResult(labels, statistic, twoSidedNormal);
  return testResult(labels, statistic * Math.sqrt((n + 1 - 2 * h + (h * (h - 1)) / n) / n), twoSidedT(n - 1));
}

/**
 * Whether two forecasts are equally accurate. A negative statistic favours `a`, and the p-value is two-sided.
 * @example dieboldMariano(actual, a, b, { loss: 'squared', horizon: 1, modified: true })
 */
export function dieboldMariano(
  actual: ArrayLike<number>,
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  testOptions: DieboldMarianoOptions = {},
): TestResult {
  const settings = parse(dieboldMarianoSchema, testOptions, 'options');
  return equalLossTest(
    checkedLosses(actual, 'a', a, settings.loss),
    checkedLosses(actual, 'b', b, settings.loss),
    settings,
  );
}

/**
 * Giacomini and White's test. When `conditional` (the default), it also asks whether the last known difference in
 * loss foretells the next. The statistic has no sign.
 */
export function giacominiWhite(
  actual: ArrayLike<number>,
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  testOptions: LossOptions & { conditional?: boolean } = {},
): TestResult {
  const { loss, horizon: h, conditional } = parse(giacominiWhiteSchema, testOptions, 'options');
  const d = lossDifferences(checkedLosses(actual, 'a', a, loss), checkedLosses(actual, 'b', b, loss));
  const labels = {
    test: `Giacomini-White, ${conditional ? 'conditional' : 'unconditional'}`,
    nullHypothesis: `The forecasts have the same expected ${nameOfLoss(loss)}${conditional ? ', whatever the last difference was' : ''}`,
    varianceEstimator: h === 1 ? 'uncentred second moment' : `uncentred, Bartlett window of ${h - 1} lags`,
  };
  if (d.length < 2 * h + 2) return undefinedTest(labels, tooFewRows(2 * h + 2, d.length));
  if (d.every((value) => value === 0)) return equalLosses(labels);
  if (!conditional)
    return testResult(labels, (d.length * mean(d) ** 2) / longRunProduct(d, d, h - 1), upperChiSquare(1));

  const u = d.subarray(h);
  const v = u.map((value, t) => value * d[t]);
  const [uu, uv, vv] = [longRunProduct(u, u, h - 1), longRunProduct(u, v, h - 1), longRunProduct(v, v, h - 1)];
  const determinant = uu * vv - uv * uv;
  if (determinant <= 1e-12 * uu * vv) return undefinedTest(labels, 'the difference in loss does not vary enough');
  return testResult(
    labels,
    (u.length * (vv * mean(u) ** 2 - 2 * uv * mean(u) * mean(v) + uu * mean(v) ** 2)) / determinant,
    upperChiSquare(2),
  );
}

/** For nested models: whether `larger` adds anything to `restricted`, allowing for the noise of its extra estimates. One-sided. */
export function clarkWest(
  actual: ArrayLike<number>,
  restricted: ArrayLike<number>,
  larger: ArrayLike<number>,
): TestResult {
  const [y, small, large] = toSamples({ actual, restricted, larger });
  const labels = {
    test: 'Clark-West',
    nullHypothesis: 'The larger model adds nothing to the restricted one',
    varianceEstimator: 'sample variance',
  };
  if (y.length < 2) return undefinedTest(labels, tooFewRows(2, y.length));
  const gains = y.map((value, t) => 2 * (value - small[t]) * (large[t] - small[t]));
  if (gains.every((gain) => gain === 0)) return equalLosses(labels);
  return testResult(labels, (mean(gains) * Math.sqrt(y.length)) / standardDeviation(gains), upperNormal);
}

/** Whether directions are called better than chance. Up means above 0, so a tie counts as down. One-sided. */
export function pesaranTimmermann(actual: ArrayLike<number>, forecast: ArrayLike<number>): TestResult {
  const [ups, calls] = toSamples({ actual, forecast }).map((values) => values.map((value) => Number(value > 0)));
  const labels = {
    test: 'Pesaran-Timmermann',
    nullHypothesis: 'The directions of forecast and outcome are independent',
    varianceEstimator: 'binomial, without the term in 1/n²',
  };
  if (ups.length < 2) return undefinedTest(labels, tooFewRows(2, ups.length));
  const [py, pz] = [mean(ups), mean(calls)];
  if (pz % 1 === 0 || py % 1 === 0)
    return undefinedTest(labels, `every ${pz % 1 === 0 ? 'forecast' : 'outcome'} has the same direction`);
  const hits = mean(ups.map((up, t) => Number(up === calls[t])));
  const byChance = py * pz + (1 - py) * (1 - pz);
  return testResult(
    labels,
    (hits - byChance) / Math.sqrt((4 * py * pz * (1 - py) * (1 - pz)) / ups.length),
    upperNormal,
  );
}
