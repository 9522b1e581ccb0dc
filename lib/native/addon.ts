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
import { loadAddon } from './loader';

export interface Handle<Kind extends string> {
  readonly kind: Kind;
}

export interface Job<Result> {
  done: Promise<Result>;
  stop(): void;
  /** Tasks finished so far. */
  completed(): number;
}

export interface KernelFunction {
  /** native/svm/problem.h defines `matern`. Our solver alone has it, and `scales`. */
  kernel: 'rbf' | 'linear' | 'poly' | 'matern';
  gamma: number;
  degree: number;
  coef0: number;
  features: Uint32Array;
  /** Each multiplies one of the features. */
  scales?: Float64Array;
}

export interface SvmSettings extends KernelFunction {
  type: 'nu' | 'epsilon' | 'c';
  C: number;
  nu: number;
  epsilon: number;
  tolerance: number;
  maxIterations: number;
}

export interface SvmFit {
  predictions: Float64Array;
  /** With a fit per query, their mean. */
  supportVectors: number;
  iterations: number;
  converged: boolean;
  overflowed: boolean;
}

export interface SvmMachine extends SvmFit {
  /** Counted among the rows of positive weight. */
  supportRows: Uint32Array;
  coefficients: Float64Array;
  intercept: number;
}

/** A machine whose support vectors are rows of a dataset. */
export type SvmOfRows = KernelFunction & Pick<SvmMachine, 'supportRows' | 'coefficients'>;

/** native/ensemble/scores.h explains it. */
export interface ScoredRows {
  score: 'mse' | 'rmse' | 'mae' | 'error' | 'hinge' | 'log-loss';
  outputs: number;
  actual: Float64Array;
  weights: Float64Array;
  ends: Uint32Array;
}

/** Each of the features has a centre, a spread, a squash and a gain. */
export interface ScaledColumns {
  x: FlatMatrix;
  features: Uint32Array;
  scalings: Float64Array;
}

/** The logit of an output is slope × decision value + its offset. */
export interface Calibration {
  slope: number;
  offsets: Float64Array;
}

export interface Draws {
  draws: number;
  seed: number;
}

export interface FoldRows {
  train: Uint32Array;
  /** Of those rows, and above 0. */
  weights: Float64Array;
  test: Uint32Array;
}

export type SvmJob<Result> = (
  pool: Handle<'pool'>,
  dataset: Handle<'dataset'>,
  settings: SvmSettings[],
  solver: string,
  set: string,
  kernelBytesPerFit: number,
) => Job<Result[]>;

/** native/svm/problem.h defines the two kernels that only a least-squares SVR is fitted with. */
export interface AnyKernel extends Omit<KernelFunction, 'kernel'> {
  kernel: KernelFunction['kernel'] | 'laplace' | 'product';
}

/** native/svm/predictor.h explains it. Coefficients and slopes go row by row, with a column for each intercept. */
export interface KernelExpansion extends AnyKernel {
  supports: FlatMatrix;
  coefficients: Float64Array;
  intercept: number | Float64Array;
  slopes?: Float64Array;
}

/** native/svm/least_squares.h explains these. */
export interface LeastSquaresSettings extends AnyKernel, Record<'constant' | 'penalty', number> {
  linear: Float64Array;
  precision: 'float' | 'double';
  leaveOneOut: boolean;
}

export interface GeneticSettings {
  /** Leading coordinates that are 0 or 1 and choose a subset, which is never empty. */
  switches: number;
  /** 0 for no cap. */
  maxSwitchesOn: number;
  /** Per remaining coordinate: its length in bits, or 0 for a real gene. */
  valueBits: number[];
  population: number;
  /** Its size, or 0 for the roulette wheel. */
  tournament: number;
  crossover: 'one-point' | 'blend';
  crossoverRate: number;
  mutationRate: number;
  seed: number;
}

export interface SwarmSettings {
  dimensions: number;
  population: number;
  generations: number;
  seed: number;
}

export interface StrategySettings {
  start: Float64Array;
  /** The standard deviation of each coordinate. */
  steps: Float64Array;
  population: number;
  seed: number;
}

/** native/search/optimizer.h explains it. */
export interface Axis {
  cells: number;
  isChoice: boolean;
}

export interface PopulationSettings {
  axes: Axis[];
  population: number;
  objectives: number;
  seed: number;
}

export interface HerdSettings extends SwarmSettings {
  neighbourhood: number;
  step: number;
  diffusion: number;
  grip: number;
  reverse: boolean;
  mixed?: boolean;
}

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

type Pool = Handle<'pool'>;

