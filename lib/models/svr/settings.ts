// The settings that all SVR recipes share. A recipe is a choice of defaults for them.
import type { z } from 'zod';
import {
  byShape,
  chance,
  flag,
  integer,
  interval,
  listOf,
  nonNegative,
  oneOf,
  options,
  positive,
  share,
  SHORT_LIST,
} from '../../core/schema';
import { allUnused, type UnusedSettings } from '../../core/unused';
import { type FeatureSettings, featureShape, unusedByInputs } from '../../features/features';
import type { Solver } from '../../native/svm';
import { ALGORITHMS, type Herd, herdSchema, type SearchAlgorithm, unusedByAlgorithm } from '../../search/algorithms';
import { solverSchema } from '../../svm/settings';
import { type FitnessFunction, type FitnessName, fitnessSchema, resolveFitness } from '../../trading/fitness';
import type { SearchableLearner } from '../../tuning/learners/learner';
import type { MachineType, Ranges } from './encoding';

export type Locality = 'none' | 'query' | 'centre' | 'recency';
export type FitnessChoice = FitnessName | FitnessFunction;

export interface SvrSettings extends FeatureSettings {
  selectInputs: boolean;
  maxInputs?: number;
  search: SearchAlgorithm | 'grid';
  population: number;
  generations: number;
  patience?: number;
  settleWithin: number;
  crossover: number;
  mutation: number;
  herd: Herd;
  /** Whether the reverse herd's movers sense its opposite half. Absent for other searches. */
  opposites?: 'apart' | 'mixed';
  gridSize: number;
  folds: number;
  encoding: 'log' | 'paper';
  ranges: Ranges;
  fitness: FitnessChoice | FitnessChoice[];
  local: Locality;
  searchLocal?: Locality;
  span: number;
  solver: Solver;
  tolerance: number;
  maxIterations: number;
  /** Absent means 1, so that the files of a study without it are as they were. */
  ensemble?: number;
  /** An exact budget for each search, in place of `generations`, `patience` and `settleWithin`. */
  evaluations?: number;
}

export type Recipe = Pick<SvrSettings, 'inputs' | 'search' | 'fitness'> &
  Partial<
    Pick<
      SvrSettings,
      'selectInputs' | 'population' | 'generations' | 'settleWithin' | 'crossover' | 'mutation' | 'folds' | 'local'
    >
  > & {
    type: MachineType;
    /** In place of the SVR. */
    learner?: SearchableLearner;
    retuneEvery?: number;
    rangeOfC?: [number, number];
  };

const PATIENCE = 20;

const isHerd = (search: SvrSettings['search']): boolean => search === 'kh' || search === 'rkh';

/** A herd narrows its steps by a schedule, so unless told otherwise it runs to the end. */
export const patienceOf = ({ patience, search }: SvrSettings): number =>
  patience ?? (isHerd(search) ? Infinity : PATIENCE);

/** A herd's steps narrow toward its last generation, so in any recipe it runs to that unless it is told to stop. */
export function withHerdDefaults(settings: SvrSettings, given: Record<string, unknown>): SvrSettings {
  if (!isHerd(settings.search)) return settings;
  return {
    ...settings,
    ...(given.patience === undefined && settings.patience !== undefined && { patience: settings.generations }),
    ...(given.settleWithin === undefined && { settleWithin: 0 }),
    // Spelt out, so that a stored reverse herd without the setting is known to be older than it.
    ...(settings.search === 'rkh' && { opposites: settings.opposites ?? 'apart' }),
  };
}

