// Tables of price fields. One holds a single instrument, or several under headers like `AAPL.Close`.
import { listed } from '../core/wording';
import { type Field, fieldOf } from './read/headings';
import type { Table } from './table';

/** The header of each field that an instrument has. */
type Fields = Partial<Record<Field, string>>;

const LETTERS = { open: 'o', high: 'h', low: 'l', close: 'c' };

export const hasValues = (values: Float64Array): boolean => values.some((value) => !Number.isNaN(value));

/** How pandas names a column of two levels in Parquet: `('Close', 'AAPL')`, or the other way round. */
const TWO_LEVELS = /^\('([^']+)', '([^']+)'\)$/;

function partsOf(header: string): [instrument: string, field: Field | undefined] {
  const levels = TWO_LEVELS.exec(header)?.slice(1);
  if (levels) {
    // A ticker such as LOW reads as a field too, but is in capitals.
    const [field, name] =
      fieldOf(levels[0]) && !(fieldOf(levels[1]) && /^[A-Z]+$/.test(levels[0])) ? levels : levels.toReversed();
    return [name, fieldOf(field)];
  }
  const dot = fieldOf(header) && !/^\d\d+\./.test(header) ? -1 : header.search(/\.(?:Adj\. ?)?[^.]+\.?$/);
  return [header.slice(0, Math.max(0, dot)), fieldOf(header.slice(dot + 1))];
}

/** By instrument. Empty text stands for the one of a table whose headers name none. */
function instrumentsOf({ columns }: Pick<Table, 'columns'>): Map<string, Fields> {
  const own: Fields = Object.values(LETTERS).every((letter) => Object.hasOwn(columns, letter))
    ? { ...LETTERS, ...(Object.hasOwn(columns, 'v') && { volume: 'v' }) }
    : {};
  const found = new Map([['', own]]);
  for (const [header, values] of Object.entries(columns)) {
    const [name, field] = partsOf(header);
    if (!field || !hasValues(values)) continue;
    const fields = found.get(name) ?? {};
    found.set(name, fields);
    fields[field] ??= header;
  }
  // `Price` or `Last` is a close only among the other fields of a bar.
  for (const fields of found.values()) if (fields.open ?? fields.high) fields.close ??= fields.last;
  return found;
}

/** The adjusted close, or else the close, of the first instrument that has one. */
export function closeOf(columns: Table['columns']): string | undefined {
  return [...instrumentsOf({ columns })]
    .map(([name, { adjusted, close, last }]) => adjusted ?? close ?? (name && last))
    .find(Boolean);
}

/** Such headers do not show the names that a study can use. */
export function twoLevelsNote(table: Table): string | undefined {
  const names = [...instrumentsOf(table)].filter(([, { adjusted, close }]) => TWO_LEVELS.test(adjusted ?? close ?? ''));
  if (names.length === 0) return undefined;
  return `The headers have two levels, and give the instruments ${listed(names.map(([name]) => name))}.`;
}

/** What to say of a default column that is a close, if there was a choice. */
export function closeNote(table: Table, column: string): string | undefined {
  const fields = [...instrumentsOf(table).values()].find(({ adjusted, close }) => (adjusted ?? close) === column);
  if (!fields || Object.keys(table.columns).length === 1) return undefined;
  return fields.adjusted
    ? `The default column is ${column}, the adjusted close.`
    : `The default column is ${column}, as no column is headed as an adjusted close.`;
}

/** The prices worth checking for jumps and gaps: the closes of instruments, or else every column but volumes. */
export function priceColumnsOf(table: Table, defaultColumn: string): string[] {
  const closes = [...instrumentsOf(table).values()]
    .flatMap(({ adjusted, close }) => [adjusted, close])
    .filter((header) => header !== undefined);
  const others = Object.keys(table.columns).filter((header) => fieldOf(header) !== 'volume');
  return [...new Set([defaultColumn, ...(closes.length > 0 ? closes : others)])];
}

function seriesOf(
  { columns }: Table,
  name: string,
  fields: Fields,
  price: string,
  note: (message: string) => void,
): [string, Float64Array][] {
  const isAdjusted = price === fields.adjusted && fields.close !== undefined;
  if (isAdjusted) note(`${name} is the adjusted close, and its other prices are adjusted alike.`);
  const [prices, closes] = [columns[price], columns[fields.close ?? price]];
  const series: [string, Float64Array][] = [
    [name, prices],
    [`${name}.close`, isAdjusted ? prices : closes],
  ];
  for (const field of ['open', 'high', 'low', 'volume'] as const) {
    const header = fields[field];
    if (header === undefined) continue;
    const values = columns[header];
    series.push([
      `${name}.${field}`,
      isAdjusted && field !== 'volume' ? values.map((value, row) => value * (prices[row] / closes[row])) : values,
    ]);
  }
  return series;
}

/**
 * Every series of a table, by the name that a study uses: each column under its header, each instrument's adjusted
 * close under its name, and its fields as `name.high` and so on. Where an instrument has both closes, every price is
 * adjusted by their ratio. `name` is for an instrument that the headers do not name.
 */
export function namedSeries(
  table: Table,
  name: string | undefined,
  note: (message: string) => void,
): Map<string, Float64Array> {
  const series = new Map(Object.entries(table.columns));
  const instruments = instrumentsOf(table);
  // A column of a wide table has a name already.
  const isInstrument =
    table.ticker !== undefined || [...instruments.values()].some(({ adjusted, close }) => adjusted ?? close);
  const chosen = isInstrument ? table.defaultColumn : undefined;
  const owner =
    [...instruments].find(([, fields]) => chosen !== undefined && Object.values(fields).includes(chosen))?.[0] ?? '';
  for (const [prefix, fields] of instruments) {
    const [instrument, price] = [
      prefix || name,
      (prefix === owner ? chosen : undefined) ?? fields.adjusted ?? fields.close,
    ];
    if (instrument === undefined || price === undefined) continue;
    for (const [key, values] of seriesOf(table, instrument, fields, price, note)) {
      // A header wins over a name that we made, but `AAPL.high` from long form must be adjusted like any other.
      if (!series.has(key) || (prefix !== '' && key !== instrument)) series.set(key, values);
    }
  }
  return series;
}

/** Whether the name is like `UUP.high` for the instrument `UUP`. */
export function isFieldOf(name: string, instrument: string): boolean {
  return name.startsWith(`${instrument}.`) && fieldOf(name.slice(instrument.length + 1)) !== undefined;
}
