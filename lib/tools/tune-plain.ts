// tuneSvr on a table: one column is the target, and the others become its inputs.
import { isList, pick } from '../core/arrays';
import { InputError } from '../core/errors';
import { count, invalid, listed } from '../core/wording';
import { columnNamed, looseName, range } from '../data/grid/grid';
import { isMissing } from '../data/grid/numerals';
import { holdsDates } from '../data/read/plain-dates';
import type { PlainTable } from '../data/read/plain-table';
import type { ReadOptions } from '../data/read/read-options';
import {
  type Cells,
  cellsAt,
  featuresOf,
  isDate,
  notesOnOddCells,
  oddCellsIn,
  onRows,
  type TableInput,
  widthOf,
} from '../features/table-features';
import { categoriesIn, learnInputs, type TableColumn } from '../features/table-inputs';
import type { ModelFile } from '../store/model-file';
import type { Names } from '../tuning/table/names';
import type { TuneOptions } from '../tuning/table/options';
import { renumbered } from '../tuning/table/renumber';
import type { CategoryColumn } from '../tuning/table/training-table';
import { tuneRows } from '../tuning/table/tune-svr';

/** Columns go by header or by number. */
export interface ColumnRoles {
  /** A LIBSVM file needs none. */
  target?: string;
  ignore?: readonly string[];
  /** Categories, even if they are written as numbers or dates. */
  text?: readonly string[];
  /** A column, or one for each row. */
  weights?: string | ArrayLike<number>;
  groups?: string | ArrayLike<number | string>;
}

export interface TunedPlain {
  model: Required<ModelFile>;
  /** The target, on the rows that have one. Labels of text count from 0. */
  actual: Float64Array;
  /** Of a classifier: the probability of each row's out-of-fold label. */
  confidence?: Float64Array;
  weights?: ArrayLike<number>;
}

type Wording = Pick<Names, 'option' | 'turnedOn'>;

/** With more classes, a column of many categories is read by the shares of the commonest ones. */
const MOST_MEANS = 8;

/** `None` and its like are labels. Among just two labels, so is `NA`. */
function isLabelAmong(cells: string[]): (cell: string) => boolean {
  if (new Set(cells.filter(Boolean)).size <= 2) return Boolean;
  return (cell) => !isMissing(cell) || /^(none|nil|missing|undefined)$/i.test(cell);
}

/** The rows that have a target, and its values there. */
function targetOf(
  given: Cells,
  table: PlainTable,
  name: string,
): { rows: number[]; y: Float64Array; labels?: string[] } {
  const cells = Array.isArray(given) ? categoriesIn(name, given, table.notes) : given;
  const isKnown = Array.isArray(cells)
    ? cells.map(isLabelAmong(cells))
    : Array.from(cells, (value) => !Number.isNaN(value));
  const rows = [...cells.keys()].filter((row) => isKnown[row]);
  if (rows.length === 0) throw new InputError('ERR_TOO_FEW_ROWS', `${table.source} has no value of ${name}`);
  if (rows.length < table.rows)
    table.notes.add(`Left out ${count(table.rows - rows.length, 'row')} without a value of ${name}.`);
  const known = onRows(cells, rows);
  if (!Array.isArray(known)) return { rows, y: known };
  const labels = [...new Set(known)].sort();
  if (labels.length === 1)
    throw invalid(`${table.source}, column ${name}`, 'numbers, or two labels or more', labels[0]);
  const places = new Map(labels.map((label, place) => [label, place]));
  return { rows, y: Float64Array.from(known, (cell) => places.get(cell) ?? 0), labels };
}

function columnsOf(
  table: PlainTable,
  roles: ColumnRoles,
  isForward: boolean,
  { option }: Wording,
): { target: number; text: number[]; inputs: number[] } {
  const { source, headers, isSparse, notes } = table;
  const placesOf = (...names: unknown[]): number[] =>
    names.filter((name) => typeof name === 'string').map((name) => columnNamed(headers, name, source));
  if (roles.target === undefined && !isSparse) {
    throw new InputError(
      'ERR_INVALID_VALUE',
      `Name the column to predict with ${option('target')}. ${source} has ${listed(headers.filter(Boolean), 50)}.`,
    );
  }
  const [target] = isSparse && /^(label|target|)$/i.test(roles.target ?? '') ? [0] : placesOf(roles.target);
  // The dates that order the folds still tell the weekday and the season.
  const groups = placesOf(roles.groups).filter((column) => !isForward || !holdsDates(table.textsAt(column)));
  const taken = new Set([target, ...placesOf(...(roles.ignore ?? []), roles.weights), ...groups]);
  const others = [...headers.keys()].filter((column) => !taken.has(column));
  const unheaded = others.filter((column) => headers[column] === '');
  if (unheaded.length > 0)
    notes.add(`Left out columns that have no header: ${listed(unheaded.map((column) => `number ${column + 1}`))}.`);
  return { target, text: placesOf(...(roles.text ?? [])), inputs: others.filter((column) => headers[column] !== '') };
}

