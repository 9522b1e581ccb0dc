import type { FlatMatrix } from '../core/arrays';
import { addon } from './addon';
import type { Handle } from './handle-types';
import type {
  FoldRows,
  KernelExpansion,
  KernelFunction,
  SvmFit,
  SvmJob,
  SvmMachine,
  SvmOfRows,
  SvmSettings,
} from './svm-types';
import { defaultMemoryMb } from './memory';
import { type InstructionSet, runJob, type Runtime } from './runtime';

export type { FoldRows, KernelFunction, SvmFit, SvmMachine, SvmSettings };

/** `simd` is our solver; `libsvm` is the reference. */
export type Solver = 'simd' | 'libsvm';

export interface SvmData {
  x: FlatMatrix;
  y: Float64Array;
  weights?: Float64Array;
  /** Rows for every fit to predict. */
  queries?: FlatMatrix;
  /** Gives each query its own fit, on this share of the rows, weighted by nearness. */
  querySpan?: number;
}

function kernelBytesPerFit({ threads, memoryMb = defaultMemoryMb(), mostFits = threads }: Runtime): number {
  return Math.floor((memoryMb * 2 ** 20) / Math.max(1, Math.min(threads, mostFits)));
}

export type FitSvms<Fit = SvmFit> = (
  candidates: SvmSettings[],
  onProgress?: (completed: number) => void,
) => Promise<Fit[]>;

/** How much each feature moves each machine of this data; native/svm/effects.h has the measure. */
type MeasureEffects = (machines: SvmOfRows[]) => Promise<Float64Array[]>;

/** Copies the data into the addon once, for as many batches of fits as `work` asks for. Only `train` returns the machines. */
export async function withSvmData<Result>(
  { x, y, weights, queries, querySpan = 0 }: SvmData,
  solver: Solver,
  runtime: Runtime,
  work: (fit: FitSvms, train: FitSvms<SvmMachine>, effectsOf: MeasureEffects) => Promise<Result>,
): Promise<Result> {
  const noQueries = { rows: 0, columns: x.columns, data: new Float64Array(0) };
  const dataset = addon().createDataset(
    x,
    y,
    weights ?? new Float64Array(y.length).fill(1),
    queries ?? noQueries,
    querySpan,
  );
  const bytes = kernelBytesPerFit(runtime);
  const fitter =
    <Fit>(start: SvmJob<Fit>): FitSvms<Fit> =>
    (candidates, onProgress) =>
      runJob(runtime, (pool) => start(pool, dataset, candidates, solver, runtime.instructionSet, bytes), onProgress);
  const effectsOf: MeasureEffects = (machines) =>
    runJob(runtime, (pool) => addon().measureEffects(pool, dataset, machines));
  try {
    return await work(fitter(addon().evaluateSvms), fitter(addon().trainSvms), effectsOf);
  } finally {
    addon().releaseDataset(dataset);
  }
}

/** In the order of the addon's own lists. */
const TYPES = ['nu', 'epsilon', 'c'];
const KERNELS = ['rbf', 'linear', 'poly', 'matern'];

/** All of a machine's settings but its features and their scales. */
export function numbersOf(settings: SvmSettings): number[] {
  const { type, kernel, gamma, degree, coef0, C, nu, epsilon, tolerance, maxIterations } = settings;
  return [TYPES.indexOf(type), KERNELS.indexOf(kernel), gamma, degree, coef0, C, nu, epsilon, tolerance, maxIterations];
}

/** `x` has the rows that some fold trains on, which `y` counts, and then those that are only predicted. */
export interface FoldedRows {
  x: FlatMatrix;
  y: Float64Array;
  folds: FoldRows[];
}

/**
 * Like `withSvmData`, for fits that share their work as native/svm/cross_validation.h describes. Each gives the predictions
 * of one fold after another. With `remembers`, a batch starts from the solutions of earlier ones, and must wait for them.
 */
export async function withSvmFolds<Result>(
  { x, y, folds }: FoldedRows,
  remembers: boolean,
  runtime: Runtime,
  work: (fit: FitSvms) => Promise<Result>,
): Promise<Result> {
  const handle = addon().createFolds(x, y, folds);
  const [bytes, { instructionSet }] = [kernelBytesPerFit(runtime), runtime];
  async function fit(candidates: SvmSettings[]): Promise<SvmFit[]> {
    const numbers = new Float64Array(10 * candidates.length);
    candidates.forEach((own, i) => numbers.set(numbersOf(own), 10 * i));
    const [features, scales] = [candidates.map((own) => own.features), candidates.map((own) => own.scales)];
    const all = await runJob(runtime, (pool) =>
      addon().crossValidate(pool, handle, numbers, features, scales, instructionSet, bytes, remembers),
    );
    const width = all.length / candidates.length;
    return candidates.map((_, i) => ({
      predictions: all.subarray(i * width + 3, (i + 1) * width),
      supportVectors: all[i * width],
      iterations: all[i * width + 1],
      converged: all[i * width + 2] === 1,
      overflowed: Number.isNaN(all[i * width + 3]),
    }));
  }
  try {
    return await work(fit);
  } finally {
    addon().releaseFolds(handle);
  }
}

/** The nearest `span` of the rows get weights that fall from 1 to 0. */
export function tricubeWeights(distances: Float64Array, span: number): Float64Array {
  return addon().tricubeWeights(distances, span);
}

/** A model that predicts twice stays packed in the addon. Most predict once, and the collector cannot see that memory. */
export function predictorOf(
  model: KernelExpansion,
  solver: Solver,
  set: InstructionSet,
): (queries: FlatMatrix) => Float64Array {
  let kept: Handle<'predictor'> | undefined;
  let calls = 0;
  return (queries) => {
    const predictor = kept ?? addon().createPredictor(model, solver, set);
    if (++calls > 1) kept = predictor;
    try {
      return addon().predictSvm(predictor, queries);
    } finally {
      if (!kept) addon().releasePredictor(predictor);
    }
  };
}
