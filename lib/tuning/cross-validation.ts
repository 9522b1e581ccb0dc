// Fits a learner's candidates on every fold, and predicts each fold's test rows.
import { concatenate, pickColumns, pickRows } from '../core/arrays';
import { pace } from '../core/pace';
import type { Runtime } from '../native/runtime';
import { sum } from '../stats/moments';
import { pickSamples, type Samples } from '../svm/samples';
import type { Candidate, FoldData, Learner, OutOfFold, Validate } from './learners/learner';
import type { Fold } from './splitter';

export interface Validation<Settings extends Candidate> extends Samples {
  learner: Learner<Settings>;
  /**
   * Whatever is weighted, fitted or screened before the learner is done here, so that it sees one fold's rows alone.
   * Folds that keep their x, y and queries may share their work, and the last one's settings.
   */
  prepareFold?(data: FoldData, fold: Fold): FoldData | Promise<FoldData>;
}

/** For a learner that has no way of its own. */
function foldByFold<Settings extends Candidate>(
  learner: Learner<Settings>,
  each: FoldData[],
  runtime: Runtime,
): Validate<Settings> {
  return (candidates) =>
    Promise.all(
      candidates.map(async (inFold): Promise<OutOfFold> => {
        const parts: Float64Array[] = [];
        const result = { supportVectors: 0, converged: true };
        for (const [fold, { queries, ...samples }] of each.entries()) {
          const settings = inFold(fold);
          await pace();
          const [{ state, rows, converged }] = await learner.fit(samples, [settings], runtime);
          const kept = pickColumns(pickRows(samples.x, rows), settings.features);
          const predict = learner.form.predictor(state, kept, runtime.instructionSet);
          parts.push(await predict(pickColumns(queries, settings.features), { runtime }));
          if (fold === 0) result.supportVectors = rows.length;
          result.converged &&= converged;
        }
        const predictions = concatenate(parts);
        return { ...result, predictions, overflowed: !Number.isFinite(sum(predictions)) };
      }),
    );
}

/** The folds are prepared once, for as many batches of candidates as `work` asks for. */
export async function withCrossValidation<Result, Settings extends Candidate>(
  validation: Validation<Settings>,
  { folds, remembers }: { folds: Fold[]; remembers: boolean },
  runtime: Runtime,
  work: (validate: Validate<Settings>) => Promise<Result>,
): Promise<Result> {
  const { x, y, learner } = validation;
  const each: FoldData[] = [];
  let areAlike = true;
  for (const fold of folds) {
    const data = { ...pickSamples(validation, fold.train), queries: pickRows(x, fold.test) };
    const own = (await validation.prepareFold?.(data, fold)) ?? data;
    areAlike &&= own.x === data.x && own.y === data.y && own.queries === data.queries;
    each.push(own);
  }
  const whole = areAlike ? { samples: { x, y }, folds } : undefined;
  return learner.crossValidate?.({ each, whole, remembers }, runtime, work) ?? work(foldByFold(learner, each, runtime));
}
