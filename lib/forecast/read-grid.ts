// The columns of a file, or of objects that the reader must make sense of. A long file's series are never spread over all
// of its dates, so the work is in proportion to its rows.
import { isList, pickValues } from '../core/arrays';
import { InputError } from '../core/errors';
import { parse } from '../core/schema';
import { invalid } from '../core/wording';
import { openGrid } from '../data/formats/open';
import { unpack } from '../data/formats/unpack';
import { datedRows, type DatedRows, type RowHints } from '../data/grid/dated-rows';
import { holdsDates } from '../data/grid/dates/find-dates';
import { columnNamed, type Grid } from '../data/grid/grid';
import { requireSize } from '../data/read/limits';
import { type PlainTable, readPlainTable } from '../data/read/plain-table';
import { type ReadOptions, setting } from '../data/read/read-options';
import { gridOfObjects } from '../data/read/table-from';
import { type DataFile, sourceSchema } from '../data/source';
import { type Axis, axisOf } from './axis';
import type { Column, Columns } from './columns';
import { type Numbers, targetHeaders } from './default-targets';
import { endOf } from './history';
import { undatedColumns } from './read-undated';

/** The rows of each series, by date. Of two rows with one date, the later stays. */
function rowsBySeries({ slots, labels }: DatedRows): Int32Array[] {
  const starts = new Int32Array((labels?.names.length ?? 1) + 1);
  for (let row = 0; row < slots.length; row++) starts[(labels?.ids[row] ?? 0) + 1]++;
  for (let id = 1; id < starts.length; id++) starts[id] += starts[id - 1];
  const [order, next] = [new Int32Array(slots.length), starts.slice()];
  for (let row = 0; row < slots.length; row++) order[next[labels?.ids[row] ?? 0]++] = row;
  return Array.from(starts.subarray(1), (end, id) => {
    const rows = order.subarray(starts[id], end);
    if (rows.every((row, i) => i === 0 || slots[row] > slots[rows[i - 1]])) return rows;
    rows.sort((a, b) => slots[a] - slots[b] || a - b);
    return rows.filter((row, i) => slots[row] !== slots[rows[i + 1]]);
  });
}

/** Gives the axis of some rows. Series that have the same run of dates share one. */
function axesOf({ dates, times, slots, clocks }: DatedRows): (rows: Int32Array) => Axis {
  const shifts = clocks?.shifts && new Float64Array(times.length);
  clocks?.shifts?.forEach((shift, row) => shifts && (shifts[slots[row]] = shift));
  const whole = axisOf(times, dates[0].includes('T'), shifts);
  const runs = new Map<string, Axis>();
  return (rows) => {
    const [first, end] = [slots[rows[0]], slots[rows[rows.length - 1]] + 1];
    if (end - first > rows.length)
      return { ...whole, times: Float64Array.from(rows, (row) => whole.times[slots[row]]) };
    const key = `${first} ${end}`;
    const axis = runs.get(key) ?? { ...whole, times: whole.times.subarray(first, end) };
    runs.set(key, axis);
    return axis;
  };
}

/** The blank rows at the end stay, as they are the steps. */
function filledFromPast(values: Float64Array): Float64Array {
  const end = endOf(values);
  let last = NaN;
  return values.map((value, row) => (last = Number.isNaN(value) && row < end ? last : value));
}

function datedColumns(grid: Grid, options: ReadOptions, hints: RowHints): Columns {
  const faults = new Map<string, InputError>();
  function onFault(series: number, error: InputError, header = ''): void {
    if (!faults.has(`${series} ${header}`)) faults.set(`${series} ${header}`, error);
  }
  const rows = datedRows(grid, options, { ...hints, onFault });
  const { labels, numbers } = rows;
  const axisOfRows = axesOf(rows);
  const all = rowsBySeries(rows).flatMap((own, id) => {
    const [key, axis] = [labels?.names[id] ?? options.ticker ?? rows.name, axisOfRows(own)];
    return numbers.map(({ header, values: given }): Column => {
      const values = pickValues(given, own);
      const name = labels ? `${key}.${header}` : header;
      const fault = faults.get(`${id} `) ?? faults.get(`${id} ${header}`);
      return { name, key, header, values: options.fill ? filledFromPast(values) : values, axis, fault };
    });
  });
  const notes = [...rows.notes];
  if (options.codes) notes.push(`The forecasts are in the file's own units, so ${setting('codes')} is not applied.`);
  return withTargets({ all, numbers, isLong: labels !== undefined }, notes, options, grid.source);
}

