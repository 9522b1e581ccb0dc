// Every measure and test for one target, exercise and horizon.
import type { Runtime } from '../native/runtime';
import { acf, archLm, jarqueBera, ljungBox, type Moments, moments, pacf } from '../stats/diagnostics';
import { lossesOf } from '../stats/losses';
import { type ConfidenceSet, confidenceSetOfLosses } from '../stats/many-models';
import { type AccuracyMeasures, measureForecasts } from '../stats/measures';
import { centred, standardDeviation } from '../stats/moments';
import { allowingForOverlap } from '../stats/overlap';
import { clarkWest, dieboldMariano, giacominiWhite, pesaranTimmermann } from '../stats/pairwise';
import { type TestResult, undefinedTest } from '../stats/test-result';
import { adf, phillipsPerron } from '../stats/unit-root';
import { ruinIn } from '../trading/ledger';
import {
  deflatedSharpe,
  measureLedger,
  probabilisticSharpe,
  type SharpeResult,
  type TradingMeasures,
} from '../trading/measures';
import { type IntervalMeasures, measureBand } from './intervals';
import { type RunOutputs, overSeeds, type Backtest } from './backtest';
import { measureVariance, type VarianceMeasures } from './variance';

const RESAMPLING = { draws: 2000, blockSize: 10, seed: 1 };

/** One model and seed. The pairwise tests hold it against the benchmark, or without one against no change. */
export interface ModelComparison {
  model: string;
  seed: number | null;
  /** Null, like the tests of accuracy, for a model that gives a position only. */
  accuracy: AccuracyMeasures | null;
  pesaranTimmermann: TestResult;
  dieboldMariano: TestResult | null;
  modifiedDieboldMariano: TestResult | null;
  giacominiWhite: TestResult | null;
  clarkWest: TestResult | null;
  /** Whether the mean squared errors differ. Present, like the next, when it is held against a named benchmark. */
  unconditionalGiacominiWhite?: TestResult;
  /** The modified test, on absolute errors. */
  absoluteDieboldMariano?: TestResult;
  /** Null, like the Sharpe tests, when the target is not traded. */
  trading: TradingMeasures | null;
  probabilisticSharpe: SharpeResult | null;
  /** It counts every model and seed that traded. */
  deflatedSharpe: SharpeResult | null;
  /** One for each coverage. Absent for a model without intervals. */
  intervals?: IntervalMeasures[];
  /** Absent for a model that gives no variance. */
  variance?: VarianceMeasures;
}

/** The measures and tests of one target and exercise. */
export interface Comparison {
  target: string;
  exercise: string;
  /** Rows from each forecast's origin to its outcome. Absent where all forecasts look one row ahead. */
  horizon?: number;
  /** Present where `compare` pooled the horizons from this one up to `horizon`. */
  firstHorizon?: number;
  /** The label of the model that the pairwise tests are against. Absent if none was chosen. */
  benchmark?: string;
  rows: number;
  /** The transformed series, from the first training row to the last test row. */
  data: { moments: Moments; tests: TestResult[]; acf: number[]; pacf: number[] };
  /** By squared error. */
  confidenceSet: ConfidenceSet;
  buyAndHold: TradingMeasures | null;
  models: ModelComparison[];
}

function describeData(values: Float64Array): Comparison['data'] {
  const maxLags = Math.max(0, Math.min(10, Math.floor(values.length / 2) - 4));
  return {
    moments: moments(values),
    tests: [jarqueBera(values), adf(values, { maxLags }), phillipsPerron(values), ljungBox(values), archLm(values)],
    acf: [...acf(values)],
    pacf: [...pacf(values)],
  };
}

/** The ratios' own variance, but no less than luck alone would give: near twins must not make the bar low. */
function trialsOf({ runs, actual }: Backtest): { trials: number; variance: number } {
  const ratios = runs.flatMap(({ ledger }) => (ledger && probabilisticSharpe(ledger.netReturns).sharpe) ?? []);
  const variance = ratios.length > 1 ? standardDeviation(Float64Array.from(ratios)) ** 2 : 0;
  return { trials: Math.max(1, ratios.length), variance: Math.max(variance, 1 / Math.max(1, actual.length - 1)) };
}

const NO_CHANGES = { theilU2: null, hitRate: null, explainedVsZero: null };
const UNANCHORED = undefinedTest(
  { test: 'Pesaran-Timmermann', nullHypothesis: 'Directions are called by chance', varianceEstimator: 'none' },
  'the values at the origins are unknown',
);

function directionTest(changes: Float64Array, calls: Float64Array, horizon: number): TestResult {
  const [ups, called] = [changes, calls].map((values) => centred(values.map((value) => Number(value > 0))));
  return allowingForOverlap(
    pesaranTimmermann(changes, calls),
    ups.map((up, t) => up * called[t]),
    horizon,
  );
}

