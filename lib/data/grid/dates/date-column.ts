// A column as dates.
import { invalid } from '../../../core/wording';
import type { RowClocks } from '../../timing/clock';
import { DAY_MS } from '../../dates';
import { setting } from '../../read/read-options';
import { type Cell, placeOf, type Reading, type Strip } from '../grid';
import { type Count, countOf, guessCount, toCount } from './date-numbers';
import { columnDateReader, fiscalYearOf, midnightOf, readDateText } from './date-text';
import { isSorted, resolveDates, WrittenDates } from './day-order';
import { offsetsIn, wallOffsetsIn } from './zones';

export interface DateColumn {
  /** For each row, milliseconds since 1970 on the file's own clock. Midnight, unless the rows are intraday bars. */
  times: Float64Array;
  isIntraday: boolean;
  /** What the stamps say beyond `times`, if anything. */
  clocks?: RowClocks;
  /** The first row that names another kind of period than the first, such as a month among days. */
  oddRow?: number;
  isFiscal?: boolean;
}

interface Moments extends Pick<DateColumn, 'oddRow' | 'isFiscal'> {
  times: Float64Array;
  /** How far each row's clock is ahead of UTC. NaN where the file does not say. */
  offsets: Float64Array;
}

const HOUR_MS = 3_600_000;
const SAMPLE_ROWS = 1000;
const [EARLIEST, LATEST] = [Date.UTC(100, 0), Date.UTC(9999, 11, 31)];

/** The way out for numbers that are often meant as dates. */
function remedyFor(cell: Cell): string {
  if (/^\d{6}$/.test(String(cell)))
    return `. If its digits are a year, a month and a day, set ${setting('dateFormat')} to their order: ymd, dmy or mdy.`;
  if (!/^\d{1,3}$/.test(String(cell))) return '';
  return `. If the column counts steps, replace it with dates, or set ${setting('dateFormat')} to excel-1904 to take each step for a day.`;
}

export function notADate(
  { grid, options }: Reading,
  { header, cell }: Omit<Strip, 'rows'>,
  row: number,
  kind?: string,
): Error {
  const expectation = kind ? `a date like the others, which are ${kind}` : 'a date, such as 2020-01-31';
  const error = invalid(placeOf(grid, row, header), expectation, cell(row));
  if (!kind && !options.dateFormat) error.message += remedyFor(cell(row));
  return error;
}

/** `2005-06` alone is a month, but not when `2006-07` follows it. */
function areFiscalYears({ rows, cell }: Strip): boolean {
  const texts = [...new Set(Array.from(rows.subarray(0, SAMPLE_ROWS), (row) => String(cell(row))))];
  const years = texts.filter((text) => fiscalYearOf(text) !== undefined);
  const mayBeMonth = years.length === 1 && !Number.isNaN(midnightOf(2000, readDateText(years[0])?.month ?? 0, 1));
  return years.length > texts.length / 2 && !mayBeMonth;
}

function fromFiscalYears(strip: Strip, reading: Reading): Moments {
  const times = Float64Array.from(strip.rows, (row) => {
    const year = fiscalYearOf(String(strip.cell(row)));
    if (year === undefined) throw notADate(reading, strip, row, 'fiscal years');
    return midnightOf(year, 1, 1);
  });
  reading.note('The dates are fiscal years, each dated 1 January of the year in which it starts.');
  return { times, offsets: times.map(() => NaN), isFiscal: true };
}

function fromText(strip: Strip, reading: Reading): Moments {
  if (reading.options.dateFormat !== 'ymd' && areFiscalYears(strip)) return fromFiscalYears(strip, reading);
  const { rows, cell } = strip;
  const written = new WrittenDates(rows.length);
  const [clocks, offsets] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  const readDate = columnDateReader();
  const period = readDate(String(cell(rows[0])))?.period;
  let oddRow: number | undefined;
  for (let i = 0; i < rows.length; i++) {
    const date = readDate(String(cell(rows[i])));
    if (!date) throw notADate(reading, strip, rows[i]);
    written.set(i, date);
    clocks[i] = date.clock?.milliseconds ?? 0;
    offsets[i] = date.clock?.offset ?? NaN;
    if (date.period !== period) oddRow ??= rows[i];
  }
  if (period) reading.note(`Each ${period} is dated by its first day.`);
  return { times: resolveDates(written, strip, reading).map((time, i) => time + clocks[i]), offsets, oddRow };
}

