// Opens a file of any format as a grid. The content says which format it is, never the name.
import { InputError } from '../../core/errors';
import type { Grid } from '../grid/grid';
import type { ReadOptions } from '../read/read-options';
import { csvGrid } from './csv';
import { isJson, jsonGrid } from './json';
import { isParquet, parquetGrid } from './parquet';
import { decode } from './text';
import type { Unpacked } from './unpack';
import { xlsxGrid } from './xlsx';
import { isXml, xmlGrid } from './xml';

/** Lines of `label index:value ...`, after any comments. */
export function isLibsvm(bytes: Buffer): boolean {
  const lines = bytes.toString('latin1', 0, 10_000).split('\n').slice(0, 20);
  const rows = lines.map((line) => line.split('#', 1)[0].trim()).filter(Boolean);
  const isRow = (row: string): boolean =>
    /^[+-]?\d*\.?\d{1,30}(e[+-]?\d+)?(\s+(\d+|qid):[\d.e+-]*)*(\s+\d+)?$/i.test(row);
  return rows.some((row) => row.includes(':')) && rows.every((row) => isRow(row) && !/^\d{8} \d\d:\d\d /.test(row));
}

/** Without the comment lines or the Markdown fence that a document was copied with. */
function unfenced(text: string): string {
  const start = /^(\s*(```|\/\/|#).*[\r\n]){0,9}/.exec(text.slice(0, 10_000))?.[0] ?? '';
  const end = start.includes('```') ? text.lastIndexOf('```') : -1;
  return text.slice(start.length, end >= start.length ? end : undefined);
}

function textGrid({ bytes, source, entry }: Unpacked, { encoding, separator }: ReadOptions): Grid {
  const { text, notes } = decode(bytes, source, encoding);
  if (/^@(frequency|equallength) [^]*^@data\s+\S*:/m.test(text.slice(0, 10_000)))
    throw new InputError(
      'ERR_BAD_FILE',
      `${source} is in the .tsf format of the Monash archive, which has a line for each series and is not read. ` +
        'Save it as CSV with a row for each series and date, under the headers unique_id, ds and y.',
    );
  const body = unfenced(text);
  let grid: Grid;
  if (separator === undefined && isJson(body)) grid = jsonGrid(body, source, entry);
  else if (separator === undefined && isXml(body)) grid = xmlGrid(body, source, entry);
  else grid = csvGrid(text, source, separator);
  return { ...grid, notes: [...notes, ...grid.notes] };
}

/** Of a workbook's sheets it opens the first that has one of `headers`, or else dates. */
export async function openGrid(file: Unpacked, options: ReadOptions, headers: string[] = []): Promise<Grid> {
  const { bytes, source, workbook } = file;
  if (isLibsvm(bytes))
    throw new InputError(
      'ERR_BAD_FILE',
      `${source} is in LIBSVM's format, which has no dates. Read it with readLibsvm or krillcast tune.`,
    );
  let grid: Grid;
  if (workbook) grid = await xlsxGrid(workbook, source, options.sheet, headers);
  else grid = isParquet(bytes) ? await parquetGrid(bytes, source) : textGrid(file, options);
  return { ...grid, notes: [...file.notes, ...grid.notes] };
}
