import { type Matrix, toMatrix } from '../../core/arrays';
import { options, parse } from '../../core/schema';
import {
  type CallOptions,
  chooseInstructionSet,
  type InstructionSet,
  instructionSetSchema,
} from '../../native/runtime';
import { unscaled } from '../../stats/scaling';
import { requireFinite } from '../../svm/model';
import { toLabels } from '../../svm/samples';
import type { SvrParameters } from '../../svm/settings';
import { fromSaved, type SavedTunedSvr, toSaved, type TunedContent } from './saved';
import { runEnsembleNow } from '../ensemble/ensemble';
import { featuresOf } from '../ensemble/stored';

/** One machine of a search. It works on scaled x and y, unless `scale` was false. */
export interface TrialParameters extends Omit<SvrParameters, 'kernel'> {
  /** `matern` is (1 + r) exp(-r), where r² = 3 gamma |a - b|². It follows a rough surface better than `rbf`. */
  kernel?: 'rbf' | 'linear' | 'poly' | 'matern';
  /** How hard the columns' tails are pulled in: a value d deviations from the median becomes asinh(squash × d). */
  squash?: number;
  /** Each multiplies one scaled column of x. */
  scales?: number[];
}

/** One candidate of `tuneSvr`, and how it did. */
export interface TuneTrial {
  /** The mean of its folds' scores. NaN after an overflow. */
  loss: number;
  /** Its weight in the ensemble. They sum to 1, and most are 0. */
  share: number;
  /** False when the solver stopped short of the tolerance in some fold. The loss is that of the fit as it stood. */
  converged: boolean;
  parameters: TrialParameters;
}

/** An average of machines with their scaling, and the record of the search that chose them. */
export interface TunedSvr {
  /** The least loss of any trial. It was the aim of a search, so new rows tend to do a little worse. */
  readonly loss: number;
  /** The distinct trials, best first. */
  readonly trials: TuneTrial[];
  /** For each row of x, what the ensemble predicts when fitted without the row's fold. NaN if no fold tested the row. */
  readonly outOfFold: Float64Array;
  /** For each column of x, its share in moving the predictions. They sum to 1, or are all 0 for a constant model. */
  readonly importance: Float64Array;
  /** The columns that it reads, counted from 0. */
  readonly features: number[];
  /** A classifier's smaller and larger label. */
  readonly classes?: [number, number];
  /** What was sampled, left out or assumed. */
  readonly notes: string[];
  /** One value per row: the estimate in y's units, or a classifier's label. */
  predict(x: Matrix): Float64Array;
  /** Like `predict`, but a classifier gives its signed score, positive for the larger label. */
  decisionValues(x: Matrix): Float64Array;
  /** Plain data for `loadTunedSvr`. */
  toJSON(): SavedTunedSvr;
}

export function createTuned(content: TunedContent, set: InstructionSet): TunedSvr {
  const { model, ...record } = content;
  const { ensemble, target, classes } = model;
  const features = featuresOf(ensemble);
  const context = { runtime: { threads: 1, instructionSet: set }, memory: new Map() };

  function decisionValues(x: Matrix): Float64Array {
    const rows = toMatrix(x, 'x', ensemble.columns);
    return requireFinite(unscaled(runEnsembleNow(ensemble, rows, context), target));
  }

  return {
    // Copies, so that nothing a caller does to them reaches the model or its saved form.
    ...structuredClone({ ...record, features, ...(classes && { classes }) }),
    loss: record.trials[0].loss,
    decisionValues,
    predict: (x) => (classes ? toLabels(decisionValues(x), classes) : decisionValues(x)),
    toJSON: () => toSaved(content),
  };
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
