// The addon's calls for optimisers.
import type { Handle } from './handle-types';

export interface GeneticSettings {
  /** Leading coordinates that are 0 or 1 and choose a subset, which is never empty. */
  switches: number;
  /** 0 for no cap. */
  maxSwitchesOn: number;
  /** Per remaining coordinate: its length in bits, or 0 for a real gene. */
  valueBits: number[];
  population: number;
  /** Its size, or 0 for the roulette wheel. */
  tournament: number;
  crossover: 'one-point' | 'blend';
  crossoverRate: number;
  mutationRate: number;
  seed: number;
}

export interface SwarmSettings {
  dimensions: number;
  population: number;
  generations: number;
  seed: number;
}

export interface StrategySettings {
  start: Float64Array;
  /** The standard deviation of each coordinate. */
  steps: Float64Array;
  population: number;
  seed: number;
}

/** native/search/optimizer.h explains it. */
export interface Axis {
  cells: number;
  isChoice: boolean;
}

export interface PopulationSettings {
  axes: Axis[];
  population: number;
  objectives: number;
  seed: number;
}

export interface HerdSettings extends SwarmSettings {
  neighbourhood: number;
  step: number;
  diffusion: number;
  grip: number;
  reverse: boolean;
  mixed?: boolean;
}

export interface OptimizerCalls {
  createGenetic(settings: GeneticSettings, set: string): Handle<'optimizer'>;
  createHerd(settings: HerdSettings, set: string): Handle<'optimizer'>;
  createSwarm(settings: SwarmSettings): Handle<'optimizer'>;
  createStrategy(settings: StrategySettings): Handle<'optimizer'>;
  createCmaEs(settings: PopulationSettings & { diagonal: boolean }, set: string): Handle<'optimizer'>;
  createDifferential(settings: PopulationSettings): Handle<'optimizer'>;
  createRandom(settings: PopulationSettings): Handle<'optimizer'>;
  createNsga(settings: PopulationSettings): Handle<'optimizer'>;
  undominated(losses: Float64Array, objectives: number): Uint32Array;
  startFrom(optimizer: Handle<'optimizer'>, place: Float64Array): void;
  ask(optimizer: Handle<'optimizer'>): Float64Array;
  /** Returns the number of generations completed. */
  tell(optimizer: Handle<'optimizer'>, losses: Float64Array): number;
  releaseOptimizer(optimizer: Handle<'optimizer'>): void;
  /** In calls a second, for the benchmark. */
  measureOptimizerKernels(dimensions: number, population: number, set: string): Record<string, number>;
}
