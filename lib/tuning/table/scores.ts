// How out-of-fold predictions are scored. They are always laid out as the test rows of one fold after another.
import { pickRows, pickValues } from '../../core/arrays';
import { discard, InputError } from '../../core/errors';
import { invalid } from '../../core/wording';
import { calibrate, type Calibration, lossOf, type ScoredRows } from '../../native/ensemble';
import { type Fold, rowsFrom } from '../splitter';
import { labelsBy, mapped } from './classes';
import type { TrainingTable } from './training-table';

/**
 * `mse`, `rmse` and `mae` are for regression. For classes, `error` is the share of wrong labels, `hinge` is the mean
 * amount by which the decision values fall short of the margin, and `log-loss` is that of the probabilities.
 */
export type ScoreName = 'mse' | 'rmse' | 'mae' | 'error' | 'hinge' | 'log-loss';

/** The test rows of one fold. */
export interface ScoreInput {
  /** In y's units, or a classifier's labels. */
  predictions: Float64Array;
  /** As `decisionValues` of the tuned model. For a regression they are the predictions. */
  decisionValues: Float64Array;
  actual: Float64Array;
  /** Their numbers in x. */
  rows: Uint32Array;
}

/** The loss of one fold: lower is better, and NaN ranks last. */
export type ScoreFunction = (fold: ScoreInput) => number;

const OF_NUMBERS: ScoreName[] = ['mse', 'rmse', 'mae'];
const OF_CLASSES: ScoreName[] = ['error', 'hinge', 'log-loss'];
export const SCORE_NAMES = [...OF_NUMBERS, ...OF_CLASSES];

/** The rows that the folds test, one fold after another. */
export interface Tests {
  folds: Fold[];
  rows: Uint32Array;
  /** The caller's, times the number of rows that each stands for in a sample. */
  weights: Float64Array;
  /** 1 for those that steer no search. */
  unseen: Uint8Array;
}

/** The unseen rows are few, and so are scored as one fold. */
type Part = 'all' | 'seen' | 'unseen';

export interface Scoring {
  /** The mean loss of the folds. */
  lossOf: (values: Float64Array) => number;
  /** What the addon scores by. A score of the user's has none. */
  rows?: ScoredRows;
}

/** How a candidate did. */
export interface Judged {
  /** In y's units, or decision values. */
  values: Float64Array;
  /** Present if it has turned the candidate's own decision values into these. */
  calibration?: Calibration;
  /** What the search lowers. */
  aim: number;
  /** What the caller is told. */
  loss: number;
}

export interface Scores {
  /** Whether the aim is the log loss, so that judged values are logits. */
  areLogits: boolean;
  aim(part: Part): Scoring;
  loss(part: Part): Scoring;
  judge(values: Float64Array): Judged;
}

const isIn = (part: Part, { unseen }: Tests, place: number): boolean =>
  part === 'all' || (unseen[place] === 1) === (part === 'unseen');

function endsOf({ folds, rows }: Tests, part: Part): Uint32Array {
  let end = 0;
  return part === 'unseen' ? Uint32Array.of(rows.length) : Uint32Array.from(folds, ({ test }) => (end += test.length));
}

export function scoredRows(score: ScoreName, { actual, outputs }: TrainingTable, tests: Tests, part: Part): ScoredRows {
  const weights = tests.weights.map((weight, place) => (isIn(part, tests, place) ? weight : 0));
  return { score, outputs, actual: pickValues(actual, tests.rows), weights, ends: endsOf(tests, part) };
}

function ownScoring(score: ScoreFunction, table: TrainingTable, tests: Tests, part: Part): Scoring {
  const { actual, outputs, classes, rowNumbers, names } = table;
  const folds = Array.from(endsOf(tests, part), (end, fold) => [fold, end])
    .map(([fold, end], _, all) =>
      rowsFrom(fold > 0 ? all[fold - 1][1] : 0, end).filter((place) => isIn(part, tests, place)),
    )
    .filter(({ length }) => length > 0);
  function lossIn(places: Uint32Array, all: Float64Array): number {
    // Copies, because the function may change them.
    const values = pickRows({ rows: tests.rows.length, columns: outputs, data: all }, places).data;
    const rows = places.map((place) => tests.rows[place]);
    const loss: unknown = score({
      predictions: classes ? labelsBy(values, classes) : values.slice(),
      decisionValues: values,
      actual: pickValues(actual, rows).map((value) => classes?.[value] ?? value),
      rows: rows.map((row) => rowNumbers[row]),
    });
    if (typeof loss === 'number') return loss;
    discard(loss);
    throw invalid(`The result of ${names.option('score')}`, 'a number', loss);
  }
  return { lossOf: (values) => folds.reduce((total, places) => total + lossIn(places, values), 0) / folds.length };
}

function requireFitting(name: ScoreName, { classes, names }: TrainingTable): void {
  if ((classes ? OF_CLASSES : OF_NUMBERS).includes(name)) return;
  const choices = classes
    ? `error, hinge or log-loss, since ${names.y} holds classes`
    : 'mse, rmse or mae, since this is a regression';
  throw new InputError(
    'ERR_INVALID_VALUE',
    `${names.option('score')} is ${name}, but must be ${choices}. ${names.option('type')} sets which it is.`,
  );
}

/**
 * A count of wrong labels moves in steps and is blind to a rare class, so unless told otherwise a search for classes
 * aims at the log loss. A grid does not learn from its scores, and is scored on all rows.
 */
export function scoresOf(
  { score, grid }: { score?: ScoreName | ScoreFunction; grid?: object },
  table: TrainingTable,
  tests: Tests,
): Scores {
  const reported = score ?? (table.classes ? 'error' : 'mse');
  const aimed = table.classes && !score && !grid ? 'log-loss' : reported;
  if (typeof reported === 'string') requireFitting(reported, table);
  function scoringBy(own: typeof reported, part: Part): Scoring {
    if (typeof own === 'function') return ownScoring(own, table, tests, part);
    const rows = scoredRows(own, table, tests, part);
    return { rows, lossOf: (values) => lossOf(rows, values) };
  }
  const [aim, loss] = [aimed, reported].map((own) => scoringBy(own, grid ? 'all' : 'seen'));
  return {
    areLogits: aimed === 'log-loss',
    aim: (part) => scoringBy(aimed, part),
    loss: (part) => scoringBy(reported, part),
    judge(given) {
      const calibration = aim.rows?.score === 'log-loss' ? calibrate(aim.rows, given) : undefined;
      const values = calibration ? mapped(given, calibration) : given;
      const own = aim.lossOf(values);
      return { values, calibration, aim: own, loss: aimed === reported ? own : loss.lossOf(values) };
    },
  };
}

/** Cuts what is laid out one fold after another. */
export function byFold(values: Float64Array, folds: Fold[], outputs: number): Float64Array[] {
  let end = 0;
  return folds.map(({ test }) => values.subarray(end, (end += test.length * outputs)));
}
