// All that a forecaster has seen: the columns that its model reads, and the series made from them.
import { concatenate } from '../core/arrays';
import { InputError } from '../core/errors';
import { invalid } from '../core/wording';
import { Catalogue, type Track } from '../data/catalogue';
import { extendClock } from '../data/timing/clock';
import { type GlobMatch, globsOf } from '../data/globs';
import { rangeOf, type Series, toSeries } from '../data/series';
import type { ForecasterSpec } from '../spec/forecaster-spec';
import { seriesOf, withRange } from '../walk/targets';
import { remarksOn } from './remarks';

export interface History {
  /** The target's comes first. */
  tracks: Track[];
  series: Series;
}

function trackOf({ name, dates, values, clock, file }: Track): Track {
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

export function historyOf(spec: ForecasterSpec, catalogue: Catalogue, notes = new Set<string>()): History {
  const [series] = seriesOf({ ...spec, targets: [spec.target], models: [spec.entry] }, catalogue, notes);
  const others = [
    ...rangeOf(series).map(([field]) => `${series.name}.${field}`),
    ...series.inputs.map(({ input }) => input.column),
  ];
  const columns = [...new Set([series.name, ...others])].map((name) => catalogue.get(name, 'study'));
  const sources = [...new Set(columns.map(({ source }) => source))];
  return { series, tracks: columns.map((column) => trackOf({ ...column, file: sources.indexOf(column.source) })) };
}

/** The rows of `offered` that come after the track's. Those in between must agree with it. */
function newRows({ name, dates, values }: Track, offered: Track): Track {
  const last = dates.at(-1) ?? '';
  const odd = last && offered.dates.find((date) => date.includes('T') !== last.includes('T'));
  if (odd) throw invalid(`A date of ${name}`, `written like its others, such as ${last}`, odd);
  const firstNew = offered.dates.findLastIndex((date) => date <= last) + 1;
  for (let row = firstNew - 1, known = dates.length - 1; row >= 0 && offered.dates[row] >= dates[0]; row--) {
    const [date, value] = [offered.dates[row], offered.values[row]];
    while (dates[known] > date) known--;
    if (dates[known] === date && values[known] === value) continue;
    const had = dates[known] === date ? `has ${values[known]} for that date` : `is already at ${last}`;
    throw new InputError(
      'ERR_DUPLICATE_DATE',
      `${name} on ${date} is ${value}, but the forecaster ${had}. For a revised history, fit a new forecaster.`,
    );
  }
  return { name, dates: offered.dates.slice(firstNew), values: offered.values.slice(firstNew), clock: offered.clock };
}

/** Costs next to nothing beside making the series again, but cannot align other columns. */
function appended(series: Series, lastDate: string, added: Track[]): Series {
  const { name, transform } = series;
  const levels = concatenate([series.levels.subarray(-1), added[0].values]);
  const tail = withRange(
    toSeries({ name, dates: [lastDate, ...added[0].dates], levels }, transform),
    catalogueOf(added),
  );
  return {
    ...series,
    dates: series.dates.concat(tail.dates),
    values: concatenate([series.values, tail.values]),
    levels: concatenate([series.levels, added[0].values]),
    high: series.high && tail.high && concatenate([series.high, tail.high]),
    low: series.low && tail.low && concatenate([series.low, tail.low]),
  };
}

export function extendHistory(
  { tracks, series }: History,
  offered: Catalogue,
  spec: ForecasterSpec,
): History & { notes: string[] } {
  const found = tracks.map(({ name }) => offered.find(name));
  if (found.every((column) => !column) && offered.allNames().length > 0) {
    const [wanted, given] = [tracks.map(({ name }) => name), offered.allNames().slice(0, 20)];
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `The forecaster reads ${wanted.join(', ')}, and the new data has no value of these. It has ${given.join(', ')}.`,
    );
  }
  const added = tracks.map((track, i) =>
    newRows(track, trackOf(found[i] ?? { ...track, dates: [], values: new Float64Array(0) })),
  );
  const longer = tracks.map((track, i) => ({
    ...track,
    dates: track.dates.concat(added[i].dates),
    values: concatenate([track.values, added[i].values]),
    ...(track.clock && { clock: extendClock(track.clock, added[i]) }),
  }));
  const lastDate = series.dates[series.dates.length - 1];
  const isPlain =
    series.inputs.length === 0 &&
    tracks.every(({ dates }, i) => (dates.at(-1) ?? '') <= lastDate && (added[i].dates.at(0) ?? 'none') > lastDate);
  const newest = found.map((column) => column?.dates.at(-1) ?? '').reduce((a, b) => (a > b ? a : b));
  return {
    ...(isPlain
      ? { tracks: longer, series: appended(series, lastDate, added) }
      : historyOf(spec, catalogueOf(longer, globsOf(series)))),
    notes: remarksOn(tracks, longer, newest),
  };
}
