// From lines of text to a Table.
import { InputError } from '../core/errors';
import { count, invalid, requireDistinct, show } from '../core/wording';
import type { Line } from './csv';
import { byDate, dateReaderFor, parseDate } from './dates';
import type { Table } from './table';

const MISSING = /^(|\.|n\/a|na|#n\/a|nd)$/i;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const TICKER_HEADER = /^(ticker|symbol)$/i;
const DATE_HEADER = /^(observation_)?date$/i;

interface Row extends Line {
  date: string;
}

export const isMissing = (cell: string): boolean => MISSING.test(cell);

/** Meant as a number, whether or not it reads as one. */
export const isDigitLed = (cell: string): boolean => /^\W*\d/.test(cell);

export function toDecimal(cell: string): number | undefined {
  return DECIMAL.test(cell) && Number.isFinite(Number(cell)) ? Number(cell) : undefined;
}

/** The headers, without the empty ones that trailing commas leave. */
function readHeaders({ number, cells }: Line, source: string): string[] {
  const headers = cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
  const place = `${source} line ${number}`;
  if (headers.length < 2 || parseDate(headers[0])) {
    throw invalid(place, 'comma-separated headers: a date column and at least one more', cells.join(','));
  }
  requireDistinct(headers, place, 'Rename one of the columns.');
  return headers;
}

function readRow(
  line: Line,
  headers: string[],
  dateColumn: number,
  readDate: (text: string) => string | undefined,
  source: string,
): Row {
  const { number, cells } = line;
  if (cells.length < headers.length || cells.slice(headers.length).some((cell) => cell !== '')) {
    const filled = Math.max(Math.min(cells.length, headers.length), cells.findLastIndex((cell) => cell !== '') + 1);
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `${source} line ${number} has ${count(filled, 'cell')}, but the header has ${headers.length}`,
    );
  }
  const date = readDate(cells[dateColumn]);
  if (!date)
    throw invalid(
      `${source} line ${number}, column ${headers[dateColumn] || dateColumn + 1}`,
      'a date as YYYY-MM-DD',
      cells[dateColumn],
    );
  return { ...line, date };
}

/** Sorts by date and drops exact repeats. */
function orderRows(rows: Row[], headers: string[], source: string, notes: string[]): Row[] {
  const ordered: Row[] = [];
  for (const row of rows.toSorted(byDate)) {
    const last = ordered.at(-1);
    if (last?.date !== row.date) {
      ordered.push(row);
      continue;
    }
    const column = headers.findIndex((_, i) => row.cells[i] !== last.cells[i]);
    if (column < 0) continue;
    throw new InputError(
      'ERR_DUPLICATE_DATE',
      `${source} lines ${last.number} and ${row.number}: ${row.date} appears twice, with ${headers[column]} ` +
        `${show(last.cells[column])} and ${show(row.cells[column])}. Remove one of them.`,
    );
  }
  if (ordered.length < rows.length) notes.push(`Left out ${count(rows.length - ordered.length, 'repeated row')}.`);
  return ordered;
}

function readColumn(rows: Row[], column: number, header: string, source: string): Float64Array {
  return Float64Array.from(rows, ({ number, cells }) => {
    const cell = cells[column];
    const value = isMissing(cell) ? NaN : toDecimal(cell);
    if (value !== undefined) return value;
    throw invalid(
      `${source} line ${number}, column ${header}`,
      'a finite number, or blank or N/A for a missing one',
      cell,
    );
  });
}

/** Text with no digit-led cell is a label, such as a ticker, rather than numbers gone wrong. */
function holdsText(rows: Row[], column: number): boolean {
  const filled = rows.map(({ cells }) => cells[column]).filter((cell) => !MISSING.test(cell));
  return filled.length > 0 && !filled.some(isDigitLed);
}

/** Rows of two instruments would pass for one series of prices. */
function readTicker(rows: Row[], column: number, source: string): string | undefined {
  const named = rows.filter(({ cells }) => cells[column] !== '');
  const ticker = named.at(0)?.cells[column];
  const other = named.find(({ cells }) => cells[column] !== ticker);
  if (other)
    throw invalid(
      `The ticker on ${source} line ${other.number}`,
      `${show(ticker)}, as a file holds one instrument`,
      other.cells[column],
    );
  return ticker;
}

export function tabulate(lines: Line[], source: string): Table {
  if (lines.length === 0) throw new InputError('ERR_BAD_FILE', `${source} is empty`);
  const headers = readHeaders(lines[0], source);
  if (lines.length === 1) throw new InputError('ERR_TOO_FEW_ROWS', `${source} has a header but no rows`);
  const dateColumn = Math.max(
    0,
    headers.findIndex((header) => DATE_HEADER.test(header)),
  );
  const notes: string[] = [];
  const hasCodes = lines[1].cells[0] === 'Transform:';
  if (hasCodes) notes.push("Left out FRED-MD's row of transform codes.");
  const body = lines.slice(hasCodes ? 2 : 1);
  const readDate = dateReaderFor(body.map(({ cells }) => cells[dateColumn] ?? ''));
  const rows = orderRows(
    body.map((line) => readRow(line, headers, dateColumn, readDate, source)),
    headers,
    source,
    notes,
  );

  const tickerColumn = headers.findIndex((header) => TICKER_HEADER.test(header));
  const ticker = tickerColumn < 0 ? undefined : readTicker(rows, tickerColumn, source);
  const columns: [string, Float64Array][] = [];
  for (const [column, header] of headers.entries()) {
    if (column === dateColumn || column === tickerColumn) continue;
    if (header === '') notes.push(`Left out column ${column + 1}, which has no header.`);
    else if (holdsText(rows, column)) notes.push(`Left out column ${header}, which holds text.`);
    else columns.push([header, readColumn(rows, column, header, source)]);
  }
  if (columns.length === 0) throw new InputError('ERR_BAD_FILE', `${source} has no column of numbers`);
  return {
    dates: rows.map(({ date }) => date),
    columns: Object.fromEntries(columns),
    ...(ticker && { ticker }),
    notes,
  };
}
