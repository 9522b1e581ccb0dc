// Tests that allow for how many models were tried.
import { indexOfSmallest, requireRoomFor } from '../core/arrays';
import { flag, integer, isRecord, oneOf, options, parse, satisfying, seed } from '../core/schema';
import { invalid } from '../core/wording';
import { type CallOptions, callShape, createRuntime, type Runtime, threadsSchema } from '../native/runtime';
import { confidenceSetPValues, type Resampling, type Superiority, superiorityOver } from '../native/statistics';
import { checkedLosses, type Loss, lossSchema } from './losses';
import { finiteOrNull, type TestLabels, type TestResult, tooFewRows, undefinedTest } from './test-result';

/** Options of the tests that resample by the stationary bootstrap. */
export interface BootstrapOptions extends CallOptions {
  /** Default `squared`. */
  loss?: Loss;
  /** Default 10,000. */
  draws?: number;
  /** The mean length of a block of rows. Default 10. */
  blockSize?: number;
  /** Default 1. */
  seed?: number;
  /** Default: one per core. It never changes a result. */
  threads?: number;
}

/** `pValue` is Hansen's consistent one, and lies between the other two. */
export interface SpaResult extends TestResult {
  lowerPValue: number | null;
  /** Without studentising, this is White's reality check. */
  upperPValue: number | null;
  /** The model that gave the statistic. */
  best: string | null;
}

/** The models that cannot be told from the best. */
export interface ConfidenceSet extends Pick<TestResult, 'test' | 'nullHypothesis' | 'varianceEstimator' | 'reason'> {
  /** A model is in the set at every level below its p-value. Empty when the test is undefined. */
  pValues: Record<string, number>;
  /** At the 10% level. */
  included: string[];
}

export type Losses = [name: string, losses: Float64Array][];

export const LEAST_ROWS = 20;
const SET_LEVEL = 0.1;

const bootstrapShape = {
  ...callShape,
  loss: lossSchema,
  draws: integer(100, 1_000_000).default(10_000),
  blockSize: satisfying<number>(
    'a number from 1 to 1000',
    (value) => typeof value === 'number' && value >= 1 && value <= 1000,
  ).default(10),
  seed: seed.default(1),
  threads: threadsSchema,
};

const bootstrapLabel = ({ blockSize, draws }: Resampling): string =>
  `stationary bootstrap, mean block ${blockSize}, ${draws} draws`;

export interface SpaSettings extends Resampling {
  studentised: boolean;
  /** Changes a model's statistic against a benchmark, both given by their places, before it is held against the draws. */
  adjust?: (statistic: number, benchmark: number, model: number) => number;
}

/** How one model stands against the benchmark. Its p-value allows for all the others. */
export interface SpaStanding {
  statistic: number;
  pValue: number;
}

export interface SpaTest {
  result: SpaResult;
  /** In the models' order. */
  standings: SpaStanding[];
}

const spaLabels = (resampling: Resampling): TestLabels => ({
  test: "Hansen's SPA",
  nullHypothesis: 'No model has a lower expected loss than the benchmark',
  varianceEstimator: bootstrapLabel(resampling),
});

function shareAbove(sorted: Float64Array, statistic: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] > statistic) high = middle;
    else low = middle + 1;
  }
  return (sorted.length - low) / sorted.length;
}

function spaTestOf(draws: Superiority, statistics: Float64Array, models: Losses, labels: TestLabels): SpaTest {
  const best = indexOfSmallest(statistics.map((own) => -own));
  const [[name], statistic] = [models[best], statistics[best]];
  const reason =
    statistic > 0 ? `${name} gains the same on every row` : 'no model ever has a lower loss than the benchmark';
  return {
    result: {
      ...labels,
      statistic: finiteOrNull(statistic),
      pValue: shareAbove(draws.consistent, statistic),
      lowerPValue: shareAbove(draws.lower, statistic),
      upperPValue: shareAbove(draws.upper, statistic),
      best: statistic > -Infinity ? name : null,
      ...(!Number.isFinite(statistic) && { reason }),
    },
    standings: Array.from(statistics, (own) => ({ statistic: own, pValue: shareAbove(draws.consistent, own) })),
  };
}

