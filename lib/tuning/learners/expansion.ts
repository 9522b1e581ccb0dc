// The form in which a kernel machine ends: f(x) = intercept + slopes · x + Σ coefficient × kernel(row, x), for each output.
import type { z } from 'zod';
import { finite, finiteDoubles, oneOf, options, positive } from '../../core/schema';
import { predictorOf } from '../../native/svm';
import { allFeatures, degreeSchema, kernelSchema, solverSchema } from '../../svm/settings';
import type { Form } from './learner';

const schema = options({
  kernel: oneOf(['rbf', 'linear', 'poly', 'matern', 'laplace', 'product']),
  gamma: positive,
  degree: degreeSchema,
  coef0: finite,
  /** Each multiplies a column. */
  scales: finiteDoubles.optional(),
  /** Whose arithmetic predicts. Absent means ours. */
  solver: solverSchema.optional(),
  /** Those of one row after another. */
  coefficients: finiteDoubles,
  intercepts: finiteDoubles,
  /** Those of one column after another. */
  slopes: finiteDoubles.optional(),
});

export type Expansion = z.output<typeof schema>;

export const kernelExpansion: Form<Expansion> = {
  name: 'kernel-expansion',
  version: 1,
  schema,
  suits: ({ kernel, solver, scales, coefficients, intercepts, slopes }, { rows, columns, outputs }) =>
    (scales?.length ?? columns) === columns &&
    coefficients.length === rows * outputs &&
    intercepts.length === outputs &&
    (!slopes || slopes.length === columns * outputs) &&
    (solver !== 'libsvm' || (kernelSchema.safeParse(kernel).success && outputs === 1 && !scales && !slopes)),
  predictor: ({ solver = 'simd', intercepts, ...rest }, supports, set) =>
    predictorOf({ ...rest, intercept: intercepts, supports, features: allFeatures(supports.columns) }, solver, set),
};

/** How a release stored one SVR, for its migration. */
export interface StoredMachine extends Omit<Expansion, 'coefficients' | 'intercepts'> {
  coefficients: ArrayLike<number>;
  intercept: number;
}

export function expansionOf(machine: StoredMachine): Expansion {
  const { kernel, gamma, degree, coef0, scales, solver, coefficients, intercept } = machine;
  return {
    ...{ kernel, gamma, degree, coef0, ...(scales && { scales }), ...(solver === 'libsvm' && { solver }) },
    coefficients: Float64Array.from(coefficients),
    intercepts: Float64Array.of(intercept),
  };
}
