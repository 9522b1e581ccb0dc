// Finds the tables in nested arrays and objects, from JSON or from the caller.
import { isList } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { count, invalid, suggest } from '../../core/wording';
import { mayBeDate, toCount } from '../grid/dates/date-numbers';
import { isDateText } from '../grid/dates/date-text';
import { holdsDates } from '../grid/dates/find-dates';
import { type Grid, gridOfColumns, gridOfRows, type NamedColumn } from '../grid/grid';
import { LIMITS, requireSize, tooLarge } from '../read/limits';
import { setting } from '../read/read-options';
import { gridOfRecords, isPlainObject, recordColumns } from './records';

/** The tables of a document by their paths. */
export type Tables = Map<string, Grid>;

type Entry = [key: string, value: unknown];

const MOST_PLACES = 10_000;

const isScalar = (value: unknown): boolean => !isList(value) && !isPlainObject(value);
const isColumn = (value: unknown): value is ArrayLike<unknown> =>
  isList(value) && value.length > 0 && isScalar(value[0]);
const isDateKey = (key: string): boolean => isDateText(key) || (Number(key) >= 1e7 && mayBeDate(toCount(key)));

function isKeyedByDate(value: unknown): value is Record<string, unknown> {
  if (!isPlainObject(value)) return false;
  const keys = Object.keys(value).slice(0, 9);
  return keys.filter(isDateKey).length > keys.length / 2;
}

function rowsOf(list: unknown[], source: string): ArrayLike<unknown>[] {
  requireSize(source, list.length, 1);
  return Array.from(list, (row, i) => {
    if (isList(row)) return row;
    throw invalid(`${source} row ${i}`, 'an array, like the first', row);
  });
}

/** `{ columns, data }` with an optional `index`, as pandas and several services write it. */
function fromSplit(
  { columns, column_names: others, data, index }: Record<string, unknown>,
  source: string,
): Grid | undefined {
  const names = columns ?? others;
  if (!Array.isArray(names) || !Array.isArray(data) || !isList(data[0])) return undefined;
  const headers = names.map((name: unknown) => (isPlainObject(name) ? name.name : name));
  const rows = rowsOf(data, source);
  const indexed = isList(index)
    ? [['index', ...headers], ...rows.map((row, i) => [index[i], ...Array.from(row)])]
    : [headers, ...rows];
  return { ...gridOfRows(source, indexed, -1), isNamed: true };
}

/** `{ '2020-01-31': { USD: 1.1 } }` or `{ '2020-01-31': 1.1 }`. */
function fromDateKeys(object: Record<string, unknown>, source: string): Grid {
  const [dates, values] = [Object.keys(object), Object.values(object)];
  const columns = values.some(isPlainObject)
    ? recordColumns(
        values.map((value) => value ?? {}),
        source,
      )
    : [{ name: 'value', at: (row: number) => values[row] }];
  const name = columns.some((column) => column.name === 'date') ? 'observation_date' : 'date';
  return gridOfColumns(source, [{ name, at: (row) => dates[row] }, ...columns], dates.length);
}

/** `{ USD: { '2020-01-31': 1.1 } }`, or with row numbers for keys: pandas's default. */
function fromKeyedColumns(entries: Entry[], source: string): Grid | undefined {
  const isKeyed = (value: unknown): value is Record<string, unknown> =>
    (isKeyedByDate(value) || (isPlainObject(value) && Object.hasOwn(value, '0'))) && isScalar(Object.values(value)[0]);
  if (entries.length === 0 || !entries.every(([, value]) => isKeyed(value))) return undefined;
  const objects = entries as [string, Record<string, unknown>][];
  const keys = [...new Set(objects.flatMap(([, object]) => Object.keys(object)))];
  const columns = objects.map(([name, object]): NamedColumn => ({ name, at: (row) => object[keys[row]] }));
  const index = isKeyedByDate(objects[0][1]) ? [{ name: 'date', at: (row: number) => keys[row] }] : [];
  return gridOfColumns(source, [...index, ...columns], keys.length);
}

/** The lists of `rows` values a few levels down, such as those of `{ dates, columns: { close } }`. */
function innerColumns(value: unknown, rows: number, levels: number): Entry[] {
  const object: unknown = Array.isArray(value) && value.length === 1 ? value[0] : value;
  if (levels === 0 || !isPlainObject(object)) return [];
  return Object.entries(object).flatMap(([key, inner]): Entry[] =>
    isColumn(inner) ? (inner.length === rows ? [[key, inner]] : []) : innerColumns(inner, rows, levels - 1),
  );
}

