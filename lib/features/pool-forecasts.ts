// The forecasts of the pool's predictors, as features.
import { pick } from '../core/arrays';
import type { FeatureKind } from './feature-kind';
import { poolForecasts, usablePool } from './pool/pool';
import type { Pool } from './pool/predictor';

export interface PoolSource {
  kind: 'members';
  pool: Pool;
}

export const poolFeatures: FeatureKind<unknown, PoolSource> = {
  needs: () => ({ lags: 0, pool: true }),
  async fit(_, context) {
    const { pool, columns } = await usablePool(context);
    return { source: { kind: 'members', pool }, names: pool.members.map(({ name }) => name), columns };
  },
  select: (source, indices) => ({ ...source, pool: { ...source.pool, members: pick(source.pool.members, indices) } }),
  compute: ({ pool }, series, first, context) => poolForecasts(pool, series, first, context),
};
