import { type Calendar, calendarOf } from '../data/timing/calendar';
import { stampOf } from '../data/timing/dates-ahead';

/** The dates that some columns share. */
export interface Axis {
  /** By row, on the local clock, which the seasons follow. They never fall. */
  times: Float64Array;
  /** The last time in all of the data. */
  end: number;
  /** The calendar of all of the data's dates. */
  whole: () => Calendar;
  /** A time as the data would write it. */
  stampOf: (time: number) => string;
}

/** `shifts` say by how much the local clock is ahead of `written`, which the reader may have moved to UTC. */
export function axisOf(written: Float64Array, hasTime: boolean, shifts?: Float64Array): Axis {
  let latest = -Infinity;
  // An hour that the clock shows twice is one step.
  const times = shifts ? written.map((time, row) => (latest = Math.max(latest, time + (shifts[row] || 0)))) : written;
  const changes = [...(shifts?.keys() ?? [])].filter((row) => shifts?.[row] !== shifts?.[row - 1]);
  const shiftAt = (time: number): number => shifts?.[changes.findLast((row) => times[row] <= time) ?? 0] ?? 0;
  let calendar: Calendar | undefined;
  return {
    times,
    end: times[times.length - 1],
    whole: () => (calendar ??= calendarOf(times)),
    stampOf: (time) => stampOf(time - (shiftAt(time) || 0), hasTime),
  };
}
