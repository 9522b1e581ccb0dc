import type { Matrix } from '../../core/arrays';
import { parse } from '../../core/schema';
import { count, listed } from '../../core/wording';
import { createRuntime } from '../../native/runtime';
import { pickSamples, toLabels } from '../../svm/samples';
import type { Fold } from '../splitter';
import { budgetFor, notesOnSampling } from './budget';
import { pickEnsemble } from './selection';
import { divide, notesOnFolds, thinnedFolds } from './folds';
import { notesOnLuck } from './luck';
import { createTuned, type TrialParameters, type TunedSvr } from './model';
import { notesOnUnused, type TuneOptions, tuneSchema } from './options';
import { type Preparation, prepare } from './preparation';
import { refit, refitSample } from './refit';
import { byFold, scoringBy } from './scores';
import { searchTable, type TableJob, type TableTrial } from './search';
import { machinesFor, type Point, squashAt } from './space';
import { toTrainingTable, type TrainingTable } from './training-table';

/** A trial's machine as it is, or would be, refitted. */
function parametersOf(
  { table, settings, machineAt }: TableJob,
  preparation: Preparation,
  point: Point,
  rows: number,
): TrialParameters {
  const { type, kernel, C, gamma, nu, epsilon, scales } = machineAt(point, preparation, rows);
  const byColumn = new Array<number>(table.x.columns).fill(0);
  scales?.forEach((scale, i) => (byColumn[preparation.inputs[i].column] = scale));
  return {
    ...{ type, kernel, C, gamma },
    ...(type === 'nu' && { nu }),
    ...(type === 'epsilon' && { epsilon }),
    ...(settings.grid && point),
    ...(settings.scale && { squash: squashAt(point) }),
    ...(scales && { scales: byColumn }),
  };
}

function inRowOrder(
  values: Float64Array,
  folds: Fold[],
  { rowNumbers, givenRows, classes }: TrainingTable,
): Float64Array {
  const ordered = new Float64Array(givenRows).fill(NaN);
  for (const [fold, own] of byFold(values, folds).entries())
    folds[fold].test.forEach((row, i) => (ordered[rowNumbers[row]] = own[i]));
  return classes ? toLabels(ordered, classes) : ordered;
}

function notesOnColumns({ constant, isScaled }: Preparation): string[] {
  if (!isScaled || constant.length === 0) return [];
  return [
    `The model ignores ${count(constant.length, 'column')} of x with one value in all rows fitted: ${listed(constant)}.`,
  ];
}

/** A search bounds its solves on purpose, but a grid's losses are meant to be exact. */
function notesOnTrials({ settings }: TableJob, trials: TableTrial[]): string[] {
  const overflowed = trials.filter(({ values }) => !values).length;
  const stopped = settings.grid ? trials.filter(({ values, converged }) => values && !converged).length : 0;
  return [
    ...(overflowed > 0 ? [`${overflowed} of the ${trials.length} trials overflowed, and got a loss of NaN.`] : []),
    ...(stopped > 0 ? [`In ${stopped} of the ${trials.length} trials the solver stopped short of its tolerance.`] : []),
  ];
}

/**
 * Tunes support vector machines on a table, for regression or two classes, and averages the best. With no options it
 * scales the columns robustly, and evolves C, gamma, nu, the kernel and a scale per column by their 5-fold error. One
 * seed gives one answer on any number of threads.
 * @example
 * const tuned = await tuneSvr(x, y);
 * tuned.predict(xTest); // Float64Array, in y's units
 * @example
 * // What scikit-learn's GridSearchCV does.
 * await tuneSvr(x, y, { grid: { C: [1, 4], gamma: [0.1], nu: [0.5] }, shuffle: false, scale: false, ensemble: 1 });
 * @throws `InputError` that names the row, column or option at fault; whatever `score` or `onProgress` throws.
 */
export async function tuneSvr(x: Matrix, y: ArrayLike<number>, tuneOptions: TuneOptions = {}): Promise<TunedSvr> {
  const settings = parse(tuneSchema, tuneOptions, 'options');
  const runtime = createRuntime(settings);
  const table = toTrainingTable(x, y, settings);
  const job = { table, settings, runtime, machineAt: machinesFor(table, settings) };
  const budget = budgetFor(table.x, settings);
  const folds = await thinnedFolds(divide(table, settings).folds, table, settings, budget.searchRows);
  const scoring = scoringBy(settings.score ?? (table.classes ? 'error' : 'mse'), table, folds);

  const trials = await searchTable(job, folds, scoring.lossOf, budget.evaluations);
  const { shares, values } = await pickEnsemble(trials, settings.ensemble, scoring, runtime);
  const members = trials.map((trial, i) => ({ ...trial, share: shares[i] })).filter(({ share }) => share > 0);
  const sample = pickSamples(table, refitSample(job, budget.refitRows, 'scaling'));
  const preparation = await prepare(sample, table.type, settings, runtime);
  const content = {
    ...(await refit(job, preparation, members, budget.refitRows)),
    trials: trials.map(({ loss, converged, point }, i) => ({
      loss,
      share: shares[i],
      converged,
      parameters: parametersOf(job, preparation, point, budget.refitRows),
    })),
    outOfFold: inRowOrder(values, folds, table),
    notes: [
      ...(settings.grid ? [] : notesOnLuck(trials, table.y, folds)),
      ...notesOnUnused(settings, table.type),
      ...table.notes,
      ...notesOnColumns(preparation),
      ...notesOnFolds(table, folds),
      ...notesOnTrials(job, trials),
      ...notesOnSampling(budget, table.y.length, members.length),
    ],
  };
  return createTuned(content, runtime.instructionSet);
}