function withTargets(
  { all, numbers, isLong }: { all: Column[]; numbers: Numbers; isLong: boolean },
  notes: string[],
  { column }: ReadOptions,
  source: string,
): Columns {
  const headers = numbers.map(({ header }) => header);
  const asked = column === undefined ? undefined : [headers[columnNamed(headers, column, source)]];
  function defaultTargets(known: string[]): Column[] {
    const others = numbers.filter(({ header }) => !known.includes(header));
    const chosen = new Set(asked ?? targetHeaders(others, isLong));
    return all.filter(({ header }) => chosen.has(header));
  }
  return { all, defaultTargets, notes };
}

/** `plain` reads the grid again as a table without dates. */
async function columnsOf(
  grid: Grid,
  options: ReadOptions,
  planned: string[],
  plain?: () => Promise<PlainTable>,
): Promise<Columns> {
  try {
    return datedColumns(grid, options, { planned });
  } catch (error) {
    const isDated = (options.dateColumn ?? options.dateFormat) !== undefined || holdsDates(grid);
    if (!(error instanceof InputError)) throw error;
    if (isDated && error.code === 'ERR_INVALID_VALUE') return datedColumns(grid, options, { planned, isLenient: true });
    if (isDated || !plain) throw error;
    const table = await plain();
    const undated = undatedColumns(table, options, planned);
    if (!undated) throw error;
    const note =
      'There are no dates, so the rows are taken as oldest first, and only season (--season) gives a season.';
    return withTargets(undated, [...table.notes, note], options, grid.source);
  }
}

export async function readFile(given: unknown, planned: string[]): Promise<Columns> {
  if (Buffer.isBuffer(given)) return columnsOf(await openGrid(await unpack(given), {}), {}, planned);
  const source = parse(sourceSchema, given, 'data') as string | DataFile;
  const { file, ...options } = typeof source === 'string' ? { file: source } : source;
  const grid = await openGrid(await unpack(file, options.entry), options);
  return columnsOf(grid, options, planned, () => readPlainTable(file, options, []));
}

export const readObjects = (data: object, planned: string[]): Promise<Columns> =>
  columnsOf(
    gridOfObjects(data, 'data'),
    {},
    planned,
    Array.isArray(data) ? () => readPlainTable(data, {}, []) : undefined,
  );

export interface Dated {
  axis: Axis;
  /** The caller's rows by date. Absent if they are in order. */
  rows?: Int32Array;
  notes: string[];
}

/** Dates in any form that the reader takes, and in any order. */
export function readDates(dates: unknown): Dated {
  if (!isList(dates)) throw invalid('data.dates', 'a list of dates', dates);
  requireSize('data.dates', dates.length, 1);
  const grid = gridOfObjects({ dates, value: new Float64Array(dates.length).fill(0.5) }, 'data');
  const read = datedRows(grid, { dateColumn: 'dates' });
  const [rows] = rowsBySeries(read);
  if (read.slots.length < dates.length) throw invalid('data.dates', 'a date for every row', dates);
  const twice = read.slots.findIndex((slot, row) => rows[slot] !== row);
  if (twice >= 0)
    throw new InputError(
      'ERR_DUPLICATE_DATE',
      `data.dates rows ${twice} and ${rows[read.slots[twice]]}: ${read.dates[read.slots[twice]]} appears twice. Remove one of them.`,
    );
  return { axis: axesOf(read)(rows), rows, notes: read.notes };
}
