// What every reader of a grid asks of its rows: which are data, and what to say of the others.
import { InputError } from '../../core/errors';
import { count, invalid, show } from '../../core/wording';
import { setting } from '../read/read-options';
import { isDateText } from './dates/date-text';
import { type Cell, cellsOf, filledWidth, type Grid, placeOf, range, type Reading, rowName } from './grid';
import { isBroken, isMissing, isNumeral } from './numerals';

const SAMPLE_ROWS = 50;

export function startsComment(cell: Cell): boolean {
  return typeof cell === 'string' && (cell.startsWith('#') || cell.startsWith('//')) && !isBroken(cell);
}

/** The first row whose number is at least `number`. */
export function rowAt(grid: Grid, number: number): number {
  let row = 0;
  while (row < grid.rows && grid.numberOf(row) < number) row++;
  return row;
}

export function noteLeftOut({ grid, note }: Reading, rows: number[], where: string): void {
  if (rows.length === 0) return;
  const [first, last] = [rows[0], rows[rows.length - 1]];
  const start = show(
    cellsOf(grid, first)
      .slice(0, 9)
      .filter((cell) => cell !== '')
      .join(' ')
      .slice(0, 50),
  );
  if (rows.length === 1) note(`Left out ${rowName(grid, first)} ${where}: ${start}.`);
  else
    note(
      `Left out ${count(rows.length, grid.unit)} ${where}, from ${rowName(grid, first)} (${start}) to ${grid.numberOf(last)}.`,
    );
}

export function givenHeaderRow({ grid, options: { header } }: Reading): number | undefined {
  if (grid.isNamed) return 0;
  if (!header) return undefined;
  const row = rowAt(grid, header);
  if (row < grid.rows && grid.numberOf(row) === header) return row;
  throw invalid(setting('header'), `a ${grid.unit} of ${grid.source} that is not empty`, header);
}

/** Just after the last row that `lastLine` allows. */
export function endOf({ grid, options: { lastLine } }: Reading): number {
  return lastLine === undefined ? grid.rows : rowAt(grid, lastLine + 1);
}

/** NumPy writes its header as a comment, but `#rooms` is a name. */
export function textsOf(grid: Grid, row: number): string[] {
  return cellsOf(grid, row).map((cell, column) =>
    column === 0 ? String(cell).replace(/^#\s+(?=\p{L})/u, '') : String(cell),
  );
}

export function noRows({ source }: Grid): InputError {
  return new InputError('ERR_TOO_FEW_ROWS', `${source} has a header but no rows`);
}

export type ColumnKind = 'number' | 'date' | 'text' | 'empty';

/** What most cells of each column hold, in the first of these rows. */
export function kindsOf(grid: Grid, first: number, end: number): ColumnKind[] {
  const sample = range(first, Math.min(end, first + SAMPLE_ROWS));
  return range(0, grid.width(first)).map((column) => {
    const cells = sample.map((row) => grid.cell(row, column)).filter((cell) => !isMissing(cell));
    const holds = (test: (cell: Cell) => boolean): boolean => cells.filter(test).length >= cells.length / 2;
    if (cells.length === 0) return 'empty';
    return holds(isNumeral) ? 'number' : holds(isDateText) ? 'date' : 'text';
  });
}

export function requireWidth(grid: Grid, row: number, width: number, model: string): void {
  if (grid.width(row) === width) return;
  const cells = Math.max(Math.min(grid.width(row), width), filledWidth(grid, row));
  if (cells === width) return;
  let hint = '';
  if (cells > width && grid.separator === ',') hint = '. A number with a comma in it needs quotes.';
  else if (cells === 1) hint = `. If the table ends above it, set ${setting('lastLine')}.`;
  throw new InputError(
    'ERR_LENGTH_MISMATCH',
    `${placeOf(grid, row)} has ${count(cells, 'cell')}, but ${model} has ${width}${hint}`,
  );
}

/** Whether two neighbours could be one number that its comma has cut, like `1,234.5` or `99,5`. */
function hasCutNumber(cells: Cell[]): boolean {
  return cells.some((cell, i) => /^\D?[\d.]*\d$/.test(String(cell)) && /^\d+$|^\d{3}\.\d+$/.test(String(cells[i + 1])));
}

/** A cell to the right of the `width` named columns, for which a spreadsheet padded the header as well. */
export function hasStrayCell(grid: Grid, row: number, header: number, width: number): boolean {
  if (grid.width(header) <= width || grid.width(row) !== grid.width(header) || filledWidth(grid, row) <= width)
    return false;
  return grid.separator !== ',' || grid.cell(row, width) === '' || !hasCutNumber(cellsOf(grid, row));
}
