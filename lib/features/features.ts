// Where an SVR's inputs come from: the pool, the pool cut by PCA, or lagged columns.
import type { z } from 'zod';
import { byShape, integer, isRecord, oneOf, options } from '../core/schema';
import type { InputColumn } from '../data/align';
import type { Series } from '../data/series';
import { principalComponents } from '../native/learners';
import { type Scale, scaled, scaledMatrix, standardScale } from '../stats/scaling';
import { leadingComponents, representatives, scoresOf } from './components';
import type { FeatureContext, ForecastContext, Needs } from './context';
import { columnsSchema, type LagTerm, lagTerms, presentIn, termName, termValues } from './lags';
import { poolForecasts, soundPool } from './pool/pool';
import type { Pool } from './pool/predictor';

export type InputSettings = 'pool' | 'pca' | 'pca-scores' | { columns?: InputColumn[]; lags: number };

export const inputsSchema: z.ZodType<InputSettings> = byShape<InputSettings>((value) =>
  isRecord(value)
    ? options({ columns: columnsSchema.optional(), lags: integer(1, 250).default(10) })
    : oneOf(['pool', 'pca', 'pca-scores']),
);

/** How to compute the inputs on later rows. Plain JSON. */
export type InputSource =
  | { kind: 'members'; pool: Pool }
  | { kind: 'scores'; pool: Pool; scales: Scale[]; loadings: number[][] }
  | { kind: 'lags'; terms: LagTerm[] };

/** Inputs on the training and validation rows. */
export interface Inputs {
  source: InputSource;
  names: string[];
  columns: Float64Array[];
}

export function needsOfInputs(settings: InputSettings): Pick<Needs, 'lags' | 'pool' | 'columns'> {
  return typeof settings === 'string' ? { lags: 0, pool: true } : settings;
}

export function pick<Item>(items: readonly Item[], indices: ArrayLike<number>): Item[] {
  return Array.from(indices, (index) => items[index]);
}

export function keepInputs({ source, names, columns }: Inputs, indices: ArrayLike<number>): Inputs {
  const kept = { names: pick(names, indices), columns: pick(columns, indices) };
  switch (source.kind) {
    case 'members':
      return { ...kept, source: { ...source, pool: { ...source.pool, members: pick(source.pool.members, indices) } } };
    case 'scores':
      return { ...kept, source: { ...source, loadings: pick(source.loadings, indices) } };
    case 'lags':
      return { ...kept, source: { ...source, terms: pick(source.terms, indices) } };
  }
}

function allScores(
  { scales, loadings }: { scales: Scale[]; loadings: number[][] },
  members: Float64Array[],
): Float64Array[] {
  const standardised = members.map((column, i) => scaled(column, scales[i]));
  return loadings.map((component) => scoresOf(component, standardised));
}

export async function prepareInputs(
  settings: InputSettings,
  varianceShare: number,
  context: FeatureContext,
): Promise<Inputs> {
  const { series, trainFrom, validateFrom, runtime } = context;
  if (typeof settings !== 'string') {
    const present = presentIn(series, settings.columns ?? []);
    const terms = lagTerms(present.length > 0 ? present : [undefined], settings.lags);
    const columns = terms.map((term) => termValues(term, series, trainFrom).subarray(0, -1));
    return { source: { kind: 'lags', terms }, names: terms.map((term) => termName(term, series)), columns };
  }
  const { pool, columns } = await soundPool(context);
  const whole: Inputs = { source: { kind: 'members', pool }, names: pool.members.map(({ name }) => name), columns };
  if (settings === 'pool') return whole;

  const trainingRows = validateFrom - trainFrom;
  const scales = columns.map((column) => standardScale(column.subarray(0, trainingRows)));
  const components = leadingComponents(
    await principalComponents(scaledMatrix(columns, scales, trainingRows), runtime),
    varianceShare,
  );
  if (settings === 'pca') return keepInputs(whole, representatives(components));
  const source = { kind: 'scores', pool, scales, loadings: components.map(({ loadings }) => [...loadings]) } as const;
  return { source, names: components.map((_, i) => `pc${i + 1}`), columns: allScores(source, columns) };
}

/** The inputs on the rows from `first` up to the row after the series. */
export async function inputsOn(
  source: InputSource,
  series: Series,
  first: number,
  context: ForecastContext,
): Promise<Float64Array[]> {
  if (source.kind === 'lags') return source.terms.map((term) => termValues(term, series, first));
  const members = await poolForecasts(source.pool, series, first, context);
  return source.kind === 'members' ? members : allScores(source, members);
}
