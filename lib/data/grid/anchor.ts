// What sets a table's rows apart from the lines around them: a column of dates, or else the names of its columns.
import { InputError } from '../../core/errors';
import { show } from '../../core/wording';
import { namesDate, namesTheDate } from '../read/headings';
import { LIMITS } from '../read/limits';
import { setting } from '../read/read-options';
import { notADate } from './dates/date-column';
import { countOf, toCount } from './dates/date-numbers';
import { isCompactDate, isDateText } from './dates/date-text';
import { candidateAt, type DateCandidate, dateCandidates, sampleOf } from './dates/find-dates';
import { cellsOf, columnNamed, filledWidth, type Grid, range, type Reading } from './grid';
import { isNumeral } from './numerals';
import { noRows, startsComment, textsOf } from './rows';

export interface Anchor {
  /** The first row that is surely data. */
  first: number;
  /** The row of the header, where that is certain. */
  header?: number;
  /** -1 in a table that needs no dates. */
  dateColumn: number;
  isDated?: (row: number) => boolean;
}

const SAMPLE_ROWS = 200;

function chooseDates(reading: Reading, from: number, to: number): DateCandidate {
  const { grid, options, note } = reading;
  const sample = sampleOf(grid, from, to);
  const wanted = options.dateColumn;
  if (wanted !== undefined) {
    const holdsIt = (texts: string[]): boolean =>
      texts.some((text) => text.toLowerCase() === String(wanted).toLowerCase());
    let headers = options.names && [...options.names];
    for (let row = from; !headers && row < Math.min(to, from + LIMITS.preamble); row++)
      headers = [cellsOf(grid, row).map(String)].find(holdsIt);
    headers ??= range(0, Math.max(sample.width, sample.headers.length)).map(
      (column) => sample.headers.at(column) ?? '',
    );
    return candidateAt(sample, columnNamed(headers, wanted, grid.source));
  }
  if (options.names) sample.headers = [...options.names];
  const candidates = dateCandidates(sample);
  const chosen = candidates.at(0);
  if (chosen) {
    const header = sample.headers.at(chosen.column) ?? '';
    if (!namesTheDate(header) && (chosen.column > 0 || candidates.length > 1))
      note(`The dates are taken from column ${header || chosen.column + 1}. If not, set ${setting('dateColumn')}.`);
    return chosen;
  }
  const named = sample.headers.findIndex(namesDate);
  if (named >= 0 || options.dateFormat) return { column: Math.max(0, named), isCounted: false };
  throw new InputError(
    'ERR_INVALID_VALUE',
    `${grid.source} has no column of dates beside other columns; it starts with ${show(cellsOf(grid, from).join(' | '))}. ` +
      `If it has one, set ${setting('dateColumn')} or ${setting('separator')}. A table without dates is for krillcast tune.`,
  );
}

/** The first row of data. A date in a title above the header is none. */
function firstDataRow(
  grid: Grid,
  from: number,
  to: number,
  column: number,
  isDated: (row: number) => boolean,
): number | undefined {
  const rows = range(from, Math.min(to, from + LIMITS.preamble + 1));
  const dated = rows.filter(isDated);
  const header = rows.find((row) => namesTheDate(String(grid.cell(row, column))) && filledWidth(grid, row) > 1);
  const below =
    header !== undefined && dated.filter((row) => row < header).length < 3
      ? dated.filter((row) => row > header)
      : dated;
  let first = below.find((row) => cellsOf(grid, row).some((cell, i) => i !== column && isNumeral(cell))) ?? below.at(0);
  while (first !== undefined && first > from && isDated(first - 1)) first--;
  return first;
}

/** `given` is the row of the header, if the user or the format says. The table ends before `to`. */
export function anchorByDates(reading: Reading, given: number | undefined, to: number): Anchor {
  const { grid, options } = reading;
  const from = given === undefined ? 0 : given + 1;
  if (to === 1 && !/\d\d/.test(cellsOf(grid, 0).join())) throw noRows(grid);
  const { column: dateColumn, isCounted } = chooseDates(reading, given ?? 0, to);
  const isDated = (row: number): boolean => {
    const cell = grid.cell(row, dateColumn);
    const isCount = !Number.isNaN(toCount(cell));
    if (isCounted || countOf(options.dateFormat)) return isCount;
    return (
      isDateText(cell) ||
      isCompactDate(cell) ||
      (isCount && options.dateFormat !== undefined && String(cell).length > 5)
    );
  };
  const first = grid.isNamed ? from : firstDataRow(grid, from, to, dateColumn, isDated);
  const strip = { header: String(dateColumn + 1), cell: (row: number) => grid.cell(row, dateColumn) };
  if (first === undefined) {
    const named = range(0, Math.min(to, LIMITS.preamble)).findLast((row) => namesDate(String(strip.cell(row))));
    if (named === to - 1) throw noRows(grid);
    throw named === undefined
      ? notADate(reading, strip, to - 1)
      : notADate(reading, { ...strip, header: String(strip.cell(named)) }, named + 1);
  }
  return { first, header: given, dateColumn, isDated };
}

/** What a quarter of the rows reach, so that neither a title nor blank last cells decide it. */
function usualWidth(grid: Grid, to: number): number {
  const step = Math.ceil(to / SAMPLE_ROWS);
  const widths = range(0, Math.ceil(to / step)).map((i) => filledWidth(grid, i * step));
  return widths.sort((a, b) => b - a)[Math.floor(widths.length / 4)];
}

/** pandas numbers the columns that have no names. */
export function countsColumns(texts: string[]): boolean {
  const names = texts[0] === '' ? texts.slice(1) : texts;
  return names.length > 2 && names.every((text, column) => text === String(column));
}

/** The header is the row with the most names that are known, and the data starts with a wide row that has a number. */
export function anchorByNames(
  { grid, options }: Reading,
  given: number | undefined,
  to: number,
  isKnown: (header: string) => boolean,
): Anchor {
  const width = usualWidth(grid, to);
  const wide = range(0, Math.min(to, LIMITS.preamble)).filter(
    (row) => filledWidth(grid, row) >= Math.min(width, Math.max(2, width / 2)),
  );
  let [header, best] = [given, 0];
  for (const row of given === undefined && options.header !== 0 ? wide : []) {
    const texts = textsOf(grid, row);
    const known = texts.filter((text) => !isNumeral(text) && isKnown(text)).length;
    const merit =
      known > 0 || (row === wide[0] && countsColumns(texts))
        ? known + Math.min(texts.filter(Boolean).length / width, 1)
        : 0;
    if (merit > best) [header, best] = [row, merit];
    if (header === row && filledWidth(grid, row) >= width) break;
  }
  const below = wide.filter((row) => row > (header ?? -1) && !startsComment(grid.cell(row, 0)));
  const first = below.find((row) => cellsOf(grid, row).some(isNumeral));
  // In a table of text alone, the first row is the header.
  if (first === undefined && options.header !== 0) header ??= below.at(0);
  return { first: first ?? (header === undefined ? (below.at(0) ?? 0) : header + 1), header, dateColumn: -1 };
}
