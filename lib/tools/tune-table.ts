// What `krillcast tune` and `predict` do, for a program.
import { z } from 'zod';
import { InputError } from '../core/errors';
import { isRecord, listOrEmpty, options, parse, text } from '../core/schema';
import { invalid } from '../core/wording';
import { plainTableOf, readPlainTable } from '../data/read/plain-table';
import { type ReadOptions, readShape } from '../data/read/read-options';
import { type CallOptions, chooseInstructionSet, instructionSetSchema } from '../native/runtime';
import { type ModelFile, modelFrom, savedModel, type SavedTunedTable } from '../store/model-file';
import type { TableIntervals } from '../tuning/table/intervals';
import type { TunedSvr } from '../tuning/table/model';
import { ARGUMENT_NAMES } from '../tuning/table/names';
import { type TuneOptions, tuneShape } from '../tuning/table/options';
import {
  type Answers,
  answersOf,
  cellsFor,
  type ColumnImportance,
  finderOf,
  importanceOf,
  labelIn,
} from './table-model';
import { tunePlain } from './tune-plain';

/** Options of `tuneTable`: those of `tuneSvr`, the roles of the columns, and overrides for reading. */
export interface TuneTableOptions
  extends
    Omit<TuneOptions, 'weights' | 'groups'>,
    Pick<
      ReadOptions,
      | 'encoding'
      | 'separator'
      | 'decimal'
      | 'missing'
      | 'sheet'
      | 'entry'
      | 'header'
      | 'names'
      | 'firstLine'
      | 'lastLine'
      | 'dateFormat'
      | 'firstYear'
    > {
  /** The column to predict. Text makes a classifier. A LIBSVM file needs none. */
  target?: string;
  /** Columns to leave out. */
  ignore?: readonly string[];
  /** Columns of categories that are written as numbers or dates. */
  text?: readonly string[];
  /** A column, or one for each row. */
  weights?: string | ArrayLike<number>;
  /** A column, or one for each row. */
  groups?: string | ArrayLike<number | string>;
}

/** A tuned model that reads records, with a key for each of its columns. Null is a missing value. */
export interface TunedTable extends Pick<TunedSvr, 'loss' | 'expectedError' | 'trials'> {
  readonly target: string;
  /** A classifier's labels, as the table has them. */
  readonly classes?: (string | number | boolean)[];
  /** The columns that it reads, the most important first. The shares sum to 1, or are all 0 for a constant model. */
  readonly importance: ColumnImportance[];
  /** For each row of the table, what the model predicts when fitted without the row's fold. Null if no fold tested the row. */
  readonly outOfFold: (string | number | boolean | null)[];
  /** What was left out, filled in, sampled or assumed. */
  readonly notes: string[];
  /** One value per record: the estimate, or a classifier's label. */
  predict(records: readonly object[]): (string | number | boolean)[];
  /** As for `tuneSvr`. */
  decisionValues(records: readonly object[]): Float64Array;
  /** For each record, a classifier's calibrated probability of each of its `classes`. */
  probabilities(records: readonly object[]): number[][];
  /** For each record of a regression, an interval that should hold its target with the chance `coverage`. Default 0.9. */
  intervals(records: readonly object[], coverage?: number): TableIntervals;
  /** What `krillcast predict` would note of these records, such as new categories and values far outside the training range. */
  notesOn(records: readonly object[]): string[];
  /** Plain data for `loadTunedTable`. As a file it is also a model for `krillcast predict`. */
  toJSON(): SavedTunedTable;
}

const readingShape = z.object(readShape).pick({
  ...{ encoding: true, separator: true, decimal: true, missing: true, sheet: true, entry: true },
  ...{ header: true, names: true, firstLine: true, lastLine: true, dateFormat: true, firstYear: true },
}).shape;
const rolesShape = {
  target: text.optional(),
  ignore: listOrEmpty(text).optional(),
  text: listOrEmpty(text).optional(),
};
const tableSchema = options({ ...tuneShape, ...readingShape, ...rolesShape });

