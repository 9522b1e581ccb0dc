// Which number of `01/02/2020` is the day. The whole column decides, and a doubt is an error.
import { InputError } from '../../../core/errors';
import { show } from '../../../core/wording';
import { setting } from '../../read/read-options';
import { placeOf, type Reading, rowName, type Strip } from '../grid';
import { type DateText, midnightOf } from './date-text';

type Order = 'dmy' | 'mdy' | 'ymd';

/** A column's dates as written, by their place in the strip. */
export class WrittenDates {
  readonly years: Uint16Array;
  readonly months: Int16Array;
  readonly days: Uint8Array;
  readonly isOpen: Uint8Array;

  constructor(length: number) {
    this.years = new Uint16Array(length);
    this.months = new Int16Array(length);
    this.days = new Uint8Array(length);
    this.isOpen = new Uint8Array(length);
  }

  set(i: number, { year, month, day, isOpen }: DateText): void {
    this.years[i] = year;
    this.months[i] = month;
    this.days[i] = day;
    this.isOpen[i] = isOpen ? 1 : 0;
  }

  /** NaN where there is no such day. */
  midnights(order: Order, firstYear: number): Float64Array {
    const full = (year: number): number => (year < 100 ? firstYear + ((year + 100 - (firstYear % 100)) % 100) : year);
    return new Float64Array(this.years.length).map((_, i) => {
      const [year, month, day] = [this.years[i], this.months[i], this.days[i]];
      if (!this.isOpen[i] || order === 'dmy') return midnightOf(full(year), month, day);
      return order === 'mdy' ? midnightOf(full(year), day, month) : midnightOf(full(day), month, year);
    });
  }
}

export const FIRST_YEAR = 1950;
const HALF_CENTURY_MS = 50 * 365 * 86_400_000;
const ORDER_NAMES = { dmy: 'day first', mdy: 'month first' };

export function isSorted(times: ArrayLike<number>): boolean {
  let [rises, falls] = [false, false];
  for (let i = 1; i < times.length; i++) {
    if (times[i] > times[i - 1]) rises = true;
    else if (times[i] !== times[i - 1]) falls = true;
  }
  return !(rises && falls);
}

const spanOf = (times: Float64Array): number => Math.abs(times[times.length - 1] - times[0]);

function refuse({ grid }: Reading, { rows, header, cell }: Strip, i: number, cause: string): InputError {
  return new InputError(
    'ERR_INVALID_VALUE',
    `${placeOf(grid, rows[i], header)} must be a date that reads one way, got ${show(cell(rows[i]))}: ${cause}`,
  );
}

export function guessOrder(
  { years, months, days, isOpen }: WrittenDates,
  strip: Strip,
  reading: Reading,
): 'dmy' | 'mdy' {
  const rows = new Int32Array(isOpen.length).map((_, i) => i);
  const open = isOpen.includes(0) ? rows.filter((i) => isOpen[i]) : rows;
  const [dayFirst, monthFirst] = [days, months].map((numbers) => open.find((i) => numbers[i] > 12));
  if (dayFirst !== undefined && monthFirst !== undefined) {
    const earlier = strip.rows[Math.min(dayFirst, monthFirst)];
    const other = `${show(strip.cell(earlier))} on ${rowName(reading.grid, earlier)}`;
    throw refuse(reading, strip, Math.max(dayFirst, monthFirst), `it and ${other} fit no one order of day and month.`);
  }
  if (dayFirst !== undefined) return 'dmy';
  if (monthFirst !== undefined) return 'mdy';
  // Months and quarters are dated on the 1st.
  const spansYears = open.some((i) => years[i] !== years[open[0]]);
  if (spansYears && open.every((i) => days[i] === 1)) return 'dmy';
  if (spansYears && open.every((i) => months[i] === 1)) return 'mdy';
  const doubtful = open.find((i) => days[i] !== months[i]);
  // Nobody who writes dates with points puts the month first.
  if (doubtful === undefined || /^\d+\./.test(String(strip.cell(strip.rows[doubtful])))) return 'dmy';
  const remedy = `Set ${setting('dateFormat')} to dmy or mdy.`;
  throw refuse(reading, strip, doubtful, `the order of day and month is ambiguous in the whole column. ${remedy}`);
}

/** A spreadsheet that expects the other order swaps day and month wherever it can, and leaves the rest. */
function firstSwapped(times: Float64Array): number {
  if (isSorted(times)) return -1;
  const swapped = times.map((time) => {
    const date = new Date(time);
    return date.getUTCDate() > 12
      ? time
      : Date.UTC(date.getUTCFullYear(), date.getUTCDate() - 1, date.getUTCMonth() + 1);
  });
  const isMended = isSorted(swapped) && spanOf(swapped) < (times.length + 2) * 4 * 86_400_000;
  return isMended ? swapped.findIndex((time, i) => time !== times[i]) : -1;
}

/** The midnight of each date, or NaN where there is no such day. */
export function resolveDates(written: WrittenDates, strip: Strip, reading: Reading): Float64Array {
  const { dateFormat, firstYear = FIRST_YEAR } = reading.options;
  const given = (['dmy', 'mdy', 'ymd'] as const).find((order) => order === dateFormat);
  const firstOpen = written.isOpen.indexOf(1);
  const guessed = given || firstOpen < 0 ? undefined : guessOrder(written, strip, reading);
  const times = written.midnights(given ?? guessed ?? 'dmy', firstYear);
  const hasShortYears = written.years.some((year) => year < 100);

  if (guessed && hasShortYears) {
    const other = written.midnights('ymd', firstYear);
    const fitsBetter = times.includes(NaN) || !isSorted(times) || spanOf(other) < spanOf(times);
    if (!other.includes(NaN) && isSorted(other) && fitsBetter)
      throw refuse(
        reading,
        strip,
        firstOpen,
        `the year may come first. Set ${setting('dateFormat')} to ymd, dmy or mdy.`,
      );
  }
  if (times.includes(NaN)) return times;
  if (guessed) {
    const swapped = firstSwapped(times);
    const remedy = `Export the file again, or set ${setting('dateFormat')} to take it as it is.`;
    if (swapped >= 0) throw refuse(reading, strip, swapped, `some rows seem to have day and month swapped. ${remedy}`);
    reading.note(
      `The dates are read ${ORDER_NAMES[guessed]} (${guessed}). If they are not, set ${setting('dateFormat')}.`,
    );
  }
  if (hasShortYears && reading.options.firstYear === undefined) {
    const leap = times.findIndex((time, i) => Math.abs(time - times[i - 1]) > HALF_CENTURY_MS);
    if (leap >= 0) throw refuse(reading, strip, leap, `its century is in doubt. Set ${setting('firstYear')}.`);
    reading.note(
      `Two-digit years are read as ${FIRST_YEAR} to ${FIRST_YEAR + 99}. If they are not, set ${setting('firstYear')}.`,
    );
  }
  return times;
}
