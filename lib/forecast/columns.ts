// The caller's data as named columns, and which of them are the targets.
import { InputError } from '../core/errors';
import { listed, suggest } from '../core/wording';
import { matcherOf } from '../data/glob-matcher';
import { isPattern } from '../data/globs';
import type { Axis } from './axis';

export interface Column {
  name: string;
  /** In long form, the series that it belongs to, and its own header. */
  key?: string;
  header: string;
  values: Float64Array;
  axis?: Axis;
  /** Why it cannot be used. */
  fault?: InputError;
}

export interface Columns {
  all: Column[];
  /** What is forecast if the caller names nothing. `known` are the columns that are known ahead. */
  defaultTargets(known: string[]): Column[];
  notes: string[];
}

export interface Chosen {
  target: Column;
  known: Column[];
}

function unknownName(place: string, name: string, { all }: Columns): InputError {
  const names = [...new Set([...all.map(({ header }) => header), ...all.map((column) => column.key ?? column.name)])];
  return new InputError(
    'ERR_UNKNOWN_NAME',
    `${place} names "${name}", which is no column of the data. ${suggest(name, names)}`,
  );
}

function indexBy(columns: Column[], keyOf: (column: Column) => string | undefined): Map<string | undefined, Column[]> {
  const index = new Map<string | undefined, Column[]>();
  for (const column of columns) if (!index.get(keyOf(column))?.push(column)) index.set(keyOf(column), [column]);
  return index;
}

/** An entry is a column's name, a header or a key of long form, or a glob over keys or names. */
function named(columns: Columns, targets: string[], known: string[], isKnown: (column: Column) => boolean): Column[] {
  const { all } = columns;
  const keyed = all.at(0)?.key === undefined ? [] : columns.defaultTargets(known);
  const indices = [
    indexBy(all, ({ name }) => name),
    indexBy(all, ({ header }) => header),
    indexBy(keyed, ({ key }) => key),
  ];
  const chosen = targets.flatMap((entry) => {
    const found = indices.find((index) => index.has(entry))?.get(entry);
    if (found?.some(isKnown))
      throw new InputError('ERR_INVALID_VALUE', `${entry} is both a target and known ahead. Leave it out of one.`);
    if (found) return found;
    const matches = isPattern(entry) ? matcherOf(entry) : () => false;
    const byKey = keyed.filter(({ key = '' }) => matches(key));
    const globbed = byKey.length > 0 ? byKey : all.filter((column) => matches(column.name) && !isKnown(column));
    if (globbed.length === 0) throw unknownName('targets', entry, columns);
    return globbed;
  });
  return [...new Set(chosen)];
}

/** Each target, with its own columns of those that are known ahead. */
export function choose(columns: Columns, targets: string[] | undefined, knownAhead: string[]): Chosen[] {
  const isKnown = ({ name, header }: Column): boolean => knownAhead.includes(name) || knownAhead.includes(header);
  const known = columns.all.filter(isKnown);
  const [byName, byKey] = [indexBy(known, ({ name }) => name), indexBy(known, ({ key }) => key)];
  for (const name of knownAhead)
    if (!byName.has(name) && !known.some(({ header }) => header === name))
      throw unknownName('knownAhead', name, columns);
  const knownFor = ({ key, axis }: Column, name: string): Column =>
    byKey.get(key)?.find(({ header }) => header === name) ??
    byName.get(name)?.[0] ?? { name, header: name, values: new Float64Array(0), axis };

  const chosen = targets ? named(columns, targets, knownAhead, isKnown) : columns.defaultTargets(knownAhead);
  if (chosen.length === 0) throw new InputError('ERR_TOO_FEW_ROWS', 'The data has no series to forecast');
  const goByKey = chosen.every(({ header }) => header === chosen[0].header);
  return chosen.map((target) => ({
    target: goByKey && target.key !== undefined ? { ...target, name: target.key } : target,
    known: knownAhead.map((name) => knownFor(target, name)),
  }));
}

/** A note on the columns that are neither forecast nor read. */
export function passedOver({ all }: Columns, chosen: Chosen[]): string[] {
  const used = new Set(chosen.flatMap(({ target, known }) => [target, ...known].map(({ header }) => header)));
  const others = [...new Set(all.map(({ header }) => header))].filter((header) => !used.has(header));
  if (others.length === 0) return [];
  return [
    `Not forecast: ${listed(others)}. To choose, set targets (--target), or knownAhead (--known-ahead) for a planned input.`,
  ];
}