function tableOf(model: Required<ModelFile>): TunedTable {
  const { tuned, table: reading } = model;
  const { inputs, styles, read, target } = reading;

  function answersTo(records: unknown): Answers {
    if (!Array.isArray(records)) throw invalid('records', 'a list of objects', records);
    const table = plainTableOf(records, { missing: read.missing }, 'records');
    return answersOf(tuned, inputs, table, (part) => cellsFor(inputs, styles, part, finderOf(table, reading)));
  }
  const labelled = (values: ArrayLike<number>): (string | number | boolean)[] =>
    Array.from(values, (value) => labelIn(reading, value));

  const outOfFold = labelled(tuned.outOfFold).map((value) => (Number.isNaN(value) ? null : value));
  const skipped = new Set(reading.skipped);
  let next = 0;
  return {
    ...{ target, loss: tuned.loss, expectedError: tuned.expectedError, trials: tuned.trials },
    ...(tuned.classes && { classes: labelled(tuned.classes) }),
    importance: importanceOf(model),
    outOfFold: Array.from({ length: outOfFold.length + skipped.size }, (_, row) =>
      skipped.has(row) ? null : outOfFold[next++],
    ),
    notes: [...reading.notes, ...tuned.notes],
    predict: (records) => labelled(answersTo(records).values),
    decisionValues: (records) => answersTo(records).decisionValues,
    probabilities: (records) => answersTo(records).probabilities(),
    intervals: (records, coverage) => answersTo(records).intervals(coverage),
    notesOn: (records) => answersTo(records).notes(),
    toJSON: () => savedModel(model),
  };
}

/** Records whose target is true or false get those back, and not their spellings. */
function withFlags(model: Required<ModelFile>, data: string | readonly unknown[]): Required<ModelFile> {
  const { target, labels } = model.table;
  const hasFlags =
    typeof data !== 'string' && data.some((record) => isRecord(record) && typeof record[target] === 'boolean');
  return hasFlags && labels?.join() === 'false,true'
    ? { ...model, table: { ...model.table, labels: [false, true] } }
    : model;
}

/**
 * Tunes a model to predict one column of a table from the others, as `krillcast tune` does. `data` is the path of a file,
 * or a list of records. Text, dates and gaps are prepared, and the model prepares new records in the same way.
 * @example
 * const table = await tuneTable('houses.csv', { target: 'price' });
 * table.predict([{ rooms: 3, town: 'A' }]);
 * @throws `InputError` that names the row, column or option at fault; whatever `score` or `onProgress` throws.
 */
export async function tuneTable(
  data: string | readonly object[],
  tableOptions: TuneTableOptions = {},
): Promise<TunedTable> {
  if (typeof data !== 'string' && !Array.isArray(data)) throw invalid('data', 'a path, or a list of objects', data);
  const settings: Record<string, unknown> = parse(tableSchema, tableOptions, 'options');
  const partOf = (shape: object): object =>
    Object.fromEntries(
      Object.keys(shape).flatMap((key) => (settings[key] === undefined ? [] : [[key, settings[key]]])),
    );
  const [read, roles, tuning]: [ReadOptions, TuneTableOptions, TuneOptions] = [
    partOf(readingShape),
    settings,
    partOf(tuneShape),
  ];
  if (data.length === 0) throw new InputError('ERR_TOO_FEW_ROWS', 'data is empty');
  const table = await readPlainTable(data, read, roles.target === undefined ? [] : [roles.target]);
  return tableOf(withFlags((await tunePlain(table, roles, read, tuning, ARGUMENT_NAMES)).model, data));
}

const loadSchema = options({ instructionSet: instructionSetSchema.optional() });

/**
 * Restores a model from the `toJSON()` of `tuneTable`, or from the text of a file that `krillcast tune` wrote.
 * @example loadTunedTable(JSON.stringify(await tuneTable('houses.csv', { target: 'price' }))).importance
 * @throws `InputError` when the data is cut, altered or of a later format.
 */
export function loadTunedTable(
  saved: SavedTunedTable | string,
  loadOptions: Pick<CallOptions, 'instructionSet'> = {},
): TunedTable {
  const { instructionSet } = parse(loadSchema, loadOptions, 'options');
  const { tuned, table } = modelFrom(saved, 'model', chooseInstructionSet(instructionSet));
  if (table) return tableOf({ tuned, table });
  throw new InputError(
    'ERR_BAD_FILE',
    'model knows no columns by name, as tuneSvr saved it. Open it with loadTunedSvr.',
  );
}