interface Addon {
  instructionSets(): string[];
  createPool(threads: number, owner?: number): Pool;
  tryLock(descriptor: number): boolean;

  createDataset(
    x: FlatMatrix,
    y: Float64Array,
    weights: Float64Array,
    queries: FlatMatrix,
    querySpan: number,
  ): Handle<'dataset'>;
  tricubeWeights(distances: Float64Array, span: number): Float64Array;
  releaseDataset(dataset: Handle<'dataset'>): void;
  createFolds(x: FlatMatrix, y: Float64Array, folds: FoldRows[]): Handle<'folds'>;
  releaseFolds(folds: Handle<'folds'>): void;
  /** For each candidate: its support vectors, its iterations, whether it converged, and then its predictions. */
  crossValidate(
    pool: Pool,
    folds: Handle<'folds'>,
    numbers: Float64Array,
    features: Uint32Array[],
    scales: (Float64Array | undefined)[],
    set: string,
    kernelBytes: number,
    remembers: boolean,
  ): Job<Float64Array>;
  evaluateSvms: SvmJob<SvmFit>;
  trainSvms: SvmJob<SvmMachine>;
  lossOf(rows: ScoredRows, predictions: Float64Array): number;
  rowLossesOf(rows: ScoredRows, predictions: Float64Array): Float64Array;
  fitScalings(pool: Pool, x: FlatMatrix, squashes: Float64Array): Job<Float64Array>;
  scaleColumns(pool: Pool, requests: [ScaledColumns]): Job<[Float64Array]>;
  scaleColumnsAtOnce(request: ScaledColumns): Float64Array;
  calibrate(rows: ScoredRows, values: Float64Array): Calibration;
  pickMembers(pool: Pool, contenders: Float64Array[], tasks: ScoredRows[], size: number): Job<Uint32Array[]>;
  measureEffects(pool: Pool, dataset: Handle<'dataset'>, machines: SvmOfRows[]): Job<Float64Array[]>;
  /** In multiply-adds a second, for the benchmark. */
  measureKernelMatrix(x: FlatMatrix, set: string): { peak: number; kernelMatrix: number };
  /** In CPU seconds, for the benchmark. */
  measureFactorisation(x: FlatMatrix, precision: 'float' | 'double', set: string): number;
  fitLeastSquares(
    pool: Pool,
    x: FlatMatrix,
    y: FlatMatrix,
    weights: Float64Array,
    candidates: LeastSquaresSettings[],
    set: string,
  ): Job<Record<'coefficients' | 'intercept' | 'slopes' | 'errors' | 'variances', Float64Array>[]>;
  createPredictor(model: KernelExpansion, solver: string, set: string): Handle<'predictor'>;
  predictSvm(predictor: Handle<'predictor'>, queries: FlatMatrix): Float64Array;
  releasePredictor(predictor: Handle<'predictor'>): void;

  screenTable(pool: Pool, table: TableRows, rowLists: Uint32Array[], set: string): Job<Float64Array[]>;
  fitTableMembers(
    pool: Pool,
    table: TableRows,
    tasks: MemberTask[],
    set: string,
  ): Job<MemberFit<Omit<Experts, 'kernel'>>[]>;
  createExperts(model: Experts, points: FlatMatrix, set: string): Handle<'experts'>;
  predictByExperts(experts: Handle<'experts'>, queries: FlatMatrix): Float64Array;

  createGenetic(settings: GeneticSettings, set: string): Handle<'optimizer'>;
  createHerd(settings: HerdSettings, set: string): Handle<'optimizer'>;
  createSwarm(settings: SwarmSettings): Handle<'optimizer'>;
  createStrategy(settings: StrategySettings): Handle<'optimizer'>;
  createCmaEs(settings: PopulationSettings & { diagonal: boolean }, set: string): Handle<'optimizer'>;
  createDifferential(settings: PopulationSettings): Handle<'optimizer'>;
  createRandom(settings: PopulationSettings): Handle<'optimizer'>;
  createNsga(settings: PopulationSettings): Handle<'optimizer'>;
  undominated(losses: Float64Array, objectives: number): Uint32Array;
  startFrom(optimizer: Handle<'optimizer'>, place: Float64Array): void;
  ask(optimizer: Handle<'optimizer'>): Float64Array;
  /** Returns the number of generations completed. */
  tell(optimizer: Handle<'optimizer'>, losses: Float64Array): number;
  releaseOptimizer(optimizer: Handle<'optimizer'>): void;
  /** In calls a second, for the benchmark. */
  measureOptimizerKernels(dimensions: number, population: number, set: string): Record<string, number>;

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
