// Which rows must be left out together. A fit that has seen a copy of a row has in effect seen the row.
import { type FlatMatrix, groupBy, isList, rowOf } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { count, invalid } from '../../core/wording';
import type { TrainingTable } from './training-table';

/** Lists of rows, in the order of their first rows. */
export type Units = number[][];

/** Inputs that a larger share of the rows have are a common case, which new rows will have too. */
const COMMON_SHARE = 0.05;
/** So are whole numbers, such as categories, that more rows than this have. If the rows have one target, as copies do, it takes both. */
const MOST_COPIES = 10;

export const rowByRow = (rows: number): Units => Array.from({ length: rows }, (_, row) => [row]);

export function unitOfEachRow(units: Units, rows: number): Uint32Array {
  const unitOf = new Uint32Array(rows);
  units.forEach((own, unit) => own.forEach((row) => (unitOf[row] = unit)));
  return unitOf;
}

function equalRows(x: FlatMatrix): Units {
  const value = new Float64Array(1);
  const halves = new Int32Array(value.buffer);
  const byHash = new Map<number, number[]>();
  const units: Units = [];
  const isSame = (a: number, b: number): boolean => rowOf(x, a).every((own, k) => own === x.data[b * x.columns + k]);
  for (let row = 0; row < x.rows; row++) {
    let hash = 0;
    for (let i = row * x.columns; i < (row + 1) * x.columns; i++) {
      value[0] = x.data[i] + 0; // -0 becomes 0.
      for (const half of halves) hash = Math.imul(hash ^ (hash >>> 15) ^ half ^ (half >>> 16), 0x9e3779b1);
    }
    hash >>= 1; // Small enough for a key that is not boxed.
    // Different rows with one hash take the next free one.
    let unit = byHash.get(hash);
    while (unit && !isSame(unit[0], row)) unit = byHash.get(++hash);
    if (unit) unit.push(row);
    else byHash.set(hash, units[units.push([row]) - 1]);
  }
  return units;
}

/** The rows with equal inputs. Holding out a common case whole would test the model on what it never has to guess. */
export function repeatsIn({ x, actual, categories, outputs }: TrainingTable): Units {
  // A table of one category is nothing but common cases.
  if (
    categories.length === x.columns &&
    x.columns <= outputs &&
    categories.every(({ output }, i) => i === 0 || output !== categories[0].output)
  )
    return rowByRow(x.rows);
  function isCommon(rows: number[]): boolean {
    const [isLarge, isMany] = [rows.length > COMMON_SHARE * x.rows, rows.length > MOST_COPIES];
    if (rows.length === 1) return false;
    if (rows.every((row) => actual[row] === actual[rows[0]])) return isLarge && isMany;
    return isLarge || (isMany && rowOf(x, rows[0]).every(Number.isInteger));
  }
  return equalRows(x)
    .flatMap((rows) => (isCommon(rows) ? rows.map((row) => [row]) : [rows]))
    .sort((a, b) => a[0] - b[0]);
}

/** The caller's label for each row. */
export function labelsOf({ rowNumbers, givenRows, names }: TrainingTable, groups: unknown): (number | string)[] {
  if (!isList(groups)) throw invalid(names.option('groups'), 'a list of numbers or names', groups);
  if (groups.length !== givenRows) {
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `${names.option('groups')} has ${count(groups.length, 'value')}, but ${names.x} has ${count(givenRows, 'row')}`,
    );
  }
  return Array.from(rowNumbers, (row) => {
    const label = groups[row];
    if (typeof label === 'string' || (typeof label === 'number' && Number.isFinite(label))) return label;
    throw invalid(`${names.option('groups')} ${names.row(row)}`, 'a finite number or a name', label);
  });
}

export const groupsBy = (labels: (number | string)[]): Units => groupBy([...labels.keys()], (row) => labels[row]);

/** Joins the groups that share a repeated row. */
export function linked(groups: Units, repeats: Units, rows: number): Units {
  const groupOf = unitOfEachRow(groups, rows);
  const parents = groups.map((_, group) => group);
  function rootOf(group: number): number {
    while (parents[group] !== group) group = parents[group] = parents[parents[group]];
    return group;
  }
  for (const [first, ...others] of repeats)
    for (const row of others) parents[rootOf(groupOf[row])] = rootOf(groupOf[first]);
  return groupBy([...groupOf.keys()], (row) => rootOf(groupOf[row]));
}
