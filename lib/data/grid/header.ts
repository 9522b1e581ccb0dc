// Which of the rows above the data names its columns.
import { fieldOf, labelsMetadata, labelsRemark, namesDate, namesTheDate, namesTicker } from '../read/headings';
import { isDateText } from './dates/date-text';
import { filledWidth, type Grid, range } from './grid';
import { isMissing, isNumeral } from './numerals';
import { textsOf } from './rows';

export interface Header {
  row: number;
  /** All the rows that went into the names. */
  rows: number[];
  names: string[];
  ticker?: string;
}

/** What is known of the data under the header. */
export interface Body {
  first: number;
  /** -1 in a table that needs no dates. */
  dateColumn: number;
  numberColumns: number[];
}

const MOST_COLUMNS_LOOKED_AT = 50;
const SAMPLE_ROWS = 200;

const areDistinct = (names: string[]): boolean => new Set(names.filter(Boolean)).size === names.filter(Boolean).length;

/** The marks of a header, the weightiest first. Undefined for a row that is none. */
function meritsOf(texts: string[], { dateColumn, numberColumns }: Body, isMetadata: boolean): number[] | undefined {
  const corner = dateColumn < 0 ? '' : (texts.at(dateColumn) ?? '');
  const others = texts.filter((text, column) => column !== dateColumn && text !== '');
  const isNamed = namesDate(corner) && !isMetadata && !labelsRemark(corner) && !texts.some(isDateText);
  const titles = numberColumns.map((column) => texts.at(column) ?? '');
  const covering = titles.filter((text) => (isNamed ? text !== '' : !isMissing(text) && !isNumeral(text))).length;
  const covers = covering >= numberColumns.length / 2;
  if (others.length === 0 || !(covers || isNamed)) return undefined;
  const fields = others.slice(0, MOST_COLUMNS_LOOKED_AT).some((text) => fieldOf(text));
  const spans = namesTheDate(corner) || texts.length > (numberColumns.at(-1) ?? 0);
  return [spans, covers, isNamed, fields, namesTheDate(corner), others.length, areDistinct(others)].map(Number);
}

export function chooseHeaderRow(grid: Grid, above: number[], body: Body): number | undefined {
  let best: { merits: number[]; rows: number[] } | undefined;
  const cornerOf = (row: number): string => String(grid.cell(row, body.dateColumn));
  const widest = Math.max(...above.map((row) => filledWidth(grid, row)).filter((own) => own <= grid.width(body.first)));
  // A line like `Time step,P1D` has a word for dates, but stands far from the data and does not name all columns.
  const isMetadata = (row: number): boolean =>
    row < body.first - 2 &&
    !namesTheDate(cornerOf(row)) &&
    (labelsMetadata(cornerOf(row)) || filledWidth(grid, row) < widest);
  for (const row of above) {
    const merits = meritsOf(textsOf(grid, row), body, isMetadata(row));
    if (!merits) continue;
    const lead = best ? (merits.map((merit, i) => merit - (best?.merits[i] ?? 0)).find(Boolean) ?? 0) : 1;
    if (lead > 0) best = { merits, rows: [row] };
    else if (lead === 0) best?.rows.push(row);
  }
  // Even a poor header is better refused than passed over.
  if (!best) return above.slice(-1).find((row) => filledWidth(grid, row) > 1);
  const [first] = best.rows;
  const namesColumns = (row: number): boolean =>
    !labelsRemark(cornerOf(row)) &&
    !(labelsMetadata(cornerOf(row)) && (row < body.first - 1 || textsOf(grid, row).some(isDateText)));
  return cornerOf(first) === '' ? first : (best.rows.findLast(namesColumns) ?? first);
}

/** A spreadsheet writes a merged cell once, in its first column. */
export function spread(texts: string[], width: number): string[] {
  let last = '';
  return Array.from({ length: width }, (_, column) => (last = texts.at(column) || last));
}

/** R writes no header over its row names. */
function skipsRowNames(grid: Grid, names: string[], { first, dateColumn }: Body): boolean {
  if (dateColumn < 0) {
    const rows = range(first, Math.min(grid.rows, first + SAMPLE_ROWS));
    const isWider = (row: number): boolean => grid.width(row) === grid.width(first - 1) + 1;
    return rows.length > 1 && rows.every(isWider) && rows.some((row) => filledWidth(grid, row) > names.length);
  }
  if (filledWidth(grid, first) !== names.length + 1 || namesDate(names.at(dateColumn) ?? '')) return false;
  return dateColumn === 0 ? fieldOf(names[0].split('.').at(-1) ?? '') !== undefined : namesDate(names[dateColumn - 1]);
}

/** The names in `row`, joined with a neighbouring row of instruments where there is one. */
export function readHeader(grid: Grid, row: number, body: Body): Header {
  const written = textsOf(grid, row).slice(0, filledWidth(grid, row));
  const names = skipsRowNames(grid, written, body) ? ['', ...written] : written;
  const { dateColumn, first } = body;
  const isValue = (column: number): boolean => column !== dateColumn && names[column] !== '';
  const neighbours = grid.isNamed ? [] : [row + 1, row - 1].filter((other) => other >= 0 && other < first);
  // pandas puts the index's name on a row of its own.
  const indexRow = [row + 1, row + 2].find(
    (other) =>
      other < first && filledWidth(grid, other) === dateColumn + 1 && namesDate(String(grid.cell(other, dateColumn))),
  );
  if (indexRow !== undefined) names[dateColumn] = String(grid.cell(indexRow, dateColumn));
  const rows = indexRow === undefined ? [row] : [row, indexRow];

  for (const other of neighbours.filter((candidate) => candidate !== indexRow)) {
    const texts = textsOf(grid, other);
    const labels = spread(
      texts.map((text, column) => (isValue(column) ? text : '')),
      names.length,
    );
    const distinct = new Set(labels.filter((_, column) => isValue(column)));
    if (distinct.has('')) continue;
    if (namesTicker(String(grid.cell(other, dateColumn))) && distinct.size === 1 && areDistinct(names))
      return { row, rows: [...rows, other], names, ticker: [...distinct][0] };
    const labelsAreFields = [...distinct].some((label) => fieldOf(label));
    const joined = names.map((name, column) => {
      if (!isValue(column)) return name;
      return labelsAreFields ? `${name}.${labels[column]}` : `${labels[column]}.${name}`;
    });
    if (!areDistinct(names) && areDistinct(joined) && distinct.size > 1)
      return { row, rows: [...rows, other], names: joined };
  }
  return { row, rows, names };
}
