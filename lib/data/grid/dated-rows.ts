// A grid's rows, each with its date, its series and its numbers.
import { InputError } from '../../core/errors';
import { count, listed, show } from '../../core/wording';
import {
  namesDate,
  namesFrameIndex,
  namesIndex,
  namesKey,
  namesObservation,
  namesSeries,
  namesSeriesId,
  namesTicker,
} from '../read/headings';
import { type ReadOptions, setting } from '../read/read-options';
import type { RowClocks } from '../timing/clock';
import { nameBareColumns } from './bare-columns';
import { distinctTimes, notADate, readDateColumn, stampsOf } from './dates/date-column';
import { joinDateParts } from './dates/date-parts';
import { isDateText } from './dates/date-text';
import { isSorted } from './dates/day-order';
import { monthNamed } from './dates/month-names';
import { columnNamed, columnsNamed, type Grid, placeOf, type Reading, type Strip } from './grid';
import { findLayout, type Layout } from './layout';
import { findKeys, type Labels, labelsOf, requireLabelled, seriesOf } from './long-form';
import { notANumber, type NumberColumn, readNumberColumns } from './number-columns';
import { finestRows, oneSection } from './reshape/parts';
import { unpivot } from './reshape/unpivot';
import { withFlagsAsNumbers } from './spellings';

interface Column extends Strip {
  position: number;
}

type ValueColumn = Column & NumberColumn;

/** Arrays "by row" follow the file. Rows of one series and date have the same numbers. */
export interface DatedRows {
  /** The distinct dates, ascending, as a table has them and in milliseconds. */
  dates: string[];
  times: Float64Array;
  /** By row, the place of its date. */
  slots: Int32Array;
  /** Absent for a table of one series. */
  labels?: Labels;
  /** That of the one series, if a column of tickers or ids gives it. */
  name?: string;
  ticker?: string;
  /** By row. The keys are not among them. */
  numbers: { header: string; values: Float64Array }[];
  clocks?: RowClocks;
  isFiscal?: boolean;
  notes: string[];
  /** The file's own, or a reshaped one. */
  grid: Grid;
  layout: Layout;
}

/** What a caller knows beyond the options. */
export interface RowHints {
  /** Columns that are known ahead, which may say yes and no for 1 and 0. */
  planned?: readonly string[];
  /**
   * For a caller that goes on with the other series. `header` is given if one column alone is at fault. It also takes the
   * hour twice that a clock without offsets repeats.
   */
  onFault?: (series: number, error: InputError, header?: string) => void;
  /** Text among numbers goes to `onFault` too. It is the last resort, as such text may be the header of a later section. */
  isLenient?: boolean;
}

function noteColumns({ note }: Reading, columns: Column[], one: string, several = one): void {
  const names = listed(columns.map(({ header }) => header));
  if (columns.length > 0)
    note(columns.length === 1 ? `Left out column ${names}, ${one}.` : `Left out columns ${names}, ${several}.`);
}

const isWhole = ({ values }: ValueColumn): boolean => values.every(Number.isInteger);

function countsRows(column: ValueColumn): boolean {
  const { header, values } = column;
  if (namesFrameIndex(header)) return isWhole(column);
  const isNext = (value: number, i: number): boolean =>
    i === 0 || value - values[i - 1] === (values[1] > values[0] ? 1 : -1);
  return namesIndex(header) && values.length > 1 && isWhole(column) && values.every(isNext);
}

function slotsOf(times: Float64Array, distinct: Float64Array): Int32Array {
  return new Int32Array(times.length).map((_, i) => {
    if (distinct[i] === times[i]) return i;
    let low = 0;
    let high = distinct.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (distinct[middle] < times[i]) low = middle + 1;
      else high = middle;
    }
    return low;
  });
}

