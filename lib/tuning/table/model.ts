import { type FlatMatrix, type Matrix, toMatrix } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { options, parse, satisfying } from '../../core/schema';
import {
  type CallOptions,
  chooseInstructionSet,
  type InstructionSet,
  instructionSetSchema,
} from '../../native/runtime';
import { requireFinite } from '../../svm/model';
import { labelsBy, mapped, probabilitiesBy } from './classes';
import type { TrialParameters } from './contenders';
import { intervalsBy, type TableIntervals } from './intervals';
import { doubtsOutside, type Ranges } from './ranges';
import { fromSaved, type SavedTunedSvr, toSaved, type TunedContent } from './saved';
import { runWithTrend } from './trend';
import { runEnsembleNow } from '../ensemble/ensemble';
import { featuresOf } from '../ensemble/stored';

/** One candidate of `tuneSvr`, and how it did. */
export interface TuneTrial {
  /** The mean of its folds' scores. NaN after an overflow. */
  loss: number;
  /** Its weight in the ensemble. Most are 0. They sum to 1, unless the model is a constant. */
  share: number;
  /** False when the solver stopped short of the tolerance in some fold. The loss is that of the fit as it stood. */
  converged: boolean;
  parameters: TrialParameters;
}

/** An average of machines with their scaling, and the record of the search that chose them. */
export interface TunedSvr {
  /** The least loss of any trial. The search chose by it, so it flatters the model. */
  readonly loss: number;
  /** The loss to expect on new rows, in the units of the score. NaN for a model that 0.3.0 saved. */
  readonly expectedError: number;
  /** The distinct trials, best first. */
  readonly trials: TuneTrial[];
  /** For each row of x, what the ensemble predicts when fitted without the row's fold. NaN if no fold tested the row. */
  readonly outOfFold: Float64Array;
  /** For each column of x, its share in moving the predictions. They sum to 1, or are all 0 for a constant model. */
  readonly importance: Float64Array;
  /** The columns that it reads, counted from 0. */
  readonly features: number[];
  /** A classifier's labels, in rising order. */
  readonly classes?: number[];
  /** What was sampled, left out or assumed. */
  readonly notes: string[];
  /** One value per row: the estimate in y's units, or a classifier's label. */
  predict(x: Matrix): Float64Array;
  /** Like `predict`, but a classifier gives its signed score, positive for the larger of two labels. With more
   * classes it gives a score for each, those of one row after another. */
  decisionValues(x: Matrix): Float64Array;
  /** For each row, a classifier's calibrated probability of each of its `classes`. */
  probabilities(x: Matrix): number[][];
  /** For each row of a regression, an interval that should hold its target with the chance `coverage`. Default 0.9. */
  intervals(x: Matrix, coverage?: number): TableIntervals;
  /** Plain data for `loadTunedSvr`. */
  toJSON(): SavedTunedSvr;
}

export const coverageSchema = satisfying<number>(
  'a number between 0 and 1, such as 0.9',
  (value) => typeof value === 'number' && value > 0 && value < 1,
);

function lacking(what: string, isOfOtherKind: boolean, other: string): InputError {
  const reason = isOfOtherKind
    ? other
    : 'it was saved by krillcast 0.3.0, which kept too little for them. Tune it again';
  return new InputError('ERR_INVALID_VALUE', `This model has no ${what}: ${reason}.`);
}

/** What a caller that has the decision values already can do with them. */
interface Workings {
  /** Of the columns of x in the training rows. */
  ranges?: Ranges;
  probabilitiesOf: (values: Float64Array) => number[][];
  intervalsOf: (x: FlatMatrix, predictions: Float64Array, coverage?: number) => TableIntervals;
}

const workingsByModel = new WeakMap<TunedSvr, Workings>();

export function workingsOf(tuned: TunedSvr): Workings {
  const workings = workingsByModel.get(tuned);
  if (!workings) throw new Error('the model was not made by createTuned');
  return workings;
}

export function createTuned(content: TunedContent, set: InstructionSet): TunedSvr {
  const { model, ...record } = content;
  const { ensemble, target, classes, ranges, calibration, errors, trend } = model;
  const context = { runtime: { threads: 1, instructionSet: set }, memory: new Map() };
  const rowsOf = (x: Matrix): FlatMatrix => toMatrix(x, 'x', ensemble.columns);
  const valuesOf = (rows: FlatMatrix): Float64Array =>
    requireFinite(
      mapped(
        trend && ranges && !classes
          ? runWithTrend(ensemble, trend, ranges, rows, context)
          : runEnsembleNow(ensemble, rows, context),
        target,
      ),
      ensemble.outputs,
    );

  function probabilitiesOf(values: Float64Array): number[][] {
    if (!calibration) throw lacking('probabilities', !classes, 'it is a regression, which has intervals');
    return probabilitiesBy(mapped(values, calibration), ensemble.outputs);
  }

  function intervalsOf(x: FlatMatrix, predictions: Float64Array, coverage = 0.9): TableIntervals {
    if (!errors || !ranges)
      throw lacking('intervals', classes !== undefined, 'it is a classifier, which has probabilities');
    const rows = { x, predictions, beyond: doubtsOutside(ranges, record.importance, x) };
    return intervalsBy(errors, rows, parse(coverageSchema, coverage, 'coverage'), context);
  }

  const tuned: TunedSvr = {
    // Copies, so that nothing a caller does to them reaches the model or its saved form.
    ...structuredClone({ ...record, features: featuresOf(ensemble), ...(classes && { classes }) }),
    loss: record.trials[0].loss,
    decisionValues: (x) => valuesOf(rowsOf(x)),
    predict: (x) => (classes ? labelsBy(valuesOf(rowsOf(x)), classes) : valuesOf(rowsOf(x))),
    probabilities: (x) => probabilitiesOf(valuesOf(rowsOf(x))),
    intervals(x, coverage) {
      const rows = rowsOf(x);
      return intervalsOf(rows, valuesOf(rows), coverage);
    },
    toJSON: () => toSaved(content),
  };
  workingsByModel.set(tuned, { ranges, probabilitiesOf, intervalsOf });
  return tuned;
}

const loadSchema = options({ instructionSet: instructionSetSchema.optional() });

/**
 * Restores a model from its `toJSON()`, or from that as text. On the same instruction set it predicts the same numbers.
 * @example loadTunedSvr(await readFile('tuned.json', 'utf8')).predict([[0.5, 1]])
 * @throws `InputError` when the data is cut, altered or of a later format.
 */
export function loadTunedSvr(
  saved: SavedTunedSvr | string,
  loadOptions: Pick<CallOptions, 'instructionSet'> = {},
): TunedSvr {
  const { instructionSet } = parse(loadSchema, loadOptions, 'options');
  return createTuned(fromSaved(saved, 'model'), chooseInstructionSet(instructionSet));
}
