// Which columns of a file are forecast when the caller names none.
import { groupBy } from '../core/arrays';
import { targetCandidates } from '../data/default-target';
import { hasValues, namedSeries } from '../data/instrument';
import { namesDate, namesIndex, namesKey } from '../data/read/headings';

export type Numbers = { header: string; values: Float64Array }[];

/** A wider table holds many series, and not the fields of one. */
const MOST_FIELDS = 20;
/** Values that are no key, counter or part of a date, so that the headers alone decide. */
const PLAIN_DATA = Float64Array.of(0.5);

const byHeader = (numbers: Numbers): Record<string, Float64Array> =>
  Object.fromEntries(numbers.map(({ header, values }) => [header, values]));

/** Of a table with headers such as `AAPL.Close`. */
function instrumentPrices(numbers: Numbers): string[] {
  const series = namedSeries({ dates: [], columns: byHeader(numbers), notes: [] }, undefined, () => undefined);
  const prices = new Set([...series].flatMap(([name, values]) => (series.has(`${name}.close`) ? [values] : [])));
  return numbers.filter(({ values }) => prices.has(values)).map(({ header }) => header);
}

/** A column that a convention marks, such as `y` or a close. Without one, every column that does not describe the rows. */
export function targetHeaders(numbers: Numbers, isLong: boolean): string[] {
  const headers = numbers.map(({ header }) => header);
  const prices = instrumentPrices(numbers);
  if (prices.length > 0) return prices;
  if (numbers.length > MOST_FIELDS && !isLong) return headers;
  const candidates = targetCandidates(byHeader(numbers));
  if (isLong) return candidates.length > 0 ? candidates : headers;

  // Neither `value_1` nor `store_1` stands out beside a `value_2` or a `store_2`.
  const families = groupBy(headers, (header) => header.replace(/\d+/g, '')).filter((own) => own.length > 1);
  const numbered = new Set(families.flat());
  const plain = numbers.filter(({ header, values }) => !numbered.has(header) && hasValues(values));
  const byName = targetCandidates(
    byHeader([...plain, { header: '', values: PLAIN_DATA }].map(({ header }) => ({ header, values: PLAIN_DATA }))),
  );
  if (!byName.includes('')) return byName;
  const describesRows = (header: string): boolean =>
    !numbered.has(header) &&
    !candidates.includes(header) &&
    [namesKey, namesDate, namesIndex].some((names) => names(header));
  const series = headers.filter((header) => !describesRows(header));
  return series.length > 0 ? series : headers;
}
