import type { z } from 'zod';
import { nonNegative, options, positive, share } from '../core/schema';
import { type GeneticSettings, Optimizer } from '../native/optimizer';
import type { InstructionSet } from '../native/runtime';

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

/** The genome also gives the other algorithms their number of coordinates. */
export interface AlgorithmSettings extends GeneticSettings {
  generations: number;
  herd: z.output<typeof herdSchema>;
}

export function createOptimizer(algorithm: Algorithm, settings: AlgorithmSettings, set: InstructionSet): Optimizer {
  if (algorithm === 'ga') return Optimizer.genetic(settings, set);
  const { switches, valueBits, population, generations, seed, herd } = settings;
  const swarm = { dimensions: switches + valueBits.length, population, generations, seed };
  return algorithm === 'pso'
    ? Optimizer.swarm(swarm)
    : Optimizer.herd({ ...swarm, ...herd, reverse: algorithm === 'rkh' }, set);
}
