// Columns as numbers. What a mark means is decided by the whole column, and failing that by the whole file.
import { InputError } from '../../core/errors';
import { invalid, listed, show } from '../../core/wording';
import { fieldOf, namesAmount } from '../read/headings';
import { setting } from '../read/read-options';
import { isDateText, readClock } from './dates/date-text';
import { type Cell, placeOf, type Reading, rowName, type Strip } from './grid';
import { isMissing, type Mark, type Numeral, readNumeral, readQuantity } from './numerals';

/** How a column writes its numbers, as far as its file shows. */
export interface NumberStyle {
  decimal?: Mark;
  unit?: string;
}

export interface NumberColumn {
  /** NaN marks a missing value. */
  values: Float64Array;
  style: NumberStyle;
  /** Its unit is neither a currency nor `%`. */
  isQuantity: boolean;
  /** Under `isLenient`, the rows of the strip that hold no number. Their values are NaN. */
  unread: number[];
}

/** One pass over a column. Rows are counted within the strip. */
interface Survey {
  strip: Strip;
  values: Float64Array;
  numbers: number;
  /** The rows that hold neither a number nor a missing value. */
  others: number[];
  /** The first row that can only be read with each decimal mark. */
  shows: Partial<Record<Mark, number>>;
  /** The first row like `1,234` with each mark, and by row the character code of such a mark. */
  doubts: Partial<Record<Mark, number>>;
  doubted: Uint8Array;
  /** The largest of the other values, and whether any has a fraction. */
  largest: number;
  hasFraction: boolean;
  /** The first row with each unit. */
  units: Map<string, number>;
  hasQuantities: boolean;
  firstBare?: number;
}

const MARKS: Mark[] = ['.', ','];
const MARK_NAMES = { '.': 'point', ',': 'comma' };
/** With fewer numbers than this, a column is text that has a number here and there. */
const LEAST_SHARE_OF_NUMBERS = 0.2;
const SAMPLE_ROWS = 200;

/** Reads the cells of one column. A unit counts if most of them have one: among bare numbers, `1x` is a slip. */
export function numeralReader(
  { header, rows, cell: cellAt }: Strip,
  hadUnit = false,
): (cell: Cell) => Numeral | undefined {
  const isAmount = namesAmount(header);
  const plain = (cell: Cell): Numeral | undefined => {
    const numeral = readNumeral(cell);
    return numeral?.isShortened && !isAmount && numeral.unit === undefined ? undefined : numeral;
  };
  const withUnit = (cell: Cell): Numeral | undefined =>
    plain(cell) ?? (isDateText(cell) ? undefined : readQuantity(cell));
  const sample: Cell[] = [];
  for (let i = 0; i < rows.length && sample.length < SAMPLE_ROWS; i++)
    if (!isMissing(cellAt(rows[i]))) sample.push(cellAt(rows[i]));
  const quantities = sample.filter((cell) => !plain(cell) && withUnit(cell)).length;
  return hadUnit || quantities > Math.max(1, sample.length / 2) ? withUnit : plain;
}

function survey(strip: Strip, { options }: Reading, hadUnit: boolean): Survey {
  const { rows, cell: cellAt } = strip;
  const spellings = new Set<Cell>(options.missing?.map((spelling) => String(spelling).trim()));
  const sentinels = new Set(options.missing?.map((spelling) => readNumeral(spelling)?.value));
  const read = numeralReader(strip, hadUnit);
  const found: Survey = {
    strip,
    values: new Float64Array(rows.length).fill(NaN),
    numbers: 0,
    others: [],
    shows: {},
    doubts: {},
    doubted: new Uint8Array(rows.length),
    largest: 0,
    hasFraction: false,
    units: new Map(),
    hasQuantities: false,
  };
  for (let i = 0; i < rows.length; i++) {
    const cell = cellAt(rows[i]);
    const numeral = read(cell);
    if (options.missing && (spellings.has(cell) || (numeral && sentinels.has(numeral.value)))) continue;
    if (!numeral) {
      if (!isMissing(cell)) found.others.push(i);
      continue;
    }
    const { value, mark, unit } = numeral;
    found.values[i] = value;
    found.numbers++;
    if (unit !== undefined && !found.units.has(unit)) found.units.set(unit, i);
    found.hasQuantities ||= numeral.isQuantity === true;
    if (unit === undefined && value !== 0) found.firstBare ??= i;
    if (mark && numeral.isAmbiguous) {
      found.doubts[mark] ??= i;
      found.doubted[i] = mark.charCodeAt(0);
      continue;
    }
    if (mark) found.shows[mark] ??= i;
    found.largest = Math.max(found.largest, Math.abs(value));
    found.hasFraction ||= !Number.isInteger(value);
  }
  return found;
}

