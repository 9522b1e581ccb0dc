// The least-squares SVR as a learner (Suykens and Vandewalle, 1999). One factorisation serves all outputs.
import { requireRoomFor } from '../../core/arrays';
import { fitLeastSquares, type LeastSquaresSettings } from '../../native/least-squares';
import { oneOutput, outputsOf, pickSamples, weightedRows } from '../../svm/samples';
import { type Expansion, kernelExpansion } from './expansion';
import { type Candidate, defineLearner } from './learner';

interface Point {
  /** The inverse of the penalty. */
  C: number;
  /** Of Matérn's kernel, times the number of inputs. */
  gamma: number;
}

const settingsOf = ({ C, gamma, features }: Point & Candidate): LeastSquaresSettings => ({
  ...{ kernel: 'matern', gamma: gamma / features.length, degree: 1, coef0: 0, features },
  ...{ constant: 1, linear: new Float64Array(0), penalty: 1 / C, precision: 'double', leaveOneOut: false },
});

export const leastSquares = defineLearner<Point, Expansion>({
  form: kernelExpansion,
  space: { C: { log: [2 ** -7, 2 ** 5] }, gamma: { log: [2 ** -8, 2 ** 4] } },
  async fit(samples, candidates, runtime) {
    const rows = weightedRows(oneOutput(samples, 0));
    requireRoomFor(rows.length ** 2, `The kernel matrix of a least-squares SVR on ${rows.length} rows`);
    const { x, y, weights } = pickSamples(samples, rows);
    const targets = { rows: x.rows, columns: outputsOf(samples), data: y };
    const fits = await fitLeastSquares({ x, y: targets, weights }, candidates.map(settingsOf), runtime);
    return fits.map(({ expansion: { kernel, gamma, degree, coef0, coefficients, intercept } }) => ({
      state: {
        kernel,
        gamma,
        degree,
        coef0,
        coefficients,
        intercepts: Float64Array.from(typeof intercept === 'number' ? [intercept] : intercept),
      },
      rows,
      converged: true,
    }));
  },
});