/** Undefined for other columns. Null for dates whose order is in doubt, which are of no use. */
function datesIn(table: PlainTable, column: number, cells: Cells): Omit<TableColumn, 'name'> | null | undefined {
  const mayBeDates = Array.isArray(cells) || cells.every((value) => !(value < 16_000_000 || value >= 22_000_000));
  if (!mayBeDates || table.isSparse || !holdsDates(table.textsAt(column))) return undefined;
  try {
    const { days, style } = table.datesAt(column);
    // Numbers of eight digits are dates only if all of them are.
    return !Array.isArray(cells) && days.some((day, row) => Number.isNaN(day) && !Number.isNaN(cells[row]))
      ? undefined
      : { cells: days, dates: style };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    table.notes.add(`Left out ${table.headers[column]}. ${error.message}`);
    return null;
  }
}

function givenForRows<Value>(table: PlainTable, values: ArrayLike<Value>, rows: number[], option: string): Value[] {
  if (!isList(values)) throw invalid(option, "a column's name, or a list with a value for each row", values);
  if (values.length === table.rows) return rows.map((row) => values[row]);
  throw new InputError(
    'ERR_LENGTH_MISMATCH',
    `${option} has ${count(values.length, 'value')}, but ${table.source} has ${count(table.rows, 'row')}`,
  );
}

function weightsOf(table: PlainTable, name: string, rows: number[]): number[] {
  const column = columnNamed(table.headers, name, table.source);
  const [values] = table.numbersAt([column]);
  const row = rows.find((own) => !(values[own] >= 0));
  if (row === undefined) return rows.map((own) => values[own]);
  throw invalid(
    `${table.source} ${table.nameOfRow(row)}, column ${table.headers[column]}`,
    'a weight of 0 or more',
    table.textsAt(column)[row],
  );
}

/** Under `forward` they are times, and so are read as dates or numbers where they can be. */
function groupsOf(table: PlainTable, name: string, rows: number[], isForward: boolean): (number | string)[] {
  const column = columnNamed(table.headers, name, table.source);
  const texts = table.textsAt(column);
  const areDates = isForward && holdsDates(texts);
  if (!areDates && (!isForward || table.holdsText(column)))
    return categoriesIn(table.headers[column], pick(texts, rows), table.notes);
  const times = areDates ? table.datesAt(column).days : table.numbersAt([column])[0];
  const row = rows.find((own) => Number.isNaN(times[own]));
  if (row === undefined) return rows.map((own) => times[own]);
  throw invalid(
    `${table.source} ${table.nameOfRow(row)}, column ${table.headers[column]}`,
    'a time for folds in time order',
    texts[row],
  );
}

/** The outputs whose means stand for a category. Classes without weight have none. */
function outputsToCode(y: Float64Array, weights: ArrayLike<number> | undefined, isClassifier: boolean): number[] {
  const counts = new Map<number, number>();
  if (isClassifier)
    for (const [row, label] of y.entries()) if (weights?.[row] !== 0) counts.set(label, (counts.get(label) ?? 0) + 1);
  const sizes = [...counts].sort(([a], [b]) => a - b).map(([, size]) => size);
  return sizes.length <= 2 ? [0] : [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, MOST_MEANS);
}

function categoryColumnsOf(inputs: TableInput[], outputs: number[]): CategoryColumn[] {
  let end = 0;
  return inputs.flatMap((input) => {
    const first = (end += widthOf(input)) - widthOf(input);
    return 'values' in input
      ? outputs.map((output, i) => ({ column: first + i, output, count: input.categories.length }))
      : [];
  });
}

function withMeans(inputs: TableInput[], means: Float64Array[]): TableInput[] {
  let end = 0;
  return inputs.map((input) =>
    'values' in input ? { ...input, values: means.slice(end, (end += widthOf(input))), unknown: 0 } : input,
  );
}

