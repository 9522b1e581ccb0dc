// Fits an ensemble of any learners, and runs it.
import { type FlatMatrix, pickColumns, pickRows, rowsOf } from '../../core/arrays';
import { discard, InputError, throwIfAborted } from '../../core/errors';
import { pace } from '../../core/pace';
import type { InstructionSet, Runtime } from '../../native/runtime';
import { outputsOf, type Samples } from '../../svm/samples';
import type { Candidate, Fit, Form, Learner, Predict, PredictContext } from '../learners/learner';
import { scaledInputsNow } from './scaling';
import { type Ensemble, featuresOf, formOf, type Member } from './stored';

export interface EnsembleContext extends PredictContext {
  /** Keeps each member's predictor between calls. */
  memory?: Map<object, unknown>;
}

/** Predicting holds the event loop, so it is done for this many rows at a time. */
const BATCH_ROWS = 1000;

export function memberOf<State>(
  { name, version }: Form<State>,
  features: ArrayLike<number>,
  { rows, state }: Pick<Fit<State>, 'rows' | 'state'>,
  weight: number,
): Member {
  return { weight, features: Array.from(features), rows: Array.from(rows), form: name, version, state };
}

/** The members count their rows among those of `x`. The ensemble keeps only the rows and columns that they need. */
export function assemble(x: FlatMatrix, outputs: number, fitted: Member[]): Ensemble {
  const places = new Int32Array(x.rows).fill(-1);
  const kept: number[] = [];
  const placeOf = (row: number): number => (places[row] < 0 ? (places[row] = kept.push(row) - 1) : places[row]);
  const members = fitted.map((member) => ({ ...member, rows: member.rows.map(placeOf) }));
  return {
    columns: x.columns,
    outputs,
    vectors: pickColumns(pickRows(x, kept), featuresOf({ members })).data,
    members,
  };
}

/** The mean of the candidates, times `weight`. `fits` has what the learner said of each. */
export async function fitEnsemble<Settings extends Candidate, State>(
  learner: Learner<Settings, State>,
  samples: Samples,
  candidates: Settings[],
  runtime: Runtime,
  weight = 1,
): Promise<{ ensemble: Ensemble; fits: Fit<State>[] }> {
  const fits = candidates.length > 0 ? await learner.fit(samples, candidates, runtime) : [];
  const members = fits.map((fit, i) => memberOf(learner.form, candidates[i].features, fit, weight / fits.length));
  return { ensemble: assemble(samples.x, outputsOf(samples), members), fits };
}

/** It takes whole rows, and gives the member's outputs without its weight. */
function predictorFor(member: Member, ensemble: Ensemble, set: InstructionSet): Predict {
  const { features, scalings, rows, state } = member;
  const read = new Map(featuresOf(ensemble).map((column, place) => [column, place]));
  const vectors = { rows: ensemble.vectors.length / read.size, columns: read.size, data: ensemble.vectors };
  const places = features.map((column) => read.get(column) ?? 0);
  const predict = formOf(member).predictor(
    state,
    scaledInputsNow(pickRows(vectors, rows), { features: places, scalings }),
    set,
  );
  return (x, context) => predict(scaledInputsNow(x, member), context);
}

function remembered(member: Member, ensemble: Ensemble, { runtime, memory }: EnsembleContext): Predict {
  const predict =
    (memory?.get(member) as Predict | undefined) ?? predictorFor(member, ensemble, runtime.instructionSet);
  memory?.set(member, predict);
  return predict;
}

/** One member's outputs, without its weight. */
export async function runMember(
  member: Member,
  ensemble: Ensemble,
  x: FlatMatrix,
  context: EnsembleContext,
): Promise<Float64Array> {
  const predict = remembered(member, ensemble, context);
  const result = new Float64Array(x.rows * ensemble.outputs);
  for (let from = 0; from < x.rows; from += BATCH_ROWS) {
    await pace();
    throwIfAborted(context.runtime.signal);
    result.set(await predict(rowsOf(x, from, Math.min(x.rows, from + BATCH_ROWS)), context), from * ensemble.outputs);
  }
  return result;
}

function addTo(total: Float64Array, weight: number, outputs: Float64Array): void {
  for (let i = 0; i < total.length; i++) total[i] += weight * outputs[i];
}

/** All outputs of one row after another. */
export async function runEnsemble(ensemble: Ensemble, x: FlatMatrix, context: EnsembleContext): Promise<Float64Array> {
  const total = new Float64Array(x.rows * ensemble.outputs);
  for (const member of ensemble.members) addTo(total, member.weight, await runMember(member, ensemble, x, context));
  return total;
}

/** Like `runEnsemble`, for a caller that cannot wait. It may sum only some of the members. */
export function runEnsembleNow(
  ensemble: Ensemble,
  x: FlatMatrix,
  context: EnsembleContext,
  members = ensemble.members,
): Float64Array {
  const total = new Float64Array(x.rows * ensemble.outputs);
  for (const member of members) {
    const outputs = remembered(member, ensemble, context)(x, context);
    if ('then' in outputs) {
      discard(outputs);
      throw new InputError(
        'ERR_BAD_FILE',
        `This model has a member of the form ${member.form}, which only a study can run.`,
      );
    }
    addTo(total, member.weight, outputs);
  }
  return total;
}
