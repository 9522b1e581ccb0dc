// Every format is first opened as a grid of cells, and one reader makes a table of any grid.
import { types } from 'node:util';
import { InputError } from '../../core/errors';
import { count, show, suggest } from '../../core/wording';
import { requireSize } from '../read/limits';
import type { ReadOptions } from '../read/read-options';

/** Trimmed text, or a number that the format stores as one. Empty text is an empty cell. */
export type Cell = string | number;

export interface Grid {
  /** The file, as messages name it. */
  source: string;
  rows: number;
  width(row: number): number;
  /** Empty outside the row's width. */
  cell(row: number, column: number): Cell;
  /** What messages call a row, and the number that they give it. */
  unit: 'line' | 'row';
  numberOf(row: number): number;
  /** For each row of empty cells that was left out, the row after it. A blank line among wider rows is none. */
  emptyRows?: number[];
  /** The guesses made in opening it. */
  notes: string[];
  /** The format names its columns: row 0 holds the names, and every other row is data. */
  isNamed?: boolean;
  /** The format lists observations, so that even a lone series goes by its label. */
  isLong?: boolean;
  separator?: string;
  /** The clock that the format stores beside a column's UTC times. */
  zoneOf?: (column: number) => string | undefined;
  /** A workbook whose serial numbers count from 1904. */
  isFrom1904?: boolean;
  /** Of a reshaped grid: the header of the file's column that a row came from. */
  originOf?: (row: number) => string;
  /** What the caller knows. Otherwise rows are intraday bars only if their spacing shows it. */
  timing?: 'intraday' | 'one row may be intraday';
}

/** One grid on its way to a table. */
export interface Reading {
  grid: Grid;
  options: ReadOptions;
  note: (message: string) => void;
}

/** Some rows of one column. */
export interface Strip {
  header: string;
  rows: Int32Array;
  cell: (row: number) => Cell;
  timeZone?: string;
}

export function stripOf(grid: Grid, rows: Int32Array, column: number, header: string): Strip {
  return { header, rows, cell: (row) => grid.cell(row, column), timeZone: grid.zoneOf?.(column) };
}

export function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
}

export function cellsOf(grid: Grid, row: number): Cell[] {
  return Array.from({ length: grid.width(row) }, (_, column) => grid.cell(row, column));
}

/** The width without the empty cells that trailing separators leave. */
export function filledWidth(grid: Grid, row: number): number {
  let width = grid.width(row);
  while (width > 0 && grid.cell(row, width - 1) === '') width--;
  return width;
}

export function rowName(grid: Grid, row: number): string {
  return `${grid.unit} ${grid.numberOf(row)}`;
}

export function placeOf(grid: Grid, row: number, header?: string): string {
  return `${grid.source} ${rowName(grid, row)}${header === undefined ? '' : `, column ${grid.originOf?.(row) ?? header}`}`;
}

/** A header in any letter case or Unicode form, with spaces for underscores. */
export const looseName = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_]+/g, ' ');

/** The column of that header, in any letter case, or of that number counted from 1. */
export function columnNamed(headers: string[], wanted: string | number, source: string): number {
  const name = String(wanted);
  const found = [
    typeof wanted === 'string' ? headers.indexOf(name) : -1,
    typeof wanted === 'string' ? headers.findIndex((header) => looseName(header) === looseName(name)) : -1,
    /^\d+$/.test(name) && Number(name) <= headers.length ? Number(name) - 1 : -1,
  ].find((column) => column >= 0);
  if (found !== undefined) return found;
  throw new InputError('ERR_UNKNOWN_NAME', `${source} has no column "${name}". ${suggest(name, headers)}`);
}

/** Several may come as a list, or with commas between them. */
export function columnsNamed(
  headers: string[],
  wanted: string | number | readonly (string | number)[],
  source: string,
): number[] {
  return [wanted]
    .flat()
    .flatMap<string | number>((name) =>
      typeof name === 'string' && !headers.includes(name) ? name.split(/ *, */) : name,
    )
    .map((name) => columnNamed(headers, name, source));
}

export function toCell(value: unknown): Cell {
  if (typeof value === 'number') return Number.isNaN(value) ? '' : value;
  if (typeof value === 'string') return value.trim();
  if (value === null || value === undefined) return '';
  if (typeof value === 'bigint') return Number(value);
  return types.isDate(value) && !Number.isNaN(value.getTime()) ? value.toISOString() : show(value);
}

export interface NamedColumn {
  name: string;
  at: (row: number) => unknown;
}

export function gridOfColumns(source: string, columns: NamedColumn[], rows: number): Grid {
  requireSize(source, rows, columns.length);
  return {
    source,
    rows: rows + 1,
    width: () => columns.length,
    cell(row, column) {
      if (column < 0 || column >= columns.length) return '';
      return row === 0 ? columns[column].name.trim() : toCell(columns[column].at(row - 1));
    },
    unit: 'row',
    numberOf: (row) => Math.max(0, row - 1),
    notes: [],
    isNamed: true,
  };
}

/** Rows that may have headers, titles and footers among them. The first of them is row `firstNumber`. */
export function gridOfRows(source: string, all: ArrayLike<unknown>[], firstNumber: number): Grid {
  const widest = all.reduce((most, row) => Math.max(most, row.length), 0);
  requireSize(source, all.length, widest);
  const kept = [...all.keys()].filter((row) => Array.from(all[row]).some((value) => toCell(value) !== ''));
  return {
    source,
    rows: kept.length,
    width: (row) => all[kept[row]].length,
    cell: (row, column) => toCell(all[kept[row]][column]),
    unit: 'row',
    numberOf: (row) => kept[row] + firstNumber,
    emptyRows: kept.flatMap((own, row) => new Array<number>(own - (row > 0 ? kept[row - 1] : -1) - 1).fill(row)),
    notes: emptyRowsNote((kept.at(-1) ?? -1) + 1 - kept.length),
  };
}

export function emptyRowsNote(empty: number): string[] {
  return empty > 0 ? [`Left out ${count(empty, 'empty row')}.`] : [];
}
