// A table whose rows need no dates, with columns of numbers and of text.
import { pickColumns } from '../../core/arrays';
import { isLibsvm, openGrid } from '../formats/open';
import { type Unpacked, unpack } from '../formats/unpack';
import { type Cell, range, type Reading, rowName, type Strip, stripOf } from '../grid/grid';
import { readNumberColumns } from '../grid/number-columns';
import { isMissing, isNumeral } from '../grid/numerals';
import { parseLibsvm } from './libsvm';
import { requireSize } from './limits';
import { findPlainLayout } from './plain-layout';
import type { ReadOptions } from './read-options';

/** Rows and columns count from 0. */
export interface PlainTable {
  source: string;
  rows: number;
  /** Empty text for a column that the header passes over. */
  headers: string[];
  /** False if the columns are named by their places. */
  hasHeaders: boolean;
  /** LIBSVM's format: the first column is the label, and a feature that no row mentions is 0. */
  isSparse: boolean;
  notes: Set<string>;
  /** Such as "line 12". */
  nameOfRow(row: number): string;
  /** False for a column of numbers, also if a few of them are garbled. */
  holdsText(column: number): boolean;
  /** NaN marks a missing value. A cell of text is refused. */
  numbersAt(columns: number[]): Float64Array[];
  /** Empty text marks a missing value. */
  textsAt(column: number): string[];
}

/** Up to this share of text among numbers is taken for slips. */
const GARBLED_SHARE = 0.05;
/** With more different numbers than this a column is a measurement, and a few words in it stand for missing values. */
const MOST_CODES = 20;

function holdsText(cells: Cell[]): boolean {
  const known = cells.filter((cell) => !isMissing(cell));
  const texts = known.filter((cell) => !isNumeral(cell));
  if (2 * texts.length >= known.length) return texts.length > 0;
  if (texts.length <= Math.max(2, GARBLED_SHARE * known.length)) return false;
  return new Set(texts).size > 3 || new Set(known).size <= MOST_CODES;
}

function sparseTable(file: Unpacked): PlainTable {
  const { x, y, firstIndex } = parseLibsvm(file);
  requireSize(file.source, x.rows, x.columns);
  const numbersAt = (columns: number[]): Float64Array[] =>
    columns.map((column) => (column === 0 ? y : pickColumns(x, [column - 1]).data));
  return {
    source: file.source,
    rows: x.rows,
    // By index, so that a file in which some feature is always 0 still lines up.
    headers: ['y', ...range(firstIndex, firstIndex + x.columns).map((index) => `x${index}`)],
    hasHeaders: true,
    isSparse: true,
    notes: new Set(file.notes),
    nameOfRow: (row) => `row ${row + 1}`,
    holdsText: () => false,
    numbersAt,
    textsAt: (column) => Array.from(numbersAt([column])[0], String),
  };
}

/** `names` are of columns that it should have, and help to find its header. */
export async function readPlainTable(path: string, options: ReadOptions, names: string[]): Promise<PlainTable> {
  const file = await unpack(path, options.entry);
  if (isLibsvm(file.bytes)) return sparseTable(file);
  const grid = await openGrid(file, options, names);
  const notes = new Set(grid.notes);
  const reading: Reading = { grid, options, note: (message) => notes.add(message) };
  const { headers, hasHeaders, rows } = findPlainLayout(reading, names);
  const spellings = new Set<Cell>(options.missing?.map((spelling) => String(spelling).trim()));
  const stripAt = (column: number): Strip => stripOf(grid, rows, column, headers[column]);
  const cellsAt = (column: number): Cell[] =>
    Array.from(rows, stripAt(column).cell).map((cell) => (spellings.has(cell) ? '' : cell));
  return {
    ...{ source: grid.source, rows: rows.length, headers, hasHeaders, isSparse: false, notes },
    nameOfRow: (row) => rowName(grid, rows[row]),
    holdsText: (column) => holdsText(cellsAt(column)),
    textsAt: (column) => cellsAt(column).map(String),
    numbersAt: (columns) =>
      readNumberColumns(columns.map(stripAt), reading, { isRequired: true }).flatMap((read) =>
        read ? [read.values] : [],
      ),
  };
}
