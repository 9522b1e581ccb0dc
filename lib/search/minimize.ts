import { isList, requireRoomFor } from '../core/arrays';
import { deriveSeed } from '../core/hash';
import { callable, chance, finite, flag, integer, interval, listOf, oneOf, options, parse, seed } from '../core/schema';
import { unusedAmong, unusedNote } from '../core/unused';
import { invalid, show } from '../core/wording';
import { type CallOptions, callShape, chooseInstructionSet } from '../native/runtime';
import {
  type Algorithm,
  algorithmNamed,
  ALGORITHMS,
  createOptimizer,
  type HerdOptions,
  herdSchema,
  unusedByAlgorithm,
} from './algorithms';
import { runSearch, type SearchState } from './search';
import { realCube } from './space';

/** The best point found. */
export interface Minimum {
  x: number[];
  /** NaN only if the objective never gave anything else. */
  value: number;
  /** How many points were scored. */
  evaluations: number;
  /** How many generations ran. */
  generations: number;
  /** Names each option that was given and had no effect. Absent if there is none. */
  notes?: string[];
}

/** Options of `minimize`. */
export interface MinimizeOptions extends CallOptions {
  /** Default `ga`. */
  algorithm?: Algorithm;
  /** `[low, high]` per coordinate, both included. */
  bounds: readonly (readonly number[])[];
  /** Default 40. */
  population?: number;
  /** Default 100, counting the first, random one. */
  generations?: number;
  /** Stops after this many generations without gain. By default all generations run. */
  patience?: number;
  /** For `ga`: the chance that two parents are blended. Default 0.9. */
  crossover?: number;
  /** For `ga`: the chance that a coordinate is redrawn. Default 0.2 / coordinates. */
  mutation?: number;
  /** For `kh` and `rkh`. */
  herd?: HerdOptions;
  /** Default 1. */
  seed?: number;
  /** Called after each generation with the best so far. */
  onProgress?: (best: Minimum) => void;
}

interface ScoredPoint {
  point: Float64Array;
  loss: number;
}

/** A herd compares every krill with every other, between two chances to abort. */
const MAX_HERD = 5000;

const minimizeSchema = options({
  ...callShape,
  algorithm: oneOf(ALGORITHMS).default('ga'),
  bounds: listOf(interval(finite)),
  population: integer(2, 100_000).default(40),
  generations: integer(1).default(100),
  patience: integer(1).optional(),
  crossover: chance.default(0.9),
  mutation: chance.optional(),
  herd: herdSchema,
  batch: flag.default(false),
  seed: seed.default(1),
  onProgress: callable<(best: Minimum) => void>().optional(),
});

/**
 * Searches a box for the smallest value of `objective`. One seed gives one answer. NaN ranks last.
 * @example
 * await minimize(([a, b]) => (a - 1) ** 2 + b ** 2, { algorithm: 'ga', bounds: [[-5, 5], [-5, 5]] });
 * // { x: about [1, 0], value: about 0, evaluations: 3901, generations: 100 }
 * @throws `InputError` for a bad option or a result that is no number; whatever `objective` throws.
 */
export function minimize(
  objective: (x: number[]) => number | Promise<number>,
  minimizeOptions: MinimizeOptions & { batch?: false },
): Promise<Minimum>;
/** With `batch: true`, `objective` gets many points per call and gives one value for each. Their number varies. */
export function minimize(
  objective: (points: number[][]) => ArrayLike<number> | Promise<ArrayLike<number>>,
  minimizeOptions: MinimizeOptions & { batch: true },
): Promise<Minimum>;
export async function minimize(given: unknown, minimizeOptions: MinimizeOptions): Promise<Minimum> {
  const objective = parse(callable<(input: number[] | number[][]) => unknown>(), given, 'objective');
  const settings = parse(minimizeSchema, minimizeOptions, 'options');
  const { algorithm, bounds, population, generations, patience, signal, onProgress } = settings;
  requireRoomFor(8 * population * bounds.length, 'options.population × options.bounds');
  if (algorithm.endsWith('kh')) parse(integer(2, MAX_HERD), population, 'options.population');

  // Weighing the ends cannot overflow as high - low can; the clamp undoes rounding.
  const toBox = (point: Float64Array): number[] =>
    bounds.map(([low, high], i) => Math.min(high, Math.max(low, low * (1 - point[i]) + high * point[i])));

  async function score(points: Float64Array[]): Promise<ScoredPoint[]> {
    const xs = points.map(toBox);
    const losses = await (settings.batch ? objective(xs) : Promise.all(xs.map(async (x) => await objective(x))));
    if (!isList(losses) || losses.length !== points.length)
      throw invalid("The objective's result", `a list of ${points.length} numbers`, losses);
    return points.map((point, i) => {
      const loss = losses[i];
      if (typeof loss !== 'number') throw invalid(`The objective's result at ${show(toBox(point))}`, 'a number', loss);
      return { point, loss };
    });
  }

  const toMinimum = ({ best, evaluations, generation }: SearchState<ScoredPoint>): Minimum => ({
    x: toBox(best.point),
    value: best.loss,
    evaluations,
    generations: generation,
  });

  const mutationRate = settings.mutation ?? 0.2 / bounds.length;
  const breeding = { tournament: 3, crossover: 'blend', crossoverRate: settings.crossover, mutationRate } as const;
  const optimizer = createOptimizer(
    algorithmNamed(algorithm, breeding, settings.herd),
    realCube(bounds.length),
    { population, generations, seed: deriveSeed(settings.seed) },
    chooseInstructionSet(settings.instructionSet),
  );
  const end = await runSearch(optimizer, {
    generations,
    patience,
    signal,
    score,
    onGeneration: (state) => onProgress?.(toMinimum(state)),
  });
  const unused = unusedAmong(minimizeOptions, unusedByAlgorithm(algorithm));
  const notes = unused.map(([key, reason]) => unusedNote(`options.${key}`, reason));
  return { ...toMinimum(end), ...(notes.length > 0 && { notes }) };
}
