// Whole paths of coming steps, by native/paths.
import { addon, type Handle, type Job } from './addon';
import { PATH_MEMBERS, type OwnPaths, type PathMember, type SharedPaths } from './path-fits';
import { runJob, type Runtime } from './runtime';

export interface PathSeries {
  /** In their own units, on a regular grid, with NaN where a row is absent. */
  values: Float64Array;
  /** Their lengths in rows. */
  seasons: number[];
  /** Inputs that are known ahead, which go on for the steps after the values. Where one is absent it has no effect. */
  known?: Float64Array[];
}

export interface PathSettings {
  steps: number;
  /** Default: all. `kernel` stands for all that is learnt from past windows. */
  members?: readonly PathMember[];
  seed: number;
}

/** A size is a standard deviation. All is in the series' units. */
export interface PathForecast {
  /** Empty for a series with no value. */
  values: Float64Array;
  quantiles: Float64Array[];
  /** Those that the history is long enough for. */
  seasons: { period: number; size: number }[];
  known: { perUnit: number; size: number }[];
}

/** A list for each series, end to end. */
type Joined = Record<'values' | 'ends', Float64Array>;
type Start<Data, Settings, Result, More extends unknown[] = []> = (
  pool: Handle<'pool'>,
  data: Data,
  settings: Settings,
  set: string,
  ...more: More
) => Job<[Result]>;

interface PathsAddon {
  forecastPaths: Start<
    PathSeries[],
    Required<PathSettings> & { global: boolean; quantiles: number[] },
    Record<'paths' | 'seasonSizes' | 'knownSizes' | 'knownSlopes', Joined>
  >;
  fitSharedPaths: Start<PathSeries[], Required<PathSettings>, SharedPaths>;
  fitPaths: Start<PathSeries, Required<PathSettings>, Omit<OwnPaths, 'steps' | 'members'>, [SharedPaths]>;
  runPaths: Start<PathSeries, OwnPaths, Float64Array, [SharedPaths, number]>;
}

const native = (): PathsAddon => addon() as unknown as PathsAddon;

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
    (pool) => native().forecastPaths(pool, all, { ...settled(settings), global, quantiles }, runtime.instructionSet),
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
  const start = native().fitSharedPaths;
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
    native().fitPaths(pool, series, given, runtime.instructionSet, settings.shared ?? []),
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
  const start = native().runPaths;
  return (await runJob(runtime, (pool) => start(pool, series, own, runtime.instructionSet, shared ?? [], first)))[0];
}
