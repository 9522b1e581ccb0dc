// tuneSvr on a file: one column is the target, and the others become its inputs.
import { pick } from '../core/arrays';
import { InputError } from '../core/errors';
import { count, invalid, listed, show } from '../core/wording';
import { columnNamed } from '../data/grid/grid';
import { isMissing } from '../data/grid/numerals';
import { type PlainTable, readPlainTable } from '../data/read/plain-table';
import { flagOf, type ReadOptions } from '../data/read/read-options';
import {
  categoriesIn,
  type Cells,
  cellsAt,
  featuresOf,
  learnInputs,
  notesOnCells,
  onRows,
  type TableInput,
  widthOf,
} from '../features/table-features';
import { sum } from '../stats/moments';
import type { ModelFile } from '../store/model-file';
import type { Names } from '../tuning/table/names';
import type { TuneOptions } from '../tuning/table/options';
import { tuneRows } from '../tuning/table/tune-svr';
import { type Fit, fitOf } from './table-fit';

/** Columns go by header or by number. */
export interface ColumnRoles {
  /** A LIBSVM file needs none. */
  target?: string;
  ignore?: string[];
  /** Categories, even if they are written as numbers. */
  text?: string[];
  weights?: string;
  groups?: string;
}

export interface TunedFile {
  model: Required<ModelFile>;
  rows: number;
  /** The target on those rows. Two labels of text are 0 and 1. */
  actual: Float64Array;
  /** Of the ensemble's out-of-fold predictions. */
  fit: Fit;
  /** By column of the file, the largest first. */
  importance: { column: string; share: number }[];
  notes: string[];
}

/** `None` and its like are labels. Among just two labels, so is `NA`. */
function isLabelAmong(cells: string[]): (cell: string) => boolean {
  if (new Set(cells.filter(Boolean)).size <= 2) return Boolean;
  return (cell) => !isMissing(cell) || /^(none|nil|missing|undefined)$/i.test(cell);
}

/** The rows that have a target, and its values there. Two labels of text become 0 and 1. */
function targetOf(
  given: Cells,
  table: PlainTable,
  name: string,
): { rows: number[]; y: Float64Array; labels?: [string, string] } {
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
  if (labels.length === 2)
    return { rows, y: Float64Array.from(known, (cell) => labels.indexOf(cell)), labels: [labels[0], labels[1]] };
  throw new InputError(
    'ERR_INVALID_VALUE',
    `${table.source}, column ${name} must hold numbers or two labels, and has ${count(labels.length, 'label')}: ${listed(labels.map(show), 6)}`,
  );
}

function weightsOf(table: PlainTable, column: number, rows: number[]): number[] {
  const [values] = table.numbersAt([column]);
  const row = rows.find((own) => !(values[own] >= 0));
  if (row === undefined) return rows.map((own) => values[own]);
  throw invalid(
    `${table.source} ${table.nameOfRow(row)}, column ${table.headers[column]}`,
    'a weight of 0 or more',
    table.textsAt(column)[row],
  );
}

function columnsOf(
  table: PlainTable,
  roles: ColumnRoles,
): Record<'ignore' | 'text' | 'weights' | 'groups' | 'inputs', number[]> & { target: number } {
  const { source, headers, isSparse, notes } = table;
  const placesOf = (names: string | string[] = []): number[] =>
    [names].flat().map((name) => columnNamed(headers, name, source));
  if (roles.target === undefined && !isSparse)
    throw new InputError(
      'ERR_INVALID_VALUE',
      `Name the column to predict with --target. ${source} has ${listed(headers.filter(Boolean), 50)}.`,
    );
  const [target] = isSparse && /^(label|target|)$/i.test(roles.target ?? '') ? [0] : placesOf(roles.target);
  const [ignore, text, weights, groups] = [roles.ignore, roles.text, roles.weights, roles.groups].map(placesOf);
  const taken = new Set([target, ...ignore, ...weights, ...groups]);
  const others = [...headers.keys()].filter((column) => !taken.has(column));
  const unheaded = others.filter((column) => headers[column] === '');
  if (unheaded.length > 0)
    notes.add(`Left out columns that have no header: ${listed(unheaded.map((column) => `number ${column + 1}`))}.`);
  return { target, ignore, text, weights, groups, inputs: others.filter((column) => headers[column] !== '') };
}

/** Errors and notes speak of the file, its lines and the flags. */
function namesFor(table: PlainTable, target: string, rows: number[], inputs: TableInput[]): Names {
  const owners = inputs.flatMap((input) => new Array<string>(widthOf(input)).fill(input.name));
  return {
    x: table.source,
    y: target,
    row: (row) => table.nameOfRow(rows[row]),
    column: (column) => owners[column],
    option: flagOf,
    turnedOn: flagOf,
  };
}

export async function tuneFile(
  path: string,
  roles: ColumnRoles,
  read: ReadOptions,
  tuneOptions: TuneOptions,
): Promise<TunedFile> {
  const table = await readPlainTable(path, read, roles.target === undefined ? [] : [roles.target]);
  const { headers, notes } = table;
  const columns = columnsOf(table, roles);
  const target = headers[columns.target] || `column${columns.target + 1}`;
  const used = [columns.target, ...columns.inputs];
  const [targetCells, ...allCells] = cellsAt(
    table,
    used,
    used.map((column) => columns.text.includes(column) || table.holdsText(column)),
  );
  const { rows, y, labels } = targetOf(targetCells, table, target);
  const cells = allCells.map((own) => onRows(own, rows));
  const learnt = learnInputs(
    columns.inputs.map((column, i) => ({
      name: headers[column],
      cells: cells[i],
      isStated: columns.text.includes(column),
    })),
    notes,
  );
  const inputs = learnt.filter((input) => input !== undefined);
  if (inputs.length === 0)
    throw new InputError(
      'ERR_INVALID_VALUE',
      [`${table.source} has no column to predict ${target} from.`, ...notes].join(' '),
    );

  const inputCells = cells.filter((_, i) => learnt[i]);
  const { tuned } = await tuneRows(
    featuresOf(inputs, inputCells),
    y,
    {
      ...tuneOptions,
      ...(labels && { type: 'c' }),
      weights: columns.weights.map((column) => weightsOf(table, column, rows)).at(0),
      groups: columns.groups
        .map((column) => categoriesIn(headers[column], pick(table.textsAt(column), rows), notes))
        .at(0),
    },
    { names: namesFor(table, target, rows, inputs) },
  );

  let end = 0;
  const importance = inputs.map((input) => ({
    column: input.name,
    share: sum(tuned.importance.subarray(end, (end += widthOf(input)))),
  }));
  const styles = [...table.styles]
    .filter(([column, { decimal, unit }]) => headers[column] !== '' && (decimal ?? unit))
    .map(([column, style]) => ({ name: headers[column], ...style }));
  return {
    model: { tuned, table: { target, labels, inputs, read, styles } },
    rows: rows.length,
    actual: y,
    fit: fitOf(tuned.outOfFold, y, tuned.classes !== undefined),
    importance: importance.sort((a, b) => b.share - a.share),
    notes: [...notes, ...notesOnCells(inputs, inputCells), ...tuned.notes],
  };
}
