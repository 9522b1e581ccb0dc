// Whole paths of coming steps, by native/paths.
import { addon } from './addon';
import { PATH_MEMBERS, type OwnPaths, type SharedPaths } from './path-fits';
import { runJob, type Runtime } from './runtime';
import type { Joined, PathSeries, PathSettings } from './path-types';

export type { PathSeries, PathSettings };

/** A size is a standard deviation. All is in the series' units. */
export interface PathForecast {
  /** Empty for a series with no value. */
  values: Float64Array;
  quantiles: Float64Array[];
  /** Those that the history is long enough for. */
  seasons: { period: number; size: number }[];
  known: { perUnit: number; size: number }[];
}

const settled = ({ steps, members = PATH_MEMBERS, seed }: PathSettings): Required<PathSettings> => ({
  steps,
  members,
  seed: Math.abs(seed),
});

const listAt = ({ values, ends }: Joined, i: number): Float64Array => values.subarray(i > 0 ? ends[i - 1] : 0, ends[i]);

/** How many rows before its origin a forecast reads. */
export function pathReach(seasons: number[]): number {
  return Math.max(300, ...seasons.map((period) => 6 * period));
}

/** The steps after each series. `quantiles` are probabilities, and `onProgress` is given a share from 0 to 1. */
export async function forecastPaths(
  all: PathSeries[],
  settings: PathSettings & { global: boolean; quantiles: number[]; onProgress?: (share: number) => void },
  runtime: Runtime,
): Promise<PathForecast[]> {
  const { steps, global, quantiles, onProgress } = settings;
  const [found] = await runJob(
    runtime,
    (pool) => addon().forecastPaths(pool, all, { ...settled(settings), global, quantiles }, runtime.instructionSet),
    onProgress && ((finished) => onProgress(finished / Math.max(all.length, 1))),
  );
  return all.map(({ seasons }, i) => {
    const [paths, slopes] = [listAt(found.paths, i), listAt(found.knownSlopes, i)];
    const periods = [...new Set(seasons)].filter((period) => period > 1).sort((a, b) => a - b);
    return {
      values: paths.subarray(0, steps),
      quantiles: quantiles.map((_, place) => paths.subarray((place + 1) * steps, (place + 2) * steps)),
      seasons: Array.from(listAt(found.seasonSizes, i), (size, place) => ({ period: periods[place], size })),
      known: Array.from(listAt(found.knownSizes, i), (size, place) => ({ perUnit: slopes[place], size })),
    };
  });
}

/** What a global model learns from all series. */
export async function fitSharedPaths(
  all: PathSeries[],
  settings: PathSettings,
  runtime: Runtime,
): Promise<SharedPaths> {
  const start = addon().fitSharedPaths;
  return (await runJob(runtime, (pool) => start(pool, all, settled(settings), runtime.instructionSet)))[0];
}

/** The result counts no rows, so the series may later lose all but its last `pathReach`. */
export async function fitPaths(
  series: PathSeries,
  settings: PathSettings & { shared?: SharedPaths },
  runtime: Runtime,
): Promise<OwnPaths> {
  const given = settled(settings);
  const [own] = await runJob(runtime, (pool) =>
    addon().fitPaths(pool, series, given, runtime.instructionSet, settings.shared ?? []),
  );
  return { steps: given.steps, members: [...given.members], ...own };
}

/** The path after each origin, from `first` rows up to all of them, one after another. Each reads only its past. */
export async function runPaths(
  own: OwnPaths,
  shared: SharedPaths | undefined,
  series: PathSeries,
  first: number,
  runtime: Runtime,
): Promise<Float64Array> {
  const start = addon().runPaths;
  return (await runJob(runtime, (pool) => start(pool, series, own, runtime.instructionSet, shared ?? [], first)))[0];
}
