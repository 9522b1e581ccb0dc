// What the readers refuse, so that no file can use up the memory. docs/data.md states each limit.
import { InputError } from '../../core/errors';
import { MAX_FILE_BYTES } from '../../core/files';

export const LIMITS = {
  bytes: MAX_FILE_BYTES,
  rows: 10_000_000,
  columns: 20_000,
  cells: 2 ** 26,
  /** JSON values, or the cells of a workbook or a Parquet file: each takes far more room than a cell of CSV. */
  values: 20_000_000,
  /** JSON objects and arrays, or XML elements. */
  nodes: 3_000_000,
  nesting: 64,
  archives: 3,
  archiveEntries: 10_000,
  /** Rows above a table. */
  preamble: 1000,
};

export function tooLarge(source: string, limit: number, what: string): InputError {
  return new InputError('ERR_TOO_LARGE', `${source} has more than ${limit} ${what}, which is the limit`);
}

export function requireSize(source: string, rows: number, columns: number, cells = LIMITS.cells): void {
  if (columns > LIMITS.columns) throw tooLarge(source, LIMITS.columns, 'columns');
  if (rows > LIMITS.rows) throw tooLarge(source, LIMITS.rows, 'rows');
  if (rows * columns > cells) throw tooLarge(source, cells, 'cells');
}
