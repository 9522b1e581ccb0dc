// The forms in which new rows reach a forecaster.
import { types } from 'node:util';
import { isList } from '../core/arrays';
import { isRecord } from '../core/schema';
import { invalid } from '../core/wording';
import type { Track } from '../data/catalogue';
import { isStamp } from '../data/dates';
import { isMissing } from '../data/grid/numerals';
import { flagOf } from '../data/grid/spellings';
import { tableOfObjects } from '../data/read/table-from';
import { type DataFile, type DataSource, isDataFile } from '../data/source';
import { type Table, toTable } from '../data/table';
import { onClockOf } from '../data/timing/restamp';
import { statedFor } from '../data/timing/timing';
import type { ForecasterSpec } from '../spec/forecaster-spec';
import type { TableInput } from '../spec/study';
import { knownAheadOf } from '../walk/known-ahead';

/**
 * One date's values, by the names of the series, or as `close`, `high` and `low` of the target. Null is a missing value.
 */
export interface Bar {
  /** `YYYY-MM-DD`, or for an intraday bar `YYYY-MM-DDTHH:MM:SS`. */
  date: string;
  [series: string]: string | number | null | undefined;
}

/** Bars, oldest first, or data in any form that a study takes. `object` is whatever `tableFrom` takes, or one such bar. */
export type NewData =
  Bar | TableInput | DataFile | string | readonly Bar[] | readonly (TableInput | DataFile | string)[] | object;

const TICKER_KEYS = ['ticker', 'symbol'];

const isSource = (value: unknown): boolean =>
  isDataFile(value) ||
  (typeof value === 'string' && value !== '') ||
  (isRecord(value) && 'dates' in value && 'columns' in value);

/** Such bars need none of the reader's guesses, and go far faster without them. */
const isPlainBar = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) &&
  isStamp(value.date) &&
  Object.entries(value).every(
    ([key, own]) => key === 'date' || TICKER_KEYS.includes(key) || typeof (own ?? 0) === 'number',
  );

const isWord = (value: unknown): boolean => typeof value === 'string' && !/\d/.test(value) && !isMissing(value);

/** Beside the target's own name, a bare `high` or `low` is the target's. */
function withFieldsOf<Value>(target: string, bar: Record<string, Value>): Record<string, Value> {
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

/** The reader would leave out a column that holds only words, and the bar would pass for one without that value. */
function requireNumbers(bars: unknown[], tracks: Track[]): void {
  for (const { name } of tracks) {
    const values = bars.flatMap((bar) => (isRecord(bar) && Object.hasOwn(bar, name) ? [bar[name]] : []));
    if (values.length > 0 && values.every(isWord)) throw invalid(`bars.${name}`, 'a number', values[0]);
  }
}

const isIntraday = ({ dates }: Track): boolean => dates.at(-1)?.includes('T') ?? false;

/** One bar, or one of ccxt's arrays, goes into a list. */
function listed(given: object): object {
  const isOne = Array.isArray(given)
    ? given.length > 0 && !given.some(isList) && !given.some((own) => isRecord(own) && !types.isDate(own))
    : Object.values(given).every((own) => !isList(own) && (!isRecord(own) || types.isDate(own)));
  return isOne ? [given] : given;
}

/** A column that is known ahead may say yes and no. */
function withFlags(bar: unknown, planned: string[]): unknown {
  if (!isRecord(bar)) return bar;
  const flags = planned.flatMap((name): [string, number][] => {
    const value = bar[name];
    const flag = typeof value === 'string' || typeof value === 'boolean' ? flagOf(String(value)) : undefined;
    return flag === undefined ? [] : [[name, flag]];
  });
  return flags.length > 0 ? { ...bar, ...Object.fromEntries(flags) } : bar;
}

/** `tracks` are the forecaster's, the target's first. Price fields with none of their names are the target's. */
export function sourcesOf(
  bars: unknown,
  tracks: Track[],
  { standIns = {}, timing, entry }: ForecasterSpec,
): DataSource[] {
  const planned = knownAheadOf(entry);
  const gap = Array.isArray(bars) ? bars.findIndex((_, i) => !(i in bars)) : -1;
  if (gap >= 0) throw invalid(`bars[${gap}]`, 'a bar', undefined);
  const given = Array.isArray(bars) ? bars.map((bar) => withFlags(bar, planned)) : withFlags(bars, planned);
  const others = new Map(Object.entries(standIns));
  const [target] = tracks;
  const trackIn = (columns: unknown): Track | undefined =>
    tracks.find(
      ({ name }) => isRecord(columns) && [name, ...(others.get(name) ?? [])].some((own) => Object.hasOwn(columns, own)),
    );
  const named = (table: Record<string, unknown>): DataSource => ({
    ...table,
    ticker: table.ticker ?? (trackIn(table.columns) ? undefined : target.name),
  });
  function fitted(table: Table): DataSource {
    const track = trackIn(table.columns) ?? tracks.find(({ name }) => name === table.ticker) ?? target;
    return named({ ...table, ...onClockOf(track, table, statedFor(track.name, timing).zone) });
  }

  const entries: unknown[] = Array.isArray(given) ? given : [given];
  if (entries.every(isSource))
    return entries.map((source) =>
      isRecord(source) && !isDataFile(source) ? fitted(toTable(source, 'bars')) : (source as DataSource),
    );
  if (entries.every(isPlainBar)) return [named(tableOf(entries.map((bar) => withFieldsOf(target.name, bar))))];
  if (typeof given !== 'object' || given === null) throw invalid('bars', 'bars with a date, a table or a path', given);

  requireNumbers(entries, tracks);
  const read = (areBars: boolean): Table => {
    const table = tableOfObjects(listed(given), {}, 'bars', areBars);
    return { ...table, columns: withFieldsOf(target.name, table.columns) };
  };
  const table = read(false);
  return [fitted(isIntraday(trackIn(table.columns) ?? target) ? read(true) : table)];
}
