import type { FlatMatrix } from '../core/arrays';
import { addon } from './addon';
import type { KernelExpansion, LeastSquaresSettings } from './svm-types';
import { runJob, type Runtime } from './runtime';

export type { LeastSquaresSettings };

export interface LeastSquaresData {
  x: FlatMatrix;
  /** A column for each output. */
  y: FlatMatrix;
  weights?: Float64Array;
}

export interface LeastSquaresFit {
  /** What `predictorOf` takes. */
  expansion: KernelExpansion;
  /** With `leaveOneOut`: y less its prediction from all other rows, row by row. */
  errors: Float64Array;
  /** With `leaveOneOut`: each such prediction's variance, in the kernel's units. */
  variances: Float64Array;
}

/** One least-squares SVR for each of the settings. */
export async function fitLeastSquares(
  { x, y, weights = new Float64Array(0) }: LeastSquaresData,
  candidates: LeastSquaresSettings[],
  runtime: Runtime,
): Promise<LeastSquaresFit[]> {
  const fits = await runJob(runtime, (pool) =>
    addon().fitLeastSquares(pool, x, y, weights, candidates, runtime.instructionSet),
  );
  return fits.map(({ errors, variances, ...solved }, i) => {
    const { kernel, gamma, degree, coef0, features, scales } = candidates[i];
    return { expansion: { kernel, gamma, degree, coef0, features, scales, supports: x, ...solved }, errors, variances };
  });
}
