// A study's features: series that are worked out from the past of others, and then read like any column.
import { z } from 'zod';
import {
  byShape,
  callable,
  expecting,
  flag,
  integer,
  isRecord,
  listOrEmpty,
  oneOf,
  options,
  text,
} from '../../core/schema';
import type { InputColumn } from '../../data/series';
import { columnSchema } from '../lags';
import { type IndicatorName, INDICATORS } from './indicators';

/** The latest rows as they were known at the end of the last one, oldest first. Each array has one value per date. */
export interface FeaturePast {
  /** The name of the target. */
  name: string;
  dates: string[];
  /** The target, in the units of the study's transform. */
  values: Float64Array;
  /** The target's prices or levels. */
  levels: Float64Array;
  /** The feature's `columns` by name, as they stand unless they state a transform. NaN before a column's first value. */
  columns: Record<string, Float64Array>;
}

/** Gives the feature's value on the last date of the past. It may give NaN until it has enough rows. */
export type FeatureFunction = (past: FeaturePast) => number;

export type FeatureDefinition =
  | { indicator: IndicatorName; period?: number; column?: InputColumn; rank?: boolean }
  | { compute: FeatureFunction; columns: InputColumn[]; window: number; rank?: boolean };

export type FeatureDefinitions = Record<string, FeatureDefinition>;

const indicator = oneOf(Object.keys(INDICATORS) as IndicatorName[]);
const column = byShape<InputColumn>((value) =>
  isRecord(value) ? columnSchema.omit({ optional: true }) : text.transform((name) => ({ column: name })),
);

const indicatorSchema = options({
  indicator,
  period: integer(1, 1000).optional(),
  column: column.optional(),
  rank: flag.optional(),
})
  .refine(
    (own) => own.period === undefined || INDICATORS[own.indicator].period !== undefined,
    'has a period, which that indicator does not take',
  )
  .transform(({ indicator: name, period = INDICATORS[name].period, ...rest }) => ({
    indicator: name,
    period,
    ...rest,
  }));

const functionSchema = options({
  compute: callable<FeatureFunction>(),
  columns: listOrEmpty(column).default([]),
  window: integer(1, 1_000_000).default(250),
  rank: flag.optional(),
});

export const featuresSchema: z.ZodType<FeatureDefinitions> = z.record(
  z.string(),
  byShape<FeatureDefinition>((value) => {
    if (typeof value === 'function')
      return callable<FeatureFunction>().transform((compute) => functionSchema.parse({ compute }));
    if (!isRecord(value)) return indicator.transform((name) => indicatorSchema.parse({ indicator: name }));
    return 'indicator' in value ? indicatorSchema : functionSchema;
  }),
  expecting('an object of features by name'),
);

/** The columns of the data that it reads. */
export function sourcesOf(definition: FeatureDefinition): InputColumn[] {
  const named = 'compute' in definition ? definition.columns : definition.column ? [definition.column] : [];
  return named.map((input) => ({ ...input, transform: input.transform ?? 'level' }));
}

/** How many rows before a value decide it. */
export function memoryOf(definition: FeatureDefinition): number {
  return 'compute' in definition ? definition.window : INDICATORS[definition.indicator].memory(definition.period ?? 0);
}

export const definitionOf = (features: FeatureDefinitions | undefined, name: string): FeatureDefinition | undefined =>
  features && Object.hasOwn(features, name) ? features[name] : undefined;
