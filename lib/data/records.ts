// CSV files of named cells, as we write them and as other tools do.
import { InputError } from '../core/errors';
import { readWholeFile } from '../core/files';
import { count, requireDistinct } from '../core/wording';
import { type Line, splitCsv } from './csv';

/** A spreadsheet would run such text as a formula. Text that is already so guarded gets one more mark, so that reading undoes it. */
const FORMULA = /^'*[=+\-@\t\r]/;

export async function toCsv<Row extends object>(rows: Row[], columns: (keyof Row & string)[]): Promise<string> {
  const { stringify } = await import('csv-stringify/sync');
  return stringify(rows, {
    header: true,
    columns,
    cast: { string: (text) => (FORMULA.test(text) ? `'${text}` : text) },
  });
}

/** The headers, and the rows under them. */
export async function readRecords(path: string): Promise<{ headers: string[]; rows: Line[] }> {
  const lines = await splitCsv(await readWholeFile(path), path);
  if (lines.length === 0) throw new InputError('ERR_BAD_FILE', `${path} is empty`);
  const [header, ...rows] = lines;
  requireDistinct(header.cells, `${path} line ${header.number}`, 'Rename one of the columns.');
  const ragged = rows.find(({ cells }) => cells.length !== header.cells.length);
  if (ragged)
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `${path} line ${ragged.number} has ${count(ragged.cells.length, 'cell')}, but the header has ${header.cells.length}`,
    );
  const unguarded = (cell: string): string => (cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell);
  return { headers: header.cells, rows: rows.map(({ number, cells }) => ({ number, cells: cells.map(unguarded) })) };
}
