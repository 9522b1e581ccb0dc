// The SVRs of `auto`, fitted on all rows and averaged.
import { type FlatMatrix, pickColumns, rowOf, rowsOf, toArray } from '../../core/arrays';
import { throwIfAborted } from '../../core/errors';
import { pace } from '../../core/pace';
import type { ForecastContext } from '../../features/context';
import type { Runtime } from '../../native/runtime';
import { predictorOf, withSvmData } from '../../native/svm';
import type { Samples } from '../../svm/samples';
import { allFeatures, withDefaults } from '../../svm/settings';
import type { SvrCandidate } from '../../tuning/cross-validation';
import { TOLERANCE } from './search';
import type { Ensemble, Member } from './state';

export const NO_ENSEMBLE: Ensemble = { rows: [], members: [], weight: 0 };

/** Predicting holds the event loop, so it is done for this many rows at a time. */
const BATCH_ROWS = 1000;

export async function fitEnsemble(
  samples: Samples,
  candidates: SvrCandidate[],
  weight: number,
  runtime: Runtime,
): Promise<Ensemble> {
  const settings = candidates.map((own) => withDefaults({ ...own, tolerance: TOLERANCE }, own.features));
  const machines = await withSvmData(samples, 'simd', runtime, (_, train) => train(settings));
  return {
    rows: Array.from(samples.y, (_, row) => toArray(rowOf(samples.x, row))),
    members: machines.map(({ supportRows, coefficients, intercept }, i) => ({
      features: [...settings[i].features],
      gamma: settings[i].gamma,
      supports: [...supportRows],
      coefficients: toArray(coefficients),
      intercept,
    })),
    weight,
  };
}

type Predictor = ReturnType<typeof predictorOf>;

function predictorFor(member: Member, rows: number[][], { instructionSet }: Runtime): Predictor {
  const { features, gamma, supports, coefficients, intercept } = member;
  const columns = features.length;
  const data = new Float64Array(supports.length * columns);
  supports.forEach((row, i) => features.forEach((feature, j) => (data[i * columns + j] = rows[row][feature])));
  const kernel = withDefaults({ gamma }, allFeatures(columns));
  const expansion = {
    supports: { rows: supports.length, columns, data },
    coefficients: Float64Array.from(coefficients),
  };
  return predictorOf({ ...kernel, ...expansion, intercept }, 'simd', instructionSet);
}

/** One member's part of the ensemble's output. */
export async function runMember(
  member: Member,
  { rows, members, weight }: Ensemble,
  queries: FlatMatrix,
  { runtime, memory }: ForecastContext,
): Promise<Float64Array> {
  const predict = (memory?.get(member) as Predictor | undefined) ?? predictorFor(member, rows, runtime);
  memory?.set(member, predict);
  const result = new Float64Array(queries.rows);
  for (let from = 0; from < queries.rows; from += BATCH_ROWS) {
    await pace();
    throwIfAborted(runtime.signal);
    const batch = rowsOf(queries, from, Math.min(queries.rows, from + BATCH_ROWS));
    result.set(predict(pickColumns(batch, member.features)), from);
  }
  return result.map((value) => (weight * value) / members.length);
}

/** The members' mean, times the ensemble's weight. */
export async function runEnsemble(
  ensemble: Ensemble,
  queries: FlatMatrix,
  context: ForecastContext,
): Promise<Float64Array> {
  const result = new Float64Array(queries.rows);
  for (const member of ensemble.members)
    (await runMember(member, ensemble, queries, context)).forEach((value, row) => (result[row] += value));
  return result;
}
