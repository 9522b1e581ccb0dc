// A saved model's predictions for the rows of a file.
import { InputError } from '../core/errors';
import { count, listed, suggest } from '../core/wording';
import { columnNamed, looseName, range } from '../data/grid/grid';
import { isMissing, toDecimal } from '../data/grid/numerals';
import { finderIn } from '../data/grid/spellings';
import { type PlainTable, readPlainTable } from '../data/read/plain-table';
import type { ReadOptions } from '../data/read/read-options';
import {
  type Cells,
  cellsAt,
  featuresOf,
  isText,
  notesOnCells,
  onRows,
  type TableInput,
  widthOf,
} from '../features/table-features';
import { type ModelFile, readModelFile, type TableReading } from '../store/model-file';
import { labelsBy } from '../tuning/table/classes';
import { type Fit, fitOf } from './table-fit';

/** A column of the file that is put beside the predictions. */
export interface KeptColumn {
  name: string;
  /** As the file has it. */
  textAt: (row: number) => string;
  /** Undefined unless all of its cells are numbers or missing. */
  numbers: () => Float64Array | undefined;
}

export interface Predictions {
  /** One for each row of the table, in its order. Null for a row of empty cells. */
  predictions: (number | string | null)[];
  decisionValues: Float64Array;
  /** For each other row among them, such as an empty one or a subtotal, the table's next row. */
  skippedRows: number[];
  kept: KeptColumn[];
  /** If the file has the target too. */
  fit?: Fit;
  notes: string[];
}

type Finder = (name: string) => number | undefined;

/** The rows are encoded a block at a time, as a category takes a number in each of them. */
const BLOCK_NUMBERS = 2 ** 17;

/** A model that a program saved knows its columns by their order alone. */
function inputsInOrder({ tuned }: ModelFile, table: PlainTable): TableInput[] {
  const width = tuned.importance.length;
  const first = table.headers[1] === 'x0' ? 0 : 1;
  const names = table.isSparse
    ? range(first, first + width).map((index) => `x${index}`)
    : table.headers.filter(Boolean);
  if (names.length !== width) {
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `The model was saved without names, and reads ${count(width, 'column')} in order, but ${table.source} has ${names.length}.`,
    );
  }
  table.notes.add('The model was saved without names, so the columns are read in their order.');
  return names.map((name) => ({ name, fill: NaN, marksMissing: false }));
}

/** Columns without a header are named as in tuning, and move up when the file lacks the target. */
function headersFor(
  { target, inputs, read }: TableReading,
  { headers, hasHeaders, notes }: PlainTable,
): readonly string[] {
  if (hasHeaders) return headers;
  const last = Number(/^column(\d+)$/.exec(inputs[inputs.length - 1].name)?.[1] ?? 0);
  const names = read.names ?? range(1, last + 1).map((column) => `column${column}`);
  if (headers.length !== names.length - 1 || !names.includes(target))
    return headers.length === read.names?.length ? names : headers;
  notes.add(`The file has one column fewer than the training file, so it is taken to lack ${target}, the target.`);
  return names.filter((name) => name !== target);
}

function finderOf(table: PlainTable, reading?: TableReading): Finder {
  const headers = reading ? headersFor(reading, table) : table.headers;
  const [exact, loose] = [headers, headers.map(looseName)].map((names) => new Map(names.map((name, i) => [name, i])));
  return (name) => exact.get(name) ?? loose.get(looseName(name));
}

/**
 * The encoding and the codes for missing values are those of tuning. Where in its file a table is may differ from file
 * to file, so those overrides apply only if the model's columns are not found without them.
 */
async function readAsTuned(path: string, given: ReadOptions, reading: TableReading): Promise<PlainTable> {
  const { encoding, separator, sheet, entry, header, names: headers } = reading.read;
  const missing = [...(reading.read.missing ?? []), ...(given.missing ?? [])];
  const names = reading.inputs.map(({ name }) => name);
  const read = (more: ReadOptions): Promise<PlainTable> =>
    readPlainTable(path, { encoding, ...more, ...given, ...(missing.length > 0 && { missing }) }, names);
  const ifWhole = (reads: Promise<PlainTable>): Promise<PlainTable | undefined> =>
    reads.then(
      (table) => (names.map(finderOf(table, reading)).includes(undefined) ? undefined : table),
      () => undefined,
    );
  const guessed = read({});
  if ((separator ?? sheet ?? entry ?? header ?? headers) === undefined) return guessed;
  return (
    (await ifWhole(guessed)) ?? (await ifWhole(read({ separator, sheet, entry, header, names: headers }))) ?? guessed
  );
}

