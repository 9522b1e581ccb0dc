// A saved model's predictions for the rows of a file.
import { InputError } from '../core/errors';
import { count, finderIn, listed, suggest } from '../core/wording';
import { columnNamed, range } from '../data/grid/grid';
import { type PlainTable, readPlainTable } from '../data/read/plain-table';
import type { ReadOptions } from '../data/read/read-options';
import { type Cells, cellsAt, featuresOf, isText, type TableInput } from '../features/table-features';
import { type ModelFile, readModelFile } from '../store/model-file';
import { labelsBy } from '../tuning/table/classes';
import { type Fit, fitOf } from './table-fit';

export interface Predictions {
  /** One for each row of the file, in its order. */
  predictions: (number | string)[];
  decisionValues: Float64Array;
  /** The file's own columns that were asked for. */
  kept: { name: string; cells: string[] }[];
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

/** Columns that are named by their places move up when the file lacks the target. */
function headersFor({ table: reading }: ModelFile, { headers, hasHeaders, notes }: PlainTable): string[] {
  const placeOf = (name = ''): number => Number(/^column(\d+)$/.exec(name)?.[1]);
  const [target, last] = [placeOf(reading?.target), placeOf(reading?.inputs.at(-1)?.name)];
  if (hasHeaders || !(target < last) || headers.length !== last - 1) return headers;
  notes.add(
    `The file has one column fewer than the training file, so it is taken to lack column${target}, the target.`,
  );
  return headers.map((_, i) => `column${i + 1 < target ? i + 1 : i + 2}`);
}

function cellsFor(inputs: TableInput[], table: PlainTable, find: ReturnType<typeof finderIn>): Cells[] {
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

export async function predictFile(
  modelPath: string,
  path: string,
  read: ReadOptions,
  keep: string[],
): Promise<Predictions> {
  const model = await readModelFile(modelPath);
  const { tuned, table: reading } = model;
  const table = await readPlainTable(path, read, reading?.inputs.map(({ name }) => name) ?? []);
  const inputs = reading?.inputs ?? inputsInOrder(model, table);
  const find = finderIn(headersFor(model, table));
  const cells = cellsFor(inputs, table, find);
  if (!reading) requireComplete(inputs, cells, table);

  const decisionValues = tuned.decisionValues(featuresOf(inputs, cells, table.notes));
  const values = tuned.classes ? labelsBy(decisionValues, tuned.classes) : decisionValues;
  const column = table.isSparse && !reading ? 0 : reading && find(reading.target);
  const actual = column === undefined ? undefined : targetIn(table, column, reading?.labels);
  const fit = actual && fitOf(values, actual, tuned.classes !== undefined);
  return {
    predictions: Array.from(values, (value) => reading?.labels?.[value] ?? value),
    decisionValues,
    kept: keep
      .map((name) => columnNamed(table.headers, name, table.source))
      .map((own) => ({ name: table.headers[own], cells: table.textsAt(own) })),
    ...(fit && fit.rows > 0 && { fit }),
    notes: [...table.notes],
  };
}
