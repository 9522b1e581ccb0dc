// The addon's calls for paths.
import type { Handle, Job } from './handle-types';
import type { OwnPaths, PathMember, SharedPaths } from './path-fits';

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

/** A list for each series, end to end. */
export type Joined = Record<'values' | 'ends', Float64Array>;
type Start<Data, Settings, Result, More extends unknown[] = []> = (
  pool: Handle<'pool'>,
  data: Data,
  settings: Settings,
  set: string,
  ...more: More
) => Job<[Result]>;

export interface PathCalls {
  forecastPaths: Start<
    PathSeries[],
    Required<PathSettings> & { global: boolean; quantiles: number[] },
    Record<'paths' | 'seasonSizes' | 'knownSizes' | 'knownSlopes', Joined>
  >;
  fitSharedPaths: Start<PathSeries[], Required<PathSettings>, SharedPaths>;
  fitPaths: Start<PathSeries, Required<PathSettings>, Omit<OwnPaths, 'steps' | 'members'>, [SharedPaths]>;
  runPaths: Start<PathSeries, OwnPaths, Float64Array, [SharedPaths, number]>;
}