function cellsFor(inputs: TableInput[], table: PlainTable, find: Finder): Cells[] {
  const isZero = (input: TableInput): boolean => table.isSparse && /^x\d+$/.test(input.name);
  const absent = inputs.filter((input) => find(input.name) === undefined && !isZero(input)).map(({ name }) => name);
  if (absent.length > 0) {
    const hint = suggest(absent[0], table.headers.filter(Boolean)).replace('Choose from', 'It has');
    throw new InputError('ERR_UNKNOWN_NAME', `${table.source} lacks ${listed(absent)}, which the model reads. ${hint}`);
  }
  const present = inputs.filter(({ name }) => find(name) !== undefined);
  const cells = cellsAt(
    table,
    present.flatMap(({ name }) => find(name) ?? []),
    present.map(isText),
  ).reverse();
  const zeros = (input: TableInput): Cells =>
    isText(input) ? new Array<string>(table.rows).fill('0') : new Float64Array(table.rows);
  return inputs.map((input) => (find(input.name) === undefined ? undefined : cells.pop()) ?? zeros(input));
}

function requireComplete(inputs: TableInput[], cells: Cells[], table: PlainTable): void {
  for (const [i, { name }] of inputs.entries()) {
    const row = (cells[i] as Float64Array).findIndex(Number.isNaN);
    if (row >= 0)
      throw new InputError(
        'ERR_INVALID_VALUE',
        `${table.source} ${table.nameOfRow(row)}, column ${name} is missing, and this model has no value to fill in.`,
      );
  }
}

/** NaN where a row has none. A target that cannot be read is no reason to withhold the predictions. */
function targetIn(table: PlainTable, column: number, labels: string[] | undefined): Float64Array | undefined {
  const find = labels && finderIn(labels);
  if (find) return Float64Array.from(table.textsAt(column), (cell) => find(cell) ?? NaN);
  try {
    return table.numbersAt([column])[0];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    table.notes.add(`The predictions are not scored. ${error.message}`);
    return undefined;
  }
}

function keptColumn(table: PlainTable, name: string): KeptColumn {
  const column = columnNamed(table.headers, name, table.source);
  const textAt = (row: number): string => table.cellAt(row, column);
  function numbers(): Float64Array | undefined {
    // Leading zeros and more digits than a double holds mark a name.
    const isName = (text: string): boolean => /^(0\d|\d{16})\d*$/.test(text) || (!/\d/.test(text) && !isMissing(text));
    for (let row = 0; row < table.rows; row++) if (isName(textAt(row))) return undefined;
    try {
      // A code for a missing value stays as it was.
      return table
        .numbersAt([column])[0]
        .map((value, row) => (Number.isNaN(value) ? (toDecimal(textAt(row)) ?? NaN) : value));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
  return { name: table.headers[column], textAt, numbers };
}

function decisionValuesOf({ tuned }: ModelFile, inputs: TableInput[], cells: Cells[]): Float64Array {
  const [{ length }] = cells;
  const outputs = tuned.classes && tuned.classes.length > 2 ? tuned.classes.length : 1;
  const values = new Float64Array(length * outputs);
  const block = Math.ceil(BLOCK_NUMBERS / inputs.reduce((width, input) => width + widthOf(input), 0));
  for (let from = 0; from < length; from += block) {
    const rows = range(from, Math.min(length, from + block));
    values.set(
      tuned.decisionValues(
        featuresOf(
          inputs,
          cells.map((own) => onRows(own, rows)),
        ),
      ),
      from * outputs,
    );
  }
  return values;
}

export async function predictFile(
  modelPath: string,
  path: string,
  read: ReadOptions,
  keep: string[],
): Promise<Predictions> {
  const model = await readModelFile(modelPath);
  const { tuned, table: reading } = model;
  const table = await (reading ? readAsTuned(path, read, reading) : readPlainTable(path, read, []));
  const inputs = reading?.inputs ?? inputsInOrder(model, table);
  const find = finderOf(table, reading);
  for (const { name, ...style } of reading?.styles ?? []) {
    const column = find(name);
    if (column !== undefined) table.styles.set(column, style);
  }
  const kept = keep.map((name) => keptColumn(table, name));
  const cells = cellsFor(inputs, table, find);
  if (!reading) requireComplete(inputs, cells, table);

  const decisionValues = decisionValuesOf(model, inputs, cells);
  const values = tuned.classes ? labelsBy(decisionValues, tuned.classes) : decisionValues;
  const column = table.isSparse && !reading ? 0 : reading && find(reading.target);
  const actual = column === undefined ? undefined : targetIn(table, column, reading?.labels);
  const fit = actual && fitOf(values, actual, tuned.classes !== undefined);
  const isEmpty = (row: number): boolean => table.headers.every((_, own) => table.cellAt(row, own) === '');
  return {
    predictions: Array.from(values, (value, row) => (isEmpty(row) ? null : (reading?.labels?.[value] ?? value))),
    decisionValues,
    skippedRows: table.skippedRows(),
    kept,
    ...(fit && fit.rows > 0 && { fit }),
    notes: [...table.notes, ...notesOnCells(inputs, cells)],
  };
}
