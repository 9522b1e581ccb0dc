import type { FlatMatrix } from '../core/arrays';
import { addon, type SvmExpansion, type SvmFit, type SvmSettings } from './addon';
import { type InstructionSet, runJob, type Runtime } from './runtime';

export type { SvmFit, SvmSettings };

/** `simd` is our solver; `libsvm` is the reference. */
export type Solver = 'simd' | 'libsvm';

export interface SvmData {
  x: FlatMatrix;
  y: Float64Array;
  weights?: Float64Array;
  /** Rows for every fit to predict. */
  queries?: FlatMatrix;
  /** Promises that every candidate is RBF on all columns, so that distances can be computed once. */
  fixedInputs?: boolean;
  /** Gives each query its own fit, on this share of the rows, weighted by nearness. Implies `fixedInputs`. */
  querySpan?: number;
}

/** Above this, kept distances would cost much memory and save no time. */
const MAX_ROWS_FOR_DISTANCES = 4000;

export type FitSvms = (candidates: SvmSettings[], onProgress?: (completed: number) => void) => Promise<SvmFit[]>;

/** Copies the data into the addon once, for as many batches of fits as `work` asks for. */
export async function withSvmData<Result>(
  { x, y, weights, queries, fixedInputs, querySpan = 0 }: SvmData,
  solver: Solver,
  runtime: Runtime,
  work: (fit: FitSvms) => Promise<Result>,
): Promise<Result> {
  const noQueries = { rows: 0, columns: x.columns, data: new Float64Array(0) };
  const keepsDistances = querySpan > 0 || (fixedInputs && solver === 'simd' && x.rows <= MAX_ROWS_FOR_DISTANCES);
  const dataset = addon().createDataset(
    x,
    y,
    weights ?? new Float64Array(y.length).fill(1),
    queries ?? noQueries,
    keepsDistances ? { querySpan } : undefined,
  );
  try {
    return await work((candidates, onProgress) =>
      runJob(
        runtime,
        (pool) => addon().evaluateSvms(pool, dataset, candidates, solver, runtime.instructionSet),
        onProgress,
      ),
    );
  } finally {
    addon().releaseDataset(dataset);
  }
}

/** The nearest `span` of the rows get weights that fall from 1 to 0. */
export function tricubeWeights(distances: Float64Array, span: number): Float64Array {
  return addon().tricubeWeights(distances, span);
}

export function predictSvm(
  model: SvmExpansion,
  queries: FlatMatrix,
  solver: Solver,
  set: InstructionSet,
): Float64Array {
  return addon().predictSvm(model, queries, solver, set);
}
