import { addon } from './addon';
import type { Handle } from './handle-types';
import type {
  Axis,
  GeneticSettings,
  HerdSettings,
  PopulationSettings,
  StrategySettings,
  SwarmSettings,
} from './optimizer-types';
import type { InstructionSet } from './runtime';

export type { Axis, GeneticSettings, StrategySettings };

/** The numbers of the points that no other dominates, by rising losses. Each has two or three, side by side. */
export function undominated(losses: Float64Array, objectives: number): Uint32Array {
  return addon().undominated(losses, objectives);
}

/** Minimises over the unit cube by asking for points and being told their losses. */
export class Optimizer {
  private constructor(
    private readonly handle: Handle<'optimizer'>,
    private readonly dimensions: number,
  ) {}

  static genetic(settings: GeneticSettings, set: InstructionSet): Optimizer {
    return new Optimizer(addon().createGenetic(settings, set), settings.switches + settings.valueBits.length);
  }

  static herd(settings: HerdSettings, set: InstructionSet): Optimizer {
    return new Optimizer(addon().createHerd(settings, set), settings.dimensions);
  }

  static swarm(settings: SwarmSettings): Optimizer {
    return new Optimizer(addon().createSwarm(settings), settings.dimensions);
  }

  static strategy(settings: StrategySettings): Optimizer {
    return new Optimizer(addon().createStrategy(settings), settings.start.length);
  }

  static cmaEs(settings: PopulationSettings & { diagonal: boolean }, set: InstructionSet): Optimizer {
    return new Optimizer(addon().createCmaEs(settings, set), settings.axes.length);
  }

  static population(name: 'de' | 'random' | 'nsga-ii', settings: PopulationSettings): Optimizer {
    const create = ({ de: 'createDifferential', random: 'createRandom', 'nsga-ii': 'createNsga' } as const)[name];
    return new Optimizer(addon()[create](settings), settings.axes.length);
  }

  /** Call it before the first `ask`. */
  startFrom(place: Float64Array): void {
    addon().startFrom(this.handle, place);
  }

  ask(): Float64Array[] {
    const { dimensions } = this;
    const flat = addon().ask(this.handle);
    const points: Float64Array[] = [];
    for (let at = 0; at < flat.length; at += dimensions) points.push(flat.subarray(at, at + dimensions));
    return points;
  }

  /** Returns the number of generations completed. */
  tell(losses: readonly number[]): number {
    return addon().tell(this.handle, new Float64Array(losses));
  }

  release(): void {
    addon().releaseOptimizer(this.handle);
  }
}