/** The search takes the inputs by their names, `x2` before `x10`, so that their order in the file changes no prediction. */
function orderByName(inputs: TableInput[]): number[] {
  const names = inputs.map(({ name }) => looseName(name).replace(/\d+/g, (digits) => digits.padStart(9, '0')));
  return [...names.keys()].sort((a, b) => Number(names[a] > names[b]) - Number(names[a] < names[b]));
}

export async function tunePlain(
  table: PlainTable,
  roles: ColumnRoles,
  read: ReadOptions,
  tuneOptions: TuneOptions,
  wording: Wording,
): Promise<TunedPlain> {
  const { headers, notes } = table;
  const { forward = false, score } = tuneOptions;
  const columns = columnsOf(table, roles, forward, wording);
  const target = headers[columns.target] || `column${columns.target + 1}`;
  const used = [columns.target, ...columns.inputs];
  const [targetCells, ...allCells] = cellsAt(
    table,
    used,
    used.map((column) => columns.text.includes(column) || table.holdsText(column)),
  );
  const { rows, y, labels } = targetOf(targetCells, table, target);
  const weights =
    typeof roles.weights === 'string'
      ? weightsOf(table, roles.weights, rows)
      : roles.weights && givenForRows(table, roles.weights, rows, wording.option('weights'));
  const groups =
    typeof roles.groups === 'string'
      ? groupsOf(table, roles.groups, rows, forward)
      : roles.groups && givenForRows(table, roles.groups, rows, wording.option('groups'));

  const candidates = columns.inputs.flatMap((column, i): TableColumn[] => {
    const own = columns.text.includes(column) ? undefined : datesIn(table, column, allCells[i]);
    return own === null ? [] : [{ ...own, name: headers[column], cells: onRows(own?.cells ?? allCells[i], rows) }];
  });
  const outputs = outputsToCode(y, weights, labels !== undefined || tuneOptions.type === 'c');
  const learnt = learnInputs(candidates, outputs.length, notes);
  const inputs = learnt.filter((input) => input !== undefined);
  if (inputs.length === 0)
    throw new InputError(
      'ERR_INVALID_VALUE',
      [`${table.source} has no column to predict ${target} from.`, ...notes].join(' '),
    );
  if (!forward && inputs.some(isDate)) {
    notes.add(
      `The folds mix the dates, so the expected error is for dates among these. For later dates, add ${wording.turnedOn('forward')}, and name the column of dates in ${wording.option('groups')}.`,
    );
  }

  const cells = candidates.filter((_, i) => learnt[i]).map((own) => own.cells);
  const order = orderByName(inputs);
  const sorted = pick(inputs, order);
  const owners = sorted.flatMap((input) => new Array<string>(widthOf(input)).fill(input.name));
  const names: Names = {
    ...wording,
    x: table.source,
    y: target,
    row: (row) => table.nameOfRow(rows[row]),
    column: (column) => owners[column],
  };
  const { tuned, means, confidence } = await tuneRows(
    featuresOf(sorted, pick(cells, order)),
    y,
    {
      ...{ ...tuneOptions, ...(labels && { type: 'c' }), weights, groups },
      ...(typeof score === 'function' && {
        score: (fold) => score({ ...fold, rows: fold.rows.map((row) => rows[row]) }),
      }),
    },
    { names, categories: categoryColumnsOf(sorted, outputs) },
  );
  const styles = [...table.styles]
    .filter(([column, { decimal, unit }]) => headers[column] !== '' && (decimal ?? unit))
    .map(([column, style]) => ({ name: headers[column], ...style }));
  const kept = new Set(rows);
  const coded = withMeans(sorted, means);
  let end = 0;
  const featuresByInput = inputs.map((input) => range(end, (end += widthOf(input))));
  const places = pick(featuresByInput, order).flat();
  const reading = {
    ...{ target, labels, inputs: inputs.map((_, i) => coded[order.indexOf(i)]), read, styles },
    skipped: range(0, table.rows).filter((row) => !kept.has(row)),
    notes: [...notes, ...notesOnOddCells(inputs, oddCellsIn(inputs, cells))],
  };
  return {
    model: { tuned: renumbered(tuned, places, tuneOptions.instructionSet), table: reading },
    actual: y,
    confidence,
    weights,
  };
}
