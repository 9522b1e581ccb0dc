// Tests that allow for how many models were tried.
import { columnsToMatrix, type FlatMatrix, indexOfSmallest, requireRoomFor, rowOf, sequence } from '../core/arrays';
import { flag, integer, isRecord, oneOf, options, parse, satisfying, seed } from '../core/schema';
import { invalid } from '../core/wording';
import { type CallOptions, callShape, createRuntime, type Runtime, threadsSchema } from '../native/runtime';
import { bootstrapMeans } from '../native/statistics';
import { centred, laggedProduct, mean } from './moments';
import { lossesOf, lossSchema } from './pairwise';
import { type TestLabels, type TestResult, tooFewRows, toSamples, undefinedTest } from './test-result';

/** Options of the tests that resample by the stationary bootstrap. */
export interface BootstrapOptions extends CallOptions {
  /** Default `squared`. */
  loss?: 'squared' | 'absolute';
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

export interface Resampling {
  draws: number;
  blockSize: number;
  seed: number;
}

export type Losses = [name: string, losses: Float64Array][];

const LEAST_ROWS = 20;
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

/** Each draw's means, less the sample's. */
function resample(columns: Float64Array[], resampling: Resampling, runtime: Runtime): Promise<FlatMatrix> {
  requireRoomFor(resampling.draws * columns.length, 'draws × models');
  return bootstrapMeans(columnsToMatrix(columns.map(centred)), resampling, runtime);
}

/** The standard error of a mean under the stationary bootstrap, by Politis and Romano's formula. */
function bootstrapError(values: Float64Array, blockSize: number): number {
  const deviations = centred(values);
  const [n, stay] = [values.length, 1 - 1 / blockSize];
  let variance = laggedProduct(deviations, deviations, 0);
  for (let lag = 1; lag < n; lag++) {
    const weight = (1 - lag / n) * stay ** lag + (lag / n) * stay ** (n - lag);
    if (weight > 1e-10) variance += 2 * weight * laggedProduct(deviations, deviations, lag);
  }
  return Math.sqrt(Math.max(0, variance) / n);
}

export async function spaOfLosses(
  benchmark: Float64Array,
  models: Losses,
  settings: Resampling & { studentised: boolean },
  runtime: Runtime,
): Promise<SpaResult> {
  const labels: TestLabels = {
    test: "Hansen's SPA",
    nullHypothesis: 'No model has a lower expected loss than the benchmark',
    varianceEstimator: bootstrapLabel(settings),
  };
  const n = benchmark.length;
  if (n < LEAST_ROWS)
    return { ...undefinedTest(labels, tooFewRows(LEAST_ROWS, n)), lowerPValue: null, upperPValue: null, best: null };
  const all = models.map(([name, losses]) => {
    const gains = benchmark.map((loss, t) => loss - losses[t]);
    return { name, gains, gain: mean(gains), error: bootstrapError(gains, settings.blockSize) };
  });
  const certain = all.find(({ gain, error }) => error === 0 && gain > 0);
  const rivals = all.filter(({ error }) => error > 0);
  if (certain || rivals.length === 0) {
    const pValue = certain ? 0 : 1;
    const reason = certain
      ? `${certain.name} gains the same on every row`
      : 'no model ever has a lower loss than the benchmark';
    return {
      ...labels,
      statistic: null,
      pValue,
      lowerPValue: pValue,
      upperPValue: pValue,
      best: certain?.name ?? null,
      reason,
    };
  }

  const units = rivals.map(({ error }) => (settings.studentised ? error : 1 / Math.sqrt(n)));
  const best = indexOfSmallest(rivals.map(({ gain }, k) => -gain / units[k]));
  const statistic = rivals[best].gain / units[best];
  const draws = await resample(
    rivals.map(({ gains }) => gains),
    settings,
    runtime,
  );
  // Models that are plainly worse keep their deficit in the draws, so that they cannot inflate the p-value.
  const pValueWith = (isWorse: (gain: number, error: number) => boolean): number => {
    const deficits = rivals.map(({ gain, error }) => (isWorse(gain, error) ? gain : 0));
    return (
      sequence(0, draws.rows - 1).filter((draw) =>
        rowOf(draws, draw).some((value, k) => (value + deficits[k]) / units[k] > statistic),
      ).length / draws.rows
    );
  };
  return {
    ...labels,
    statistic,
    pValue: pValueWith((gain, error) => gain < -error * Math.sqrt(2 * Math.log(Math.log(n)))),
    lowerPValue: pValueWith((gain) => gain < 0),
    upperPValue: pValueWith(() => false),
    best: rivals[best].name,
  };
}

/** One step of elimination: the p-value of "all are equally good", and the model to drop. */
function eliminate(
  means: number[],
  draws: FlatMatrix,
  left: number[],
  method: 'max' | 'range',
): { pValue: number; worst: number } {
  const average = (values: ArrayLike<number>): number => left.reduce((sum, k) => sum + values[k], 0) / left.length;
  const averages = sequence(0, draws.rows - 1).map((draw) => average(rowOf(draws, draw)));
  const rivals = method === 'max' ? [undefined] : left;
  const largest = new Float64Array(draws.rows).fill(-Infinity);
  const gaps = new Float64Array(draws.rows);
  let [statistic, worst] = [-Infinity, left[0]];
  for (const k of left) {
    for (const rival of rivals) {
      if (rival === k) continue;
      for (let draw = 0, at = 0; draw < draws.rows; draw++, at += draws.columns)
        gaps[draw] = draws.data[at + k] - (rival === undefined ? averages[draw] : draws.data[at + rival]);
      const error = Math.sqrt(laggedProduct(gaps, gaps, 0));
      const gap = means[k] - (rival === undefined ? average(means) : means[rival]);
      if (gap && gap / error > statistic) [statistic, worst] = [gap / error, k];
      for (let draw = 0; error > 0 && draw < draws.rows; draw++)
        largest[draw] = Math.max(largest[draw], gaps[draw] / error);
    }
  }
  return { pValue: statistic > 0 ? largest.filter((value) => value > statistic).length / draws.rows : 1, worst };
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
  // Twins stand or fall together.
  const twins = models.map(([, own]) => models.findIndex(([, other]) => other.every((loss, t) => loss === own[t])));
  const draws = await resample(
    models.map(([, losses]) => losses),
    settings,
    runtime,
  );
  const means = models.map(([, losses]) => mean(losses));
  const pValues = models.map(() => 1);
  for (let left = [...new Set(twins)], highest = 0; left.length > 1;) {
    const { pValue, worst } = eliminate(means, draws, left, settings.method);
    pValues[worst] = highest = Math.max(highest, pValue);
    left = left.filter((k) => k !== worst);
  }
  const named = models.map(([name], k) => [name, pValues[twins[k]]] as const);
  return {
    ...labels,
    pValues: Object.fromEntries(named),
    included: named.filter(([, pValue]) => pValue >= SET_LEVEL).map(([name]) => name),
  };
}

function namedLosses(actual: unknown, forecasts: unknown, loss: 'squared' | 'absolute', most: number): Losses {
  const entries = isRecord(forecasts) ? Object.entries(forecasts) : [];
  if (entries.length === 0 || entries.length > most)
    throw invalid('forecasts', `an object of 1 to ${most} forecasts by name`, forecasts);
  return entries.map(([name, forecast]) => {
    const [outcomes, values] = toSamples({ actual, [`forecasts.${name}`]: forecast });
    return [name, lossesOf(outcomes, values, loss)];
  });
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
  const [outcomes, standard] = toSamples({ actual, benchmark });
  return spaOfLosses(
    lossesOf(outcomes, standard, settings.loss),
    namedLosses(actual, forecasts, settings.loss, 10_000),
    settings,
    createRuntime(settings),
  );
}

/**
 * Hansen, Lunde and Nason's model confidence set. `max`, the default, holds each model against the average of those
 * left; `range` compares pairs, and takes at most 50 models.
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
    namedLosses(actual, forecasts, settings.loss, settings.method === 'max' ? 500 : 50),
    settings,
    createRuntime(settings),
  );
}