/** The benchmark's forecasts of the same seed if it has one, or else no change. The benchmark itself has no rival. */
function rivalOf(
  { model, seed }: RunOutputs,
  { benchmark, runs, unchanged, lacksOrigins }: Backtest,
): Float64Array | undefined {
  if (benchmark === undefined) return lacksOrigins ? undefined : unchanged;
  const own = model === benchmark ? [] : runs.filter((run) => run.model === benchmark);
  return (own.find((run) => run.seed === seed) ?? own.at(0))?.forecasts;
}

type PairwiseTests = Pick<
  ModelComparison,
  | 'dieboldMariano'
  | 'modifiedDieboldMariano'
  | 'giacominiWhite'
  | 'clarkWest'
  | 'unconditionalGiacominiWhite'
  | 'absoluteDieboldMariano'
>;

function pairwiseTests(
  { actual, benchmark }: Backtest,
  own: Float64Array | undefined,
  rival: Float64Array | undefined,
  horizon: number,
): PairwiseTests {
  if (!own || !rival)
    return { dieboldMariano: null, modifiedDieboldMariano: null, giacominiWhite: null, clarkWest: null };
  function equalAccuracy(
    modified: boolean,
    a: Float64Array,
    b: Float64Array,
    loss: 'squared' | 'absolute' = 'squared',
  ): TestResult {
    const result = dieboldMariano(actual, a, b, { horizon, modified, loss });
    // Equal weights can give a negative variance.
    return result.pValue === null && horizon > 1
      ? dieboldMariano(actual, a, b, { horizon, modified, loss, window: 'bartlett' })
      : result;
  }
  const gains = actual.map((value, t) => (value - rival[t]) * (own[t] - rival[t]));
  return {
    dieboldMariano: equalAccuracy(false, own, rival),
    modifiedDieboldMariano: equalAccuracy(true, own, rival),
    giacominiWhite: giacominiWhite(actual, own, rival, { horizon }),
    clarkWest: allowingForOverlap(clarkWest(actual, rival, own), gains, horizon),
    ...(benchmark !== undefined && {
      unconditionalGiacominiWhite: giacominiWhite(actual, own, rival, { horizon, conditional: false }),
      absoluteDieboldMariano: equalAccuracy(true, own, rival, 'absolute'),
    }),
  };
}

function compareModel(outputs: RunOutputs, backtest: Backtest, trials: ReturnType<typeof trialsOf>): ModelComparison {
  const { model, seed, forecasts, variances, bands, calls, ledger } = outputs;
  const { actual, unchanged, inSampleMean, naiveVariances, market } = backtest;
  const changes = actual.map((value, t) => value - unchanged[t]);
  const [isAnchored, horizon] = [!backtest.lacksOrigins, Math.min(backtest.overlap ?? 1, 1000)];
  const variance =
    forecasts && variances && isAnchored && naiveVariances
      ? measureVariance(changes, { calls, variances }, naiveVariances, horizon)
      : undefined;
  const isSolvent = ledger !== undefined && ruinIn(ledger.netReturns) === undefined;
  return {
    model,
    seed,
    accuracy: forecasts
      ? { ...measureForecasts({ actual, changes, inSampleMean }, outputs), ...(!isAnchored && NO_CHANGES) }
      : null,
    pesaranTimmermann: isAnchored ? directionTest(changes, calls, horizon) : UNANCHORED,
    ...pairwiseTests(backtest, forecasts, rivalOf(outputs, backtest), horizon),
    trading: ledger && market ? measureLedger(ledger, market.periodsPerYear) : null,
    probabilisticSharpe: isSolvent ? probabilisticSharpe(ledger.netReturns) : null,
    deflatedSharpe: isSolvent ? deflatedSharpe(ledger.netReturns, trials) : null,
    ...(bands && { intervals: bands.map((band) => measureBand(band, actual, horizon)) }),
    ...(variance && { variance }),
  };
}

export async function compareBacktest(backtest: Backtest, runtime: Runtime): Promise<Comparison> {
  const { target, exercise, actual, history, market, runs } = backtest;
  const losses = overSeeds(runs, ({ forecasts }) => forecasts && lossesOf(actual, forecasts, 'squared'));
  const trials = trialsOf(backtest);
  const blockSize = Math.max(RESAMPLING.blockSize, 2 * (backtest.overlap ?? 1) - 1);
  return {
    target,
    exercise,
    ...(backtest.horizon && { horizon: backtest.horizon }),
    ...(backtest.firstHorizon && { firstHorizon: backtest.firstHorizon }),
    ...(backtest.benchmark !== undefined && { benchmark: backtest.benchmark }),
    rows: actual.length,
    data: describeData(history),
    confidenceSet: await confidenceSetOfLosses(losses, { ...RESAMPLING, blockSize, method: 'max' }, runtime),
    buyAndHold: market ? measureLedger({ netReturns: market.buyAndHold }, market.periodsPerYear) : null,
    models: runs.map((outputs) => compareModel(outputs, backtest, trials)),
  };
}
