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
}

export type FitSvms = (candidates: SvmSettings[], onProgress?: (completed: number) => void) => Promise<SvmFit[]>;

/** Copies the data into the addon once, for as many batches of fits as `work` asks for. */
export async function withSvmData<Result>(
  { x, y, weights, queries }: SvmData,
  solver: Solver,
  runtime: Runtime,
  work: (fit: FitSvms) => Promise<Result>,
): Promise<Result> {
  const noQueries = { rows: 0, columns: x.columns, data: new Float64Array(0) };
  const dataset = addon().createDataset(x, y, weights ?? new Float64Array(y.length).fill(1), queries ?? noQueries);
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

export function predictSvm(
  model: SvmExpansion,
  queries: FlatMatrix,
  solver: Solver,
  set: InstructionSet,
): Float64Array {
  return addon().predictSvm(model, queries, solver, set);
}
