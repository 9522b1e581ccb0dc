import {
  addon,
  type GeneticSettings,
  type Handle,
  type HerdSettings,
  type StrategySettings,
  type SwarmSettings,
} from './addon';
import type { InstructionSet } from './runtime';

export type { GeneticSettings, StrategySettings };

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

  ask(): Float64Array[] {
    const { dimensions } = this;
    const points = addon().ask(this.handle);
    return Array.from({ length: points.length / dimensions }, (_, i) =>
      points.subarray(i * dimensions, (i + 1) * dimensions),
    );
  }

  /** Returns the number of generations completed. */
  tell(losses: readonly number[]): number {
    return addon().tell(this.handle, Float64Array.from(losses));
  }

  release(): void {
    addon().releaseOptimizer(this.handle);
  }
}