function readMoments(strip: Strip, reading: Reading): Moments {
  const { rows, cell } = strip;
  const toCounts = (some: Int32Array): Float64Array =>
    new Float64Array(some.length).map((_, i) => toCount(cell(some[i])));
  let count: Count | undefined = countOf(reading.options.dateFormat);
  const counts = count || !toCounts(rows.subarray(0, 9)).includes(NaN) ? toCounts(rows) : undefined;
  if (counts) count ??= guessCount(counts, reading);
  const moments =
    counts && count
      ? { times: counts.map(count.timeOf), offsets: counts.map(() => (count.isUtc ? 0 : NaN)) }
      : fromText(strip, reading);
  const wrong = moments.times.findIndex((time) => !(time >= EARLIEST && time <= LATEST));
  if (wrong >= 0) throw notADate(reading, strip, rows[wrong], count?.meaning);
  return moments;
}

function moveToZone({ times, offsets }: Moments, timeZone: string): void {
  const offsetAt = offsetsIn(timeZone);
  for (let i = 0; i < times.length; i++) {
    if (Number.isNaN(offsets[i])) continue;
    const utc = times[i] - offsets[i];
    offsets[i] = offsetAt(utc);
    times[i] = utc + offsets[i];
  }
}

export function distinctTimes(times: Float64Array): Float64Array {
  const sorted = times.slice();
  if (!isSorted(times)) sorted.sort();
  else if (times[0] > times[times.length - 1]) sorted.reverse();
  let length = 0;
  for (let i = 0; i < sorted.length; i++) if (i === 0 || sorted[i] !== sorted[length - 1]) sorted[length++] = sorted[i];
  return sorted.subarray(0, length);
}

/** By the usual step, so that one date that is given twice does not turn daily rows into bars. */
function areIntraday(times: Float64Array): boolean {
  const distinct = distinctTimes(times);
  const short = distinct.reduce((total, time, i) => total + Number(i > 0 && time - distinct[i - 1] <= DAY_MS / 2), 0);
  const sharesDay = distinct.some((time, i) => Math.floor(time / DAY_MS) === Math.floor(distinct[i - 1] / DAY_MS));
  return sharesDay && short > 0 && short >= (distinct.length - 1) / 3;
}

/** When summer time ends, a clock shows one hour twice. */
function clockGoesBack({ times, offsets }: Moments): boolean {
  return times.some((time, i) => {
    const shift = offsets[i] - offsets[i - 1];
    return Math.abs(shift) > 0 && Math.sign(time - times[i - 1]) !== Math.sign(time - times[i - 1] - shift);
  });
}

const sinceMidnight = (time: number): number => time - Math.floor(time / DAY_MS) * DAY_MS;

/** A stamp at a day's first or last minute stands for the whole day. */
const namesDay = (time: number): boolean => sinceMidnight(time + 60_000) <= 60_000;

/** Of rows that are a day or more apart. `wereDays` is by row, from before they were moved to another zone. */
function dailyClocks({ times, offsets }: Moments, wereDays: Uint8Array): RowClocks {
  return {
    times: times.map((time, i) => (wereDays[i] || namesDay(time) ? NaN : sinceMidnight(time))),
    // A whole day that was moved still starts at the same instant.
    offsets: offsets.map((offset, i) => offset - (wereDays[i] && !namesDay(times[i]) ? sinceMidnight(times[i]) : 0)),
  };
}

/**
 * Daily bars that start at midnight on another clock start at 23:00 on this one for part of the year. Puts them on that
 * other clock, and says whether there were any.
 */
