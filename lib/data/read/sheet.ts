// A file whose columns the caller gives a meaning, such as another tool's forecasts. Its rows need no dates.
import { InputError } from '../../core/errors';
import { requireDistinct } from '../../core/wording';
import { openGrid } from '../formats/open';
import { unpack } from '../formats/unpack';
import { readDateColumn, stampsOf } from '../grid/dates/date-column';
import { toCount } from '../grid/dates/date-numbers';
import { isCompactDate, isDateText, readDateText } from '../grid/dates/date-text';
import { cellsOf, type Grid, placeOf, range, type Reading, type Strip, stripOf } from '../grid/grid';
import { readNumberColumns } from '../grid/number-columns';
import { endOf, holdsData, noteLeftOut, requireWidth, rowAt, rowsOfUnits } from '../grid/rows';
import { type Line, unguarded } from '../records';
import { namesTheDate } from './headings';
import { LIMITS } from './limits';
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

function headerRowOf(grid: Grid, { header }: ReadOptions, isKnown: (header: string) => boolean): number {
  if (grid.isNamed) return 0;
  if (header) return Math.min(rowAt(grid, header), grid.rows - 1);
  const isHeader = (row: number): boolean => grid.width(row) > 1 && cellsOf(grid, row).map(String).some(isKnown);
  return range(0, Math.min(grid.rows, LIMITS.preamble)).find(isHeader) ?? 0;
}

/** Without rows of units above it, and without remarks or totals below. */
function bodyOf(grid: Grid, first: number, last: number): { start: number; end: number } {
  const start = first + rowsOfUnits(grid, first, last).length;
  const dateColumn = range(0, start < last ? grid.width(start) : 0).find((column) =>
    isDateText(grid.cell(start, column)),
  );
  const isDated = (row: number): boolean => dateColumn === undefined || /\d/.test(String(grid.cell(row, dateColumn)));
  return { start, end: 1 + (range(first, last).findLast((row) => holdsData(grid, row) && isDated(row)) ?? first - 1) };
}

/** The header is the first row with a cell that `isKnown`. */
export async function openSheet(
  path: string,
  options: ReadOptions,
  isKnown: (header: string) => boolean,
  note: (message: string) => void,
): Promise<Sheet> {
  const grid = await openGrid(await unpack(path, options.entry), options);
  if (grid.rows === 0) throw new InputError('ERR_BAD_FILE', `${grid.source} is empty`);
  const reading: Reading = { grid, options, note };
  grid.notes.forEach(note);
  const top = headerRowOf(grid, options, isKnown);
  const headers = cellsOf(grid, top).map(String);
  requireDistinct(headers.filter(Boolean), placeOf(grid, top), 'Rename one of the columns.');
  const { start, end } = bodyOf(grid, top + 1, endOf(reading));
  noteLeftOut(reading, range(0, top), 'above the table');
  noteLeftOut(reading, range(top + 1, start), 'under the header');
  noteLeftOut(reading, range(end, grid.rows), 'below the table');

  const rows = Int32Array.from(range(start, end));
  const stripAt = (column: number): Strip => stripOf(grid, rows, column, headers[column]);
  return {
    headers,
    rows: Array.from(rows, (row) => {
      requireWidth(grid, row, headers.length, 'the header');
      return {
        number: grid.numberOf(row),
        cells: headers.map((_, column) => unguarded(String(grid.cell(row, column)))),
      };
    }),
    holdsDates: (column) =>
      Array.from(rows, stripAt(column).cell).every((cell) => isDateText(cell) || isCompactDate(cell)),
    datesAt: (column) => datesOf(stripAt(column), reading),
    numbersAt(columns) {
      const values = readNumberColumns(columns.map(stripAt), reading, { isRequired: true });
      return new Map(columns.map((column, i) => [column, values[i]?.values]));
    },
  };
}
