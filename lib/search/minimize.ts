import { requireRoomFor } from '../core/arrays';
import { deriveSeed } from '../core/hash';
import { callable, chance, finite, integer, interval, listOf, oneOf, options, parse, seed } from '../core/schema';
import { invalid, show } from '../core/wording';
import { Optimizer } from '../native/optimizer';
import { type CallOptions, callShape, chooseInstructionSet } from '../native/runtime';
import { runSearch, type SearchState } from './search';

/** The best point found. */
export interface Minimum {
  x: number[];
  /** NaN only if the objective never gave anything else. */
  value: number;
  /** How many points were scored. */
  evaluations: number;
  /** How many generations ran. */
  generations: number;
}

/** Options of `minimize`. */
export interface MinimizeOptions extends CallOptions {
  /** Default `ga`. */
  algorithm?: 'ga';
  /** `[low, high]` per coordinate, both included. */
  bounds: readonly (readonly number[])[];
  /** Default 40. */
  population?: number;
  /** Default 100, counting the first, random one. */
  generations?: number;
  /** Stops after this many generations without gain. By default all generations run. */
  patience?: number;
  /** The chance that two parents are blended. Default 0.9. */
  crossover?: number;
  /** The chance that a coordinate is redrawn. Default 0.2 / coordinates. */
  mutation?: number;
  /** Default 1. */
  seed?: number;
  /** Called after each generation with the best so far. */
  onProgress?: (best: Minimum) => void;
}

export const populationSchema = integer(2, 100_000);

const minimizeSchema = options({
  ...callShape,
  algorithm: oneOf(['ga']).default('ga'),
  bounds: listOf(interval(finite)),
  population: populationSchema.default(40),
  generations: integer(1).default(100),
  patience: integer(1).optional(),
  crossover: chance.default(0.9),
  mutation: chance.optional(),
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
export async function minimize(
  objective: (x: number[]) => number | Promise<number>,
  minimizeOptions: MinimizeOptions,
): Promise<Minimum> {
  parse(callable(), objective, 'objective');
  const settings = parse(minimizeSchema, minimizeOptions, 'options');
  const { bounds, population, onProgress } = settings;
  requireRoomFor(8 * population * bounds.length, 'options.population × options.bounds');

  // Weighing the ends cannot overflow as high - low can; the clamp undoes rounding.
  const toBox = (point: Float64Array): number[] =>
    bounds.map(([low, high], i) => Math.min(high, Math.max(low, low * (1 - point[i]) + high * point[i])));

  async function score(point: Float64Array): Promise<{ point: Float64Array; loss: number }> {
    const loss: unknown = await objective(toBox(point));
    if (typeof loss !== 'number') throw invalid(`The objective's result at ${show(toBox(point))}`, 'a number', loss);
    return { point, loss };
  }

  const toMinimum = ({
    best,
    evaluations,
    generation,
  }: SearchState<{ point: Float64Array; loss: number }>): Minimum => ({
    x: toBox(best.point),
    value: best.loss,
    evaluations,
    generations: generation,
  });

  const optimizer = Optimizer.genetic(
    {
      switches: 0,
      maxSwitchesOn: 0,
      valueBits: bounds.map(() => 0),
      population,
      selection: 'tournament',
      crossover: 'blend',
      crossoverRate: settings.crossover,
      mutationRate: settings.mutation ?? 0.2 / bounds.length,
      seed: deriveSeed(settings.seed),
    },
    chooseInstructionSet(settings.instructionSet),
  );
  const { generations, patience, signal } = settings;
  const end = await runSearch(optimizer, {
    generations,
    patience,
    signal,
    score: (points) => Promise.all(points.map(score)),
    onGeneration: (state) => onProgress?.(toMinimum(state)),
  });
  return toMinimum(end);
}
