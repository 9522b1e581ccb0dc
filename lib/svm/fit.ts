import { z } from 'zod';
import { type Matrix, pickColumns, rowOf, toArray } from '../core/arrays';
import { firstIndexOf } from '../core/first-index';
import { InputError } from '../core/errors';
import { callable, options, parse } from '../core/schema';
import {
  type CallOptions,
  callShape,
  createRuntime,
  memorySchema,
  type Runtime,
  threadsSchema,
} from '../native/runtime';
import { type Solver, withSvmData } from '../native/svm';
import { createModel, type SvrModel } from './model';
import { type Samples, toSamples, toTwoClasses, weightedRows } from './samples';
import { type SavedSvr, SVR_FORMAT } from './saved';
import {
  allFeatures,
  parameterShape,
  refuseWhatLibsvmLacks,
  solverSchema,
  type SvrParameters,
  toFeatures,
  withDefaults,
} from './settings';

/** How many fits of a call are finished. */
export interface FitProgress {
  completed: number;
  total: number;
}

/** Options of `fitSvr`. */
export interface FitOptions extends SvrParameters, CallOptions {
  /** The columns it reads, counted from 0. Default: all. `predict` still takes whole rows. */
  features?: readonly number[];
  /** One per row, multiplying C. A weight of 0 equals leaving the row out. Not for libsvm. */
  weights?: ArrayLike<number>;
  /** Default `simd`. */
  solver?: Solver;
  /** Default: one per core. Only a large fit of our solver can use several. It never changes a result. */
  threads?: number;
  /**
   * Megabytes for the kernel matrix, shared by the fits of this call that run at once. Default 1024. Rows that do not
   * fit are computed again when needed, so it never changes a result.
   */
  memoryMb?: number;
  /** Called about ten times a second, and at the end. */
  onProgress?: (progress: FitProgress) => void;
}

export const fitShape = {
  ...parameterShape,
  ...callShape,
  solver: solverSchema.default('simd'),
  threads: threadsSchema,
  memoryMb: memorySchema,
  onProgress: callable<(progress: FitProgress) => void>().optional(),
};

const fitSchema = options({ ...fitShape, features: z.unknown().optional(), weights: z.unknown().optional() });

/** Fits checked samples and keeps what a model needs. */
export async function trainSvr(
  given: Samples,
  parameters: SvrParameters & { solver: Solver },
  runtime: Runtime,
  onProgress?: (completed: number) => void,
): Promise<SavedSvr> {
  const { solver } = parameters;
  const settings = withDefaults(parameters, allFeatures(given.x.columns));
  const [{ type, gamma, degree, coef0 }, { kernel = 'rbf' }] = [settings, parameters];
  const { samples, ...labels } = type === 'c' ? toTwoClasses(given) : { samples: given };
  const [fit] = await withSvmData(samples, solver, runtime, (_, train) => train([settings], onProgress));
  if (fit.overflowed) {
    throw new InputError(
      'ERR_OVERFLOW',
      `The ${kernel} kernel overflows on these rows with C ${settings.C} and gamma ${gamma}. Scale x and y, or choose milder parameters.`,
    );
  }
  const rows = weightedRows(samples);
  return {
    format: SVR_FORMAT.name,
    formatVersion: SVR_FORMAT.version,
    type,
    solver,
    kernel,
    gamma,
    degree,
    coef0,
    columns: samples.x.columns,
    vectors: Array.from(fit.supportRows, (row) => toArray(rowOf(samples.x, rows[row]))),
    coefficients: [...fit.coefficients],
    intercept: fit.intercept,
    ...labels,
    iterations: fit.iterations,
    converged: fit.converged,
  };
}

/**
 * Fits one support vector machine, off the JavaScript thread. Nothing is scaled. A constant target gives a
 * model that predicts that constant.
 * @example
 * const model = await fitSvr([[0], [1], [2]], [1, 3, 5], { kernel: 'linear', C: 100 });
 * model.predict([[3]]); // about [7]
 * @throws `InputError` that names the row, column or option at fault.
 */
export async function fitSvr(x: Matrix, y: ArrayLike<number>, fitOptions: FitOptions = {}): Promise<SvrModel> {
  const settings = parse(fitSchema, fitOptions, 'options');
  const { solver, weights, onProgress } = settings;
  refuseWhatLibsvmLacks(solver, settings, 'options');
  const runtime = { ...createRuntime(settings), mostFits: 1 };
  const report = onProgress && ((completed: number) => onProgress({ completed, total: 1 }));
  const samples = toSamples({ x, y, weights });
  const { columns } = samples.x;
  const features = toFeatures(settings.features, columns, 'options.features');
  const chosen = features ? { ...samples, x: pickColumns(samples.x, features) } : samples;
  const saved = await trainSvr(chosen, settings, runtime, report);
  const numbering = firstIndexOf(x) === 0 && { firstIndex: 0 as const };
  return createModel({ ...saved, columns, ...(features && { features }), ...numbering }, runtime.instructionSet);
}
