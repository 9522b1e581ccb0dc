// What is odd about new bars. A backtest says the same of its data, and a live position must not rest on it in silence.
import type { Track } from '../data/catalogue';
import { DAY_MS, timeOf, usualGap } from '../data/dates';
import { oddities } from '../data/oddities';

/** Enough earlier rows to show a series' usual step and move. */
const CONTEXT_ROWS = 16;
/** A weekly or slower series is late only after this many of its steps, as it is published after its date. */
const SLOW_STEPS = 2.5;

export function isLate({ dates }: Track, date: string): boolean {
  const last = dates.at(-1);
  if (last === undefined || last >= date) return false;
  const step = usualGap(Float64Array.from(dates.slice(-CONTEXT_ROWS), timeOf));
  return timeOf(date) - timeOf(last) >= (step > 4 * DAY_MS ? SLOW_STEPS * step : step);
}

function newOddities({ name, dates, values }: Track, known: number): string[] {
  if (known === dates.length) return [];
  const from = Math.max(0, known - CONTEXT_ROWS);
  const upTo = (end: number): string[] =>
    oddities({ name, dates: dates.slice(from, end), levels: values.subarray(from, end) });
  const found = upTo(dates.length);
  const earlier = found.length > 0 ? upTo(known) : [];
  return found.filter((warning) => !earlier.includes(warning));
}

/** The target's first `known` rows are not new. `newest` is the last date that was offered, with a value or without. */
export function remarksOn(tracks: Track[], known: number, newest: string): string[] {
  const [target, ...others] = tracks;
  const reached = target.dates[target.dates.length - 1];
  return [
    ...(newest > reached
      ? [`${target.name} has no value for ${newest}, so this forecast is for the row after ${reached}.`]
      : []),
    ...others
      .filter((track) => isLate(track, reached))
      .map(
        ({ name, dates }) =>
          `${name} has had no value since ${dates[dates.length - 1]}. A model that reads it goes without.`,
      ),
    ...newOddities(target, known),
  ];
}
