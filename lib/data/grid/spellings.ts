// One category, typed in several ways.
import type { Cell, Strip } from './grid';
import { isMissing, toDecimal } from './numerals';

const YES = /^(true|yes|y|wahr|ja|vrai|oui|verdadero|s[ií])$/i;
const NO = /^(false|no|n|falsch|nein|faux|non|falso)$/i;
/** A longer number may be a name, whose last digits a double would lose. */
const LONGEST_NUMBER = 15;
/** A model in a server may meet new spellings without end. */
const MOST_REMEMBERED = 10_000;

/** 1 or 0 for a word that says yes or no. */
export function flagOf(text: string): number | undefined {
  return YES.test(text) ? 1 : NO.test(text) ? 0 : undefined;
}

export const isFlag = (cell: Cell): boolean =>
  flagOf(String(cell)) !== undefined || /^[01]([.,]0)?$/.test(String(cell));

/** A column that says yes or no in words, as 1 and 0. */
export function withFlagsAsNumbers<Own extends Strip>(strip: Own): Own {
  const { rows, cell } = strip;
  if (!rows.every((row) => isFlag(cell(row)) || isMissing(cell(row)))) return strip;
  return { ...strip, cell: (row: number) => flagOf(String(cell(row))) ?? cell(row) };
}

/** The same for `2.0` and `2`, for `1`, `yes` and `True`, and for any letter case or Unicode form of a word. */
export function categoryOf(cell: string): string {
  const text = cell
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/(?<=\p{L})\.$/u, '');
  const number = text.length <= LONGEST_NUMBER ? toDecimal(text.replace(/^(-?\d+),(\d\d?)$/, '$1.$2')) : undefined;
  return String(number ?? flagOf(text) ?? text);
}

/** Gives the place of a cell among `names`: as it is spelt, or else in any other spelling. */
export function finderIn(names: readonly string[]): (cell: string) => number | undefined {
  const found = new Map<string, number | undefined>(names.map((name, i) => [name, i]));
  const loose = new Map(names.map((name, i) => [categoryOf(name), i]));
  return (cell) => {
    if (found.has(cell)) return found.get(cell);
    const place = loose.get(categoryOf(cell));
    if (found.size < names.length + MOST_REMEMBERED) found.set(cell, place);
    return place;
  };
}

/** Each cell in the commonest spelling of its category, and one pair of spellings that were joined, if any were. */
export function inOneSpelling(cells: readonly string[]): { cells: string[]; joined?: [string, string] } {
  const counts = new Map<string, number>();
  for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  const [usual, chosen] = [new Map<string, string>(), new Map<string, string>()];
  let joined: [string, string] | undefined;
  for (const [cell] of [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1))) {
    const category = categoryOf(cell);
    const spelling = usual.get(category);
    if (spelling === undefined) usual.set(category, cell.normalize());
    else joined ??= [cell, spelling];
    chosen.set(cell, spelling ?? cell.normalize());
  }
  return { cells: cells.map((cell) => chosen.get(cell) ?? cell), joined };
}
