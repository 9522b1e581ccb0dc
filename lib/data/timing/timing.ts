// When each value of a series was observed, as far as its stamps, their spacing and the user tell. An input counts as
// known at the latest moment that they allow, and a target's forecast as made at the earliest.
import type { z } from 'zod';
import { oneOf, options } from '../../core/schema';
import { type ClockSpan, clocksOn, millisecondsOf, timeOfDaySchema } from './clock';
import { DAY_MS, timeOf, usualGap } from '../dates';
import { matcherOf } from '../glob-matcher';
import { wallOffsetsIn } from '../grid/dates/zones';
import { isFieldOf } from '../instrument';
import { type Periods, periodsOf } from './periods';
import { timeZoneSchema } from '../read/read-options';

/** What you state of when a series' values are known. It goes before what its file says. */
export interface TimingOptions {
  /** The time of day, such as `16:00`. Intraday bars keep their own. */
  time?: string;
  /** Of `time`, or of a file's times that have no offset, such as `America/New_York`. */
  zone?: string;
  /** Whether a row's date or stamp is the start or the end of the period that it covers. */
  dated?: 'start' | 'end';
}

export const timingSchema: z.ZodType<TimingOptions> = options({
  time: timeOfDaySchema.optional(),
  zone: timeZoneSchema.optional(),
  dated: oneOf(['start', 'end']).optional(),
});

/** By the series' name, else its instrument's, else the first glob that matches. */
export function statedFor(name: string, timing: Record<string, TimingOptions> = {}): TimingOptions {
  const keys = Object.keys(timing);
  const key =
    keys.find((own) => own === name) ??
    keys.find((own) => isFieldOf(name, own)) ??
    keys.find((own) => own !== '' && matcherOf(own)(name));
  return key === undefined ? {} : timing[key];
}

export interface Timing {
  /** Each row's midnight, on the series' own clock. */
  days: Float64Array;
  /** Since that midnight. Absent if the rows stand for whole days, and NaN for an odd row that does. */
  times?: Float64Array;
  /** How far that clock is ahead of UTC, if that is known. */
  offsets?: Float64Array;
  /** Absent for intraday bars. */
  periods?: Periods;
  /** The usual one between rows. */
  step: number;
  stated: TimingOptions;
}

/** A day's bar may be stamped an hour or two early or late. */
const LONGEST_BAR_MS = 20 * 3_600_000;

const areMostlyKnown = (values: Float64Array): boolean => 2 * values.filter(Number.isNaN).length < values.length;

/** A row without an offset takes that of the row before it. */
function filled(offsets: Float64Array): Float64Array {
  let last = offsets.find((offset) => !Number.isNaN(offset)) ?? 0;
  return offsets.map((offset) => (last = Number.isNaN(offset) ? last : offset));
}

export function timingOf(dates: string[], clock: readonly ClockSpan[] | undefined, stated: TimingOptions): Timing {
  const stamps = Float64Array.from(dates, timeOf);
  const days = stamps.map((stamp) => Math.floor(stamp / DAY_MS) * DAY_MS);
  const step = usualGap(stamps);
  const areBars = step < LONGEST_BAR_MS;
  const written = clocksOn(dates, clock);
  const statedTime = areBars || stated.time === undefined ? undefined : millisecondsOf(stated.time);
  // Midnight stands for the whole day, unless it is one of a day's bars.
  const times = stamps.map((stamp, row) =>
    areBars ? stamp - days[row] : (statedTime ?? (stamp - days[row] || written.times[row])),
  );

  let offsets = areMostlyKnown(written.offsets) ? filled(written.offsets) : undefined;
  if (stated.zone !== undefined && (statedTime !== undefined || !offsets)) {
    const offsetAt = wallOffsetsIn(stated.zone);
    offsets = days.map((day, row) => offsetAt(day + (times[row] || 0)));
  }
  return {
    days,
    times: areMostlyKnown(times) ? times : undefined,
    offsets,
    periods: areBars ? undefined : periodsOf(days, stated.dated, clock?.at(0)?.isFiscal),
    step,
    stated,
  };
}

/** A zone alone does not say when a value is known, and nor does the end of a day that has no time. */
export function isStated({ stated, periods, times }: Timing): boolean {
  return stated.time !== undefined || (stated.dated !== undefined && (periods?.name !== 'day' || times !== undefined));
}