function holdsText(
  { strip, values, numbers, others, units, hasQuantities, firstBare }: Survey,
  { note }: Reading,
): boolean {
  if (hasQuantities && !fieldOf(strip.header) && !/^(y|target|value)$/i.test(strip.header)) {
    if (units.size > 1)
      note(`Column ${strip.header} mixes the units ${listed([...units.keys()], 5)}, so it is taken for text.`);
    // An interval of `1d` on every row is a label.
    return (
      units.size > 1 || others.length > 0 || firstBare !== undefined || values.every((value) => value === values[0])
    );
  }
  if (others.length === 0) return false;
  const cell = strip.cell(strip.rows[others[0]]);
  if (numbers > 0) return !fieldOf(strip.header) && numbers < LEAST_SHARE_OF_NUMBERS * (numbers + others.length);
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

/** `expected` is the unit that the column had in an earlier file. */
function unitOf(column: Survey, reading: Reading, expected: string | undefined): string | undefined {
  const { units, firstBare, hasQuantities, strip } = column;
  // A currency is often written on some rows only. But beside `5 k`, a bare 900 is on another scale.
  const rows = [
    ...units.values(),
    ...((units.has('%') || hasQuantities) && firstBare !== undefined ? [firstBare] : []),
  ];
  if (rows.length > 1) throw clash(reading, column, rows.slice(0, 2), 'unit');
  const unit = [...units.keys()].at(0);
  if (unit !== undefined && expected !== undefined && unit !== expected)
    throw refuse(
      reading,
      column,
      rows[0],
      `is in ${unit}, but the model was tuned on ${expected}. Convert the column.`,
    );
  if (unit === '%') reading.note(`Column ${strip.header} is in per cent, and is kept so: 1.5% is 1.5.`);
  else if (hasQuantities) reading.note(`Column ${strip.header} is read as numbers, in ${unit ?? ''}.`);
  else if (expected !== undefined && unit === undefined)
    reading.note(`Column ${strip.header} has no unit, and is taken to be in ${expected}, as it was in tuning.`);
  return unit;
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
  const { doubts, largest, strip, units } = column;
  const { separator = ',' } = reading.grid;
  const [point, comma] = [doubts['.'], doubts[',']];
  const isEnglish = [...units.keys()].some((unit) => /^(US)?[$£¥₹]/.test(unit));
  const isCount = separator === ',' && (namesAmount(strip.header) || units.size > 0) && !units.has('%');
  if (point === undefined && (isEnglish || isCount)) return '.';
  if (comma === undefined && separator === ';' && units.has('€')) return ',';
  const looksGrouped =
    favoursComma ||
    (separator === ';' && column.hasQuantities) ||
    (largest >= 100 && largest < 1000 && column.values[point ?? 0] < 10);
  if (comma === undefined && (separator === ',' || !looksGrouped)) {
    if (separator !== ',') reading.note(`The point is taken as the decimal mark. If not, set ${setting('decimal')}.`);
    return '.';
  }
  const cause = `is ambiguous: its mark may be for decimals or for thousands. Set ${setting('decimal')} to '.' or ','.`;
  throw refuse(reading, column, comma ?? point ?? 0, cause);
}

function applyMark(column: Survey, mark: Mark, reading: Reading): void {
  const { values, largest, hasFraction, doubts, doubted, strip } = column;
  const other = mark === '.' ? ',' : '.';
  if (doubts[other] === undefined) return;
  const isChecked = hasFraction && !reading.options.decimal && !namesAmount(strip.header);
  for (let i = doubts[other]; i >= 0; i = doubted.indexOf(other.charCodeAt(0), i + 1)) {
    // Shifts the digits, where a product would round.
    values[i] = Number(`${values[i]}e3`);
    if (isChecked && Math.abs(values[i]) > 100 * largest) {
      const cause = `would be ${values[i]}, far above the rest of its column. Correct its mark, or set ${setting('decimal')}.`;
      throw refuse(reading, column, i, cause);
    }
  }
  if (!reading.options.decimal) reading.note(`A ${MARK_NAMES[other]} before three digits is read as a thousands mark.`);
}

/** `i` counts within the strip. */
export function notANumber({ grid }: Reading, strip: Strip, i: number, kind = 'a finite number'): InputError {
  const row = strip.rows[i];
  const expectation = `${kind}, or blank or N/A for a missing one`;
  const error = invalid(placeOf(grid, row, strip.header), expectation, strip.cell(row));
  error.message += `. If it means a missing value, add it to ${setting('missing')}.`;
  return error;
}

interface NumberHints {
  /** Text among numbers is left for the caller to judge. */
  isLenient?: boolean;
  /** Text is an error. */
  isRequired?: boolean;
  /** The file looks as if it came from where commas are decimal. */
  favoursComma?: boolean;
  /** By strip, its style in an earlier file. It settles what this file leaves open. */
  earlier?: (NumberStyle | undefined)[];
}

/** Undefined for a strip of text. */
export function readNumberColumns(
  strips: Strip[],
  reading: Reading,
  { isRequired = false, isLenient = false, favoursComma = false, earlier = [] }: NumberHints = {},
): (NumberColumn | undefined)[] {
  const columns = strips.map((strip, i) => {
    const { unit, decimal } = earlier.at(i) ?? {};
    const column = survey(strip, reading, unit !== undefined);
    if (!isRequired && holdsText(column, reading)) return undefined;
    if (column.others.length > 0 && !isLenient)
      throw notANumber(reading, strip, column.others[0], isRequired ? 'a number' : undefined);
    return { column, unit: unitOf(column, reading, unit), own: ownMark(column, reading), before: decimal };
  });
  const shown = MARKS.filter((mark) => columns.some((read) => read?.own === mark));
  if (shown.includes(',') && !reading.options.decimal) reading.note('Numbers are read with a decimal comma.');
  const isAsBefore = columns.every((read) => !read?.own || !read.before || read.own === read.before);
  if (!isAsBefore) reading.note('The file has another decimal mark than the one that the model was tuned on.');
  return columns.map((read) => {
    if (!read) return undefined;
    const { column, unit, own, before } = read;
    let decimal = own ?? (isAsBefore ? before : undefined) ?? (shown.length === 1 ? shown[0] : undefined);
    if (MARKS.some((mark) => column.doubts[mark] !== undefined)) {
      decimal ??= presumedMark(column, reading, favoursComma || shown.length > 1);
      applyMark(column, decimal, reading);
    }
    return { values: column.values, style: { decimal, unit }, isQuantity: column.hasQuantities, unread: column.others };
  });
}
