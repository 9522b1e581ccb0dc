// The addon's calls for kernel machines and their ensembles.
import type { FlatMatrix } from '../core/arrays';
import type { Handle, Job, Pool } from './handle-types';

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

export interface SvmCalls {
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
}
