// Long form: several series stacked in one table, with a column that says which each row belongs to.
import { InputError } from '../../core/errors';
import { namesSeries, namesTicker } from '../read/headings';
import { LIMITS } from '../read/limits';
import { placeOf, type Reading, type Strip } from './grid';

export interface Labels {
  headers: string[];
  /** In order of first appearance. */
  names: string[];
  /** Each row's place in `names`. */
  ids: Int32Array;
}

/** Stops at the first name too many: such a column names no series, or too many to read. */
export function labelsOf(strips: Strip[]): Labels {
  const [{ rows }] = strips;
  const known = new Map<string, number>();
  const ids = new Int32Array(rows.length);
  for (let i = 0; i < rows.length && known.size <= LIMITS.columns; i++) {
    const name =
      strips.length === 1 ? String(strips[0].cell(rows[i])) : strips.map(({ cell }) => cell(rows[i])).join('.');
    ids[i] = known.get(name) ?? known.size;
    if (ids[i] === known.size) known.set(name, ids[i]);
  }
  return { headers: strips.map(({ header }) => header), names: [...known.keys()], ids };
}

export function requireLabelled({ names, ids, headers }: Labels, rows: Int32Array, { grid }: Reading): void {
  if (!names.includes('')) return;
  const place = placeOf(grid, rows[ids.indexOf(names.indexOf(''))], headers[0]);
  throw new InputError('ERR_INVALID_VALUE', `${place} is empty, but must say which series the row belongs to`);
}

/**
 * The labels that tell the series apart, if there are several. `slots` numbers each row's date, and there are `dates`
 * of them. A column of remarks that happens to differ on a repeated date must not pass for one.
 */
export function findLabels(texts: Strip[], slots: Int32Array, dates: number): Labels | undefined {
  const rows = slots.length;
  const areStacked = rows >= 1.25 * dates;
  const isKnown = ({ header }: Strip): boolean => namesTicker(header) || namesSeries(header);
  // One ticker on rows that share no date is one series, whatever else changes.
  const ticker = texts.find(({ header }) => namesTicker(header));
  if (ticker && !areStacked && labelsOf([ticker]).names.filter(Boolean).length === 1) return undefined;
  const distinctRows = ({ ids }: Labels): number =>
    new Float64Array(rows)
      .map((_, i) => ids[i] * dates + slots[i])
      .sort()
      .filter((key, i, keys) => key !== keys[i - 1]).length;
  const lengthOf = ({ names }: Labels): number => names.join('').length / names.length;

  const candidates = texts
    .filter((strip) => isKnown(strip) || areStacked)
    .map((strip) => ({ strip, labels: labelsOf([strip]) }))
    .filter(({ strip, labels: { names } }) => {
      const named = names.filter(Boolean).length;
      if (named < 2) return false;
      if (isKnown(strip)) return namesTicker(strip.header) || named <= rows / 2 || rows > dates;
      return named === names.length && named <= rows / 2;
    })
    .map((candidate) => ({ ...candidate, distinct: distinctRows(candidate.labels) }))
    .filter(({ strip, distinct }) => isKnown(strip) || distinct >= 1.25 * dates)
    .sort(
      (a, b) =>
        b.distinct - a.distinct ||
        Number(isKnown(b.strip)) - Number(isKnown(a.strip)) ||
        Number(namesTicker(b.strip.header)) - Number(namesTicker(a.strip.header)) ||
        a.labels.names.length - b.labels.names.length ||
        lengthOf(a.labels) - lengthOf(b.labels),
    );
  if (candidates.length === 0) return undefined;

  // It may take two columns, such as a country and an indicator.
  let [{ labels, distinct }] = candidates;
  const strips = [candidates[0].strip];
  for (const { strip } of candidates.slice(1, 9)) {
    if (1.25 * distinct > rows) break;
    const joined = labelsOf(texts.filter((text) => text === strip || strips.includes(text)));
    if (distinctRows(joined) < 1.25 * distinct) continue;
    [labels, distinct] = [joined, distinctRows(joined)];
    strips.push(strip);
  }
  return labels;
}
