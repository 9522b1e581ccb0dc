// A file without dates: its rows are in the order of time, or a column counts their steps.
import { InputError } from '../core/errors';
import { count } from '../core/wording';
import { columnsNamed } from '../data/grid/grid';
import { namesDate, namesIndex, namesKey, namesSeries, namesSeriesId, namesTicker } from '../data/read/headings';
import type { PlainTable } from '../data/read/plain-table';
import type { ReadOptions } from '../data/read/read-options';
import { mostSlots } from '../data/timing/calendar';
import type { Column } from './columns';
import type { Numbers } from './default-targets';

const namesStep = (header: string): boolean => namesDate(header) || namesIndex(header) || /^steps?$/i.test(header);

/** Larger numbers may be dates, such as 240131. */
const countsSteps = (values: Float64Array): boolean =>
  values.every(Number.isInteger) && values.some((step) => step < 1000);

function keysOf(table: PlainTable, { seriesColumn }: ReadOptions): number[] {
  const { headers, source } = table;
  if (seriesColumn !== undefined) return seriesColumn ? columnsNamed(headers, seriesColumn, source) : [];
  const isKey = (header: string, column: number): boolean =>
    namesSeriesId(header) ||
    (table.holdsText(column) && [namesKey, namesSeries, namesTicker].some((names) => names(header)));
  return [...headers.keys()].filter((column) => isKey(headers[column], column));
}

/** Where each of a series' rows goes. Throws if they cannot all have a place. */
function placesOf(rows: number[], steps: Float64Array | undefined, name: string, table: PlainTable): number[] {
  if (!steps) return [...rows.keys()];
  const first = rows.reduce((least, row) => Math.min(least, steps[row]), Infinity);
  const seen = new Set<number>();
  return rows.map((row) => {
    const place = steps[row] - first;
    const fault = seen.has(place)
      ? 'appears twice'
      : place > mostSlots(rows.length) && `lies far beyond its ${count(rows.length, 'row')}`;
    if (fault)
      throw new InputError(
        'ERR_INVALID_VALUE',
        `${table.source} ${table.nameOfRow(row)}: step ${steps[row]} of ${name} ${fault}`,
      );
    seen.add(place);
    return place;
  });
}

/** Undefined if a column may hold dates that the reader did not understand. */
export function undatedColumns(
  table: PlainTable,
  options: ReadOptions,
  planned: string[],
): { all: Column[]; numbers: Numbers; isLong: boolean } | undefined {
  const keys = keysOf(table, options);
  const others = [...table.headers.keys()].filter((column) => !keys.includes(column));
  if (others.some((column) => table.holdsText(column) && !planned.includes(table.headers[column]))) return undefined;
  const read = table.numbersAt(others).map((values, i) => ({ header: table.headers[others[i]], values }));
  const counter = read.find(({ header, values }) => read.length > 1 && namesStep(header) && countsSteps(values));
  const numbers = read.filter((column) => column !== counter);
  if (read.length > 1 && numbers.some(({ header }) => namesDate(header))) return undefined;
  const texts = keys.map((column) => table.textsAt(column));
  const bySeries = new Map<string, number[]>();
  for (let row = 0; row < table.rows; row++) {
    const key = texts.map((own) => own[row]).join('.');
    if (!bySeries.get(key)?.push(row)) bySeries.set(key, [row]);
  }
  const all = [...bySeries].flatMap(([key, rows]) => {
    const named = numbers.map(({ header }) =>
      keys.length > 0 ? { name: `${key}.${header}`, key, header } : { name: header, header },
    );
    try {
      const places = placesOf(rows, counter?.values, key || 'the series', table);
      const length = 1 + places.reduce((most, place) => Math.max(most, place));
      return numbers.map(({ values: given }, i): Column => {
        const values = new Float64Array(length).fill(NaN);
        for (const [at, row] of rows.entries()) values[places[at]] = given[row];
        return { ...named[i], values };
      });
    } catch (fault) {
      if (!(fault instanceof InputError)) throw fault;
      return named.map((own): Column => ({ ...own, values: new Float64Array(0), fault }));
    }
  });
  return { all, numbers, isLong: keys.length > 0 };
}
