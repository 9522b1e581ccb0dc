import { readWholeFile } from '../core/files';
import { parse, text } from '../core/schema';
import { splitCsv } from './csv';
import type { Table } from './table';
import { tabulate } from './tabulate';
import { isZip, unzipCsv } from './zip';

/**
 * Reads a CSV file with a header and a date column, or a zip that holds one, such as the ECB's history of
 * reference rates. Rows may come in any order. Blank and `N/A` cells become NaN.
 * @example
 * const { dates, columns } = await readTable('eurofxref-hist.zip');
 * columns.USD[0]; // 1.1789, on dates[0] = '1999-01-04'
 * @throws `InputError` that names the file, line and column at fault.
 */
export async function readTable(path: string): Promise<Table> {
  const file = await readWholeFile(parse(text, path, 'path'));
  if (!isZip(file)) return tabulate(await splitCsv(file, path), path);
  const { name, bytes } = await unzipCsv(file, path);
  const source = `${path} (${name})`;
  return tabulate(await splitCsv(bytes, source), source);
}
