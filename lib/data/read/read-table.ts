import { parse } from '../../core/schema';
import { count } from '../../core/wording';
import { targetCandidates } from '../default-target';
import { openGrid } from '../formats/open';
import { unpack } from '../formats/unpack';
import { datedRows, type RowHints } from '../grid/dated-rows';
import { columnNamed, type Grid } from '../grid/grid';
import { columnName, tabulate } from '../grid/tabulate';
import { closeNote, priceColumnsOf, twoLevelsNote } from '../instrument';
import { firstWarnings, oddities } from '../oddities';
import type { Table } from '../table';
import { applyCodes, rowOfCodes } from './codes';
import { type ReadOptions, readSchema, setting } from './read-options';

const MOST_WARNINGS = 30;

function fillFromPast({ columns, notes }: Table): void {
  let filled = 0;
  for (const values of Object.values(columns)) {
    for (let row = 1; row < values.length; row++) {
      if (!Number.isNaN(values[row]) || Number.isNaN(values[row - 1])) continue;
      values[row] = values[row - 1];
      filled++;
    }
  }
  if (filled > 0) notes.push(`Filled ${count(filled, 'missing value')} with the last one before.`);
}

function warningsOf({ table, defaultColumn }: ReadTable, times: Float64Array): string[] {
  const found = priceColumnsOf(table, defaultColumn).flatMap((name) => {
    const values = table.columns[name];
    if (!values.includes(NaN)) return oddities({ name, dates: table.dates, levels: values }, times);
    const isKnown = (_: unknown, row: number): boolean => !Number.isNaN(values[row]);
    return oddities(
      { name, dates: table.dates.filter(isKnown), levels: values.filter(isKnown) },
      times.filter(isKnown),
    );
  });
  return firstWarnings(found, MOST_WARNINGS, 'more warning');
}

export interface ReadTable {
  table: Table;
  /** The columns that may be the target. In long form they are those of the first series. */
  candidates: string[];
  /** The first of them, or else the first of all. */
  defaultColumn: string;
}

/** A study needs no review of the whole table: it says which prices it uses, and warns of those alone. */
export function readGrid(
  grid: Grid,
  options: ReadOptions,
  { isReviewed = true, planned }: Pick<RowHints, 'planned'> & { isReviewed?: boolean } = {},
): ReadTable {
  const rows = datedRows(grid, options, { planned });
  const table = tabulate(rows);
  const headers = Object.keys(table.columns);
  if (options.ticker !== undefined) table.ticker = options.ticker;
  if (options.column !== undefined) table.defaultColumn = headers[columnNamed(headers, options.column, grid.source)];
  const fields = Object.fromEntries(rows.numbers.map(({ header, values }) => [header, values]));
  const candidates =
    table.defaultColumn === undefined
      ? targetCandidates(fields).map((header) => columnName(rows, header, 0))
      : [table.defaultColumn];
  const read = { table, candidates, defaultColumn: candidates.at(0) ?? headers[0] };
  const levels = isReviewed && twoLevelsNote(table);
  if (levels) table.notes.push(levels);
  const choice = isReviewed && table.defaultColumn === undefined && closeNote(table, read.defaultColumn);
  if (choice) table.notes.push(`${choice} For another, set ${setting('column')}.`);
  // Before filling, which would hide a gap.
  const warnings = isReviewed ? warningsOf(read, rows.times) : [];
  if (options.fill) fillFromPast(table);
  if (options.codes) applyCodes(table, rows);
  else if (isReviewed && rowOfCodes(rows) !== undefined)
    table.notes.push(`To transform each column by the file's row of codes, set ${setting('codes')} to fred-md.`);
  table.notes.push(...warnings);
  return read;
}

/**
 * Reads dated columns of numbers from a path or a buffer: separated text, xlsx, Parquet, JSON or XML, also inside zip
 * or gzip. The layout is worked out from the content. `notes` lists each guess, each dropped row, and warnings of
 * jumps and gaps, and `readOptions` overrides any guess. A missing value is NaN.
 * @example
 * const { dates, columns, notes } = await readTable('eurofxref-hist.zip');
 * columns.USD[0]; // 1.1789, on dates[0] = '1999-01-04'
 * await readTable('kurse.csv', { dateFormat: 'dmy', decimal: ',' });
 * @throws `InputError` that names the file, line and column at fault, or the option that settles a doubt.
 */
export async function readTable(
  input: string | Uint8Array | ArrayBuffer,
  readOptions: ReadOptions = {},
): Promise<Table> {
  const options = parse(readSchema, readOptions, 'options');
  return readGrid(await openGrid(await unpack(input, options.entry), options), options).table;
}
