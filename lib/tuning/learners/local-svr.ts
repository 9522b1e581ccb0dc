// An SVR that is fitted anew for each row that it predicts, on the nearest rows, weighted by their nearness.
import type { z } from 'zod';
import { columnsToMatrix, sequence } from '../../core/arrays';
import { finiteDoubles, options, share } from '../../core/schema';
import { withSvmData } from '../../native/svm';
import { oneOutput, outputsOf } from '../../svm/samples';
import { allFeatures, parameterShape, type SvrParameters, withDefaults } from '../../svm/settings';
import type { Candidate, Form, Learner } from './learner';
import { crossValidateSvms, type SvrOptions } from './svr';

const schema = options({ y: finiteDoubles, span: share, parameters: options(parameterShape) });

type LocalState = z.output<typeof schema>;

/** The fit is no more than its rows. */
export const localRows: Form<LocalState> = {
  name: 'local-svr',
  version: 1,
  schema,
  suits: ({ y }, { rows, outputs }) => rows > 0 && y.length === rows * outputs,
  predictor:
    ({ y, span, parameters }, x) =>
    async (queries, { runtime, note }) => {
      const byOutput: Float64Array[] = [];
      for (let output = 0; output < outputsOf({ x, y }); output++) {
        const data = { ...oneOutput({ x, y }, output), queries, querySpan: span };
        const [fit] = await withSvmData(data, 'simd', runtime, (fitAll) =>
          fitAll([withDefaults(parameters, allFeatures(x.columns))]),
        );
        if (!fit.converged) note?.('Some local fits of the test rows hit the iteration budget.');
        byOutput.push(fit.predictions);
      }
      return columnsToMatrix(byOutput).data;
    },
};

/** Each fit reads this share of the rows. */
export function localSvr(span: number, own: SvrOptions): Learner<Candidate & SvrParameters, LocalState> {
  return {
    form: localRows,
    fit: ({ x, y }, candidates) =>
      Promise.resolve(
        candidates.map(({ C, gamma, nu, epsilon }) => ({
          state: { y, span, parameters: { ...own.shared, C, gamma, nu, epsilon } },
          rows: sequence(0, x.rows - 1),
          converged: true,
        })),
      ),
    crossValidate: (folds, runtime, work) =>
      crossValidateSvms(
        folds,
        ({ each }) => each.map((data) => (use) => withSvmData({ ...data, querySpan: span }, 'simd', runtime, use)),
        own,
        work,
      ),
  };
}
