import { isList } from '../core/arrays';
import { InputError } from '../core/errors';
import { isRecord, parse, text } from '../core/schema';
import { count, invalid } from '../core/wording';
import { clockSchema, type ClockSpan } from './timing/clock';
import { isStamp } from './dates';

/** Dated columns of numbers. NaN marks a missing value. */
export interface Table {
  /** `YYYY-MM-DD`, ascending. Intraday bars have `THH:MM:SS` after it, and `.mmm` if they need it. */
  dates: string[];
  /** By header, each as long as `dates`. */
  columns: Record<string, Float64Array>;
  /** The instrument, if a `ticker` or `symbol` column names just one. */
  ticker?: string;
  /** The column that was set as the instrument's price, if one was. */
  defaultColumn?: string;
  /** The rows' times of day and offsets, where the stamps said more than `dates` does. Joins go by them. */
  clock?: ClockSpan[];
  /** What the reader guessed and left out, and warnings, which start with `Warning:`. */
  notes: string[];
}

function toDates(dates: unknown, place: string): string[] {
  if (!Array.isArray(dates)) throw invalid(place, 'a list of dates', dates);
  const checked: string[] = [];
  for (const [row, date] of (dates as unknown[]).entries()) {
    if (!isStamp(date)) throw invalid(`${place} row ${row}`, 'a date as YYYY-MM-DD (or YYYY-MM-DDTHH:MM:SS)', date);
    if (row > 0 && date <= checked[row - 1])
      throw invalid(`${place} row ${row}`, `later than ${checked[row - 1]}`, date);
    checked.push(date);
  }
  return checked;
}

function toColumn(values: unknown, rows: number, place: string): Float64Array {
  if (!isList(values)) throw invalid(place, 'an array of numbers', values);
  if (values.length !== rows) {
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `${place} has ${count(values.length, 'value')} for ${count(rows, 'date')}`,
    );
  }
  return Float64Array.from(values, (value, row) => {
    if (typeof value === 'number' && Math.abs(value) !== Infinity) return value;
    throw invalid(`${place} row ${row}`, 'a finite number, or NaN for a missing one', value);
  });
}

/** A checked copy of a table that the caller built. */
export function toTable(value: Record<string, unknown>, place: string): Table {
  const dates = toDates(value.dates, `${place}.dates`);
  if (!isRecord(value.columns)) throw invalid(`${place}.columns`, 'an object of columns by name', value.columns);
  const columns = Object.entries(value.columns).map(
    ([name, values]) => [name, toColumn(values, dates.length, `${place}.columns.${name}`)] as const,
  );
  return {
    dates,
    columns: Object.fromEntries(columns),
    ticker: parse(text.optional(), value.ticker, `${place}.ticker`),
    clock: parse(clockSchema.optional(), value.clock, `${place}.clock`),
    defaultColumn: columns.find(([name]) => name === value.defaultColumn)?.[0],
    notes: Array.isArray(value.notes) ? value.notes.map(String) : [],
  };
}
