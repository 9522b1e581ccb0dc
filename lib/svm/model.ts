import { type FlatMatrix, type Matrix, pickColumns, requireRoomFor, rowOf, toArray, toMatrix } from '../core/arrays';
import { InputError } from '../core/errors';
import { firstIndexOf, firstIndexSchema } from '../core/first-index';
import { options, parse } from '../core/schema';
import { type CallOptions, chooseInstructionSet, type InstructionSet, instructionSetSchema } from '../native/runtime';
import { predictorOf } from '../native/svm';
import { fromLibsvmText, toLibsvmText } from './libsvm-text';
import { toLabels } from './samples';
import { type SavedSvr, storedSvrSchema, widthSchema } from './saved';
import { allFeatures, toFeatures } from './settings';

/** A fitted machine. It keeps its own copy of what it needs. */
export interface SvrModel {
  /** How many support vectors it has. */
  readonly supportVectors: number;
  readonly iterations: number;
  /** False when the solver stopped short of the tolerance. The model still predicts. */
  readonly converged: boolean;
  /** One value per row: the estimate, or a classifier's label. */
  predict(x: Matrix): Float64Array;
  /** Like `predict`, but a classifier gives its signed score, positive for the larger label. */
  decisionValues(x: Matrix): Float64Array;
  /** Plain data for `loadSvr`. */
  toJSON(): SavedSvr;
  /**
   * The text of a model file for libsvm's svm-predict. `loadSvr` reads it too. That format cannot ignore a column, so
   * after a fit with `features` it is a model of those columns alone, in their order. Its indices count
   * from `firstIndex`: by default 0 if it came from a file that counts from 0, and otherwise 1.
   */
  toLibsvm(options?: { firstIndex?: 0 | 1 }): string;
}

/** Options of `loadSvr`. */
export interface LoadSvrOptions extends Pick<CallOptions, 'instructionSet'> {
  /** The width of the rows to predict, for libsvm's text, which omits zeros. Default: its highest index. */
  columns?: number;
  /** The index of the first column in libsvm's text. Default: 0 in a text that uses 0, and otherwise 1. */
  firstIndex?: 0 | 1;
}

export function requireFinite(predictions: Float64Array, outputs = 1): Float64Array {
  const row = predictions.findIndex((value) => !Number.isFinite(value));
  if (row < 0) return predictions;
  throw new InputError(
    'ERR_OVERFLOW',
    `x row ${Math.floor(row / outputs)} is too large for this model: its prediction overflows`,
  );
}

/**
 * A file whose first column is 0 throughout never uses the index 0, and is read as if it counted from 1. This moves its
 * rows back, for a model of `columns` that counts from 0. Rows that fill the last of them do count from 1.
 */
function countedFromZero(x: FlatMatrix, columns: number): Matrix {
  const rows = Array.from({ length: x.rows }, (_, row) => rowOf(x, row));
  if (x.columns > columns || rows.some((row) => row.at(columns - 1))) return x;
  requireRoomFor(x.rows * columns, 'x');
  const data = new Float64Array(x.rows * columns);
  rows.forEach((row, i) => data.set(row.subarray(0, columns - 1), i * columns + 1));
  return { rows: x.rows, columns, data };
}

const exportSchema = options({ firstIndex: firstIndexSchema.optional() });

export function createModel({ vectors, ...saved }: SavedSvr, instructionSet: InstructionSet): SvrModel {
  const { columns, features } = saved;
  const width = features?.length ?? columns;
  const supports = toMatrix(vectors, 'model.vectors', width);
  const expansion = {
    ...saved,
    supports,
    coefficients: Float64Array.from(saved.coefficients),
    features: allFeatures(width),
  };

  const predictor = predictorOf(expansion, saved.solver, instructionSet);

  function decisionValues(x: Matrix): Float64Array {
    const isShifted = saved.firstIndex === 0 && firstIndexOf(x) === 1;
    const rows = toMatrix(isShifted ? countedFromZero(toMatrix(x, 'x'), columns) : x, 'x', columns);
    return requireFinite(predictor(features ? pickColumns(rows, features) : rows));
  }

  const toJSON = (): SavedSvr => ({
    ...saved,
    ...(saved.classes && { classes: [...saved.classes] }),
    ...(features && { features: [...features] }),
    coefficients: [...saved.coefficients],
    vectors: Array.from({ length: supports.rows }, (_, row) => toArray(rowOf(supports, row))),
  });

  return {
    supportVectors: supports.rows,
    iterations: saved.iterations,
    converged: saved.converged,
    decisionValues,
    predict: (x) => (saved.classes ? toLabels(decisionValues(x), saved.classes) : decisionValues(x)),
    toJSON,
    toLibsvm(exportOptions = {}) {
      const { firstIndex = saved.firstIndex } = parse(exportSchema, exportOptions, 'options');
      return toLibsvmText({ ...toJSON(), columns: width, firstIndex: firstIndex === 0 ? 0 : undefined });
    },
  };
}

const loadSchema = options({
  instructionSet: instructionSetSchema.optional(),
  columns: widthSchema.optional(),
  firstIndex: firstIndexSchema.optional(),
});

/**
 * Restores a model from its `toJSON()`, or from the text of a libsvm model file. On the same instruction set it
 * predicts the same numbers.
 * @example loadSvr(JSON.parse(await readFile('model.json', 'utf8'))).predict([[0.5, 1]])
 * @example loadSvr(await readFile('svr.model', 'utf8'), { columns: 8 })
 * @throws `InputError` when the data is cut, malformed or of a later format.
 */
export function loadSvr(model: SavedSvr | string, loadOptions: LoadSvrOptions = {}): SvrModel {
  const { instructionSet, ...shape } = parse(loadSchema, loadOptions, 'options');
  const saved = typeof model === 'string' ? fromLibsvmText(model, shape) : model;
  const checked = parse(storedSvrSchema, saved, 'model');
  if (checked.vectors.length !== checked.coefficients.length) {
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `model has ${checked.vectors.length} vectors but ${checked.coefficients.length} coefficients`,
    );
  }
  if ((checked.type === 'c') !== (checked.classes !== undefined)) {
    throw new InputError('ERR_INVALID_VALUE', 'model.classes must be present exactly when model.type is "c"');
  }
  toFeatures(checked.features, checked.columns, 'model.features');
  return createModel(checked, chooseInstructionSet(instructionSet));
}
