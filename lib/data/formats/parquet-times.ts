// What a Parquet file's writer stored about its times. Parquet itself knows neither zones nor periods.
import { isRecord } from '../../core/schema';
import { DAY_MS } from '../dates';

/** By column. */
export interface StoredTimes {
  /** Undefined for times that are known to have no zone. */
  zones: Map<string, string | undefined>;
  /** From a period's number to its start, in milliseconds since 1970. */
  periods: Map<string, (ordinal: number) => number>;
}

// The places of the fields in the tables of Arrow's Message.fbs and Schema.fbs.
const SLOTS = { header: 2, fields: 1, name: 0, typeId: 2, type: 3, timezone: 1 };
const TIMESTAMP = 10;
const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
const WEEKDAYS = 'SUN MON TUE WED THU FRI SAT'.split(' ');
const PERIOD_MS: Partial<Record<string, number>> = {
  D: DAY_MS,
  h: 3_600_000,
  H: 3_600_000,
  min: 60_000,
  T: 60_000,
  s: 1000,
  S: 1000,
};
const PERIOD_MONTHS: Partial<Record<string, number>> = { M: 1, Q: 3, Y: 12, A: 12 };

/** Arrow's schema is a FlatBuffer after its length. A damaged one makes a read throw, as it falls outside. */
function arrowZones(bytes: Buffer): [string, string | undefined][] {
  const follow = (at: number): number => at + bytes.readUInt32LE(at);
  /** Where a table keeps that field, or 0 if it has none. */
  function slot(table: number, field: number): number {
    const layout = table - bytes.readInt32LE(table);
    const offset = 4 + 2 * field < bytes.readUInt16LE(layout) ? bytes.readUInt16LE(layout + 4 + 2 * field) : 0;
    return offset && table + offset;
  }
  function textAt(at: number): string | undefined {
    return at ? bytes.toString('utf8', follow(at) + 4, follow(at) + 4 + bytes.readUInt32LE(follow(at))) : undefined;
  }
  const message = follow(bytes.readInt32LE(0) === -1 ? 8 : 4);
  const fields = follow(slot(follow(slot(message, SLOTS.header)), SLOTS.fields));
  const zones: [string, string | undefined][] = [];
  for (let i = 1; i <= bytes.readUInt32LE(fields); i++) {
    const field = follow(fields + 4 * i);
    if (bytes[slot(field, SLOTS.typeId)] !== TIMESTAMP) continue;
    const zone = textAt(slot(follow(slot(field, SLOTS.type)), SLOTS.timezone));
    zones.push([textAt(slot(field, SLOTS.name)) ?? '', zone || undefined]);
  }
  return zones;
}

/** pandas numbers periods from 1970. A type like `period[Q-MAR]` names the month or day that ends its year or week. */
function periodStarts(type: unknown): ((ordinal: number) => number) | undefined {
  const [, unit = '', end = 'DEC'] = /^period\[\d*([A-Za-z]+)(?:-(\w+))?\]$/.exec(String(type)) ?? [];
  const [months, length] = [PERIOD_MONTHS[unit], PERIOD_MS[unit]];
  if (months) return (ordinal) => Date.UTC(1970, months * ordinal + MONTHS.indexOf(end) - 11);
  // Week 0 of those that end on Sundays began on 22 December 1969.
  if (unit === 'W') return (ordinal) => (7 * ordinal + WEEKDAYS.indexOf(end) - 10) * DAY_MS;
  // Business day 0 was a Thursday.
  if (unit === 'B') return (ordinal) => (ordinal + 2 * Math.floor((ordinal + 3) / 5)) * DAY_MS;
  return length ? (ordinal) => ordinal * length : undefined;
}

function pandasColumns(json: string): Record<string, unknown>[] {
  const stored: unknown = JSON.parse(json);
  return isRecord(stored) && Array.isArray(stored.columns) ? stored.columns.filter(isRecord) : [];
}

export function storedTimes(entries: { key: string; value?: string }[]): StoredTimes {
  /** The values can be read without an entry, so a damaged one counts as absent. */
  function read<Item>(wanted: string, parse: (value: string) => Item[]): Item[] {
    try {
      return parse(entries.find(({ key }) => key === wanted)?.value ?? '');
    } catch {
      return [];
    }
  }
  const zones = new Map(read('ARROW:schema', (value) => arrowZones(Buffer.from(value, 'base64'))));
  const periods: StoredTimes['periods'] = new Map();
  for (const { field_name: field, name: label, numpy_type: type, metadata } of read('pandas', pandasColumns)) {
    const [name, startOf] = [String(field ?? label), periodStarts(type)];
    if (startOf) periods.set(name, startOf);
    // fastparquet writes no schema of Arrow's.
    if (!zones.has(name) && isRecord(metadata) && typeof metadata.timezone === 'string')
      zones.set(name, metadata.timezone);
  }
  return { zones, periods };
}
