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
  const data = x.data.map((value) => value + 0); // -0 becomes 0.
  const byBytes = new Map<string, number[]>();
  for (let row = 0; row < x.rows; row++) {
    const { buffer, byteOffset, byteLength } = rowOf({ ...x, data }, row);
    const key = Buffer.from(buffer, byteOffset, byteLength).toString('latin1');
    const own = byBytes.get(key);
    if (own) own.push(row);
    else byBytes.set(key, [row]);
  }
  return [...byBytes.values()];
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
