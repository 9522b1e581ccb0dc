import { deriveSeed } from '../core/hash';
import { before, hashOf } from '../data/series';
import type { PoolSettings } from '../models/pool/families';
import { fitPool, type FittedPool } from '../models/pool/pool';
import type { Runtime } from '../native/runtime';
import type { Unit } from './plan';

/** Fits each pool once, for all the models of a study that need the same one. */
export class PoolStage {
  private readonly byContent = new Map<string, Promise<FittedPool>>();

  constructor(
    readonly settings: PoolSettings,
    private readonly runtime: Runtime,
  ) {}

  /** Windows only move forward, so either choice of rows ends before the unit's validation rows. */
  poolFor({ walk, window }: Unit): Promise<FittedPool> {
    const { trainFrom, validateFrom } = walk.windows[this.settings.refit === 'window' ? window : 0];
    const series = before(walk.series, validateFrom);
    const seed = deriveSeed(walk.seed, series.name, walk.exercise, 'pool');
    const key = `${hashOf([series])} ${trainFrom} ${seed}`;
    const pool =
      this.byContent.get(key) ?? fitPool(this.settings, { series, origin: trainFrom, seed, runtime: this.runtime });
    this.byContent.set(key, pool);
    return pool;
  }
}
