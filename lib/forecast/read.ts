// Turns whatever `forecast` is given into columns.
import { isList, pickValues, requireRoomFor } from '../core/arrays';
import { InputError } from '../core/errors';
import { isRecord, parse } from '../core/schema';
import { count, invalid } from '../core/wording';
import { isStamp, timeOf } from '../data/dates';
import { namesDate } from '../data/read/headings';
import { clockSchema, shiftsOn } from '../data/timing/clock';
import { axisOf } from './axis';
import type { Column, Columns } from './columns';
import { type Dated, readDates, readFile, readObjects } from './read-grid';

/** A fault stays with its column, so that the others can go on. */
function columnOf(name: string, given: unknown, rows?: number): Column {
  const refused = (fault: InputError): Column => ({ name, header: name, values: new Float64Array(0), fault });
  if (!isList(given)) return refused(invalid(name, 'an array of numbers', given));
  if (rows !== undefined && given.length !== rows) {
    const message = `${name} has ${count(given.length, 'value')} for ${count(rows, 'date')}. Put NaN where it has none.`;
    return refused(new InputError('ERR_LENGTH_MISMATCH', message));
  }
  requireRoomFor(given.length, name);
  const values = new Float64Array(given.length);
  for (let row = 0; row < values.length; row++) {
    const value = given[row] ?? NaN;
    if (typeof value === 'number' || typeof value === 'boolean') values[row] = Number(value);
    else if (value === '') values[row] = NaN;
    else return refused(invalid(`${name} row ${row}`, 'a number, or NaN for a missing one', value));
  }
  return { name, header: name, values };
}

/** The caller has chosen these columns, so each is a target. */
function chosenColumns(all: Column[], only?: unknown): Columns {
  const named = all.filter(({ name }) => name === only);
  return {
    all,
    defaultTargets: (known) =>
      (named.length > 0 ? named : all).filter(({ name, header }) => !known.includes(name) && !known.includes(header)),
    notes: [],
  };
}

/** As a table has them. Any other dates go through the reader. */
const areStamps = (dates: unknown): dates is string[] =>
  Array.isArray(dates) && dates.findIndex((date, row) => !isStamp(date) || date <= dates[row - 1]) < 0;

/** A table read from long form has `north.price` for the price of the series `north`. */
function withKey(column: Column, names: ReadonlySet<string>, known: readonly string[]): Column {
  const { name } = column;
  const owns = (key: string): boolean => known.some((header) => names.has(`${key}.${header}`));
  if (owns(name)) return { ...column, key: name, header: '' };
  const dot = name.lastIndexOf('.');
  return dot > 0 && owns(name.slice(0, dot))
    ? { ...column, key: name.slice(0, dot), header: name.slice(dot + 1) }
    : column;
}

/** Undefined if there are no dates. */
function datingOf({ dates, clock }: Record<string, unknown>): Dated | undefined {
  if (dates === undefined) return undefined;
  if (!areStamps(dates)) return readDates(dates);
  const shifts = shiftsOn(dates, parse(clockSchema.optional(), clock, 'data.clock'));
  const hasTime = dates.some((date) => date.includes('T'));
  return { axis: axisOf(Float64Array.from(dates, timeOf), hasTime, shifts), notes: [] };
}

function fromTable(table: Record<string, unknown>, known: string[]): Columns {
  const { axis, rows, notes = [] } = datingOf(table) ?? {};
  const entries = Object.entries(table.columns as Record<string, unknown>);
  const names = new Set(entries.map(([name]) => name));
  const all = entries.map(([name, given]) => {
    const column = columnOf(name, given, axis?.times.length);
    const values = rows && !column.fault ? pickValues(column.values, rows) : column.values;
    return withKey({ ...column, values, axis }, names, known);
  });
  return { ...chosenColumns(all, table.defaultColumn), notes };
}

/** Such a column names the series of long form. */
const isOfText = (list: unknown): boolean => Array.isArray(list) && typeof list[0] === 'string' && list[0] !== '';

const isOfNumbers = (list: unknown): boolean =>
  isList(list) &&
  (!Array.isArray(list) || list.findIndex((value) => !['number', 'boolean'].includes(typeof (value ?? 0))) < 0);

/** Such as `{ north: [...], south: [...] }`, with no column of dates. */
function areUndated(data: Record<string, unknown>): boolean {
  return Object.entries(data).every(([name, list]) => isOfNumbers(list) && !namesDate(name));
}

/** 1973, in milliseconds. */
const LEAST_EPOCH = 1e11;

/** Such as `[[time, value], ...]`. Real series do not each start far above the rest of themselves, and one after the other. */
function areTimedRows(data: unknown[]): boolean {
  const timeIn = (row: unknown): number => {
    const [time, value] = Array.isArray(row) ? (row as unknown[]) : [];
    const isTime = typeof time === 'number' && Number.isInteger(time) && time >= LEAST_EPOCH;
    return isTime && value !== undefined && Math.abs(Number(value) || 0) < time / 1000 ? time : NaN;
  };
  return data.length > 1 && data.every((row, i) => timeIn(row) > (i === 0 ? 0 : timeIn(data[i - 1])));
}

/** `known` are the columns that are known ahead. */
export async function readColumns(data: unknown, known: string[]): Promise<Columns> {
  if (typeof data === 'string' || Buffer.isBuffer(data) || (isRecord(data) && typeof data.file === 'string'))
    return readFile(data, known);
  if (Array.isArray(data)) {
    requireRoomFor(data.length, 'data');
    const first: unknown = data.find((item) => item !== null && item !== undefined);
    const isOfRows =
      Array.isArray(first) && (typeof first[0] === 'string' || first[0] instanceof Date || areTimedRows(data));
    if (isOfRows || (isRecord(first) && !isList(first))) return readObjects(data, known);
    if (isList(first)) return chosenColumns(Array.from(data, (values, i) => columnOf(`series ${i}`, values)));
  }
  if (isList(data)) return chosenColumns([columnOf('series 0', data)]);
  if (!isRecord(data)) throw invalid('data', 'an array of numbers, a list of such arrays, a table or a path', data);
  for (const [name, list] of Object.entries(data)) if (Array.isArray(list)) requireRoomFor(list.length, `data.${name}`);
  if (isRecord(data.columns) && !Object.values(data.columns).some(isOfText)) return fromTable(data, known);
  return Object.keys(data).length > 0 && areUndated(data)
    ? fromTable({ columns: data }, known)
    : readObjects(data, known);
}
