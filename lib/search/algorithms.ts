import type { z } from 'zod';
import { nonNegative, options, positive, share } from '../core/schema';
import { allUnused, type UnusedSettings } from '../core/unused';
import { type GeneticSettings, Optimizer, type StrategySettings } from '../native/optimizer';
import type { InstructionSet } from '../native/runtime';
import type { Cube } from './space';

/** Genetic algorithm, krill herd, reverse adaptive krill herd, particle swarm, CMA-ES, differential evolution or random search. */
export type SearchAlgorithm = 'ga' | 'kh' | 'rkh' | 'pso' | 'cma-es' | 'de' | 'random';

export const ALGORITHMS: SearchAlgorithm[] = ['ga', 'kh', 'rkh', 'pso', 'cma-es', 'de', 'random'];

/** Learning every correlation takes a time, and a number of evaluations, that grow with the square of the coordinates. */
const DIAGONAL_ABOVE = 100;

/** Settings of the krill herds. Distances are shares of the box that is searched. */
export interface HerdOptions {
  /** Neighbours lie within this share of a krill's mean distance to the herd. Default 0.2. */
  neighbourhood?: number;
  /** The time step is this times the number of coordinates. Default 0.5. */
  step?: number;
  /** The greatest speed of random diffusion. Default 0.005. */
  diffusion?: number;
  /** How far a krill of the reverse herd may be from the best, per coordinate. Default 0.5. */
  grip?: number;
}

export const herdSchema = options({
  neighbourhood: nonNegative.default(0.2),
  step: positive.refine((step) => step <= 2, 'must be at most 2').default(0.5),
  diffusion: nonNegative.refine((speed) => speed <= 1, 'must be at most 1').default(0.005),
  grip: share.default(0.5),
}).prefault({});

export type Herd = z.output<typeof herdSchema>;

/** How a genetic algorithm breeds. */
export type Breeding = Pick<GeneticSettings, 'tournament' | 'crossover' | 'crossoverRate' | 'mutationRate'>;

/** An algorithm with the options that are its own. */
export type AlgorithmSettings =
  | ({ name: 'ga' } & Breeding)
  | ({ name: 'kh' | 'rkh'; mixed?: boolean } & Herd)
  | { name: 'pso' | 'de' | 'random' | 'nsga-ii' }
  | { name: 'cma-es'; diagonal?: boolean }
  | ({ name: 'es' } & Pick<StrategySettings, 'start' | 'steps'>);

/** What every algorithm is told. */
export interface Budget {
  population: number;
  generations: number;
  seed: number;
  /** A place in the cube to try first. */
  start?: Float64Array;
}

/** For callers whose users set the options of all algorithms side by side. */
export function algorithmNamed(name: SearchAlgorithm | 'nsga-ii', breeding: Breeding, herd: Herd): AlgorithmSettings {
  if (name === 'ga') return { name, ...breeding };
  return name === 'kh' || name === 'rkh' ? { name, ...herd } : { name };
}

/** Those of such options that the algorithm does not read. */
export function unusedByAlgorithm(name: SearchAlgorithm | 'nsga-ii'): UnusedSettings {
  return {
    ...(name !== 'ga' && allUnused(['crossover', 'mutation'], 'only ga reads it')),
    ...(!name.endsWith('kh') && { herd: 'only kh and rkh read it' }),
    ...(name === 'kh' && { 'herd.grip': 'only rkh reads it' }),
  };
}

function optimizerFor(
  algorithm: AlgorithmSettings,
  cube: Cube,
  { population, generations, seed, objectives }: Budget & { objectives: number },
  set: InstructionSet,
): Optimizer {
  const { axes, switches, maxSwitchesOn, valueBits } = cube;
  const settings = { axes, dimensions: axes.length, population, generations, seed, objectives };
  switch (algorithm.name) {
    case 'ga':
      return Optimizer.genetic({ ...algorithm, ...settings, switches, maxSwitchesOn, valueBits }, set);
    case 'es':
      return Optimizer.strategy({ ...algorithm, population, seed });
    case 'pso':
      return Optimizer.swarm(settings);
    case 'kh':
    case 'rkh':
      return Optimizer.herd({ ...algorithm, ...settings, reverse: algorithm.name === 'rkh' }, set);
    case 'cma-es':
      return Optimizer.cmaEs({ ...settings, diagonal: algorithm.diagonal ?? axes.length > DIAGONAL_ABOVE }, set);
    default:
      return Optimizer.population(algorithm.name, settings);
  }
}

export function createOptimizer(
  algorithm: AlgorithmSettings,
  cube: Cube,
  budget: Budget & { objectives: number },
  set: InstructionSet,
): Optimizer {
  const optimizer = optimizerFor(algorithm, cube, budget, set);
  if (budget.start) optimizer.startFrom(budget.start);
  return optimizer;
}
