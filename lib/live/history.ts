// What a forecaster keeps of the past: the columns that its model reads, and the series made from them.
import { concatenate } from '../core/arrays';
import { InputError } from '../core/errors';
import type { Catalogue, Track } from '../data/catalogue';
import { globsOf } from '../data/globs';
import { type AlignedInput, between, rangeOf, type Series, toSeries } from '../data/series';
import { withFeaturesOf } from '../features/derived/derive';
import type { ForecasterSpec } from '../spec/forecaster-spec';
import { aheadOf, requireNoBlanks } from '../walk/known-ahead';
import { seriesOf, withRange } from '../walk/targets';
import { remarksOn } from './remarks';
import { type Addition, additionTo, catalogueOf, trackOf, tracksFrom, withAddition, withPlans } from './tracks';

export interface History {
  /** The target's comes first. */
  tracks: Track[];
  series: Series;
}

/** Other columns are joined again on this many of the last rows, which is enough to show their calendars. */
export const JOINED_ROWS = 96;
/** The first of those rows may lack their inputs. The next must come out as they were, or all rows are joined again. */
const [UNSURE_ROWS, CHECKED_ROWS] = [16, 32];
const SPARE_ROWS = 24;

export const joinedInputs = ({ inputs }: Series): AlignedInput[] => inputs.filter(({ faults }) => !faults);

export const plannedIn = ({ ahead }: Series): string[] => ahead?.columns.map(({ column }) => column) ?? [];

export const spareRowsFor = ({ inputs }: Series): number =>
  inputs.reduce((most, { input }) => Math.max(most, input.publicationLag ?? 0), 0) + SPARE_ROWS;

const settingsOf = (spec: ForecasterSpec): Parameters<typeof seriesOf>[0] => ({
  ...spec,
  targets: [spec.target],
  models: [spec.entry],
});

/** The columns that these series were made from. The first one's own comes first. */
export function tracksOf(all: Series[], catalogue: Catalogue): Track[] {
  const names = all.flatMap((series) => [
    series.name,
    ...rangeOf(series).map(([field]) => `${series.name}.${field}`),
    ...joinedInputs(series).map(({ input }) => input.column),
    ...plannedIn(series),
  ]);
  const columns = [...new Set(names)].map((name) => catalogue.get(name, 'study'));
  const sources = [...new Set(columns.map(({ source }) => source))];
  return columns.map((column) => trackOf({ ...column, file: sources.indexOf(column.source) }));
}

export function historyOf(spec: ForecasterSpec, catalogue: Catalogue, notes = new Set<string>()): History {
  const [series] = seriesOf(settingsOf(spec), catalogue, notes);
  return { series, tracks: tracksOf([series], catalogue) };
}

export function withoutFirstRows({ tracks, series }: History, rows: number): History {
  return {
    tracks: tracksFrom(tracks, rows, spareRowsFor(series)),
    series: between(series, rows, series.values.length, series.ahead?.dates.length),
  };
}

/** The first `kept` rows of the series, and then the rest from `tail`, whose row 0 is the series' row `offset`. */
function spliced(series: Series, kept: number, tail: Series, offset: number, spec: ForecasterSpec): Series {
  const join = (own: Float64Array, later: Float64Array): Float64Array =>
    concatenate([own.subarray(0, kept), later.subarray(kept - offset)]);
  const joined = {
    ...series,
    dates: series.dates.slice(0, kept).concat(tail.dates.slice(kept - offset)),
    values: join(series.values, tail.values),
    levels: join(series.levels, tail.levels),
    high: series.high && tail.high && join(series.high, tail.high),
    low: series.low && tail.low && join(series.low, tail.low),
    inputs: joinedInputs(series).map((own, i) => {
      const { values, glob } = tail.inputs[i];
      const startsLater = own.glob && glob && own.glob.firstRow >= kept;
      return {
        ...own,
        values: join(own.values, values),
        ...(startsLater && { glob: { ...glob, firstRow: offset + glob.firstRow } }),
      };
    }),
  };
  return withFeaturesOf(series, joined, spec.features, kept);
}

