// The options of `minimize` and `createSearch`, and their defaults.
import { z } from 'zod';
import { requireRoomFor } from '../core/arrays';
import { InputError } from '../core/errors';
import {
  byShape,
  callable,
  chance,
  finite,
  flag,
  integer,
  interval,
  listOf,
  listOrEmpty,
  oneOf,
  options,
  parse,
  seed,
  SHORT_LIST,
} from '../core/schema';
import { allUnused, unusedAmong, unusedNote } from '../core/unused';
import { invalid } from '../core/wording';
import { chooseInstructionSet, type InstructionSet, instructionSetSchema } from '../native/runtime';
import {
  algorithmNamed,
  ALGORITHMS,
  type HerdOptions,
  herdSchema,
  type SearchAlgorithm,
  unusedByAlgorithm,
} from './algorithms';
import { SearchLoop } from './loop';
import { type CheckedSpace, cubeOfExtent, type PointIn, type SearchSpace, toSpace, toStart } from './user-space';

/** It allows a point by giving true, or a number of 0 or less. A larger number says how far off the point is. */
export type Constraint<Point> = (x: Point) => number | boolean;

/** What every search takes. */
export interface SearchOptions<Point> {
  /** Default `de` for a space, `ga` for bounds, and `nsga-ii` for several objectives. */
  algorithm?: SearchAlgorithm | 'nsga-ii';
  /** How many points are scored, exactly. docs/optimisers.md has the defaults. */
  evaluations?: number;
  /** Stops after this many generations. */
  generations?: number;
  /** Stops after this many generations without gain. */
  patience?: number;
  /** Points in a generation. docs/optimisers.md has the defaults. */
  population?: number;
  /** The first point to be scored. */
  start?: Readonly<Point>;
  /** A point that breaks one is not scored. */
  constraints?: Constraint<Point> | readonly Constraint<Point>[];
  /** Whether a repeated point is scored again. Default false for a space, and true for bounds. */
  noisy?: boolean;
  /** For `cma-es`: learns no correlations, which is faster. By default it does so above 100 parameters. */
  diagonal?: boolean;
  /** For `ga`: the chance that two parents are blended. Default 0.9. */
  crossover?: number;
  /** For `ga`: the chance that a coordinate is redrawn. Default 0.2 / coordinates. */
  mutation?: number;
  /** For `kh` and `rkh`. */
  herd?: HerdOptions;
  /** Default 1. */
  seed?: number;
  /** Default: the best that the CPU runs. */
  instructionSet?: InstructionSet;
}

/** A search of a box, whose points are lists of numbers. */
export interface BoxOptions extends SearchOptions<number[]> {
  /** `[low, high]` per coordinate, both included. */
  bounds: readonly (readonly number[])[];
}

/** A search of named parameters. */
export interface SpaceOptions<Space extends SearchSpace> extends SearchOptions<NoInfer<PointIn<Space>>> {
  space: Space;
}

const constraint = callable<(x: unknown) => unknown>();
export const constraintsSchema = byShape((value) =>
  Array.isArray(value) ? listOrEmpty(constraint, SHORT_LIST) : constraint.transform((only) => [only]),
).default([]);

export const searchShape = {
  algorithm: oneOf<SearchAlgorithm | 'nsga-ii'>([...ALGORITHMS, 'nsga-ii']).optional(),
  bounds: listOf(interval(finite)).optional(),
  space: z.unknown().optional(),
  objectives: integer(1, 3).default(1),
  evaluations: integer(1).optional(),
  generations: integer(1).optional(),
  patience: integer(1).optional(),
  population: integer(2, 100_000).optional(),
  start: z.unknown().optional(),
  constraints: constraintsSchema,
  noisy: flag.optional(),
  diagonal: flag.optional(),
  crossover: chance.default(0.9),
  mutation: chance.optional(),
  herd: herdSchema,
  seed: seed.default(1),
  instructionSet: instructionSetSchema.optional(),
};

export const searchSchema = options(searchShape);

type GivenSearch = z.output<typeof searchSchema>;

