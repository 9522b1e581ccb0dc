// A table whose rows need no dates, with columns of numbers and of text.
import { pickColumns } from '../../core/arrays';
import { listed } from '../../core/wording';
import { isLibsvm, openGrid } from '../formats/open';
import { gridOfRecords } from '../formats/records';
import { type Unpacked, unpack } from '../formats/unpack';
import {
  type Cell,
  cellsOf,
  type Grid,
  looseName,
  range,
  type Reading,
  rowName,
  type Strip,
  stripOf,
} from '../grid/grid';
import { findLayout, type Layout } from '../grid/layout';
import { type NumberStyle, numeralReader, readNumberColumns } from '../grid/number-columns';
import { isMissing, readQuantity } from '../grid/numerals';
import { isFlag, withFlagsAsNumbers } from '../grid/spellings';
import { parseLibsvm } from './libsvm';
import { requireSize } from './limits';
import { type DateStyle, type PlainDates, readPlainDates } from './plain-dates';
import { type ReadOptions, setting } from './read-options';

/** Rows and columns count from 0. */
export interface PlainTable {
  source: string;
  rows: number;
  /** Empty text for a column that the header passes over. */
  headers: string[];
  /** False if the columns are named by their places. */
  hasHeaders: boolean;
  /** LIBSVM's format: the first column is the label, and a feature that no row mentions is 0. */
  isSparse: boolean;
  notes: Set<string>;
  /** By column. `numbersAt` records here how a column is written, and goes by what it finds here where it is in doubt. */
  styles: Map<number, NumberStyle>;
  /** Its rows in runs that are small enough to be read whole. They share its notes and styles. */
  parts(): PlainTable[];
  /** Such as "line 12". */
  nameOfRow(row: number): string;
  /** For each row of the file that is empty or no data, and has data below it, the table's next row. */
  skippedRows(): number[];
  /** False for a column of numbers, also if a few of them are garbled. */
  holdsText(column: number): boolean;
  /** NaN marks a missing value. A cell of text is refused, unless the whole column says yes or no. */
  numbersAt(columns: number[]): Float64Array[];
  /** `earlier` is how another file had them. */
  datesAt(column: number, earlier?: DateStyle): PlainDates;
  /** Empty text marks a missing value. */
  textsAt(column: number): string[];
  /** As the file has it. */
  cellAt(row: number, column: number): string;
}

/** Up to this share of text among numbers is taken for slips. */
const GARBLED_SHARE = 0.05;
/** With more different numbers than this a column is a measurement, and a few words in it stand for missing values. */
const MOST_CODES = 20;
/** With more, the letters after the numbers are no units, but parts of codes such as `12C`. */
const MOST_UNITS = 3;
const PART_CELLS = 2 ** 18;

/** `cells` are those that are not missing. */
function holdsText(cells: Cell[], strip: Strip, { note }: Reading): boolean {
  const [read, distinct] = [numeralReader(strip), [...new Set(cells)]];
  const words = new Set(distinct.filter((cell) => !read(cell)));
  const units = new Set(distinct.flatMap((cell) => (read(cell)?.isQuantity ? [read(cell)?.unit ?? ''] : [])));
  const isMeasured = distinct.length > MOST_CODES;
  if (units.size > 1 && !(isMeasured && units.size <= MOST_UNITS)) {
    note(`Column ${strip.header} mixes the units ${listed([...units], 5)}, so it is taken for text.`);
    return true;
  }
  const wordUnits = new Set([...words].map((word) => readQuantity(word)?.unit));
  // A measurement with its unit on some rows only is refused, which names the cell.
  if (words.size === 0 || (isMeasured && wordUnits.size === 1 && !wordUnits.has(undefined))) return false;
  const texts = cells.filter((cell) => words.has(cell)).length;
  // A class such as `1 year` may stand beside `10+ years`, and a 1 beside a yes.
  if (2 * texts >= cells.length || (units.size > 0 && !isMeasured) || distinct.every(isFlag)) return true;
  return texts > Math.max(2, GARBLED_SHARE * cells.length) && (words.size > 3 || !isMeasured);
}

function sparseTable(file: Unpacked): PlainTable {
  const { x, y, firstIndex } = parseLibsvm(file);
  requireSize(file.source, x.rows, x.columns);
  const numbersAt = (columns: number[]): Float64Array[] =>
    columns.map((column) => (column === 0 ? y : pickColumns(x, [column - 1]).data));
  return {
    source: file.source,
    rows: x.rows,
    // By index, so that a file in which some feature is always 0 still lines up.
    headers: ['y', ...range(firstIndex, firstIndex + x.columns).map((index) => `x${index}`)],
    hasHeaders: true,
    isSparse: true,
    notes: new Set(file.notes),
    styles: new Map(),
    parts() {
      return [this];
    },
    nameOfRow: (row) => `row ${row + 1}`,
    skippedRows: () => [],
    holdsText: () => false,
    numbersAt,
    datesAt: () => ({ days: new Float64Array(x.rows).fill(NaN), style: {} }),
    textsAt: (column) => Array.from(numbersAt([column])[0], String),
    cellAt: (row, column) => String(column === 0 ? y[row] : x.data[row * x.columns + column - 1]),
  };
}

