// Which column holds the rows' dates.
import { fieldOf, namesDate, namesTheDate } from '../../read/headings';
import { LIMITS } from '../../read/limits';
import { type Cell, cellsOf, type Grid } from '../grid';
import { isNumeral } from '../numerals';
import { isYear, mayBeDate, toCount } from './date-numbers';
import { isCompactDate, isDateText } from './date-text';
import { isSorted } from './day-order';

export interface DateCandidate {
  column: number;
  /** Whether its dates are numbers, such as epoch times. */
  isCounted: boolean;
}

interface Tally {
  texts: number;
  counts: number[];
}

export interface Sample {
  tallies: Map<number, Tally>;
  /** The widest row with a date's header in it. */
  headers: string[];
  /** Of the last row with a date or a number. */
  width: number;
  /** Columns under a header like `Close`. */
  priced: Set<number>;
}

const ENOUGH_ROWS = 100;
const ENOUGH_CELLS = 100_000;

const filled = (cells: Cell[]): number => cells.filter((cell) => cell !== '').length;

export function sampleOf(grid: Grid, from: number, to: number): Sample {
  const sample: Sample = { tallies: new Map(), headers: [], width: 0, priced: new Set() };
  const end = Math.min(to, from + LIMITS.preamble + ENOUGH_ROWS);
  let room = ENOUGH_CELLS;
  for (let row = from, seen = 0; row < end && seen < ENOUGH_ROWS && room > 0; row++) {
    const cells = cellsOf(grid, row);
    // A wide table may still have many rows of headers.
    room -= seen > 0 ? cells.length : cells.length / 4;
    if (cells.length < 2) continue;
    const isText = cells.map((cell, column) => isDateText(cell) || (column === 0 && isCompactDate(cell)));
    const hasDate = isText.includes(true);
    const hasNumber = cells.some(isNumeral);
    if (!hasDate && !(hasNumber && seen > 0 && sample.headers.length > 0)) {
      const texts = cells.map(String);
      for (const [column, text] of texts.entries()) if (fieldOf(text)) sample.priced.add(column);
      if (texts.some(namesDate) && filled(cells) > filled(sample.headers)) {
        sample.headers = texts;
        continue;
      }
    }
    if (!hasDate && !hasNumber) continue;
    sample.width = cells.length;
    if (hasDate || cells.some((cell) => mayBeDate(toCount(cell)))) seen++;
    for (const [column, cell] of cells.entries()) {
      if (!isText[column] && !mayBeDate(toCount(cell))) continue;
      const tally = sample.tallies.get(column) ?? { texts: 0, counts: [] };
      sample.tallies.set(column, tally);
      if (isText[column]) tally.texts++;
      else tally.counts.push(toCount(cell));
    }
  }
  return sample;
}

export function candidateAt({ tallies }: Sample, column: number): DateCandidate {
  const { texts, counts } = tallies.get(column) ?? { texts: 0, counts: [] };
  return { column, isCounted: counts.length > texts };
}

/** Lower is likelier. Numbers need a header or an order that marks them as dates. */
function rankOf(sample: Sample, column: number, { texts, counts }: Tally): number {
  const header = sample.headers.at(column) ?? '';
  if (namesTheDate(header)) return 0;
  if (texts >= counts.length) return column === 0 ? 1 : namesDate(header) ? 2 : 3;
  const isInOrder = isSorted(counts) && counts[0] !== counts.at(-1);
  if (namesDate(header)) return isInOrder && counts[0] >= 1e7 ? 2 : counts.every(isYear) ? 4 : 5;
  const isWhole = counts.every(Number.isInteger);
  return column < 2 && (isInOrder || counts[0] >= 1e9) && isWhole && !sample.priced.has(column) ? 6 : Infinity;
}

/** The likeliest first. */
export function dateCandidates(sample: Sample): DateCandidate[] {
  const ranked = [...sample.tallies]
    .map(([column, tally]) => ({
      column,
      rank: rankOf(sample, column, tally),
      rows: tally.texts + tally.counts.length,
    }))
    .filter(({ rank }) => rank < Infinity);
  const most = ranked.reduce((largest, { rows }) => Math.max(largest, rows), 0);
  const endsBar = (column: number): number => Number(/clos|end/i.test(sample.headers.at(column) ?? ''));
  const columns = ranked
    .filter(({ rows }) => rows >= most / 2)
    .sort((a, b) => a.rank - b.rank || endsBar(a.column) - endsBar(b.column) || a.column - b.column)
    .map(({ column }) => column);
  // If the column called Date cannot be read, that is an error, and no reason to take another.
  const named = sample.headers.length >= sample.width ? sample.headers.findIndex(namesTheDate) : -1;
  const isOwn = named >= 0 && sample.headers.filter(Boolean).length > 1;
  return [...new Set(isOwn ? [named, ...columns] : columns)].map((column) => candidateAt(sample, column));
}

export function holdsDates(grid: Grid): boolean {
  const sample = sampleOf(grid, 0, grid.rows);
  return dateCandidates(sample).some(({ column }) => sample.tallies.has(column));
}
