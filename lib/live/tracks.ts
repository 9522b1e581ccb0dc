// The columns that a forecaster keeps, as they were given.
import { concatenate } from '../core/arrays';
import { InputError } from '../core/errors';
import { invalid } from '../core/wording';
import { Catalogue, type Track } from '../data/catalogue';
import type { GlobMatch } from '../data/globs';
import { extendClock } from '../data/timing/clock';

export function trackOf({ name, dates, values, clock, file }: Track): Track {
  const isKnown = (_: unknown, row: number): boolean => !Number.isNaN(values[row]);
  return {
    name,
    dates: dates.filter(isKnown),
    values: values.filter(isKnown),
    ...(clock && { clock }),
    ...(file && { file }),
  };
}

/** The tracks hold only what the model reads, so the globs must be told what they stood for. */
export function catalogueOf(tracks: Track[], globs: GlobMatch[] = []): Catalogue {
  return new Catalogue(
    tracks.map((track) => ({ ...track, source: track.file ? `file ${track.file} of the history` : 'the history' })),
    new Map(),
    new Set(),
    globs,
  );
}

export interface Addition extends Track {
  /** Its first row takes the place of the track's last. */
  isRevision: boolean;
}

/**
 * The rows of `offered` that come after the track's. Those in between must agree with it, but for a last row that is
 * dated `formingFrom` or later.
 */
export function additionTo({ name, dates, values }: Track, offered: Track, formingFrom: string | undefined): Addition {
  const last = dates.at(-1) ?? '';
  const odd = last && offered.dates.find((date) => date.includes('T') !== last.includes('T'));
  if (odd) throw invalid(`A date of ${name}`, `written like its others, such as ${last}`, odd);
  const firstNew = offered.dates.findLastIndex((date) => date <= last) + 1;
  let isRevision = false;
  for (let row = firstNew - 1, known = dates.length - 1; row >= 0 && offered.dates[row] >= dates[0]; row--) {
    const [date, value] = [offered.dates[row], offered.values[row]];
    while (dates[known] > date) known--;
    if (dates[known] === date && values[known] === value) continue;
    if (date === last && formingFrom !== undefined && date >= formingFrom) {
      isRevision = true;
      continue;
    }
    const had = dates[known] === date ? `has ${values[known]} for that date` : `is already at ${last}`;
    throw new InputError(
      'ERR_DUPLICATE_DATE',
      `${name} on ${date} is ${value}, but the forecaster ${had}. Only the last bar can be revised, until a fit has read it. For a revised history, fit a new forecaster.`,
    );
  }
  const from = firstNew - Number(isRevision);
  return {
    name,
    dates: offered.dates.slice(from),
    values: offered.values.slice(from),
    clock: offered.clock,
    isRevision,
  };
}

/** For a column that is known ahead, whose values after `lastDate` are plans, and may change. */
export function withPlans(track: Track, offered: Track, lastDate: string): Track {
  const entriesOf = ({ dates, values }: Track): [string, number][] => dates.map((date, row) => [date, values[row]]);
  const rows = track.dates.findLastIndex((date) => date <= lastDate) + 1;
  const past = { ...track, dates: track.dates.slice(0, rows), values: track.values.slice(0, rows) };
  const later = new Map([...entriesOf(trackFrom(track, rows)), ...entriesOf(offered)]);
  const dates = [...later.keys()].sort();
  const values = Float64Array.from(dates, (date) => later.get(date) ?? NaN);
  return withAddition(past, additionTo(past, { ...offered, dates, values }, lastDate));
}

export function withAddition(track: Track, added: Addition): Track {
  if (added.dates.length === 0) return track;
  const kept = track.dates.length - Number(added.isRevision);
  return {
    ...track,
    dates: track.dates.slice(0, kept).concat(added.dates),
    values: concatenate([track.values.subarray(0, kept), added.values]),
    ...(track.clock && { clock: extendClock(track.clock, added) }),
  };
}

export function trackFrom(track: Track, from: number): Track {
  const { dates, values, clock } = track;
  const firstSpan = Math.max(0, clock?.findLastIndex((span) => span.from <= dates[from]) ?? 0);
  return {
    ...track,
    dates: dates.slice(from),
    values: values.slice(from),
    ...(clock && { clock: clock.slice(firstSpan) }),
  };
}

/** The tracks from the target's row `row` on. Each of the others keeps `spare` rows from before that date. */
export function tracksFrom(tracks: Track[], row: number, spare: number): Track[] {
  const start = tracks[0].dates[row];
  return tracks.map((track, i) =>
    trackFrom(track, i === 0 ? row : Math.max(0, track.dates.findLastIndex((date) => date <= start) - spare)),
  );
}
