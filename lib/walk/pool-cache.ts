import { contentHash, deriveSeed } from '../core/hash';
import { Recent } from '../core/recent';
import { between, hashOf } from '../data/series';
import { needsOfPool, type PoolSettings } from '../features/pool/families';
import { fitPool } from '../features/pool/pool';
import type { FittedPool } from '../features/pool/predictor';
import type { Runtime } from '../native/runtime';
import type { WalkWindow } from '../tuning/splitter';
import type { Run } from './plan';
import { poolWindowOf } from './reach';

/** More than there are units in flight. A pool that is forgotten too soon is fitted again, to the same result. */
export const keptPools = (): Recent<FittedPool> => new Recent(32);

/** Fits each pool once, for all the models of a study that need the same one. */
export class PoolCache {
  constructor(
    readonly settings: PoolSettings,
    private readonly runtime: Runtime,
    private readonly byContent: Pick<Recent<FittedPool>, 'get'> = keptPools(),
  ) {}

  /** Its `origin` counts the rows that it was fitted from, and not the run's. */
  poolFor(run: Run, window: WalkWindow): Promise<FittedPool> {
    const { settings, runtime } = this;
    const { horizon } = run;
    const { trainFrom, validateFrom } = poolWindowOf(run, window, settings);
    const origin = Math.min(trainFrom, 1 + needsOfPool(settings).lags);
    const series = between(run.series, trainFrom - origin, validateFrom);
    const seed = deriveSeed(run.seed, series.name, run.exercise, 'pool');
    const key = contentHash(
      hashOf([series]),
      series.transform,
      origin,
      horizon,
      seed,
      settings,
      runtime.instructionSet,
    );
    return this.byContent.get(key, () => fitPool(settings, { series, origin, horizon, seed, runtime }));
  }
}
