// Every kind of feature behind one interface: a study's `inputs` choose the kind, and a source remembers it.
import type { z } from 'zod';
import { byShape, integer, isRecord, oneOf, options } from '../core/schema';
import { representativeFeatures, scoreFeatures, type ScoreSource } from './components';
import type { FeatureKind } from './feature-kind';
import { columnsSchema, lagFeatures, type LagSettings, type LagSource } from './lags';
import { poolFeatures, type PoolSource } from './pool-forecasts';

export type InputSettings = 'pool' | 'pca' | 'pca-scores' | LagSettings;
export type FeatureSource = LagSource | PoolSource | ScoreSource;

export interface FeatureSettings {
  inputs: InputSettings;
  varianceShare: number;
}

export const inputsSchema: z.ZodType<InputSettings> = byShape<InputSettings>((value) =>
  isRecord(value)
    ? options({ columns: columnsSchema.optional(), lags: integer(1, 250).default(10) })
    : oneOf(['pool', 'pca', 'pca-scores']),
);

type AnyKind = FeatureKind<unknown, FeatureSource>;

const BY_NAME = { pool: poolFeatures, pca: representativeFeatures, 'pca-scores': scoreFeatures };
const BY_SOURCE: Record<FeatureSource['kind'], AnyKind> = {
  lags: lagFeatures,
  members: poolFeatures,
  scores: scoreFeatures,
};

function kindOf({ inputs, varianceShare }: FeatureSettings): { kind: AnyKind; own: unknown } {
  return typeof inputs === 'string'
    ? { kind: BY_NAME[inputs], own: varianceShare }
    : { kind: lagFeatures, own: inputs };
}

export const features: FeatureKind<FeatureSettings, FeatureSource> = {
  needs(settings) {
    const { kind, own } = kindOf(settings);
    return kind.needs(own);
  },
  fit(settings, context) {
    const { kind, own } = kindOf(settings);
    return kind.fit(own, context);
  },
  select: (source, indices) => BY_SOURCE[source.kind].select(source, indices),
  compute: (source, ...rows) => BY_SOURCE[source.kind].compute(source, ...rows),
};