/** One test for each benchmark. It takes `LEAST_ROWS` rows. */
export async function spaOfLosses(
  benchmarks: Float64Array[],
  models: Losses,
  settings: SpaSettings,
  runtime: Runtime,
): Promise<SpaTest[]> {
  const losses = models.map(([, own]) => own);
  const tests = await superiorityOver(benchmarks, losses, settings, runtime);
  return tests.map((draws, benchmark) => {
    const statistics = draws.gains.map((gain, model) => {
      const error = draws.errors[model];
      if (!(error > 0)) return gain > 0 ? Infinity : -Infinity;
      const statistic = settings.studentised ? gain / error : gain * Math.sqrt(losses[0].length);
      return settings.adjust?.(statistic, benchmark, model) ?? statistic;
    });
    return spaTestOf(draws, statistics, models, spaLabels(settings));
  });
}

export async function confidenceSetOfLosses(
  models: Losses,
  settings: Resampling & { method: 'max' | 'range' },
  runtime: Runtime,
): Promise<ConfidenceSet> {
  const labels = {
    test: `Model confidence set, ${settings.method} statistic`,
    nullHypothesis: 'The models left have the same expected loss',
    varianceEstimator: bootstrapLabel(settings),
  };
  const rows = models.at(0)?.[1].length ?? 0;
  if (rows < LEAST_ROWS) return { ...labels, pValues: {}, included: [], reason: tooFewRows(LEAST_ROWS, rows) };
  requireRoomFor(Math.max(settings.draws, models.length) * models.length, 'draws × models');
  const pValues = await confidenceSetPValues(
    models.map(([, losses]) => losses),
    settings,
    runtime,
  );
  const named = models.map(([name], k) => [name, pValues[k]] as const);
  return {
    ...labels,
    pValues: Object.fromEntries(named),
    included: named.filter(([, pValue]) => pValue >= SET_LEVEL).map(([name]) => name),
  };
}

function namedLosses(actual: unknown, forecasts: unknown, loss: Loss, most: number): Losses {
  const entries = isRecord(forecasts) ? Object.entries(forecasts) : [];
  if (entries.length === 0 || entries.length > most)
    throw invalid('forecasts', `an object of 1 to ${most} forecasts by name`, forecasts);
  return entries.map(([name, forecast]) => [name, checkedLosses(actual, `forecasts.${name}`, forecast, loss)]);
}

/**
 * Hansen's test of superior predictive ability: whether the best of many forecasts truly beats a benchmark.
 * It is `studentised` by default.
 * @example (await spa(actual, zeros, { ar, svr })).pValue
 */
export async function spa(
  actual: ArrayLike<number>,
  benchmark: ArrayLike<number>,
  forecasts: Record<string, ArrayLike<number>>,
  testOptions: BootstrapOptions & { studentised?: boolean } = {},
): Promise<SpaResult> {
  const settings = parse(options({ ...bootstrapShape, studentised: flag.default(true) }), testOptions, 'options');
  const standard = checkedLosses(actual, 'benchmark', benchmark, settings.loss);
  const models = namedLosses(actual, forecasts, settings.loss, 10_000);
  if (standard.length < LEAST_ROWS) {
    const untested = undefinedTest(spaLabels(settings), tooFewRows(LEAST_ROWS, standard.length));
    return { ...untested, lowerPValue: null, upperPValue: null, best: null };
  }
  requireRoomFor(settings.draws * models.length, 'draws × models');
  return (await spaOfLosses([standard], models, settings, createRuntime(settings)))[0].result;
}

/**
 * Hansen, Lunde and Nason's model confidence set. `max`, the default, holds each model against the average of those
 * left, and takes at most 2,000 models; `range` compares pairs, and takes at most 50.
 */
export async function modelConfidenceSet(
  actual: ArrayLike<number>,
  forecasts: Record<string, ArrayLike<number>>,
  testOptions: BootstrapOptions & { method?: 'max' | 'range' } = {},
): Promise<ConfidenceSet> {
  const settings = parse(
    options({ ...bootstrapShape, method: oneOf(['max', 'range']).default('max') }),
    testOptions,
    'options',
  );
  return confidenceSetOfLosses(
    namedLosses(actual, forecasts, settings.loss, settings.method === 'max' ? 2000 : 50),
    settings,
    createRuntime(settings),
  );
}
