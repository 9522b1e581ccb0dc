// A file whose columns the caller gives a meaning, such as another tool's forecasts. Its rows need no dates.
import { InputError } from '../../core/errors';
import { openGrid } from '../formats/open';
import { unpack } from '../formats/unpack';
import { readDateColumn, stampsOf } from '../grid/dates/date-column';
import { toCount } from '../grid/dates/date-numbers';
import { isCompactDate, isDateText, readDateText } from '../grid/dates/date-text';
import { type Reading, type Strip, stripOf } from '../grid/grid';
import { findLayout } from '../grid/layout';
import { readNumberColumns } from '../grid/number-columns';
import { type Line, unguarded } from '../records';
import { namesFrameIndex, namesTheDate } from './headings';
import type { ReadOptions } from './read-options';

export interface Sheet {
  headers: string[];
  rows: Line[];
  /** Whether every cell of a column is written as a date. */
  holdsDates(column: number): boolean;
  /** Each row's date, or undefined for a column of other labels. */
  datesAt(column: number): string[] | undefined;
  numbersAt(columns: number[]): Map<number, Float64Array | undefined>;
}

function datesOf(strip: Strip, reading: Reading): string[] | undefined {
  const cells = Array.from(strip.rows, strip.cell);
  const isMeant = reading.options.dateFormat !== undefined;
  // Small numbers under `time` or `day` count the rows.
  if (!isMeant && !namesTheDate(strip.header) && cells.every((cell) => toCount(cell) < 1e7)) return undefined;
  try {
    const { times, isIntraday } = readDateColumn(strip, reading);
    return stampsOf(times, isIntraday);
  } catch (error) {
    const texts = cells.map((cell) => readDateText(String(cell)));
    if (!(error instanceof InputError) || isMeant || texts.some((text) => text && !text.isOpen)) throw error;
    if (texts.some(Boolean)) reading.note(error.message);
    return undefined;
  }
}

/** The header is the row with the most cells that are known. */
export async function openSheet(
  path: string,
  options: ReadOptions,
  isKnown: (header: string) => boolean,
  note: (message: string) => void,
): Promise<Sheet> {
  const grid = await openGrid(await unpack(path, options.entry), options);
  const reading: Reading = { grid, options, note };
  grid.notes.forEach(note);
  const { rows, headers: written } = findLayout(reading, isKnown);
  const headers = written.map((header) => (namesFrameIndex(header) ? '' : header));
  const stripAt = (column: number): Strip => stripOf(grid, rows, column, headers[column]);
  return {
    headers,
    rows: Array.from(rows, (row) => ({
      number: grid.numberOf(row),
      cells: headers.map((_, column) => unguarded(String(grid.cell(row, column)))),
    })),
    holdsDates: (column) =>
      Array.from(rows, stripAt(column).cell).every((cell) => isDateText(cell) || isCompactDate(cell)),
    datesAt: (column) => datesOf(stripAt(column), reading),
    numbersAt(columns) {
      const values = readNumberColumns(columns.map(stripAt), reading, { isRequired: true });
      return new Map(columns.map((column, i) => [column, values[i]?.values]));
    },
  };
}