/** Splits the columns beside the dates into numbers and text, and leaves out those that count the rows. */
function sortColumns(
  columns: Column[],
  layout: Layout,
  reading: Reading,
  { favoursComma, isLenient, planned = [] }: RowHints & { favoursComma: boolean },
): { numbers: ValueColumn[]; texts: Column[] } {
  const { grid, options } = reading;
  const chosen = options.only?.map((name) => columnNamed(layout.headers, name, grid.source));
  const observation = columns.find(({ header }) => namesObservation(header));
  const isWanted = (column: Column): boolean => {
    if (chosen) return chosen.includes(column.position);
    return observation ? column === observation : !namesTicker(column.header) && !namesSeriesId(column.header);
  };
  const isPlanned = ({ header }: Column): boolean => planned.includes(header);
  const wanted = columns.filter(isWanted).map((column) => (isPlanned(column) ? withFlagsAsNumbers(column) : column));
  const isRequired = Boolean(chosen ?? observation);
  const read = readNumberColumns(wanted, reading, { isRequired, favoursComma, isLenient });
  const worded = wanted.find((column, i) => !read[i] && isPlanned(column));
  if (worded)
    throw new InputError(
      'ERR_INVALID_VALUE',
      `${grid.source}: ${worded.header} is known ahead, but holds text. Give numbers, or a column of yes and no for each kind.`,
    );
  const numbers = wanted.flatMap((column, i) => (read[i] ? [{ ...column, ...read[i] }] : []));
  const taken = new Set(numbers.map(({ position }) => position));
  noteColumns(reading, numbers.filter(countsRows), 'which counts the rows', 'which count the rows');
  return {
    numbers: numbers.filter((column) => !countsRows(column)),
    texts: columns.filter(({ position }) => !taken.has(position)),
  };
}

/** Whether two epoch times differ in their unit alone. */
function areOneTime(a: number, b: number): boolean {
  return Math.min(a, b) >= 1e8 && [1e3, 1e6, 1e9].includes(Math.max(a, b) / Math.min(a, b));
}

/** Summer time ends in the small hours of a Sunday, in the north and in the south. */
const mayBeRepeatedHour = (date: string): boolean =>
  /-(0[349]|1[01])-\d\dT0[1-3]/.test(date) && new Date(date.slice(0, 10)).getUTCDay() === 0;

/** Two rows of one series and date must hold the same numbers. */
function checkRepeats(
  numbers: ValueColumn[],
  { slots, dates, labels }: Pick<DatedRows, 'slots' | 'dates' | 'labels'>,
  { grid, note }: Reading,
  { onFault }: RowHints,
): void {
  if (slots.length === dates.length) return;
  const [{ rows }] = numbers;
  const placeAt = (i: number): number => (labels?.ids[i] ?? 0) * dates.length + slots[i];
  const places = new Float64Array(slots.length).map((_, i) => placeAt(i)).sort();
  const repeated = new Set(places.filter((place, i) => place === places[i - 1]));
  const firsts = new Map<number, number>();
  const repeats: number[] = [];
  for (let i = 0; repeated.size > 0 && i < slots.length; i++) {
    const earlier = firsts.get(placeAt(i));
    if (earlier === undefined) {
      if (repeated.has(placeAt(i))) firsts.set(placeAt(i), i);
      continue;
    }
    // An epoch time beside the date may change its unit where two exports were joined.
    const differing = numbers.find(
      ({ header, values }) =>
        values[i] !== values[earlier] &&
        !Object.is(values[i], values[earlier]) &&
        !(namesDate(header) && areOneTime(values[i], values[earlier])),
    );
    const [a, b] = [rows[earlier], rows[i]];
    if (!differing || (onFault && mayBeRepeatedHour(dates[slots[i]]))) {
      repeats.push(grid.numberOf(differing ? a : b));
      continue;
    }
    const series = labels ? ` for ${labels.names[labels.ids[i]]}` : '';
    const error = new InputError(
      'ERR_DUPLICATE_DATE',
      `${grid.source} ${grid.unit}s ${grid.numberOf(a)} and ${grid.numberOf(b)}: ${dates[slots[i]]} appears twice${series}, ` +
        `with ${differing.header} ${show(differing.cell(a))} and ${show(differing.cell(b))}. Remove one of them` +
        (repeated.size < dates.length / 4 ? '.' : `, or set ${setting('seriesColumn')} if they are two series.`),
    );
    // Many repeats point to a key that was missed, and so concern all series.
    if (!onFault || !labels || repeated.size > slots.length / 10) throw error;
    onFault(labels.ids[i], error);
  }
  if (repeats.length > 0)
    note(`Left out ${count(repeats.length, 'repeated row')}: ${grid.unit} ${listed(repeats.map(String))}.`);
}

