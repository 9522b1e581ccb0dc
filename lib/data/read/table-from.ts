import { types } from 'node:util';
import { isRecord, parse } from '../../core/schema';
import { invalid } from '../../core/wording';
import { arrowGrid, isArrowTable } from '../formats/arrow';
import { chooseTable, findTables } from '../formats/objects';
import type { Grid } from '../grid/grid';
import type { Table } from '../table';
import { type ReadOptions, readSchema } from './read-options';
import { readGrid } from './read-table';

const UTC_TIME = /^\d{4}-\d\d-\d\dT[\d:.]{12}Z$/;

/** `new Date(2020, 0, 2)` means that day, though in UTC it may be the day before. */
function zoneOfLocalDays(grid: Grid): string | undefined {
  const column = Array.from({ length: grid.rows > 0 ? grid.width(grid.rows - 1) : 0 }, (_, i) => i).find((i) =>
    UTC_TIME.test(String(grid.cell(grid.rows - 1, i))),
  );
  if (column === undefined) return undefined;
  let isUtcToo = true;
  for (let row = 0; row < grid.rows; row++) {
    const cell = String(grid.cell(row, column));
    if (!UTC_TIME.test(cell)) continue;
    const date = new Date(cell);
    if (date.getTime() !== new Date(date).setHours(0, 0, 0, 0)) return undefined;
    isUtcToo &&= date.getTimezoneOffset() === 0;
  }
  return isUtcToo ? undefined : Intl.DateTimeFormat().resolvedOptions().timeZone;
}

/**
 * Makes a table, as `readTable` would, from columns as arrays or typed arrays, a list of bars or rows, or an Arrow
 * table. A date is text, a `Date` or an epoch time. `null`, `undefined` and NaN are missing. The values are copied.
 * @example
 * tableFrom({ date: ['2020-01-02', '2020-01-03'], close: new Float64Array([1.5, 1.6]) });
 * tableFrom([{ time: new Date('2020-01-02'), open: 1, high: 2, low: 1, close: 1.5 }], { ticker: 'ABC' });
 * @throws `InputError` that names the row and column at fault.
 */
export function tableFrom(data: object, readOptions: ReadOptions = {}): Table {
  return tableOfObjects(data, parse(readSchema, readOptions, 'options'), 'data');
}

/** With `areBars`, the rows are known to be intraday, however few they are. */
export function gridOfObjects(data: object, place: string, entry?: string, areBars?: boolean): Grid {
  const timing = areBars ? 'intraday' : 'one row may be intraday';
  if (isArrowTable(data)) return { ...arrowGrid(data, place), timing };
  if ((!isRecord(data) && !Array.isArray(data)) || types.isTypedArray(data))
    throw invalid(place, 'an object of columns, a list of bars or an Arrow table', data);
  const grid = chooseTable(findTables(data, place), place, entry);
  const zone = areBars ? undefined : zoneOfLocalDays(grid);
  return { ...grid, timing, zoneOf: () => zone };
}

export function tableOfObjects(data: object, options: ReadOptions, place: string, areBars?: boolean): Table {
  const grid = gridOfObjects(data, place, options.entry, areBars);
  const ticker = isRecord(data) && typeof data.ticker === 'string' && data.ticker !== '' ? data.ticker : undefined;
  return readGrid(grid, { ticker, ...options }).table;
}
