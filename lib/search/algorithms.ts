import type { z } from 'zod';
import { nonNegative, options, positive, share } from '../core/schema';
import { allUnused, type UnusedSettings } from '../core/unused';
import { type GeneticSettings, Optimizer, type StrategySettings } from '../native/optimizer';
import type { InstructionSet } from '../native/runtime';
import type { Cube } from './space';

/** Genetic algorithm, krill herd, reverse adaptive krill herd, or particle swarm. */
export type Algorithm = 'ga' | 'kh' | 'rkh' | 'pso';

export const ALGORITHMS: Algorithm[] = ['ga', 'kh', 'rkh', 'pso'];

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
  | ({ name: 'kh' | 'rkh' } & Herd)
  | { name: 'pso' }
  | ({ name: 'es' } & Pick<StrategySettings, 'start' | 'steps'>);

/** What every algorithm is told. */
export interface Budget {
  population: number;
  generations: number;
  seed: number;
}

/** For callers whose users set the options of all algorithms side by side. */
export function algorithmNamed(name: Algorithm, breeding: Breeding, herd: Herd): AlgorithmSettings {
  if (name === 'pso') return { name };
  return name === 'ga' ? { name, ...breeding } : { name, ...herd };
}

/** Those of such options that the algorithm does not read. */
export function unusedByAlgorithm(name: Algorithm): UnusedSettings {
  return {
    ...(name !== 'ga' && allUnused(['crossover', 'mutation'], 'only ga reads it')),
    ...(!name.endsWith('kh') && { herd: 'only kh and rkh read it' }),
    ...(name === 'kh' && { 'herd.grip': 'only rkh reads it' }),
  };
}

export function createOptimizer(
  algorithm: AlgorithmSettings,
  cube: Cube,
  { population, generations, seed }: Budget,
  set: InstructionSet,
): Optimizer {
  if (algorithm.name === 'ga') return Optimizer.genetic({ ...algorithm, ...cube, population, seed }, set);
  if (algorithm.name === 'es') return Optimizer.strategy({ ...algorithm, population, seed });
  const swarm = { dimensions: cube.switches + cube.valueBits.length, population, generations, seed };
  if (algorithm.name === 'pso') return Optimizer.swarm(swarm);
  return Optimizer.herd({ ...algorithm, ...swarm, reverse: algorithm.name === 'rkh' }, set);
}
