// Where in a grid the table is: its header and its rows. Every command finds its table here, with dates or without.
import { InputError } from '../../core/errors';
import { invalid, requireDistinct } from '../../core/wording';
import { setting } from '../read/read-options';
import { type Anchor, anchorByDates, anchorByNames, countsColumns } from './anchor';
import { notADate } from './dates/date-column';
import { isDateText, readClock } from './dates/date-text';
import { cellsOf, filledWidth, type Grid, placeOf, range, type Reading, rowName } from './grid';
import { type Body, chooseHeaderRow, type Header, readHeader } from './header';
import { isBroken, isMissing, isNumeral } from './numerals';
import {
  type ColumnKind,
  endOf,
  givenHeaderRow,
  hasStrayCell,
  kindsOf,
  noRows,
  noteLeftOut,
  requireWidth,
  rowAt,
  startsComment,
  textsOf,
} from './rows';
import { totalsAmong } from './totals';

export interface Layout {
  /** Empty text for a column without a header. */
  headers: string[];
  hasHeaders: boolean;
  rows: Int32Array;
  /** -1 in a table that needs no dates. */
  dateColumn: number;
  /** As a row of the header names it. */
  ticker?: string;
}

const SAMPLE_ROWS = 50;

/** Without dates to go by: a row of units, a source or the like, which has words where the data has numbers or dates. */
function isRemark(grid: Grid, row: number, kinds: ColumnKind[]): boolean {
  const cells = cellsOf(grid, row);
  if (kinds[0] === 'date' && !isMissing(cells[0]) && !/\d/.test(String(cells[0]))) return true;
  if (cells.some((cell) => isNumeral(cell) || isDateText(cell))) return false;
  const isLone = filledWidth(grid, row) === 1 && kinds.length > (cells.length === 1 ? 1 : 2);
  return isLone || cells.some((cell, column) => kinds[column] === 'number' && !isMissing(cell));
}

/** A row that has numbers and nearly a date is data gone wrong, and no title or footer. */
function isGarbled(grid: Grid, row: number, dateColumn: number): boolean {
  const text = String(grid.cell(row, dateColumn));
  const digits = text.replace(/\D/g, '').length;
  const isNearlyDate =
    isBroken(text) || (digits >= 4 && digits >= text.length / 2 && !readClock(text) && !startsComment(text));
  return isNearlyDate && cellsOf(grid, row).some((cell, column) => column !== dateColumn && isNumeral(cell));
}

/** The rows of data, without comments, totals and the headers that joined files repeat. */
function dataRows(
  reading: Reading,
  from: number,
  to: number,
  { isDated }: Anchor,
  kinds: ColumnKind[],
  header?: Header,
): Int32Array {
  const { grid } = reading;
  const textOf = (row: number): string => cellsOf(grid, row).join('\n');
  const heads = header && !countsColumns(textsOf(grid, header.row)) ? header.rows : [];
  const [headTexts, corners] = [new Set(heads.map(textOf)), heads.map((row) => grid.cell(row, 0))];
  // A category may start like a comment, so without dates only a line that does not fit the table is one.
  const mayBeComment = (row: number): boolean =>
    isDated !== undefined || grid.width(row) < kinds.length || (filledWidth(grid, row) === 1 && kinds.length > 1);
  const [comments, repeats]: number[][] = [[], []];
  const all = new Int32Array(Math.max(0, to - from));
  let length = 0;
  for (let row = from; row < to; row++) {
    const start = grid.isNamed ? undefined : grid.cell(row, 0);
    if (start !== undefined && startsComment(start) && mayBeComment(row)) comments.push(row);
    else if (start !== undefined && corners.includes(start) && headTexts.has(textOf(row))) repeats.push(row);
    else all[length++] = row;
  }
  const rows = all.subarray(0, length);
  const totals = new Set(totalsAmong(grid, rows, kinds, isDated));
  noteLeftOut(reading, comments, 'as comment');
  noteLeftOut(reading, repeats, 'as a repeat of the header');
  noteLeftOut(reading, [...totals], 'as a total');
  return totals.size > 0 ? rows.filter((row) => !totals.has(row)) : rows;
}

