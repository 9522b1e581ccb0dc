// Which column is forecast when the user names none.
import { InputError } from '../core/errors';
import { listed } from '../core/wording';
import { isSorted } from './grid/dates/day-order';
import { closeOf, hasValues } from './instrument';
import { fieldOf, namesAmount, namesDate, namesDatePart, namesIndex, namesKey, namesValue } from './read/headings';

type Columns = Record<string, Float64Array>;

/** In a wider table, `Y` is more likely a ticker. */
const MOST_FIELDS = 20;
const MOST_WEEKS = 53;

/** A key, a counter or a part of the date. A sole column may count up, or be headed `sensor`, and still be data. */
function describesRows(header: string, all: Float64Array, isSole: boolean): boolean {
  const values = all.filter((value) => !Number.isNaN(value));
  if (!values.every(Number.isInteger)) return false;
  if (isSole) return namesDatePart(header);
  if (namesKey(header) || namesDatePart(header)) return true;
  const isOrdered = values.length > 2 && isSorted(values);
  if (namesDate(header)) return isOrdered || values.every((value) => value >= 0 && value <= MOST_WEEKS);
  if (namesIndex(header) && isOrdered) return true;
  // It steps by one, and may start again for each series.
  const counts = (value: number, row: number): boolean =>
    row === 0 || value === values[row - 1] + 1 || (value === values[0] && row > 2 && values[row - 1] > value + 1);
  return values.length > 5 && (values.every(counts) || values.every((value) => value === values[0]));
}

/** The headers that may be the target. There is one where a convention decides, or where no other remains. */
export function targetCandidates(columns: Columns): string[] {
  const filled = Object.keys(columns).filter((header) => hasValues(columns[header]));
  const named = (name: string): string | undefined =>
    filled.find((header) => header === name || (filled.length <= MOST_FIELDS && header.toLowerCase() === name));
  // statsforecast and Prophet call it `y`, and AutoGluon `target`.
  const marked =
    named('y') ??
    closeOf(columns) ??
    named('target') ??
    filled.find((header) => /clos/i.test(header) && !/time|date|prev/i.test(header)) ??
    filled.find(namesValue);
  if (marked !== undefined) return [marked];
  const data = filled.filter((header) => !describesRows(header, columns[header], filled.length === 1));
  const isPrice = (header: string): boolean => fieldOf(header) === 'last';
  const others = data.filter((header) => !isPrice(header) && !namesAmount(header));
  const prices = data.filter(isPrice);
  return prices.length + others.length > 0 ? [...prices, ...others] : data;
}

/** `flag` is how the user names one. */
export function requireOneTarget(candidates: string[], source: string, flag: string): string {
  if (candidates.length === 1) return candidates[0];
  const choice =
    candidates.length === 0
      ? 'has only keys, counters and parts of the date'
      : `has several columns that could be forecast: ${listed(candidates)}`;
  throw new InputError(
    'ERR_INVALID_VALUE',
    `${source} ${choice}. No column is known as the close, y or target, so name one with ${flag}.`,
  );
}
