// Builds tables from columns that know their meaning, and folds a model's seeds into one row.
import { groupBy } from '../../core/arrays';
import { formatPValue } from '../../evaluation/verdict/wording';
import type { TestResult } from '../../stats/test-result';
import { average, type Figure, type FigureFormat, middle, short } from '../figures';
import type { TableCell, NumberCell, RowView, TableView } from '../view';

export interface TableColumn<Row> {
  title: string;
  meaning: string;
  /** The cell of one row, or that which sums up several. */
  cellOf(rows: Row[]): TableCell;
}

/** A column that does not apply is `false`. */
export type TableColumns<Row> = (TableColumn<Row> | false)[];

export function cell(value: Figure, format: FigureFormat, hint?: string): NumberCell {
  return typeof value === 'number' ? { text: format(value), value: short(value) } : { text: '-', value: null, hint };
}

/** Several rows give their mean. `why` explains a missing figure. */
export function figures<Row>(
  title: string,
  meaning: string,
  format: FigureFormat,
  read: (row: Row) => Figure,
  why?: (row: Row) => string | undefined,
): TableColumn<Row> {
  return { title, meaning, cellOf: (rows) => cell(average(rows.map(read)), format, why?.(rows[0])) };
}

/** Several rows give their median, since a mean of p-values is none. */
export function pValues<Row>(
  title: string,
  meaning: string,
  read: (row: Row) => Partial<Pick<TestResult, 'pValue' | 'reason'>> | null | undefined,
): TableColumn<Row> {
  const cellOf = (rows: Row[]): TableCell =>
    cell(middle(rows.map((row) => read(row)?.pValue)), formatPValue, read(rows[0])?.reason);
  return { title, meaning, cellOf };
}

export function shares<Row>(
  title: string,
  meaning: string,
  format: FigureFormat,
  read: (row: Row) => number,
): TableColumn<Row> {
  return { title, meaning, cellOf: ([row]) => ({ ...cell(read(row), format), bar: short(read(row)) }) };
}

export function words<Row>(title: string, meaning: string, read: (row: Row) => TableCell): TableColumn<Row> {
  return { title, meaning, cellOf: ([row]) => read(row) };
}

export const MODEL = { title: 'Model', meaning: 'Its label in the study.' };

interface Heading {
  title: string;
  caption?: string;
}

function viewOf<Row>(heading: Heading, columns: Omit<TableColumn<Row>, 'cellOf'>[], rows: RowView[]): TableView {
  return { kind: 'table', ...heading, columns: columns.map(({ title, meaning }) => ({ title, meaning })), rows };
}

export function tableOf<Row>(
  heading: Heading,
  rows: Row[],
  given: TableColumns<Row>,
  isBest?: (row: Row) => boolean,
): TableView {
  const columns = given.filter((column) => column !== false);
  const rowOf = (row: Row): RowView => ({
    cells: columns.map((column) => column.cellOf([row])),
    ...(isBest?.(row) && { isBest: true }),
  });
  return viewOf(heading, columns, rows.map(rowOf));
}

interface Folding<Row> {
  best?: string;
  /** Rows of one model that differ in this stay apart. */
  apartBy?: (row: Row) => unknown;
  nameOfPart?: (row: Row) => string;
}

/** One row for each model, which holds those of its seeds unless they are all alike. Buy-and-hold has no seed. */
export function modelTable<Row extends { model: string; seed?: number | null }>(
  heading: Heading,
  rows: Row[],
  given: TableColumns<Row>,
  { best, apartBy, nameOfPart = ({ seed }) => `seed ${seed ?? '?'}` }: Folding<Row> = {},
): TableView {
  const columns = given.filter((column) => column !== false);
  const cellsOf = (own: Row[]): TableCell[] => columns.map((column) => column.cellOf(own));
  const folded = groupBy(rows, (row) => [row.model, 'seed' in row, apartBy?.(row)]).map((own): RowView => {
    const [{ model, seed }] = own;
    const parts = own.length > 1 ? own.map((row) => cellsOf([row])) : [];
    const differ = new Set(parts.map((cells) => JSON.stringify(cells))).size > 1;
    return {
      cells: [model, ...cellsOf(own)],
      ...(seed === undefined ? { isReference: true } : model === best && { isBest: true }),
      ...(differ && { parts: parts.map((cells, i) => [`${model}, ${nameOfPart(own[i])}`, ...cells]) }),
    };
  });
  const folding =
    ' A row that opens stands for several: it has the mean of their figures and the median of their p-values.';
  const meaning = MODEL.meaning + (folded.some(({ parts }) => parts) ? folding : '');
  return viewOf(heading, [{ ...MODEL, meaning }, ...columns], folded);
}

export const HELD = 'buy-and-hold';

/** Adds a row that has cells in the named columns only. */
export function withBuyAndHold(table: TableView, named: Record<string, TableCell> | null): TableView {
  if (!named) return table;
  const cells = table.columns
    .slice(1)
    .map(({ title }) => (Object.hasOwn(named, title) ? named[title] : { text: '', value: null }));
  return { ...table, rows: [...table.rows, { cells: [HELD, ...cells], isReference: true }] };
}
