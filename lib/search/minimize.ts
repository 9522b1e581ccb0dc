import { AbortError } from '../core/errors';
import { abortSignal, callable, flag, integer, options, parse } from '../core/schema';
import type { Improvement, ScoredPoint } from './findings';
import type { SearchLoop } from './loop';
import { type Calling, runObjective } from './objective';
import {
  type BoxOptions,
  loopFor,
  notesOnUnused,
  type SearchSettings,
  searchShape,
  settingsOf,
  type SpaceOptions,
} from './options';
import type { StopReason } from './tally';
import type { PointIn, SearchSpace } from './user-space';

/** How a search ended. */
export interface SearchEnd {
  /** How many points were scored. */
  evaluations: number;
  generations: number;
  stoppedBy: StopReason;
  /** How many values were NaN. They rank last. */
  nans: number;
  /** Names each option that was given and had no effect. Absent if there is none. */
  notes?: string[];
}

/** The best point found. Its value is NaN only if the objective never gave anything else. */
export interface SearchResult<Point> extends ScoredPoint<Point>, SearchEnd {
  /** Each fall of the best value. */
  history: Improvement[];
  /** Every point that was scored, in order, if `keepTrials` holds. */
  trials?: ScoredPoint<Point>[];
}

/** What a search of several objectives found. */
export interface FrontResult<Point> extends SearchEnd {
  /** The scored points that no other beats or equals in every objective, by the first objective. */
  front: ScoredPoint<Point, number[]>[];
  /** Every point that was scored, in order, if `keepTrials` holds. */
  trials?: ScoredPoint<Point, number[]>[];
}

/** How `minimize` calls its objective. */
export interface ObjectiveOptions<Found> {
  /** At most this many calls of an async objective are under way. By default, all of a generation are. */
  concurrency?: number;
  /** Default true for a space, and false for bounds. */
  keepTrials?: boolean;
  /** The call then fails with an `AbortError`, whose `best` is the result so far. */
  signal?: AbortSignal;
  /** Called after each generation with the best so far. */
  onProgress?: (best: Found & { evaluations: number; generations: number }) => void;
}

const minimizeSchema = options({
  ...searchShape,
  batch: flag.default(false),
  concurrency: integer(1).optional(),
  keepTrials: flag.optional(),
  signal: abortSignal.optional(),
  onProgress: callable<(best: object) => void>().optional(),
});

function usualLimit({ space, algorithm }: SearchSettings): Pick<SearchSettings, 'evaluations' | 'generations'> {
  if (space) return { evaluations: 500 };
  // The generations of these grow, or are small.
  return ['cma-es', 'de', 'random'].includes(algorithm) ? { evaluations: 4000 } : { generations: 100 };
}

function progressOf({ findings, tally: { evaluations, generations }, plan }: SearchLoop): object {
  if (plan.objectives === 1) return { ...findings.best, evaluations, generations };
  let front: unknown;
  return {
    // Finding it takes every trial, and a listener may not want it.
    get front() {
      return (front ??= findings.frontAfter(evaluations));
    },
    evaluations,
    generations,
  };
}

/**
 * Searches a box, or named parameters, for the smallest value of `objective`. One seed gives one answer. NaN ranks last.
 * @example
 * await minimize(([a, b]) => (a - 1) ** 2 + b ** 2, { algorithm: 'cma-es', bounds: [[-5, 5], [-5, 5]] });
 * // { x: [1, 0], value: about 0, evaluations: 4000, stoppedBy: 'evaluations', … }
 * @example
 * const space = { fast: { int: [2, 50] }, kind: { choice: ['sma', 'ema'] } };
 * const { x, value } = await minimize(({ fast, kind }) => (kind === 'ema' ? fast : 60), { space });
 * @throws `InputError` for a bad option, a result that is no number or no feasible point; whatever `objective` throws.
 */
export function minimize<const Space extends SearchSpace = never>(
  objective: (x: NoInfer<PointIn<Space>>) => number | Promise<number>,
  minimizeOptions: (BoxOptions | SpaceOptions<Space>) &
    ObjectiveOptions<ScoredPoint<NoInfer<PointIn<Space>>>> & { batch?: false },
): Promise<SearchResult<PointIn<Space>>>;
/** With `objectives`, `objective` gives a list of that many values, and the result is their front. */
export function minimize<const Space extends SearchSpace = never>(
  objective: (x: NoInfer<PointIn<Space>>) => ArrayLike<number> | Promise<ArrayLike<number>>,
  minimizeOptions: (BoxOptions | SpaceOptions<Space>) &
    ObjectiveOptions<Pick<FrontResult<NoInfer<PointIn<Space>>>, 'front'>> & { objectives: 2 | 3; batch?: false },
): Promise<FrontResult<PointIn<Space>>>;
/** The front of a batch objective. */
export function minimize<const Space extends SearchSpace = never>(
  objective: (points: NoInfer<PointIn<Space>>[]) => ArrayLike<number>[] | Promise<ArrayLike<number>[]>,
  minimizeOptions: (BoxOptions | SpaceOptions<Space>) &
    ObjectiveOptions<Pick<FrontResult<NoInfer<PointIn<Space>>>, 'front'>> & { objectives: 2 | 3; batch: true },
): Promise<FrontResult<PointIn<Space>>>;
/** With `batch: true`, `objective` gets many points per call and gives one value for each. Their number varies. */
export function minimize<const Space extends SearchSpace = never>(
  objective: (points: NoInfer<PointIn<Space>>[]) => ArrayLike<number> | Promise<ArrayLike<number>>,
  minimizeOptions: (BoxOptions | SpaceOptions<Space>) &
    ObjectiveOptions<ScoredPoint<NoInfer<PointIn<Space>>>> & { batch: true },
): Promise<SearchResult<PointIn<Space>>>;
export async function minimize(given: unknown, minimizeOptions: unknown): Promise<object> {
  const objective = parse(callable<Calling['objective']>(), given, 'objective');
  const {
    batch,
    concurrency = Infinity,
    keepTrials,
    signal,
    onProgress,
    ...rest
  } = parse(minimizeSchema, minimizeOptions, 'options');
  const settings = settingsOf(rest, 'options');
  const { objectives, evaluations, generations } = settings;
  const keepsTrials = keepTrials ?? settings.space !== undefined;
  const loop = loopFor(
    { ...settings, ...((evaluations ?? generations) === undefined && usualLimit(settings)) },
    keepsTrials,
  );
  const notes = notesOnUnused(minimizeOptions, settings, batch);
  await runObjective(loop, { objective, objectives, batch, concurrency, signal }, () => onProgress?.(progressOf(loop)));

  const { findings, stoppedBy, tally } = loop;
  if (stoppedBy !== 'abort') loop.requireFeasible();
  const result = {
    ...progressOf(loop),
    ...{ stoppedBy, nans: findings.nans },
    ...(objectives === 1 && { history: findings.history }),
    ...(keepsTrials && { trials: findings.trials }),
    ...(notes.length > 0 && { notes }),
  };
  if (signal && stoppedBy === 'abort')
    throw Object.assign(new AbortError(signal), { best: tally.evaluations > 0 ? result : undefined });
  return result;
}
