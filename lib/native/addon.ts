// The addon's own interface. It checks only what memory safety needs; callers validate first.
import type { FlatMatrix } from '../core/arrays';
import type {
  Design,
  DesignData,
  DesignFit,
  DesignRun,
  FittingRows,
  FoldFit,
  PooledRows,
  SummarySize,
  WeightedSvr,
} from './design-types';
import type { Experts, MemberFit, MemberTask, TableRows } from './experts-types';
import type { Handle, Job, Pool } from './handle-types';
import { loadAddon } from './loader';
import type { OptimizerCalls } from './optimizer-types';
import type { PathCalls } from './path-types';
import type { SvmCalls } from './svm-types';
import type { TradingCalls } from './trading-types';

export type NonlinearType =
  | 'lstar'
  | 'estar'
  | 'knn'
  | 'mlp'
  | 'rnn'
  | 'mlp-sigmoid'
  | 'rnn-sigmoid'
  | 'honn'
  | 'psn'
  | 'arbf-pso'
  | 'rbf'
  | 'rbf-kmeans'
  | 'rbf-ga'
  | 'gp'
  | 'gep';

/** native/models/learner.h explains the fields of these three. */
interface LearnerShape {
  type: NonlinearType;
  inputs: number;
  size: number;
}

export interface NonlinearSpec extends LearnerShape {
  heldOut: number;
  population: number;
  rounds: number;
  learningRate: number;
  momentum: number;
  seed: number;
}

export interface Nonlinear extends LearnerShape {
  parameters: number[];
}

export interface PackedNonlinear extends LearnerShape {
  parameters: Float64Array;
}

/** Standardised rows in time order. native/models/learner.h explains the gap. */
interface Examples {
  x: FlatMatrix;
  y: Float64Array;
  gap: number;
}

export interface Recurrence {
  outputs: Float64Array;
  memory: Float64Array;
}

export interface Component {
  variance: number;
  loadings: Float64Array;
}

export interface LinearSpec {
  family: 'ar' | 'sma' | 'ema' | 'arma';
  lags: number;
  errorLags: number;
}

export interface LinearModel {
  intercept: number;
  ar: number[];
  ma: number[];
}

export interface RawLinearModel {
  intercept: number;
  ar: Float64Array;
  ma: Float64Array;
}

/** native/models/horizon.h explains it. */
export interface Horizon {
  rows: number;
  accumulation: 'last' | 'sum' | 'compound';
}

/** native/models/smoothing.h explains these two. */
export interface SmoothingSpec {
  hasRelativeErrors: boolean;
  trend: 'none' | 'additive' | 'damped';
  period: number;
  hasFactors: boolean;
}

export interface SmoothingModel<Seasons = number[]> extends Record<
  'alpha' | 'beta' | 'gamma' | 'phi' | 'level' | 'slope',
  number
> {
  seasons: Seasons;
  hasFactors: boolean;
}

/** native/models/garch.h explains these two. */
export interface GarchSpec {
  exponential: boolean;
  lags: number;
  wholeSampleBackcast: boolean;
  maxIterations: number;
}

export interface VarianceModel {
  exponential: boolean;
  omega: number;
  alpha: number;
  gamma: number;
  beta: number;
  backcast: number;
}

/** native/models/som.h explains these three. */
export interface SomMetric {
  leak: number;
  priceWeight: number;
}

export interface SomGrowth {
  maxCells: number;
  epochs: number;
}

export interface SomAssignment {
  cells: Uint32Array;
  distances: Float64Array;
}

export interface Draws {
  draws: number;
  seed: number;
}

interface Addon extends SvmCalls, OptimizerCalls, PathCalls, TradingCalls {
  instructionSets(): string[];
  createPool(threads: number, owner?: number): Pool;
  tryLock(descriptor: number): boolean;

  screenTable(pool: Pool, table: TableRows, rowLists: Uint32Array[], set: string): Job<Float64Array[]>;
  fitTableMembers(
    pool: Pool,
    table: TableRows,
    tasks: MemberTask[],
    set: string,
  ): Job<MemberFit<Omit<Experts, 'kernel'>>[]>;
  createExperts(model: Experts, points: FlatMatrix, set: string): Handle<'experts'>;
  predictByExperts(experts: Handle<'experts'>, queries: FlatMatrix): Float64Array;

