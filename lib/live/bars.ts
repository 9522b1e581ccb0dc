// The forms in which new rows reach a forecaster.
import { isRecord } from '../core/schema';
import { invalid } from '../core/wording';
import { type DataFile, type DataSource, isDataFile } from '../data/source';
import type { TableInput } from '../spec/study';

/**
 * One date's values, by the names of the series, or as `close`, `high` and `low` of the target. Null is a missing value.
 */
export interface Bar {
  /** `YYYY-MM-DD`, or for an intraday bar `YYYY-MM-DDTHH:MM:SS`. */
  date: string;
  [series: string]: string | number | null | undefined;
}

/** Bars, oldest first, or data in any form that a study takes. */
export type NewData =
  Bar | TableInput | DataFile | string | readonly Bar[] | readonly (TableInput | DataFile | string)[];

const TICKER_KEYS = ['ticker', 'symbol'];

const isBar = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && 'date' in value && !isDataFile(value);

/** Beside the target's own name, a bare `high` or `low` is the target's. */
function withFieldsOf(target: string, bar: Record<string, unknown>): Record<string, unknown> {
  if (typeof bar.date !== 'string') throw invalid("A bar's date", 'text, such as "2024-01-31"', bar.date);
  if (!Object.hasOwn(bar, target)) return bar;
  const fields = Object.entries(bar).filter(([key]) => /^(high|low)$/i.test(key));
  return { ...Object.fromEntries(fields.map(([key, value]) => [`${target}.${key.toLowerCase()}`, value])), ...bar };
}

function tableOf(bars: Record<string, unknown>[]): Record<string, unknown> {
  const keys = new Set(bars.flatMap((bar) => Object.keys(bar)));
  const names = [...keys].filter((key) => key !== 'date' && !TICKER_KEYS.includes(key));
  const tickers = new Set(bars.flatMap((bar) => TICKER_KEYS.flatMap((key) => bar[key] ?? [])));
  if (tickers.size > 1) throw invalid('bars', 'of one instrument', [...tickers]);
  return {
    dates: bars.map(({ date }) => date),
    columns: Object.fromEntries(names.map((name) => [name, bars.map((bar) => bar[name] ?? NaN)])),
    ticker: [...tickers].at(0),
  };
}

/** `names` are those that the forecaster reads, the target first. Price fields with none of them are the target's. */
export function sourcesOf(given: unknown, names: string[]): DataSource[] {
  const entries: unknown[] = Array.isArray(given) ? Array.from(given) : [given];
  const sources =
    entries.length > 0 && entries.every(isBar) ? [tableOf(entries.map((bar) => withFieldsOf(names[0], bar)))] : entries;
  return sources.map((source) => {
    if (isDataFile(source) || (typeof source === 'string' && source !== '')) return source;
    if (!isRecord(source) || !('dates' in source)) throw invalid('bars', 'bars with a date, a table or a path', source);
    const { columns, ticker } = source;
    const isNamed = isRecord(columns) && names.some((name) => Object.hasOwn(columns, name));
    return { ...source, ticker: ticker ?? (isNamed ? undefined : names[0]) };
  });
}
