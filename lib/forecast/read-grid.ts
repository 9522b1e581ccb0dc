// The columns of a file, or of objects that the reader must make sense of. A long file's series are never spread over all
// of its dates, so the work is in proportion to its rows.
import { pickValues } from '../core/arrays';
import { InputError } from '../core/errors';
import { parse } from '../core/schema';
import { openGrid } from '../data/formats/open';
import { unpack } from '../data/formats/unpack';
import { datedRows, type DatedRows } from '../data/grid/dated-rows';
import { holdsDates } from '../data/grid/dates/find-dates';
import { columnNamed, type Grid } from '../data/grid/grid';
import { readPlainTable } from '../data/read/plain-table';
import { type ReadOptions, setting } from '../data/read/read-options';
import { gridOfObjects } from '../data/read/table-from';
import { type DataFile, sourceSchema } from '../data/source';
import { type Axis, axisOf } from './axis';
import type { Column, Columns } from './columns';
import { type Numbers, targetHeaders } from './default-targets';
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

function filledFromPast(values: Float64Array): Float64Array {
  let last = NaN;
  return values.map((value) => (last = Number.isNaN(value) ? last : value));
}

function columnsOfGrid(grid: Grid, options: ReadOptions): Columns {
  const faults = new Map<number, InputError>();
  const rows = datedRows(grid, options, (series, error) => faults.set(series, faults.get(series) ?? error));
  const { labels, numbers } = rows;
  const axisOfRows = axesOf(rows);
  const all = rowsBySeries(rows).flatMap((own, id) => {
    const [key, axis, fault] = [labels?.names[id] ?? options.ticker ?? rows.name, axisOfRows(own), faults.get(id)];
    return numbers.map(({ header, values: given }): Column => {
      const values = pickValues(given, own);
      const name = labels ? `${key}.${header}` : header;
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

export async function readFile(given: unknown): Promise<Columns> {
  const source = parse(sourceSchema, given, 'data') as string | DataFile;
  const { file, ...options } = typeof source === 'string' ? { file: source } : source;
  const grid = await openGrid(await unpack(file, options.entry), options);
  try {
    return columnsOfGrid(grid, options);
  } catch (error) {
    if (!(error instanceof InputError) || (options.dateColumn ?? options.dateFormat) || holdsDates(grid)) throw error;
    const table = await readPlainTable(file, options, []);
    const undated = undatedColumns(table, options);
    if (!undated) throw error;
    const note =
      'The file has no dates, so its rows are taken as oldest first, and only season (--season) gives a season.';
    return withTargets(undated, [...table.notes, note], options, grid.source);
  }
}

export const readObjects = (data: object): Columns => columnsOfGrid(gridOfObjects(data, 'data'), {});
