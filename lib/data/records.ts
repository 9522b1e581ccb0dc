// The CSV files of a results folder.
import { stringify } from 'csv-stringify/sync';
import { InputError } from '../core/errors';
import { readWholeFile } from '../core/files';
import { requireDistinct } from '../core/wording';
import { csvGrid } from './formats/csv';
import { decode } from './formats/text';
import { cellsOf, placeOf, range } from './grid/grid';
import { isNumeral } from './grid/numerals';
import { requireWidth } from './grid/rows';

/** A spreadsheet would run such text as a formula. Text that is already so guarded gets one more mark, so that reading undoes it. */
const FORMULA = /^'*[=+\-@\t\r]/;

/** A row is an object with the columns as keys, or a list in their order. */
export function toCsv<Row extends object>(
  rows: Row[],
  columns: (Row extends unknown[] ? string : keyof Row & string)[],
  { header = true } = {},
): string {
  const guarded = (text: string): string => (FORMULA.test(text) && !isNumeral(text) ? `'${text}` : text);
  // A row of one empty cell would be a blank line, which most programs skip.
  return stringify(rows, {
    header,
    columns,
    cast: { string: guarded },
    quoted_empty: columns.length === 1 || undefined,
  });
}

/** One row of a file, as text. */
export interface Line {
  number: number;
  cells: string[];
}

export function unguarded(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

/** The headers of a file that `toCsv` wrote, and the rows under them. */
export async function readRecords(path: string): Promise<{ headers: string[]; rows: Line[] }> {
  const grid = csvGrid(decode(await readWholeFile(path), path).text, path, ',');
  if (grid.rows === 0) throw new InputError('ERR_BAD_FILE', `${path} is empty`);
  const headers = cellsOf(grid, 0).map(String);
  requireDistinct(headers, placeOf(grid, 0), 'Rename one of the columns.');
  const rows = range(1, grid.rows).map((row) => {
    requireWidth(grid, row, headers.length, 'the header');
    return { number: grid.numberOf(row), cells: headers.map((_, column) => unguarded(String(grid.cell(row, column)))) };
  });
  return { headers, rows };
}
