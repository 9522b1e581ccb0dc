// A list of objects as a grid, with a column for each key.
import { types } from 'node:util';
import { isList } from '../../core/arrays';
import { isRecord } from '../../core/schema';
import { invalid } from '../../core/wording';
import { type Grid, gridOfColumns, type NamedColumn } from '../grid/grid';
import { LIMITS, requireSize, tooLarge } from '../read/limits';

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && !isList(value) && !types.isDate(value);
}

/** The keys that any record has at one place. */
interface Keys {
  holdsValue: boolean;
  children: Map<string, Keys>;
}

function columnsOf({ holdsValue, children }: Keys, name: string, at: (row: number) => unknown): NamedColumn[] {
  const inner = [...children].flatMap(([key, keys]) =>
    // `{ USD: { v: 1.1 } }` is the column USD.
    columnsOf(
      keys,
      name === '' ? key : key.length === 1 && children.size === 1 && !holdsValue ? name : `${name}.${key}`,
      (row) => {
        const parent = at(row);
        return isPlainObject(parent) && Object.hasOwn(parent, key) ? parent[key] : undefined;
      },
    ),
  );
  return holdsValue || children.size === 0 ? [{ name, at }, ...inner] : inner;
}

export function recordColumns(records: readonly unknown[], source: string): NamedColumn[] {
  const root: Keys = { holdsValue: false, children: new Map() };
  let columns = 0;
  function collect(record: Record<string, unknown>, { children }: Keys, depth: number): void {
    if (depth > LIMITS.nesting) throw tooLarge(source, LIMITS.nesting, 'levels of nesting');
    for (const key of Object.keys(record)) {
      let keys = children.get(key);
      if (!keys) {
        children.set(key, (keys = { holdsValue: false, children: new Map() }));
        requireSize(source, records.length, ++columns);
      }
      const value = record[key];
      if (isPlainObject(value)) collect(value, keys, depth + 1);
      else keys.holdsValue ||= value !== null && value !== undefined;
    }
  }
  for (const [row, record] of records.entries()) {
    if (!isPlainObject(record)) throw invalid(`${source} row ${row}`, 'an object, like the first', record);
    collect(record, root, 1);
  }
  return root.children.size === 0 ? [] : columnsOf(root, '', (row) => records[row]);
}

export function gridOfRecords(records: readonly unknown[], source: string): Grid {
  return gridOfColumns(source, recordColumns(records, source), records.length);
}