export function recipeShape(recipe: Recipe): { [Key in keyof SvrSettings]-?: z.ZodType<SvrSettings[Key]> } {
  const locality = oneOf<Locality>(['none', 'query', 'centre', 'recency']);
  return {
    ...featureShape(recipe.inputs),
    selectInputs: flag.default(recipe.selectInputs ?? false),
    maxInputs: integer(1).optional(),
    search: oneOf([...ALGORITHMS, 'grid']).default(recipe.search),
    population: integer(2, 10_000).default(recipe.population ?? 40),
    generations: integer(1).default(recipe.generations ?? 200),
    patience: isHerd(recipe.search) ? integer(1).optional() : integer(1).default(PATIENCE),
    settleWithin: nonNegative.default(recipe.settleWithin ?? 0.05),
    crossover: chance.default(recipe.crossover ?? 0.9),
    mutation: chance.default(recipe.mutation ?? 0.1),
    herd: herdSchema,
    opposites: oneOf(['apart', 'mixed']).optional(),
    gridSize: integer(2, 30).default(7),
    folds: integer(1, 100).default(recipe.folds ?? 1),
    encoding: oneOf(['log', 'paper']).default('log'),
    ranges: options({
      C: interval(positive).default(recipe.rangeOfC ?? [2 ** -5, 2 ** 5]),
      gamma: interval(positive).default([2 ** -6, 2 ** 4]),
      nu: interval(share).default([0.05, 0.95]),
      epsilon: interval(positive).default([2 ** -6, 1]),
    }).prefault({}),
    fitness: byShape<SvrSettings['fitness']>((value) =>
      Array.isArray(value) ? listOf(fitnessSchema, SHORT_LIST) : fitnessSchema,
    ).default(recipe.fitness),
    local: locality.default(recipe.local ?? 'none'),
    searchLocal: locality.optional(),
    span: share.default(0.5),
    solver: solverSchema.default('simd'),
    tolerance: positive.default(1e-3),
    maxIterations: integer(1).default(100_000),
    ensemble: integer(1, 1000).optional(),
    evaluations: integer(1).optional(),
  };
}

export function fitnessesOf({ fitness }: SvrSettings): FitnessChoice[] {
  return Array.isArray(fitness) ? fitness : [fitness];
}

export function localityOfSearch({ local, searchLocal }: SvrSettings): Locality {
  return searchLocal ?? local;
}

/** The first pair of settings that cannot go together, if any. */
export function conflictIn(settings: SvrSettings, { type, learner }: Recipe): string | undefined {
  const { selectInputs, search, solver, maxInputs } = settings;
  const isLocal = settings.local !== 'none' || localityOfSearch(settings) !== 'none';
  if (learner && [settings.local, settings.searchLocal].includes('query'))
    return 'has no fit for each row. Set local to none, centre or recency.';
  if (isLocal && solver === 'libsvm')
    return 'has local weights, which libsvm lacks. Set local: none, or use solver simd.';
  if (isLocal && type === 'c') return 'is a classifier, which takes no local weights.';
  if (selectInputs && search === 'grid') return 'cannot select inputs on a grid. Set selectInputs: false.';
  if (selectInputs && ['query', 'centre'].includes(localityOfSearch(settings))) {
    return 'cannot select inputs while they also decide the local weights. Set searchLocal: none or selectInputs: false.';
  }
  if (maxInputs !== undefined && !selectInputs) return 'has maxInputs, which needs selectInputs: true.';
  if (type === 'c' && fitnessesOf(settings).some((choice) => resolveFitness(choice).needsForecasts)) {
    return 'is a classifier, which has no RMSE. Give it the fitness hit-rate or return.';
  }
  return undefined;
}

export function unusedIn(settings: SvrSettings, { type, learner }: Recipe): UnusedSettings {
  const { search, encoding, local, solver } = settings;
  const limits = ['generations', 'patience', 'settleWithin'];
  const ofEvolution = ['population', ...limits, 'evaluations', 'crossover', 'mutation', 'herd'];
  const otherTubes = ['nu', 'epsilon'].filter((tube) => tube !== type).map((tube) => `ranges.${tube}`);
  return {
    ...(settings.evaluations !== undefined && allUnused(limits, 'evaluations is an exact budget')),
    ...(search === 'grid'
      ? allUnused(ofEvolution, 'search is grid')
      : { ...unusedByAlgorithm(search), gridSize: 'search is not grid' }),
    ...(encoding === 'paper'
      ? { ranges: 'encoding is paper' }
      : allUnused(otherTubes, 'this kind of machine has no such parameter')),
    ...unusedByInputs(settings),
    ...(search !== 'rkh' && { opposites: 'only rkh reads it' }),
    ...(local === 'none' && localityOfSearch(settings) === 'none' && { span: 'local is none' }),
    ...(solver === 'libsvm' && { maxIterations: 'solver is libsvm' }),
    ...(learner &&
      allUnused(['encoding', 'ranges', 'solver', 'tolerance', 'maxIterations'], 'its learner has a space of its own')),
  };
}
