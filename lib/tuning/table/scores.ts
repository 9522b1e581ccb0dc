import { pickValues } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { invalid } from '../../core/wording';
import { lossOf, type ScoredRows } from '../../native/ensemble';
import { toLabels } from '../../svm/samples';
import type { Fold } from '../splitter';
import type { TrainingTable } from './training-table';

/**
 * `mse`, `rmse` and `mae` are for regression. For two classes, `error` is the share of wrong labels, and `hinge` is the
 * mean amount by which the decision values fall short of the margin.
 */
export type ScoreName = 'mse' | 'rmse' | 'mae' | 'error' | 'hinge';

/** The test rows of one fold. */
export interface ScoreInput {
  /** In y's units, or a classifier's labels. */
  predictions: Float64Array;
  /** A classifier's signed scores, positive for the larger label. Otherwise the predictions. */
  decisionValues: Float64Array;
  actual: Float64Array;
  /** Their numbers in x. */
  rows: Uint32Array;
}

/** The loss of one fold: lower is better, and NaN ranks last. */
export type ScoreFunction = (fold: ScoreInput) => number;

/** The mean loss of the folds, from decision values for the test rows of one fold after another. */
export type LossOf = (values: Float64Array) => number;

export interface Scoring {
  lossOf: LossOf;
  /** What the addon scores by. A score of the user's has none. */
  rows?: ScoredRows;
}

export const SCORE_NAMES: ScoreName[] = ['mse', 'rmse', 'mae', 'error', 'hinge'];

function namedScoring(name: ScoreName, { y, weights, classes }: TrainingTable, folds: Fold[]): Scoring {
  if ((name === 'error' || name === 'hinge') !== (classes !== undefined)) {
    const choices = classes
      ? 'error or hinge, since y holds two classes'
      : 'mse, rmse or mae, since this is a regression';
    throw new InputError(
      'ERR_INVALID_VALUE',
      `options.score is ${name}, but must be ${choices}. options.type sets which it is.`,
    );
  }
  const tested = folds.flatMap(({ test }) => [...test]);
  let end = 0;
  const rows = {
    ...{ score: name, outputs: 1, actual: pickValues(y, tested) },
    weights: weights ? pickValues(weights, tested) : new Float64Array(tested.length).fill(1),
    ends: Uint32Array.from(folds, ({ test }) => (end += test.length)),
  };
  return { rows, lossOf: (values) => lossOf(rows, values) };
}

function ownLoss(score: ScoreFunction, { y, classes, rowNumbers }: TrainingTable, test: Uint32Array): LossOf {
  const labelled = (values: Float64Array): Float64Array => (classes ? toLabels(values, classes) : values.slice());
  return (values) => {
    // Copies, because the function may change them.
    const loss: unknown = score({
      predictions: labelled(values),
      decisionValues: values.slice(),
      actual: labelled(pickValues(y, test)),
      rows: test.map((row) => rowNumbers[row]),
    });
    if (typeof loss === 'number') return loss;
    // An async function is a mistake here, and its rejection must not end the process.
    if (loss instanceof Promise) loss.catch(() => undefined);
    throw invalid('The result of options.score', 'a number', loss);
  };
}

/** Cuts what is laid out one fold after another. */
export function byFold(values: Float64Array, folds: Fold[]): Float64Array[] {
  let end = 0;
  return folds.map(({ test }) => values.subarray(end, (end += test.length)));
}

export function scoringBy(score: ScoreName | ScoreFunction, table: TrainingTable, folds: Fold[]): Scoring {
  if (typeof score !== 'function') return namedScoring(score, table, folds);
  const losses = folds.map(({ test }) => ownLoss(score, table, test));
  return {
    lossOf: (values) => byFold(values, folds).reduce((total, own, fold) => total + losses[fold](own), 0) / folds.length,
  };
}
