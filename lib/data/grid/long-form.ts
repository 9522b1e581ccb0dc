// Long form: several series stacked in one table, with keys that say which each row belongs to.
import { groupBy } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { show } from '../../core/wording';
import { namesEntity, namesKey, namesSeries, namesSeriesId, namesTicker } from '../read/headings';
import { isSorted } from './dates/day-order';
import { placeOf, type Reading, type Strip } from './grid';
import { categoryOf } from './spellings';

export interface Labels {
  headers: string[];
  /** In order of first appearance. */
  names: string[];
  /** Each row's place in `names`. */
  ids: Int32Array;
}

/** Each row's date as a number, of which there are `dates`. */
interface Dating {
  slots: Int32Array;
  dates: number;
}

/** With this many rows to a date, a repeated date is no slip. */
const STACKED = 1.25;
const MOST_KEYS = 9;

export function labelsOf(strips: Strip[]): Labels {
  const [{ rows }] = strips;
  const known = new Map<string, number>();
  const ids = rows.map((row) => {
    const name = strips.length === 1 ? String(strips[0].cell(row)) : strips.map(({ cell }) => cell(row)).join('.');
    return known.get(name) ?? known.set(name, known.size).size - 1;
  });
  return { headers: strips.map(({ header }) => header), names: [...known.keys()], ids };
}

export function requireLabelled(keys: Strip[], { grid }: Reading): void {
  const [{ rows, header }] = keys;
  const row = rows.find((own) => keys.every(({ cell }) => cell(own) === ''));
  if (row === undefined) return;
  const place = placeOf(grid, row, header);
  throw new InputError('ERR_INVALID_VALUE', `${place} is empty, but must say which series the row belongs to`);
}

/** How many rows differ in their series or their date. */
function distinctRows(ids: Int32Array, { slots, dates }: Dating): number {
  const keys = new Float64Array(ids.length).map((_, i) => ids[i] * dates + slots[i]).sort();
  return keys.reduce((total, key, i) => total + Number(key !== keys[i - 1]), 0);
}

/** Keys that differ only in their spelling name one series, unless they share a date. */
export function seriesOf(keys: Strip[], { slots }: Dating, { note }: Reading): Labels {
  const { headers, names, ids } = labelsOf(keys);
  const rowsOf = names.map((): number[] => []);
  ids.forEach((id, i) => rowsOf[id].push(i));
  const categoriesOf = (id: number): string[] =>
    keys.map(({ cell, rows }) => categoryOf(String(cell(rows[rowsOf[id][0]]))));
  const series = groupBy([...names.keys()], categoriesOf).flatMap((alike) => {
    if (alike.length === 1) return [alike];
    const dates = alike.map((id) => new Set(rowsOf[id].map((i) => slots[i]))).flatMap((own) => [...own]);
    const [usual, other] = alike.sort((a, b) => rowsOf[b].length - rowsOf[a].length);
    const [one, another] = [usual, other].map((id) => show(names[id]));
    // A slip on a repeated row is still a slip, and is then dropped or refused like any repeat.
    if (new Set(dates).size < dates.length && (rowsOf[other].length > 1 || rowsOf[usual].length === 1)) {
      note(`${one} and ${another} share dates, so they are read as two series.`);
      return alike.map((id) => [id]);
    }
    note(`${another} is read as the series ${one}.`);
    return [alike];
  });
  for (const [place, alike] of series.entries()) for (const id of alike) for (const i of rowsOf[id]) ids[i] = place;
  const composed = series.map(([id]) => names[id].normalize());
  return { headers, names: new Set(composed).size < series.length ? series.map(([id]) => names[id]) : composed, ids };
}

/**
 * The columns that tell the series apart, if there are several. A column of remarks that happens to differ on a repeated
 * date must not pass for one, and neither must one of the `counts`, which hold whole numbers.
 */
export function findKeys<Key extends Strip>(texts: Key[], counts: Key[], dating: Dating): Key[] {
  const { slots, dates } = dating;
  const rows = slots.length;
  const areStacked = rows >= STACKED * dates;
  const isKnown = (strip: Key): boolean =>
    namesTicker(strip.header) || namesSeriesId(strip.header) || (namesSeries(strip.header) && texts.includes(strip));
  // One ticker on rows that share no date is one series, whatever else changes.
  const ticker = texts.find(({ header }) => namesTicker(header));
  if (ticker && !areStacked && labelsOf([ticker]).names.filter(Boolean).length === 1) return [];
  const lengthOf = ({ names }: Labels): number => names.join('').length / names.length;
  /** No two series share a date, but the dates start again with each key, or the keys take turns. */
  const runsInTurn = ({ ids, names, headers }: Labels): boolean =>
    (isSorted(ids) && !isSorted(slots)) || (namesEntity(headers[0]) && ids.every((id, i) => id === i % names.length));

  const candidates = [...texts, ...counts]
    .filter((strip) => isKnown(strip) || namesKey(strip.header) || areStacked)
    .flatMap((strip) => {
      const labels = labelsOf([strip]);
      const named = labels.names.filter(Boolean).length;
      const isFew = named <= rows / 2;
      const fits = isKnown(strip)
        ? namesTicker(strip.header) || isFew || rows > dates
        : isFew && named === labels.names.length;
      if (named < 2 || !fits) return [];
      const distinct = distinctRows(labels.ids, dating);
      const rank = isKnown(strip) ? 2 : Number(namesKey(strip.header));
      const isDoubtful = rank === 0 && counts.includes(strip);
      if (isDoubtful && distinct < 0.9 * named * dates) return [];
      const separates = distinct >= STACKED * dates || (rank === 1 && (distinct > dates + 2 || runsInTurn(labels)));
      return rank === 2 || separates ? [{ strip, labels, distinct, rank, isDoubtful }] : [];
    })
    .sort(
      (a, b) =>
        Number(a.isDoubtful) - Number(b.isDoubtful) ||
        b.distinct - a.distinct ||
        b.rank - a.rank ||
        Number(namesTicker(b.strip.header)) - Number(namesTicker(a.strip.header)) ||
        a.labels.names.length - b.labels.names.length ||
        lengthOf(a.labels) - lengthOf(b.labels),
    );
  if (candidates.length === 0) return [];

  // It may take several columns, such as a store and an item.
  let [keys, { distinct }] = [[candidates[0].strip], candidates[0]];
  for (const { strip, rank } of candidates.slice(1, MOST_KEYS)) {
    if (distinct === rows) break;
    const joined = distinctRows(labelsOf([...keys, strip]).ids, dating);
    if (rank > 0 ? joined > distinct : joined >= STACKED * distinct) [keys, distinct] = [[...keys, strip], joined];
  }
  // An early choice, such as the weather, may have become needless.
  for (const strip of keys.length > 2 ? keys : []) {
    const rest = keys.filter((key) => key !== strip);
    if (rest.length > 0 && distinctRows(labelsOf(rest).ids, dating) === distinct) keys = rest;
  }
  return keys;
}
