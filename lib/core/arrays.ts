import { types } from 'node:util';
import { InputError } from './errors';
import { integer, isRecord, parse } from './schema';
import { count, invalid } from './wording';

/** A row-major matrix: row `r`, column `c` is `data[r * columns + c]`. */
export interface FlatMatrix {
  rows: number;
  columns: number;
  data: Float64Array;
}

/** One row per observation. */
export type Matrix = readonly ArrayLike<number>[] | FlatMatrix;

const MAX_CELLS = 2 ** 28;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || types.isTypedArray(value);
}

export function requireRoomFor(cells: number, place: string): void {
  if (cells > MAX_CELLS) {
    throw new InputError('ERR_TOO_LARGE', `${place} would hold ${cells} numbers; the limit is ${MAX_CELLS}`);
  }
}

function copyFinite(
  from: ArrayLike<unknown>,
  to: Float64Array,
  placeOf: (index: number) => string,
  start = 0,
): Float64Array {
  for (let i = 0; i < to.length; i++) {
    const value = from[start + i];
    if (typeof value !== 'number' || !Number.isFinite(value)) throw invalid(placeOf(i), 'a finite number', value);
    to[i] = value;
  }
  return to;
}

/** A checked copy of a list of finite numbers, from row `start` on. Given `like`, the list has one for each of its rows. */
export function toNumbers(
  value: unknown,
  name: string,
  like?: { name: string; rows: number },
  start = 0,
): Float64Array {
  if (!isList(value)) throw invalid(name, 'an array of numbers', value);
  if (like && value.length !== like.rows) {
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `${name} has ${count(value.length, 'value')}, but ${like.name} has ${count(like.rows, 'row')}`,
    );
  }
  requireRoomFor(value.length, name);
  return copyFinite(value, new Float64Array(value.length - start), (row) => `${name} row ${start + row}`, start);
}

function fromRows(rows: readonly unknown[], name: string): FlatMatrix {
  const columns = isList(rows[0]) ? rows[0].length : 0;
  requireRoomFor(rows.length * Math.max(columns, 1), name);
  const data = new Float64Array(rows.length * columns);
  for (const [index, row] of rows.entries()) {
    if (!isList(row)) throw invalid(`${name} row ${index}`, 'an array of numbers', row);
    if (row.length !== columns) {
      throw new InputError(
        'ERR_LENGTH_MISMATCH',
        `${name} row ${index} has ${count(row.length, 'value')}, but row 0 has ${columns}`,
      );
    }
    copyFinite(
      row,
      data.subarray(index * columns, (index + 1) * columns),
      (column) => `${name} row ${index}, column ${column}`,
    );
  }
  return { rows: rows.length, columns, data };
}

function fromFlat(flat: Record<string, unknown>, name: string): FlatMatrix {
  const rows = parse(integer(0), flat.rows, `${name}.rows`);
  const columns = parse(integer(1), flat.columns, `${name}.columns`);
  const { data } = flat;
  if (!isList(data)) throw invalid(`${name}.data`, 'a Float64Array', data);
  if (data.length !== rows * columns) {
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `${name}.data has ${count(data.length, 'value')}, but ${count(rows, 'row')} of ${columns} need ${rows * columns}`,
    );
  }
  requireRoomFor(data.length, name);
  const placeOf = (i: number): string => `${name} row ${Math.floor(i / columns)}, column ${i % columns}`;
  return { rows, columns, data: copyFinite(data, new Float64Array(data.length), placeOf) };
}

/** A checked copy of a matrix in either form. Given `columns`, the width of the training rows, it must match. */
export function toMatrix(value: unknown, name: string, columns?: number): FlatMatrix {
  let matrix: FlatMatrix;
  if (Array.isArray(value)) matrix = fromRows(value, name);
  else if (isRecord(value) && 'data' in value) matrix = fromFlat(value, name);
  else throw invalid(name, 'an array of rows or { rows, columns, data }', value);

  if (columns === undefined) return matrix;
  if (matrix.rows > 0 && matrix.columns !== columns) {
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `${name} has ${count(matrix.columns, 'column')}, but the training rows have ${columns}`,
    );
  }
  return { ...matrix, columns };
}

export function columnsToMatrix(columns: Float64Array[]): FlatMatrix {
  const rows = columns[0].length;
  const data = new Float64Array(rows * columns.length);
  for (const [k, column] of columns.entries())
    for (let row = 0; row < rows; row++) data[row * columns.length + k] = column[row];
  return { rows, columns: columns.length, data };
}

export function rowOf({ columns, data }: FlatMatrix, row: number): Float64Array {
  return data.subarray(row * columns, (row + 1) * columns);
}

/** Many times faster than spreading, which boxes every number. */
export function toArray(values: Float64Array): number[] {
  const array = new Array<number>(values.length);
  for (let i = 0; i < values.length; i++) array[i] = values[i];
  return array;
}

/** Rows `from` up to but not including `to`, sharing the matrix's memory. */
export function rowsOf({ columns, data }: FlatMatrix, from: number, to: number): FlatMatrix {
  return { rows: to - from, columns, data: data.subarray(from * columns, to * columns) };
}

/** A copy of some rows, in the order given. */
export function pickRows(x: FlatMatrix, rows: ArrayLike<number>): FlatMatrix {
  const { columns, data: given } = x;
  const data = new Float64Array(rows.length * columns);
  for (let i = 0; i < rows.length; i++)
    for (let k = 0, from = rows[i] * columns; k < columns; k++) data[i * columns + k] = given[from + k];
  return { rows: rows.length, columns, data };
}

export function pickValues(values: Float64Array, rows: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  return picked;
}

export function pick<Item>(items: readonly Item[], indices: ArrayLike<number>): Item[] {
  return Array.from(indices, (index) => items[index]);
}

export function concatenate(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** A copy of these columns, in the order given. */
export function pickColumns({ rows, columns, data }: FlatMatrix, chosen: ArrayLike<number>): FlatMatrix {
  const picked = new Float64Array(rows * chosen.length);
  for (let row = 0; row < rows; row++)
    for (let k = 0; k < chosen.length; k++) picked[row * chosen.length + k] = data[row * columns + chosen[k]];
  return { rows, columns: chosen.length, data: picked };
}

/** The whole numbers from `first` to `last`, both included. */
export function sequence(first: number, last: number): number[] {
  const numbers: number[] = [];
  for (let number = first; number <= last; number++) numbers.push(number);
  return numbers;
}

/** The first index of the smallest value. NaN ranks last. */
export function indexOfSmallest(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (isSmaller(values[i], values[best])) best = i;
  return best;
}

/** Like `<`, with NaN above every number. */
export function isSmaller(value: number, other: number): boolean {
  return value < other || (Number.isNaN(other) && !Number.isNaN(value));
}

/** Groups in order of first appearance. Items belong together when their keys are equal as JSON. */
export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(item);
  }
  return [...groups.values()];
}