function skippedRows({ emptyRows = [] }: Grid, rows: Int32Array): number[] {
  const skipped: number[] = [];
  let next = emptyRows.findIndex((below) => below >= rows[0]);
  rows.forEach((row, i) => {
    for (let own = i > 0 ? rows[i - 1] + 1 : row; own < row; own++) skipped.push(i);
    for (; next >= 0 && emptyRows[next] <= row; next++) skipped.push(i);
  });
  return skipped;
}

function tableOf(
  grid: Grid,
  options: ReadOptions,
  layoutOf: (reading: Reading) => Omit<Layout, 'dateColumn'>,
): PlainTable {
  const notes = new Set(grid.notes);
  const reading: Reading = { grid, options, note: (message) => notes.add(message) };
  const { hasHeaders, rows, headers: written } = layoutOf(reading);
  const width = 1 + written.findLastIndex((_, column) => rows.some((row) => grid.cell(row, column) !== ''));
  const headers = hasHeaders ? written : range(1, width + 1).map((column) => `column${column}`);
  if (!hasHeaders)
    notes.add(
      `There is no header, so the columns are named ${listed(headers, 3)}. For other names, set ${setting('names')}.`,
    );
  return rowsAsTable(reading, rows, { headers, hasHeaders, notes, styles: new Map() });
}

function rowsAsTable(
  reading: Reading,
  rows: Int32Array,
  shared: Pick<PlainTable, 'headers' | 'hasHeaders' | 'notes' | 'styles'>,
): PlainTable {
  const [{ grid, options }, { headers, styles }] = [reading, shared];
  const spellings = new Set<Cell>(options.missing?.map((spelling) => String(spelling).trim()));
  const stripAt = (column: number): Strip => stripOf(grid, rows, column, headers[column]);
  function textsAt(column: number): string[] {
    // Equal cells share one string, so a column of categories takes little room.
    const texts = new Map([...spellings].map((spelling) => [String(spelling), '']));
    return Array.from(rows, (row) => {
      const text = String(grid.cell(row, column));
      if (!texts.has(text)) texts.set(text, text);
      return texts.get(text) ?? text;
    });
  }
  return {
    ...{ ...shared, source: grid.source, rows: rows.length, isSparse: false, textsAt },
    parts() {
      const size = Math.ceil(PART_CELLS / (headers.length + 1));
      return range(0, Math.ceil(rows.length / size)).map((i) =>
        rowsAsTable(reading, rows.subarray(i * size, (i + 1) * size), shared),
      );
    },
    nameOfRow: (row) => rowName(grid, rows[row]),
    skippedRows: () => skippedRows(grid, rows),
    cellAt: (row, column) => String(grid.cell(rows[row], column)),
    datesAt: (column, earlier) => readPlainDates(textsAt(column), stripAt(column), reading, earlier),
    holdsText: (column) =>
      holdsText(
        textsAt(column).filter((cell) => !isMissing(cell)),
        stripAt(column),
        reading,
      ),
    numbersAt(columns) {
      const earlier = columns.map((column) => styles.get(column));
      const strips = columns.map(stripAt).map(withFlagsAsNumbers);
      return readNumberColumns(strips, reading, { isRequired: true, earlier }).flatMap((read, i) => {
        if (read) styles.set(columns[i], read.style);
        return read ? [read.values] : [];
      });
    },
  };
}

/** From a path, or from records with a key for each column. `names` are of columns that it should have, and help to find its header. */
export async function readPlainTable(
  input: string | readonly unknown[],
  options: ReadOptions,
  names: string[],
): Promise<PlainTable> {
  if (typeof input !== 'string') return plainTableOf(input, options);
  const file = await unpack(input, options.entry);
  if (isLibsvm(file.bytes)) return sparseTable(file);
  const known = new Set(names.map(looseName));
  return tableOf(await openGrid(file, options, names), options, (reading) =>
    findLayout(reading, (header) => known.has(looseName(header))),
  );
}

/** Every record is a row. */
export function plainTableOf(records: readonly unknown[], options: ReadOptions = {}, place = 'data'): PlainTable {
  return tableOf(gridOfRecords(records, place), options, ({ grid }) => ({
    headers: cellsOf(grid, 0).map(String),
    hasHeaders: true,
    rows: Int32Array.from(range(1, grid.rows)),
  }));
}