function headersOf(
  { grid, options: { names } }: Reading,
  rows: Int32Array,
  dateColumn: number,
  header?: Header,
): string[] {
  const written = header?.names ?? [];
  // A last column of dates may lack a header, and without any header the first rows say how many columns there are.
  const width = header
    ? Math.max(written.length, dateColumn + 1)
    : Math.max(...Array.from(rows.subarray(0, SAMPLE_ROWS), (row) => filledWidth(grid, row)), grid.width(rows[0]));
  if (names && names.length !== width && names.length !== filledWidth(grid, rows[0]))
    throw invalid(setting('names'), `${width} names, one for each column of ${grid.source}`, names);
  const headers = names ? [...names] : range(0, width).map((column) => written.at(column) ?? '');
  const place = names || !header ? setting('names') : placeOf(grid, header.row);
  requireDistinct(headers.filter(Boolean), place, `Rename one of the columns, or set ${setting('names')}.`);
  const model = header ? 'the header' : rowName(grid, rows[0]);
  const expected = header || names ? headers.length : grid.width(rows[0]);
  let widest = headers.length;
  for (const row of rows) {
    if (header && hasStrayCell(grid, row, header.row, expected)) widest = grid.width(row);
    else requireWidth(grid, row, expected, model);
  }
  return range(0, widest).map((column) => headers.at(column) ?? '');
}

/** With `isKnown`, which tells the headers that the caller looks for, the table needs no dates. */
export function findLayout(reading: Reading, isKnown?: (header: string) => boolean): Layout {
  const { grid, options } = reading;
  if (grid.rows === 0) throw new InputError('ERR_BAD_FILE', `${grid.source} is empty`);
  const [given, to] = [givenHeaderRow(reading), endOf(reading)];
  if (to <= (given === undefined ? 0 : given + 1)) throw noRows(grid);
  const anchor = isKnown ? anchorByNames(reading, given, to, isKnown) : anchorByDates(reading, given, to);
  const { dateColumn, isDated } = anchor;
  let { first } = anchor;
  if (first >= to) throw noRows(grid);

  const kinds = kindsOf(grid, first, to);
  const isOutside = (row: number): boolean => !grid.isNamed && (isDated ? !isDated(row) : isRemark(grid, row, kinds));
  let end = to;
  while (end > first + 1 && isOutside(end - 1)) end--;
  const sample = range(first, Math.min(end, first + SAMPLE_ROWS));
  const numberColumns = range(0, grid.width(first)).filter(
    (column) => column !== dateColumn && sample.some((row) => isNumeral(grid.cell(row, column))),
  );
  const headerRow =
    anchor.header ??
    (options.header === 0 ? undefined : chooseHeaderRow(grid, range(0, first), { first, dateColumn, numberColumns }));
  // A row of data need not have a number.
  if (!isDated && headerRow !== undefined) first = range(headerRow + 1, first).find((row) => !isOutside(row)) ?? first;
  const body: Body = { first, dateColumn, numberColumns };
  const header = headerRow === undefined ? undefined : readHeader(grid, headerRow, body);

  const start = Math.max(first, rowAt(grid, options.firstLine ?? 0));
  const above = range(0, first).filter((row) => !header?.rows.includes(row));
  const [titles, remarks] = [
    above.filter((row) => row < (headerRow ?? first)),
    above.filter((row) => row > (headerRow ?? first)),
  ];
  const footers = range(end, to);
  const suspects = [...(options.firstLine ? [] : [headerRow ?? first - 1, ...remarks]), ...footers];
  const garbled = suspects.find((row) => row > (given ?? -1) && isGarbled(grid, row, dateColumn));
  if (garbled !== undefined) {
    const name = (garbled !== headerRow && header?.names[dateColumn]) || String(dateColumn + 1);
    throw notADate(reading, { header: name, cell: (row) => grid.cell(row, dateColumn) }, garbled);
  }

  noteLeftOut(reading, titles, 'above the table');
  noteLeftOut(reading, remarks, 'under the header');
  noteLeftOut(reading, range(first, Math.min(start, end)), 'before firstLine');
  const rows = dataRows(reading, start, end, anchor, kinds, header);
  noteLeftOut(reading, [...footers, ...range(to, grid.rows)], 'below the table');
  if (rows.length === 0) throw noRows(grid);
  const headers = headersOf(reading, rows, dateColumn, header);
  return { headers, hasHeaders: Boolean(header ?? options.names), rows, dateColumn, ticker: header?.ticker };
}
