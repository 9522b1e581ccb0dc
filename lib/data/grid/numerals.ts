// One cell as a number.
import type { Cell } from './grid';

export type Mark = '.' | ',';

export interface Numeral {
  value: number;
  /** The decimal mark that the cell shows the file to use. */
  mark?: Mark;
  /** Like `1,234`. `value` takes `mark` as the decimal mark; if it marks thousands, the value is 1000 times as large. */
  isAmbiguous?: boolean;
  unit?: string;
  /** Its unit is neither a currency nor `%`. */
  isQuantity?: boolean;
  /** Like `12.5M`. */
  isShortened?: boolean;
}

const MISSING =
  /^(\.{0,3}|…|[-–—]{1,3}|[:?]|n[/.]?[ad]\.?|#n\/[ad]( n\/a)?|#nv|k\. ?a\.|nc|-?nan|nat|<na>|null|\\n|none|nil|missing|undefined)$/i;
/** A formula's error in any language, such as `#DIV/0!`, `#WERT!` or LibreOffice's `Err:502`. */
const FORMULA_ERROR = /^(#[¡¿]?[\p{Lu}/\d]{2,12}[!?]|Err:5\d\d)$/u;
/** The letters by which Eurostat marks a value as provisional, estimated and so on. `bn` would be billions. */
const FLAG = /(?<=[\d:]) (?!bn$)[bcdefinprsuz]{1,3}$/;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const ZERO = '0'.charCodeAt(0);
const CURRENCY = String.raw`[A-Z]{0,2}\p{Sc}|[A-Z]{3}|zł|Kč|Ft|kr\.?|Rs\.?|Fr\.?`;
const DRESSED = new RegExp(
  String.raw`^([+-]?) ?(${CURRENCY})? ?([+-]?)([\d.,' ]*\d)([eE][+-]?\d+)? ?([kKMBT])? ?(%|${CURRENCY})?$`,
  'u',
);
const QUANTITY = /^([^\p{L}]*?\d)\s?((?:(?:sq|square|cu|fl)\.? )?\/?[\p{L}\p{So}][\p{L}/.]{0,11}[23²³]?)$/iu;
const WRITTEN_WITH: Record<Mark, RegExp> = {
  '.': /^(\d*|[1-9]\d{0,2}([,' ])\d{3}(\2\d{3})*|[1-9]\d?(,\d\d)+,\d{3})(\.\d+)?$/,
  ',': /^(\d*|[1-9]\d{0,2}([.' ])\d{3}(\2\d{3})*)(,\d+)?$/,
};
const POWERS: Partial<Record<string, number>> = { k: 3, K: 3, M: 6, B: 9, T: 12 };
const LONGEST_DRESSED = 60;

let currencyCodes: Set<string> | undefined;

export function isMissing(cell: Cell): boolean {
  return typeof cell === 'string' && (MISSING.test(cell) || FORMULA_ERROR.test(cell));
}

/** What a spreadsheet writes for a cell that is too narrow or wrong, such as `####` or `#REF!`. */
export function isBroken(text: string): boolean {
  return /^(#{3,}|#N\/A)$/.test(text) || FORMULA_ERROR.test(text);
}

/** `8.5 p` is `8.5`. */
export function withoutFlag(cell: Cell): Cell {
  return typeof cell === 'string' ? cell.replace(FLAG, '') : cell;
}

/** A number as a program writes it. */
export function toDecimal(text: string): number | undefined {
  const value = PLAIN.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

function isUnit(unit: string): boolean {
  currencyCodes ??= new Set(Intl.supportedValuesOf('currency'));
  return unit.length !== 3 || !/^[A-Z]{3}$/.test(unit) || currencyCodes.has(unit);
}

/** The digits without thousands marks, if they are written with that decimal mark. */
function bareDigits(digits: string, mark: Mark): string | undefined {
  if (!WRITTEN_WITH[mark].test(digits)) return undefined;
  return mark === '.' ? digits.replace(/[,' ]/g, '') : digits.replace(/[.' ]/g, '').replace(',', '.');
}

function withPlainSigns(cell: string): string {
  return cell
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\s/g, ' ')
    .replace(/[−–]/g, '-')
    .replaceAll('’', "'")
    .replace(/^\((.*)\)$/, '-$1');
}

function readDressed(cell: string): Numeral | undefined {
  const match: (string | undefined)[] | null = DRESSED.exec(cell) ?? DRESSED.exec(withPlainSigns(cell));
  if (!match) return undefined;
  const [, outerSign = '', before, innerSign = '', digits = '', exponent = '', letter, after] = match;
  const unit = before ?? after;
  if ((outerSign && innerSign) || (before && after) || (exponent && letter) || (unit && !isUnit(unit)))
    return undefined;

  // `EUR1` is a code for a series.
  if (/^[A-Z]{3}\d+$/.test(cell)) return undefined;

  const byPoint = bareDigits(digits, '.');
  const byComma = bareDigits(digits, ',');
  const mark = byComma === undefined || (byPoint !== undefined && digits.includes('.')) ? '.' : ',';
  const bare = mark === '.' ? byPoint : byComma;
  if (bare === undefined) return undefined;
  const value = Number(outerSign + innerSign + bare + (letter ? `e${POWERS[letter] ?? 0}` : exponent));
  if (!Number.isFinite(value)) return undefined;
  const isAmbiguous = byPoint !== undefined && byComma !== undefined && byPoint !== byComma;
  return { value, mark: byPoint === byComma ? undefined : mark, isAmbiguous, unit, isShortened: letter !== undefined };
}

/**
 * Nearly every cell is like `-1.5` or `$1,234.5`, and reading those by hand is several times as fast.
 * Up to 15 digits and their power of ten are exact, so their quotient is rounded correctly.
 */
function readCommon(cell: string): Numeral | undefined {
  const lead = cell.charAt(0);
  const unit = lead === '$' ? lead : undefined;
  const first = unit || lead === '-' || lead === '+' ? 1 : 0;
  const end = cell.length;
  if (end === first || end - first > 15) return undefined;
  let whole = 0;
  let scale = 1;
  let mark: Mark | undefined;
  let thousandsMark: Mark | undefined;
  let mayBeGrouped = false;
  for (let at = first; at < end; at++) {
    const digit = cell.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) {
      whole = 10 * whole + digit;
      if (mark) scale *= 10;
      continue;
    }
    const next = cell[at];
    if ((next !== '.' && next !== ',') || at === first || at === end - 1) return undefined;
    if (!mark) mayBeGrouped = at - first <= 3 && cell[first] !== '0';
    else if (thousandsMark || next === mark || !mayBeGrouped || scale !== 1000) return undefined;
    thousandsMark = mark;
    mark = next;
    scale = 1;
  }
  const isAmbiguous = !thousandsMark && mayBeGrouped && scale === 1000;
  return { value: (lead === '-' ? -whole : whole) / scale, mark, isAmbiguous, unit };
}

export function readNumeral(cell: Cell): Numeral | undefined {
  if (typeof cell === 'number') return Number.isFinite(cell) ? { value: cell } : undefined;
  const common = readCommon(cell);
  if (common) return common;
  const value = toDecimal(cell);
  if (value !== undefined) return { value, mark: cell.includes('.') ? '.' : undefined, isAmbiguous: false };
  return cell.length <= LONGEST_DRESSED && /[\d０-９]/.test(cell) ? readDressed(cell) : undefined;
}

/** Like `188 m2` or `45,000 kms`. A code such as `3A` looks the same, so only a whole column can tell. */
export function readQuantity(cell: Cell): Numeral | undefined {
  const match = typeof cell === 'string' && cell.length <= LONGEST_DRESSED ? QUANTITY.exec(cell) : null;
  const numeral = match ? readNumeral(match[1]) : undefined;
  if (!match || !numeral) return undefined;
  // `Kms.` is `km`, and `m²` is `m2`.
  const unit = match[2].normalize('NFKC').toLowerCase().replace(/[\s.]/g, '');
  return { ...numeral, isQuantity: true, unit: (numeral.unit ?? '') + unit.replace(/(?<=\p{L}{2})s$/u, '') };
}

export function isNumeral(cell: Cell): boolean {
  return readNumeral(cell) !== undefined;
}
