import { isSmaller, type Matrix } from '../../core/arrays';
import { parse } from '../../core/schema';
import { calibrate } from '../../native/ensemble';
import { createRuntime } from '../../native/runtime';
import { rowsFrom } from '../splitter';
import { type Blend, blendOf } from './blend';
import { budgetFor } from './budget';
import { withCategoryMeans } from './category-means';
import { labelsBy, mapped, probabilitiesBy } from './classes';
import type { Contender } from './contenders';
import { divide, testsOf } from './folds';
import { errorsOf } from './intervals';
import type { TableJob } from './job';
import { notesOnLeaks } from './leaks';
import { leastSquaresContenders } from './least-squares';
import { createTuned, type TunedSvr } from './model';
import { notesOnColumns, notesOnFolds, notesOnLuck, notesOnSampling, notesOnTrials } from './notes';
import { notesOnUnused, type TuneOptions, tuneSchema, type TuneSettings } from './options';
import { rangesOf } from './ranges';
import { hasLeastSquares } from './recipes';
import { refit } from './refit';
import type { TableModel } from './saved';
import { scoredRows, scoresOf } from './scores';
import { svrContenders } from './svr-contenders';
import { type TableOrigin, toTrainingTable, type TrainingTable } from './training-table';

async function jobFor(given: TrainingTable, settings: TuneSettings): Promise<TableJob & { means: Float64Array[] }> {
  const runtime = createRuntime(settings);
  const budget = budgetFor(given, settings);
  const division = await divide(given, settings);
  const tests = await testsOf(division, given, settings, budget.searchRows);
  const codedBy = (rows: Uint32Array): ReturnType<typeof withCategoryMeans> =>
    withCategoryMeans(given, division, rows, settings.seed);
  const all = rowsFrom(0, given.x.rows);
  const table = { ...given, x: codedBy(all.filter((row) => !division.unseen[row])).x };
  return {
    ...{ table, settings, budget, division, tests, runtime, scores: scoresOf(settings, table, tests) },
    codedBy: (rows) => codedBy(rows).x,
    means: codedBy(all).means,
  };
}

/** By their losses. NaN ranks last. */
function ranked(contenders: Contender[]): Contender[] {
  const lossOf = ({ judged }: Contender): number => judged?.loss ?? NaN;
  return contenders.toSorted(
    (a, b) => Number(isSmaller(lossOf(b), lossOf(a))) - Number(isSmaller(lossOf(a), lossOf(b))),
  );
}

function outOfFoldOf({ table: { rowNumbers, givenRows, classes }, tests }: TableJob, { values }: Blend): Float64Array {
  const ordered = new Float64Array(givenRows).fill(NaN);
  (classes ? labelsBy(values, classes) : values).forEach((value, i) => (ordered[rowNumbers[tests.rows[i]]] = value));
  return ordered;
}

/** For each row of `outOfFold`, the probability of its label there. Undefined for a regression. */
function confidenceOf(
  { table, tests }: TableJob,
  { values }: Blend,
  { calibration }: Pick<TableModel, 'calibration'>,
): Float64Array | undefined {
  const { rowNumbers, givenRows, classes, outputs } = table;
  if (!classes || !calibration) return undefined;
  const [labels, ordered] = [labelsBy(values, classes), new Float64Array(givenRows).fill(NaN)];
  for (const [i, own] of probabilitiesBy(mapped(values, calibration), outputs).entries())
    ordered[rowNumbers[tests.rows[i]]] = own[classes.indexOf(labels[i])];
  return ordered;
}

/** What turns predictions into probabilities or intervals. */
async function uncertaintyOf(job: TableJob, blend: Blend): Promise<Pick<TableModel, 'calibration' | 'errors'>> {
  const { table, tests, scores } = job;
  if (!table.classes) return { errors: await errorsOf(job, blend) };
  if (scores.areLogits) return { calibration: { slope: 1, offsets: new Float64Array(table.outputs) } };
  return { calibration: calibrate(scoredRows('log-loss', table, tests, 'all'), blend.values) };
}

/** `tuneSvr` for a caller that made x from a table. `means` has, for each of the origin's `categories`, what the model reads for each. */
export async function tuneRows(
  x: Matrix,
  y: ArrayLike<number>,
  tuneOptions: TuneOptions,
  origin: TableOrigin = {},
): Promise<{ tuned: TunedSvr; means: Float64Array[]; confidence?: Float64Array }> {
  const settings = parse(tuneSchema, tuneOptions, 'options');
  const job = await jobFor(toTrainingTable(x, y, settings, origin), settings);
  const { table } = job;
  const learnt = hasLeastSquares(table, settings) ? await leastSquaresContenders(job) : [];
  const svrs = await svrContenders(job);
  const contenders = ranked([...svrs.contenders, ...learnt]);
  const blend = await blendOf(job, contenders);
  const { importance, ...fitted } = await refit(job, contenders, blend);
  const picked = new Set(contenders.filter((_, i) => blend.shares[i] > 0));
  const content = {
    model: { ...fitted, classes: table.classes, ranges: rangesOf(table.x), ...(await uncertaintyOf(job, blend)) },
    trials: contenders.map(({ judged, converged, parameters }, i) => ({
      loss: judged?.loss ?? NaN,
      share: blend.shares[i],
      converged,
      parameters,
    })),
    expectedError: blend.expectedError,
    outOfFold: outOfFoldOf(job, blend),
    importance,
    notes: [
      ...(await notesOnLeaks(table)),
      ...notesOnLuck(job, blend),
      ...notesOnUnused(settings, table),
      ...table.notes,
      ...notesOnColumns(job, svrs.preparation),
      ...notesOnFolds(job),
      ...notesOnTrials(job, contenders),
      ...notesOnSampling(job, svrs.contenders.filter((own) => picked.has(own)).length),
    ],
  };
  return {
    tuned: createTuned(content, job.runtime.instructionSet),
    means: job.means,
    confidence: confidenceOf(job, blend, content.model),
  };
}

/**
 * Tunes support vector machines on a table, for regression or classes, and averages the best. With no options it
 * tries least-squares SVRs that learn a scale and a warp for each column, and searches for other SVRs by their 5-fold
 * error. One seed gives one answer on any number of threads.
 * @example
 * const tuned = await tuneSvr(x, y);
 * tuned.predict(xTest); // Float64Array, in y's units
 * @example
 * // What scikit-learn's GridSearchCV does.
 * await tuneSvr(x, y, { grid: { C: [1, 4], gamma: [0.1], nu: [0.5] }, shuffle: false, scale: false, ensemble: 1 });
 * @throws `InputError` that names the row, column or option at fault; whatever `score` or `onProgress` throws.
 */
export async function tuneSvr(x: Matrix, y: ArrayLike<number>, tuneOptions: TuneOptions = {}): Promise<TunedSvr> {
  return (await tuneRows(x, y, tuneOptions)).tuned;
}
