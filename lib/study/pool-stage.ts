import { contentHash } from '../core/hash';
import { before } from '../data/series';
import { fitPool, type Pool } from '../models/pool/pool';
import type { PoolSettings } from '../models/pool/settings';
import type { Runtime } from '../native/runtime';
import type { Unit } from './plan';

/** Fits each pool once, for all the models and seeds of a study that need the same one. */
export class PoolStage {
  private readonly byContent = new Map<string, Promise<Pool>>();

  constructor(
    private readonly settings: PoolSettings,
    private readonly runtime: Runtime,
  ) {}

  /** Windows only move forward, so either choice of rows ends before the unit's validation rows. */
  poolFor({ walk, window }: Unit): Promise<Pool> {
    const { trainFrom, validateFrom } = walk.windows[this.settings.refit === 'window' ? window : 0];
    const series = before(walk.series, validateFrom);
    const key = contentHash(series.values, trainFrom);
    const pool = this.byContent.get(key) ?? fitPool(this.settings, series, trainFrom, this.runtime);
    this.byContent.set(key, pool);
    return pool;
  }
}