/** Tables side by side have a column of dates each, and the first would misdate the values of the rest. */
function requireOneCalendar(dates: Strip, others: Column[], { grid, options }: Reading): void {
  if (options.only) return;
  const lettersOf = ({ header }: Strip): string => header.toLowerCase().replace(/\P{L}/gu, '');
  for (const twin of others.filter((other) => lettersOf(other) !== '' && lettersOf(other) === lettersOf(dates))) {
    const row = dates.rows.find((at) => isDateText(twin.cell(at)) && twin.cell(at) !== dates.cell(at));
    if (row !== undefined)
      throw new InputError(
        'ERR_INVALID_VALUE',
        `${placeOf(grid, row)} has different dates under ${dates.header} and ${twin.header}. ` +
          `If these are tables side by side, pick one with ${setting('dateColumn')} and ${setting('only')}.`,
      );
  }
}

/** Of the columns under such a header that hold one name throughout, the one with the shortest. */
function loneName(
  texts: Column[],
  isHeaded: (header: string) => boolean,
): { column: Column; name: string } | undefined {
  return texts
    .filter(({ header }) => isHeaded(header))
    .flatMap((column) => {
      const names = labelsOf([column]).names.filter(Boolean);
      return names.length === 1 ? [{ column, name: names[0] }] : [];
    })
    .sort((a, b) => a.name.length - b.name.length)
    .at(0);
}