/** With every default but those of the limits. */
export interface SearchSettings extends Omit<GivenSearch, 'space' | 'start'> {
  algorithm: NonNullable<GivenSearch['algorithm']>;
  population: number;
  noisy: boolean;
  mutation: number;
  instructionSet: InstructionSet;
  space?: CheckedSpace;
  /** A number for each parameter. */
  start?: number[];
}

/** Some steps take a time that grows with the square of these, between two chances to abort. */
const MOST_COMPARED = 5000;
const MOST_CORRELATED = 500;

function algorithmOf({ algorithm, objectives, space }: GivenSearch, place: string): SearchSettings['algorithm'] {
  if (objectives > 1) {
    if (algorithm === undefined || algorithm === 'nsga-ii' || algorithm === 'random') return algorithm ?? 'nsga-ii';
    throw invalid(`${place}.algorithm`, 'nsga-ii or random for several objectives', algorithm);
  }
  if (algorithm === 'nsga-ii') throw invalid(`${place}.objectives`, '2 or 3 for nsga-ii', objectives);
  return algorithm ?? (space === undefined ? 'ga' : 'de');
}

export function populationFor(algorithm: SearchSettings['algorithm'], parameters: number, isSpace: boolean): number {
  if (algorithm === 'cma-es') return 4 + Math.floor(3 * Math.log(parameters));
  if (algorithm === 'de') return Math.min(100, Math.max(20, 3 * parameters));
  // The objective of a space tends to be costly, and a small population makes more of few evaluations.
  return isSpace ? 20 : algorithm === 'nsga-ii' ? 100 : 40;
}

export function settingsOf(given: GivenSearch, place: string): SearchSettings {
  const { bounds } = given;
  if ((bounds === undefined) === (given.space === undefined)) {
    const fault = bounds ? 'has both bounds and a space. Give one' : 'needs bounds, a list of [low, high], or a space';
    throw new InputError('ERR_INVALID_VALUE', `${place} ${fault}.`);
  }
  const space = bounds ? undefined : toSpace(given.space, `${place}.space`);
  const parameters = (bounds ?? Object.keys(space ?? {})).length;
  const algorithm = algorithmOf(given, place);
  const { population = populationFor(algorithm, parameters, !bounds) } = given;
  requireRoomFor(8 * population * parameters, `${place}.population × ${place}.${bounds ? 'bounds' : 'space'}`);
  if (['kh', 'rkh', 'nsga-ii'].includes(algorithm)) parse(integer(2, MOST_COMPARED), population, `${place}.population`);
  if (algorithm === 'cma-es' && given.diagonal === false && parameters > MOST_CORRELATED)
    throw invalid(`${place}.diagonal`, `true for more than ${MOST_CORRELATED} parameters`, false);
  return {
    ...given,
    ...{ algorithm, population, space },
    start: given.start === undefined ? undefined : toStart(given.start, { bounds, space }, `${place}.start`),
    patience: given.objectives > 1 ? undefined : given.patience,
    noisy: given.noisy ?? !space,
    mutation: given.mutation ?? 0.2 / parameters,
    instructionSet: chooseInstructionSet(given.instructionSet),
  };
}

/** `generations` have passed already. */
export function loopFor(settings: SearchSettings, keepsTrials: boolean, generations?: number): SearchLoop {
  const { crossover: crossoverRate, mutation: mutationRate, diagonal } = settings;
  const breeding = { tournament: 3, crossover: 'blend', crossoverRate, mutationRate } as const;
  const named = algorithmNamed(settings.algorithm, breeding, settings.herd);
  const algorithm = named.name === 'cma-es' ? { ...named, diagonal } : named;
  return new SearchLoop(
    { ...settings, algorithm, cube: cubeOfExtent(settings, settings.start), keepsTrials },
    generations,
  );
}

/** `given` are the options as the user wrote them. */
export function notesOnUnused(given: unknown, { algorithm, objectives }: SearchSettings, isBatch = false): string[] {
  const unused = {
    ...unusedByAlgorithm(algorithm),
    ...(algorithm !== 'cma-es' && { diagonal: 'only cma-es reads it' }),
    ...(objectives > 1 && { patience: 'several objectives have no single best' }),
    ...(isBatch && allUnused(['concurrency'], 'a batch is one call')),
  };
  return unusedAmong(given, unused).map(([key, reason]) => unusedNote(`options.${key}`, reason));
}
