// A saved model's predictions for the rows of a file.
import { InputError } from '../core/errors';
import { count } from '../core/wording';
import { columnNamed, range } from '../data/grid/grid';
import { isMissing, toDecimal } from '../data/grid/numerals';
import { finderIn } from '../data/grid/spellings';
import { type PlainTable, readPlainTable } from '../data/read/plain-table';
import type { ReadOptions } from '../data/read/read-options';
import type { Cells, TableInput } from '../features/table-features';
import { type ModelFile, readModelFile, type TableReading } from '../store/model-file';
import { type Fit, fitOf } from './table-fit';
import { type Answers, answersOf, cellsFor, finderOf, labelIn } from './table-model';

/** A column of the file that is put beside the predictions. */
export interface KeptColumn {
  name: string;
  /** As the file has it. */
  textAt: (row: number) => string;
  /** Undefined unless all of its cells are numbers or missing. */
  numbers: () => Float64Array | undefined;
}

export interface Predictions extends Omit<Answers, 'values' | 'notes'> {
  /** One for each row of the table, in its order. Null for a row of empty cells. */
  predictions: (number | string | boolean | null)[];
  /** A classifier's labels, as the training table had them. */
  classes?: string[];
  /** For each other row among them, such as an empty one or a subtotal, the table's next row. */
  skippedRows: number[];
  kept: KeptColumn[];
  /** If the file has the target too. */
  fit?: Fit;
  notes: string[];
}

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
  const kept = keep.map((name) => keptColumn(table, name));
  const { values, notes, ...answers } = answersOf(tuned, inputs, table, (part) => {
    const cells = cellsFor(inputs, reading?.styles ?? [], part, find);
    if (!reading) requireComplete(inputs, cells, part);
    return cells;
  });
  const column = table.isSparse && !reading ? 0 : reading && find(reading.target);
  const actual = column === undefined ? undefined : targetIn(table, column, reading?.labels?.map(String));
  const fit = actual && fitOf(values, actual, tuned.classes !== undefined);
  const isEmpty = (row: number): boolean => table.headers.every((_, own) => table.cellAt(row, own) === '');
  return {
    predictions: Array.from(values, (value, row) => (isEmpty(row) ? null : labelIn(reading, value))),
    ...answers,
    classes: tuned.classes?.map((label) => String(labelIn(reading, label))),
    skippedRows: table.skippedRows(),
    kept,
    ...(fit && fit.rows > 0 && { fit }),
    notes: notes(),
  };
}
