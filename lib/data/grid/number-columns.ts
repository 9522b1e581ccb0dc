// Columns as numbers. What a mark means is decided by the whole column, and failing that by the whole file.
import { InputError } from '../../core/errors';
import { invalid, show } from '../../core/wording';
import { fieldOf, namesAmount } from '../read/headings';
import { setting } from '../read/read-options';
import { isDateText, readClock } from './dates/date-text';
import { type Cell, placeOf, type Reading, rowName, type Strip } from './grid';
import { isMissing, type Mark, readNumeral } from './numerals';

/** One pass over a column. Rows are counted within the strip. */
interface Survey {
  strip: Strip;
  values: Float64Array;
  numbers: number;
  others: number;
  firstOther?: number;
  /** The first row that can only be read with each decimal mark. */
  shows: Partial<Record<Mark, number>>;
  /** The rows like `1,234`, by their mark. */
  ambiguous: Record<Mark, number[]>;
  /** The largest of the other values, and whether any has a fraction. */
  largest: number;
  hasFraction: boolean;
  /** The first row with each unit. */
  units: Map<string, number>;
  firstBare?: number;
}

const MARKS: Mark[] = ['.', ','];
const MARK_NAMES = { '.': 'point', ',': 'comma' };
/** With fewer numbers than this, a column is text that has a number here and there. */
const LEAST_SHARE_OF_NUMBERS = 0.2;

function survey(strip: Strip, { options }: Reading): Survey {
  const { header, rows, cell: cellAt } = strip;
  const spellings = new Set<Cell>(options.missing?.map((spelling) => String(spelling).trim()));
  const sentinels = new Set(options.missing?.map((spelling) => readNumeral(spelling)?.value));
  const mayBeShortened = namesAmount(header);
  const found: Survey = {
    strip,
    values: new Float64Array(rows.length).fill(NaN),
    numbers: 0,
    others: 0,
    shows: {},
    ambiguous: { '.': [], ',': [] },
    largest: 0,
    hasFraction: false,
    units: new Map(),
  };
  for (let i = 0; i < rows.length; i++) {
    const cell = cellAt(rows[i]);
    const numeral = readNumeral(cell);
    if (options.missing && (spellings.has(cell) || (numeral && sentinels.has(numeral.value)))) continue;
    if (!numeral || (numeral.isShortened && !mayBeShortened)) {
      if (isMissing(cell)) continue;
      found.others++;
      found.firstOther ??= i;
      continue;
    }
    const { value, mark, unit } = numeral;
    found.values[i] = value;
    found.numbers++;
    if (unit !== undefined && !found.units.has(unit)) found.units.set(unit, i);
    if (unit === undefined && value !== 0) found.firstBare ??= i;
    if (mark && numeral.isAmbiguous) {
      found.ambiguous[mark].push(i);
      continue;
    }
    if (mark) found.shows[mark] ??= i;
    found.largest = Math.max(found.largest, Math.abs(value));
    found.hasFraction ||= !Number.isInteger(value);
  }
  return found;
}

function holdsText({ strip, numbers, others, firstOther }: Survey): boolean {
  if (firstOther === undefined) return false;
  const cell = strip.cell(strip.rows[firstOther]);
  if (numbers > 0) return !fieldOf(strip.header) && numbers < LEAST_SHARE_OF_NUMBERS * (numbers + others);
  if (isDateText(cell) || readClock(String(cell))) return true;
  // Meant as numbers, though none reads as one.
  return !(fieldOf(strip.header) ? /\d/ : /^[+-]?\d+[.,]\d/).test(String(cell));
}

function refuse({ grid }: Reading, { strip }: Survey, i: number, cause: string): InputError {
  const row = strip.rows[i];
  return new InputError('ERR_INVALID_VALUE', `${placeOf(grid, row, strip.header)}: ${show(strip.cell(row))} ${cause}`);
}

function clash(reading: Reading, column: Survey, rows: number[], what: string): InputError {
  const [earlier, later] = [column.strip.rows[Math.min(...rows)], Math.max(...rows)];
  const other = `${show(column.strip.cell(earlier))} on ${rowName(reading.grid, earlier)}`;
  return refuse(reading, column, later, `has another ${what} than ${other}. Write them alike.`);
}