/** Without other columns, new rows stand alone. That costs next to nothing. */
function appended(series: Series, added: Track[], spec: ForecasterSpec): Series {
  const { name, transform } = series;
  const levels = concatenate([series.levels.subarray(-1), added[0].values]);
  const tail = toSeries({ name, dates: [...series.dates.slice(-1), ...added[0].dates], levels }, transform);
  const rows = series.values.length;
  return spliced(series, rows, withRange(tail, catalogueOf(added)), rows, spec);
}

/** The series of `tracks`, which differ from those of `series` in their last rows. */
function rejoined(series: Series, tracks: Track[], spec: ForecasterSpec): Series {
  const rows = series.values.length;
  const [offset, globs] = [rows - JOINED_ROWS, globsOf(series)];
  if (offset > 0) {
    const latest = catalogueOf(tracksFrom(tracks, offset, spareRowsFor(series)), globs);
    const [tail] = seriesOf(settingsOf(spec), latest, new Set(), { withFeatures: false });
    const columnsOf = (own: Series): Float64Array[] => [
      own.levels.subarray(1),
      ...rangeOf(own).map(([, values]) => values),
      ...joinedInputs(own).map(({ values }) => values),
    ];
    const [before, after] = [columnsOf(series), columnsOf(tail)];
    const agreeOn = (row: number): boolean =>
      before.every((values, i) => Object.is(values[row], after[i][row - offset]));
    let kept = offset + UNSURE_ROWS;
    while (kept < rows && before.length === after.length && agreeOn(kept)) kept++;
    if (kept >= offset + UNSURE_ROWS + CHECKED_ROWS) return spliced(series, kept, tail, offset, spec);
  }
  return historyOf(spec, catalogueOf(tracks, globs)).series;
}

/** `isForming` says that the target's last value may be revised. Those of other columns on or after its date always may.
 * `others` are columns that the forecaster keeps elsewhere. */
export function extendHistory(
  { tracks, series }: History,
  offered: Catalogue,
  spec: ForecasterSpec,
  { isForming, others = [] }: { isForming: boolean; others?: string[] },
): { history: History; notes: string[]; isRevised: boolean } {
  const found = tracks.map(({ name }) => offered.find(name));
  if (found.every((column) => !column) && !others.some((name) => offered.find(name)) && offered.allNames().length > 0) {
    const [wanted, given] = [tracks.map(({ name }) => name), offered.allNames().slice(0, 20)];
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `The forecaster reads ${wanted.join(', ')}, and the new data has no value of these. It has ${given.join(', ')}.`,
    );
  }
  const lastDate = series.dates[series.dates.length - 1];
  const planned = plannedIn(series);
  const given = tracks.map((track, i) => trackOf(found[i] ?? { ...track, dates: [], values: new Float64Array(0) }));
  const added = tracks.map((track, i): Addition =>
    planned.includes(track.name)
      ? { ...given[i], isRevision: false }
      : additionTo(track, given[i], i > 0 || isForming ? lastDate : undefined),
  );
  const longer = tracks.map((track, i) =>
    planned.includes(track.name) ? withPlans(track, given[i], lastDate) : withAddition(track, added[i]),
  );
  const isPlain =
    joinedInputs(series).length === 0 &&
    tracks.every(
      ({ name, dates }, i) =>
        planned.includes(name) || ((dates.at(-1) ?? '') <= lastDate && (added[i].dates.at(0) ?? 'none') > lastDate),
    );
  const extended = isPlain ? appended(series, added, spec) : rejoined(series, longer, spec);
  const ahead = series.ahead && aheadOf(extended, settingsOf(spec), catalogueOf(longer));
  requireNoBlanks({ ...extended, ahead }, longer, offered);
  // The coming rows of a plan have no value of the target.
  const newest = ahead ? '' : found.map((column) => column?.dates.at(-1) ?? '').reduce((a, b) => (a > b ? a : b));
  const [{ isRevision: isRevised, values }] = added;
  const revision = `${series.name} on ${lastDate} is revised from ${series.levels[series.values.length]} to ${values[0]}.`;
  return {
    history: { tracks: longer, series: { ...extended, ahead } },
    notes: [...(isRevised ? [revision] : []), ...remarksOn(longer, tracks[0].dates.length - Number(isRevised), newest)],
    isRevised,
  };
}