/** `{ date: [...], close: [...] }`. */
function fromColumns(entries: Entry[], source: string, isWhole: boolean): Grid | undefined {
  const own = entries.filter(
    (entry): entry is [string, ArrayLike<unknown>] => isColumn(entry[1]) && entry[0] !== 'notes',
  );
  requireSize(source, 1, own.length);
  const dated = own.find(([name, values]) =>
    holdsDates(
      gridOfColumns(
        source,
        [
          { name, at: (row) => values[row] },
          { name: 'value', at: () => 0 },
        ],
        values.length,
      ),
    ),
  );
  // Without dates, lists deeper in a document are more likely its metadata.
  const model = dated ?? (isWhole && own.length === entries.length ? own.at(0) : undefined);
  if (!model) return undefined;
  const rows = model[1].length;
  const given = entries.flatMap(([key, value]): Entry[] => {
    if (key === 'columns' && isPlainObject(value)) return Object.entries(value);
    return isColumn(value) ? (key === 'notes' ? [] : [[key, value]]) : innerColumns(value, rows, 3);
  });
  const columns = given.map(([name, values]): NamedColumn => {
    if (!isList(values)) throw invalid(`${source}: ${name}`, 'an array', values);
    if (values.length === rows) return { name, at: (row) => values[row] };
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `${source}: ${name} has ${count(values.length, 'value')} for ${count(rows, dated ? 'date' : 'row')}`,
    );
  });
  return columns.length > 1 ? gridOfColumns(source, columns, rows) : undefined;
}

export function findTables(document: unknown, source: string): Tables {
  const tables: Tables = new Map();
  let places = 0;
  function visit(value: unknown, path: string[]): void {
    if (isScalar(value) || isColumn(value)) return;
    if (path.length > LIMITS.nesting) throw tooLarge(source, LIMITS.nesting, 'levels of nesting');
    if (++places > MOST_PLACES) throw tooLarge(source, MOST_PLACES, 'places that might hold a table');
    const place = path.length === 0 ? source : `${source} (${path.join('.')})`;
    let grid: Grid | undefined;
    let children: Entry[] = [];
    if (Array.isArray(value) && value.length > 0) {
      const [first] = value as unknown[];
      // A list of results, each with a table inside, is no table itself.
      const wraps =
        isPlainObject(first) &&
        value.length <= 100 &&
        Object.values(first).some((inner) => isList(inner) && inner.length > 0);
      grid = isList(first) ? gridOfRows(place, rowsOf(value, place), 0) : gridOfRecords(value, place);
      if (wraps && (value.length === 1 || !holdsDates(grid))) children = Object.entries(value);
    } else if (isPlainObject(value)) {
      const entries = Object.entries(value);
      grid = isKeyedByDate(value)
        ? fromDateKeys(value, place)
        : (fromSplit(value, place) ??
          fromKeyedColumns(entries, place) ??
          fromColumns(entries, place, path.length === 0));
      if (!grid) children = entries;
    }
    const found = tables.size;
    for (const [key, child] of children) visit(child, [...path, key]);
    if (grid && tables.size === found) tables.set(path.join('.'), grid);
  }
  visit(document, []);
  return tables;
}

/** The table at `entry`, or else the only one with dates. */
export function chooseTable(tables: Tables, source: string, entry?: string): Grid {
  const paths = [...tables.keys()];
  const dated = paths.length === 1 ? paths : [...tables].flatMap(([path, grid]) => (holdsDates(grid) ? [path] : []));
  // A lone row beside a table is its metadata.
  const long = dated.filter((path) => (tables.get(path)?.rows ?? 0) > 2);
  const choices = long.length > 0 ? long : dated;
  const path = entry ?? choices.at(0);
  const grid = path === undefined ? undefined : tables.get(path);
  if (entry !== undefined && !grid)
    throw new InputError('ERR_UNKNOWN_NAME', `${source} has no table at "${entry}". ${suggest(entry, paths)}`);
  if (!grid)
    throw new InputError('ERR_BAD_FILE', `${source} holds no table: no list of dated rows, and no columns with dates`);
  if (entry !== undefined) return grid;
  if (choices.length > 1)
    throw new InputError(
      'ERR_BAD_FILE',
      `${source} holds several tables: ${choices.slice(0, 20).join(', ')}. Set ${setting('entry')} to one of them.`,
    );
  if (paths.length > 1) grid.notes.unshift(`Read the table at ${choices[0]}. For another, set ${setting('entry')}.`);
  return grid;
}