function requireOneUnit(column: Survey, reading: Reading): void {
  const { units, firstBare, strip } = column;
  const rows = [...units.values(), ...(units.has('%') && firstBare !== undefined ? [firstBare] : [])];
  if (rows.length > 1) throw clash(reading, column, rows.slice(0, 2), 'unit');
  if (units.has('%')) reading.note(`Column ${strip.header} is in per cent, and is kept so: 1.5% is 1.5.`);
}

/** The decimal mark that the column shows, or that the user set. */
function ownMark(column: Survey, reading: Reading): Mark | undefined {
  const { decimal } = reading.options;
  const [point, comma] = MARKS.map((mark) => column.shows[mark]);
  const against = decimal && (decimal === '.' ? comma : point);
  if (decimal && against !== undefined)
    throw refuse(reading, column, against, `is no number with a decimal ${MARK_NAMES[decimal]}`);
  if (point !== undefined && comma !== undefined) throw clash(reading, column, [point, comma], 'decimal mark');
  return decimal ?? MARKS.find((mark) => column.shows[mark] !== undefined);
}

/** For a column of nothing but whole numbers and the likes of `1.234`, in a file that shows no one mark. */
function presumedMark(column: Survey, reading: Reading, favoursComma: boolean): Mark {
  const { ambiguous, largest, strip } = column;
  const { separator = ',' } = reading.grid;
  const hasCommas = ambiguous[','].length > 0;
  if (hasCommas && ambiguous['.'].length === 0 && separator === ',' && namesAmount(strip.header)) return '.';
  const looksGrouped = favoursComma || (largest >= 100 && largest < 1000 && column.values[ambiguous['.'][0]] < 10);
  if (!hasCommas && (separator === ',' || !looksGrouped)) {
    if (separator !== ',') reading.note(`The point is taken as the decimal mark. If not, set ${setting('decimal')}.`);
    return '.';
  }
  const [first] = ambiguous[hasCommas ? ',' : '.'];
  throw refuse(
    reading,
    column,
    first,
    `is ambiguous: its mark may be for decimals or for thousands. Set ${setting('decimal')} to '.' or ','.`,
  );
}

function applyMark(column: Survey, mark: Mark, reading: Reading): void {
  const { values, largest, hasFraction } = column;
  const grouped = column.ambiguous[mark === '.' ? ',' : '.'];
  for (const i of grouped) {
    // Shifts the digits, where a product would round.
    values[i] = Number(`${values[i]}e3`);
    if (
      hasFraction &&
      Math.abs(values[i]) > 100 * largest &&
      !reading.options.decimal &&
      !namesAmount(column.strip.header)
    )
      throw refuse(
        reading,
        column,
        i,
        `would be ${values[i]}, far above the rest of its column. Correct its mark, or set ${setting('decimal')}.`,
      );
  }
  if (grouped.length > 0 && !reading.options.decimal)
    reading.note(`A ${MARK_NAMES[mark === '.' ? ',' : '.']} before three digits is read as a thousands mark.`);
}

/**
 * Each strip's values, with NaN for the missing ones, or undefined for a strip of text.
 * `isRequired` makes text an error. `favoursComma` says that the file looks as if it came from where commas are decimal.
 */
export function readNumberColumns(
  strips: Strip[],
  reading: Reading,
  { isRequired = false, favoursComma = false } = {},
): (Float64Array | undefined)[] {
  const surveys = strips.map((strip) => survey(strip, reading));
  const columns = new Set(surveys.filter((column) => isRequired || !holdsText(column)));
  const marks = new Map<Survey, Mark | undefined>();
  for (const column of columns) {
    const { strip, firstOther } = column;
    if (firstOther !== undefined) {
      const row = strip.rows[firstOther];
      const expectation = `${isRequired ? 'a number' : 'a finite number'}, or blank or N/A for a missing one`;
      throw invalid(placeOf(reading.grid, row, strip.header), expectation, strip.cell(row));
    }
    requireOneUnit(column, reading);
    marks.set(column, ownMark(column, reading));
  }
  const shown = MARKS.filter((mark) => [...marks.values()].includes(mark));
  if (shown.includes(',') && !reading.options.decimal) reading.note('Numbers are read with a decimal comma.');
  for (const column of columns) {
    if (MARKS.every((mark) => column.ambiguous[mark].length === 0)) continue;
    const mark =
      marks.get(column) ??
      (shown.length === 1 ? shown[0] : presumedMark(column, reading, favoursComma || shown.length > 1));
    applyMark(column, mark, reading);
  }
  return surveys.map((column) => (columns.has(column) ? column.values : undefined));
}
