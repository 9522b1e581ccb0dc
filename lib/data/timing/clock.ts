// What a table's stamps said beyond its dates. It is kept by date and not by row, so that it still holds for a table
// that was cut or made longer.
import type { z } from 'zod';
import { groupBy } from '../../core/arrays';
import { flag, listOf, options, satisfying, text } from '../../core/schema';
import { DAY_MS, isStamp } from '../dates';

/** The time of day and the offset of a table's rows, from one date until the next span. */
export interface ClockSpan {
  from: string;
  /** In a long file whose series have different clocks, the one that this is for. */
  series?: string;
  /** `HH:MM:SS`, for rows whose dates have no time. Without it, such a row stands for its whole day. */
  time?: string;
  /** Minutes by which the table's clock is ahead of UTC. Absent if that is unknown. */
  offset?: number;
  /** Minutes by which the local clock was ahead of the table's, if the reader moved the stamps to UTC. Seasons follow it. */
  shift?: number;
  /** The rows are fiscal years, which end in the year after their dates. */
  isFiscal?: boolean;
}

/** By row, in milliseconds. NaN where unknown. */
export interface RowClocks {
  times: Float64Array;
  offsets: Float64Array;
  shifts?: Float64Array;
}

const MINUTE_MS = 60_000;

export const timeOfDaySchema = satisfying<string>(
  'a time of day, such as "16:00"',
  (value) => typeof value === 'string' && /^([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d)?$/.test(value),
);

const minutesSchema = satisfying<number>(
  'a number of minutes, within two days',
  (value) => typeof value === 'number' && Math.abs(value) * MINUTE_MS <= 2 * DAY_MS,
);

export const clockSchema: z.ZodType<ClockSpan[]> = listOf(
  options({
    from: satisfying<string>('a date as YYYY-MM-DD (or YYYY-MM-DDTHH:MM:SS)', isStamp),
    series: text.optional(),
    time: timeOfDaySchema.optional(),
    offset: minutesSchema.optional(),
    shift: minutesSchema.optional(),
    isFiscal: flag.optional(),
  }),
).refine(
  (spans) =>
    spans.every(({ from, series }, i) => i === 0 || series !== spans[i - 1].series || from > spans[i - 1].from),
  'must be in the order of time',
);

export function millisecondsOf(timeOfDay: string): number {
  const [hours, minutes, seconds = 0] = timeOfDay.split(':').map(Number);
  return 1000 * (3600 * hours + 60 * minutes + seconds);
}

/** Undefined if no row has a time or an offset. */
export function toClock(dates: string[], { times, offsets, shifts }: RowClocks): ClockSpan[] | undefined {
  const spans: ClockSpan[] = [];
  for (const [row, from] of dates.entries()) {
    const [time, offset] = [times[row], offsets[row]];
    if (row > 0 && [times, offsets, shifts].every((own) => Object.is(own?.[row], own?.[row - 1]))) continue;
    spans.push({
      from,
      ...(!Number.isNaN(time) && { time: new Date(time).toISOString().slice(11, 19) }),
      ...(!Number.isNaN(offset) && { offset: offset / MINUTE_MS }),
      ...(Boolean(shifts?.[row]) && { shift: Number(shifts?.[row]) / MINUTE_MS }),
    });
  }
  return spans.some(({ time, offset }) => (time ?? offset) !== undefined) ? spans : undefined;
}

/** Gives the spans of a column by its name, which may be that of a series with a field after it. */
export function clocksByName(spans: ClockSpan[] = []): (name: string) => ClockSpan[] | undefined {
  const bySeries = new Map(
    groupBy(spans, ({ series }) => series).map((own) => [
      own[0].series,
      own.map(({ from, time, offset, isFiscal }) => ({
        from,
        ...(time && { time }),
        ...(offset !== undefined && { offset }),
        ...(isFiscal && { isFiscal }),
      })),
    ]),
  );
  return (name) =>
    bySeries.get(name) ?? bySeries.get(name.replace(/\.(Adj\. ?)?[^.]*$/, '')) ?? bySeries.get(undefined);
}

export function clocksOn(dates: string[], spans: readonly ClockSpan[] = []): RowClocks {
  const [times, offsets] = [0, 1].map(() => new Float64Array(dates.length).fill(NaN));
  const read = spans.map(({ time, offset = NaN }) => [time ? millisecondsOf(time) : NaN, offset * MINUTE_MS]);
  for (let row = 0, span = 0; row < dates.length && spans.length > 0; row++) {
    while (span + 1 < spans.length && spans[span + 1].from <= dates[row]) span++;
    [times[row], offsets[row]] = read[span];
  }
  return { times, offsets };
}

/** By row, in milliseconds. Undefined if the dates are on the local clock. */
export function shiftsOn(dates: string[], spans: readonly ClockSpan[] = []): Float64Array | undefined {
  if (!spans.some(({ shift }) => shift)) return undefined;
  const own = spans.filter(({ series }) => series === spans[0].series);
  const asOffsets = own.map(({ from, shift = 0 }) => ({ from, offset: shift }));
  return clocksOn(dates, asOffsets).offsets;
}

/** New rows that come without a clock keep the last one's. A series that had none goes on without. */
export function extendClock(
  spans: ClockSpan[] | undefined,
  added: { dates: string[]; clock?: ClockSpan[] },
): ClockSpan[] | undefined {
  const later = toClock(added.dates, clocksOn(added.dates, added.clock));
  if (!spans || !later) return spans;
  const kept = spans.filter(({ from }) => from < later[0].from);
  const isSame = kept.at(-1)?.time === later[0].time && kept.at(-1)?.offset === later[0].offset;
  return [...kept, ...later.slice(Number(isSame))];
}
