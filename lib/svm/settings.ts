import { sequence } from '../core/arrays';
import { InputError } from '../core/errors';
import { finite, integer, listOf, nonNegative, oneOf, parse, positive, share } from '../core/schema';
import { requireDistinct } from '../core/wording';
import type { Solver, SvmSettings } from '../native/svm';

/** The parameters of one machine, with libsvm's meanings and defaults. */
export interface SvrParameters {
  /** Nu-SVR (the default), epsilon-SVR, or `c` for a two-class C-SVC. */
  type?: 'nu' | 'epsilon' | 'c';
  /** `rbf` (the default) is exp(-gamma |a - b|²), `linear` is a·b, `poly` is (gamma a·b + coef0)^degree. */
  kernel?: 'rbf' | 'linear' | 'poly';
  /** The bound on each coefficient. Default 1. */
  C?: number;
  /** Default 1 / inputs. */
  gamma?: number;
  /** Above 0 and at most 1. Default 0.5. */
  nu?: number;
  /** Default 0.1. */
  epsilon?: number;
  /** Default 3. */
  degree?: number;
  /** Default 0. */
  coef0?: number;
  /** The largest violation of optimality that may remain. Default 0.001. */
  tolerance?: number;
  /** The iteration budget of our solver. Default 10,000,000, which is also libsvm's fixed limit. */
  maxIterations?: number;
}

export const typeSchema = oneOf(['nu', 'epsilon', 'c']);
export const kernelSchema = oneOf(['rbf', 'linear', 'poly']);
export const solverSchema = oneOf<Solver>(['simd', 'libsvm']);
export const degreeSchema = integer(1, 100);

export const parameterShape = {
  type: typeSchema.optional(),
  kernel: kernelSchema.optional(),
  C: positive.optional(),
  gamma: positive.optional(),
  nu: share.optional(),
  epsilon: nonNegative.optional(),
  degree: degreeSchema.optional(),
  coef0: finite.optional(),
  tolerance: positive.optional(),
  maxIterations: integer(1).optional(),
};

export function allFeatures(columns: number): Uint32Array {
  return Uint32Array.from(sequence(0, columns - 1));
}

/** Checks a choice among the columns. Without one, a machine reads them all. */
export function toFeatures(given: unknown, columns: number, place: string): number[] | undefined {
  if (given === undefined) return undefined;
  const features = parse(listOf(integer(0, columns - 1)), given, place);
  requireDistinct(features, place);
  return features;
}

export function withDefaults(parameters: Partial<Omit<SvmSettings, 'features'>>, features: Uint32Array): SvmSettings {
  const { type = 'nu', kernel = 'rbf', C = 1, gamma = 1 / features.length, nu = 0.5, epsilon = 0.1 } = parameters;
  const { degree = 3, coef0 = 0, tolerance = 1e-3, maxIterations = 10_000_000 } = parameters;
  return { type, kernel, C, gamma, nu, epsilon, degree, coef0, tolerance, maxIterations, features };
}

/** Ignoring either would give a result that the caller did not ask for. */
export function refuseWhatLibsvmLacks(
  solver: Solver,
  given: { weights?: unknown; maxIterations?: number },
  place: string,
): void {
  for (const key of ['weights', 'maxIterations'] as const) {
    if (solver === 'libsvm' && given[key] !== undefined) {
      throw new InputError(
        'ERR_INVALID_VALUE',
        `${place}.${key} cannot be used with libsvm. Leave it out, or use solver "simd".`,
      );
    }
  }
}