function moveEarlyStarts({ times, offsets }: Moments): boolean {
  const isEarly = (time: number): boolean => sinceMidnight(time) === DAY_MS - HOUR_MS;
  if (!times.every((time) => isEarly(time) || sinceMidnight(time) === 0)) return false;
  const distinct = distinctTimes(times);
  const early = distinct.filter(isEarly).length;
  if (early < 2 || early === distinct.length || distinct.some((time, i) => time - distinct[i - 1] <= HOUR_MS))
    return false;
  for (let i = 0; i < times.length; i++) {
    if (!isEarly(times[i])) continue;
    times[i] += HOUR_MS;
    offsets[i] += HOUR_MS;
  }
  return true;
}

/** Times without an offset are taken to be in the zone. */
function placeInZone({ times, offsets }: Moments, timeZone: string): void {
  const offsetAt = wallOffsetsIn(timeZone);
  for (let i = 0; i < times.length; i++) if (Number.isNaN(offsets[i])) offsets[i] = offsetAt(times[i]);
}

export function readDateColumn(strip: Strip, reading: Reading): DateColumn {
  const { options, grid, note } = reading;
  const moments = readMoments(strip, reading);
  const { times, offsets, oddRow } = moments;
  const timeZone = options.timeZone ?? strip.timeZone;
  const hasOffsets = offsets.some((offset) => !Number.isNaN(offset));
  const wereDays = new Uint8Array(times.length).map((_, i) => Number(sinceMidnight(times[i]) === 0));
  if (timeZone && hasOffsets) {
    moveToZone(moments, timeZone);
    if (!options.timeZone) note(`Times are read in ${timeZone}, the zone that they came with.`);
  }
  if (grid.timing !== 'intraday' && moveEarlyStarts(moments))
    note('Among daily bars that start at midnight, one that starts at 23:00 is dated on the next day.');
  const isKnownBar =
    grid.timing === 'intraday' ||
    (grid.timing !== undefined && times.length === 1 && !wereDays[0] && times[0] % DAY_MS !== 0);
  if (!isKnownBar && times.every((time) => time % DAY_MS === 0)) {
    // Midnight UTC is how many tools write a plain date.
    const clocks = offsets.some(Boolean) ? dailyClocks(moments, wereDays) : undefined;
    return { times, isIntraday: false, clocks, oddRow, isFiscal: moments.isFiscal };
  }
  if (options.timeZone) placeInZone(moments, options.timeZone);

  if (!timeZone && offsets.every((offset) => offset === 0))
    note(`Times are read in UTC. For the market's own dates, set ${setting('timeZone')}.`);
  if (!isKnownBar && !areIntraday(times)) {
    note(
      'There is one row a day, so the time of day is left out of the dates. It still counts where files are joined.',
    );
    const days = times.map((time) => time - sinceMidnight(time));
    return { times: days, isIntraday: false, clocks: dailyClocks(moments, wereDays), oddRow };
  }
  const shifts = hasOffsets && clockGoesBack(moments) ? offsets.slice() : undefined;
  if (shifts) {
    note('The clock goes back between two bars, so all times are given in UTC.');
    moveToZone(moments, 'UTC');
  }
  const clocks = hasOffsets || options.timeZone ? { times: times.map(() => NaN), offsets, shifts } : undefined;
  return { times, isIntraday: true, clocks, oddRow };
}

/** Times as a table labels its rows. */
export function stampsOf(times: Float64Array, isIntraday: boolean): string[] {
  const clockEnd = times.some((time) => time % 1000 !== 0) ? 23 : 19;
  const clocks = new Map<number, string>();
  let [midnight, date] = [NaN, ''];
  return Array.from(times, (time) => {
    const day = Math.floor(time / DAY_MS) * DAY_MS;
    if (day !== midnight) [midnight, date] = [day, new Date(day).toISOString().slice(0, 10)];
    if (!isIntraday) return date;
    const clock = clocks.get(time - day) ?? new Date(time).toISOString().slice(10, clockEnd);
    if (clockEnd === 19) clocks.set(time - day, clock);
    return date + clock;
  });
}