function readUpright(grid: Grid, options: ReadOptions, hints: RowHints): DatedRows {
  const notes = new Set(grid.notes);
  const reading: Reading = { grid, options, note: (message) => notes.add(message) };
  const layout = findLayout(reading);
  const { headers, rows, hasHeaders } = layout;
  const { strip: dateStrip, used } = joinDateParts(reading, layout);
  const { times: rowTimes, isIntraday, clocks, oddRow, isFiscal } = readDateColumn(dateStrip, reading);
  const times = distinctTimes(rowTimes);
  const [slots, dates] = [slotsOf(rowTimes, times), stampsOf(times, isIntraday)];

  const all = headers.map((header, position): Column => ({
    header: header || String(position + 1),
    position,
    rows,
    cell: (row) => grid.cell(row, position),
  }));
  let keys = options.seriesColumn ? columnsNamed(headers, options.seriesColumn, grid.source).map((i) => all[i]) : [];
  const beside = all.filter((column) => !used.includes(column.position) && !keys.includes(column));
  const isHeaded = ({ position }: Column): boolean => headers[position] !== '';
  const unheaded = beside.filter((column) => !isHeaded(column) && rows.some((row) => column.cell(row) !== ''));
  if (hasHeaders) noteColumns(reading, unheaded, 'which has no header', 'which have no header');
  const favoursComma = /^\d\d?\.\d/.test(String(dateStrip.cell(rows[0])));
  const { texts, numbers: read } = sortColumns(hasHeaders ? beside.filter(isHeaded) : unheaded, layout, reading, {
    ...hints,
    favoursComma,
  });
  requireOneCalendar(dateStrip, texts, reading);

  const dating = { slots, dates: dates.length };
  const listsObservations = grid.isLong === true || read.some(({ header }) => namesObservation(header));
  if (options.seriesColumn === undefined) {
    // A maturity such as `3M` reads as a number with a unit.
    const counts = read.length < 2 ? [] : read.filter((own) => isWhole(own) && (own.isQuantity || hasHeaders));
    const lone = listsObservations ? loneName(texts, namesSeries) : undefined;
    keys = findKeys(texts, counts, dating).sort((a, b) => a.position - b.position);
    if (keys.length === 0 && lone) keys = [lone.column];
    if (keys.length > 0)
      reading.note(
        `The rows are split into series by ${keys.map(({ header }) => header).join(' and ')}. If that is wrong, set ${setting('seriesColumn')}.`,
      );
  }
  const [ticker, id] = [namesTicker, namesSeriesId].map((names) =>
    keys.length > 0 ? undefined : loneName(texts, names),
  );
  const unused = texts.filter((column) => !keys.includes(column) && column !== ticker?.column && column !== id?.column);
  if (options.only ?? listsObservations) noteColumns(reading, unused, 'beside the values');
  else noteColumns(reading, unused, 'which holds text', 'which hold text');

  // A store or a maturity that is the same on all of a series' rows is a part of its name, and no series of its own.
  const labels = keys.length > 0 ? seriesOf(keys, dating, reading) : undefined;
  const isKeyLike = (column: ValueColumn): boolean => {
    if (!labels || options.only || !isWhole(column)) return false;
    if (!namesKey(column.header) && !(column.isQuantity && dates.length > 1)) return false;
    const bySeries = new Float64Array(labels.names.length);
    labels.ids.forEach((series, i) => (bySeries[series] = column.values[i]));
    return labels.ids.every((series, i) => bySeries[series] === column.values[i]);
  };
  const others = read.filter((column) => !keys.includes(column));
  noteColumns(reading, others.filter(isKeyLike), 'which describes the series', 'which describe the series');
  let numbers = others.filter((column) => !isKeyLike(column));
  if (numbers.length === 0) throw new InputError('ERR_BAD_FILE', `${grid.source} has no column of numbers`);
  if (
    options.dateColumn === undefined &&
    numbers.length >= 12 &&
    numbers.slice(0, 12).every(({ header }) => monthNamed(header))
  )
    reading.note(
      'Each month is kept as a series of its own. For one series, give each row a year, like 2019-20 if it spans two.',
    );
  if (!hasHeaders) {
    const names = nameBareColumns(numbers);
    numbers = numbers.map((column, i) => ({ ...column, header: names[i] }));
    reading.note(
      `There is no header, so the columns are named ${listed(names)}. For other names, set ${setting('names')}.`,
    );
  }
  if (labels) requireLabelled(keys, reading);
  else if (oddRow !== undefined) throw notADate(reading, dateStrip, oddRow, 'not of that kind');
  else if (!isSorted(rowTimes)) reading.note('The rows were out of order, and are sorted by date.');
  else if (rowTimes[0] > rowTimes[rowTimes.length - 1]) reading.note('The rows ran newest first, and are reversed.');
  checkRepeats(numbers, { slots, dates, labels }, reading, hints);
  for (const column of numbers) {
    const bySeries = new Map(column.unread.toReversed().map((i) => [labels?.ids[i] ?? 0, i]));
    for (const [series, i] of bySeries) hints.onFault?.(series, notANumber(reading, column, i), column.header);
  }
  const names = { name: (ticker ?? id)?.name ?? layout.ticker, ticker: ticker?.name ?? layout.ticker };
  return { dates, times, slots, labels, ...names, numbers, clocks, isFiscal, notes: [...notes], grid, layout };
}

export function datedRows(grid: Grid, options: ReadOptions, hints: RowHints = {}): DatedRows {
  const upright = unpivot(grid, options);
  if (upright) return readUpright(upright.grid, upright.options, hints);
  // `firstLine` may point into a later section, which has its own header.
  const section = options.firstLine ? oneSection(grid, options) : grid;
  try {
    return readUpright(section, options, hints);
  } catch (error) {
    // To look for parts takes another pass over the file, which a plain table is spared.
    if (!(error instanceof InputError) || error.code === 'ERR_TOO_LARGE') throw error;
    const part = finestRows(oneSection(section, options), options);
    if (part === section) throw error;
    return readUpright(part, options, hints);
  }
}
