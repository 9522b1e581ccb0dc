import { DAY_MS } from '../../dates';

/** A function from a UTC time to how far the zone's clock is then ahead of UTC, all in milliseconds. */
export function offsetsIn(timeZone: string): (time: number) => number {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const known = new Map<number, number>();
  function lookUp(time: number): number {
    let offset = known.get(time);
    if (offset === undefined) {
      const [, sign = '+', hours = 0, minutes = 0, seconds = 0] =
        /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(time)) ?? [];
      offset = (sign === '-' ? -1000 : 1000) * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
      known.set(time, offset);
    }
    return offset;
  }
  // Asking is slow, and on most days the offset does not change.
  return (time) => {
    const midnight = Math.floor(time / DAY_MS) * DAY_MS;
    return lookUp(midnight) === lookUp(midnight + DAY_MS)
      ? lookUp(midnight)
      : lookUp(Math.floor(time / 60_000) * 60_000);
  };
}

/** The same, from a time on the zone's own clock. */
export function wallOffsetsIn(timeZone: string): (time: number) => number {
  const offsetAt = offsetsIn(timeZone);
  return (time) => offsetAt(time - offsetAt(time));
}