  fitLinear(
    pool: Pool,
    specs: LinearSpec[],
    series: Float64Array,
    first: number,
  ): Job<(RawLinearModel & { sumOfSquares: number })[]>;
  fitGarch(
    pool: Pool,
    specs: GarchSpec[],
    series: Float64Array,
    first: number,
  ): Job<{ mean: RawLinearModel; variance: VarianceModel; logLikelihood: number; converged: boolean }[]>;
  conditionalVariances(model: VarianceModel, errors: Float64Array): Float64Array;
  forecastLinear(pool: Pool, models: LinearModel[], series: Float64Array, first: number): Job<Float64Array[]>;
  iterateLinear(
    pool: Pool,
    models: LinearModel[],
    series: Float64Array,
    start: number,
    first: number,
    horizon: Horizon,
  ): Job<Float64Array[]>;
  variancesOfSums(
    pool: Pool,
    model: VarianceModel,
    mean: LinearModel,
    variances: [Float64Array],
    horizon: number,
  ): Job<[Float64Array]>;
  fitSmoothing(
    pool: Pool,
    specs: SmoothingSpec[],
    series: Float64Array,
  ): Job<(SmoothingModel<Float64Array> & { aicc: number; converged: boolean })[]>;
  advanceSmoothing(pool: Pool, models: [SmoothingModel], series: Float64Array): Job<SmoothingModel<Float64Array>[]>;
  forecastSmoothing(
    pool: Pool,
    models: [SmoothingModel],
    series: Float64Array,
    first: number,
    horizon: Horizon,
  ): Job<[Float64Array]>;
  fitDesign(pool: Pool, data: [DesignData], sample: FittingRows, size: SummarySize): Job<[FoldFit]>;
  fitDesign(pool: Pool, data: [DesignData], sample: FittingRows, size: SummarySize, isWhole: true): Job<[DesignFit]>;
  groupMoves(
    pool: Pool,
    fitted: FlatMatrix,
    svrs: WeightedSvr[],
    queries: FlatMatrix,
    groups: Uint32Array[],
    set: string,
  ): Job<[Float64Array[]]>;
  fitPooledLine(pool: Pool, targets: [PooledRows[]], horizon: number): Job<[Float64Array]>;
  runDesign(pool: Pool, data: [DesignData], design: Design): Job<[DesignRun]>;

  learn(
    pool: Pool,
    specs: NonlinearSpec[],
    examples: Examples,
  ): Job<{ parameters: Float64Array; score: number; history: Float64Array }[]>;
  applyLearners(pool: Pool, learners: PackedNonlinear[], examples: Examples, first: number): Job<Float64Array[]>;
  applyLearnersAtOnce(learners: PackedNonlinear[], examples: Examples, first: number): Float64Array[];
  recur(network: PackedNonlinear, x: FlatMatrix, memory: Float64Array): Recurrence;
  describeFormula(parameters: number[], inputNames: string[]): string;
  growSom(pool: Pool, windows: FlatMatrix, settings: SomMetric & SomGrowth): Job<[Float64Array[][]]>;
  assignCells(prototypes: number[][], windows: FlatMatrix, metric: SomMetric): SomAssignment;
  bootstrapMeans(pool: Pool, values: FlatMatrix, blockSize: number, tasks: Draws[]): Job<Float64Array[]>;
  /** The first `benchmarks` of the losses are benchmarks, and each gets a test of all the rest. */
  superiority(
    pool: Pool,
    losses: Float64Array[],
    settings: { benchmarks: number; studentised: boolean; blockSize: number; tasks: Draws[] },
  ): Job<[Record<'gains' | 'errors' | 'lower' | 'consistent' | 'upper', Float64Array>[]]>;
  /** Each model has a row of losses, and gets its p-value. */
  confidenceSet(
    pool: Pool,
    losses: Float64Array[],
    settings: { method: 'max' | 'range'; blockSize: number; tasks: Draws[]; set: string },
  ): Job<[Float64Array]>;
  leastSquares(x: FlatMatrix, y: Float64Array): Float64Array;
  principalComponents(pool: Pool, x: FlatMatrix): Job<[Component[]]>;
}

let loaded: Addon | undefined;

export function addon(): Addon {
  return (loaded ??= loadAddon() as Addon);
}
