// Features and predictors as a model's state holds them. Each bound is on a count that sizes a loop or an array.
// A change here is a new version of the state of every model that holds the part.
import { z } from 'zod';
import {
  anyNumber,
  byShape,
  integer,
  isRecord,
  listOf,
  numbers,
  oneOf,
  options,
  positive,
  rowNumber,
  text,
} from '../core/schema';
import type { Nonlinear, NonlinearType } from '../native/learners';
import type { LinearModel } from '../native/linear';
import { scaleSchema } from '../stats/scaling';
import type { FeatureSource, SourcePart } from './features';
import { columnSchema } from './lags';
import type { Pool, Predictor } from './pool/predictor';

const MOST_LAGS = 1000;

const NONLINEAR_TYPES: NonlinearType[] = [
  'lstar',
  'estar',
  'knn',
  'mlp',
  'rnn',
  'mlp-sigmoid',
  'rnn-sigmoid',
  'honn',
  'psn',
  'arbf-pso',
  'rbf',
  'rbf-kmeans',
  'rbf-ga',
  'gp',
  'gep',
];

/** The order in which the addon lays out each type's `parameters` is a part of the state too. */
export const nonlinearSchema = (mostInputs: number): z.ZodType<Nonlinear> =>
  options({
    type: oneOf(NONLINEAR_TYPES),
    inputs: integer(1, mostInputs),
    size: integer(1, 10_000),
    parameters: numbers,
  });

export const linearModelSchema: z.ZodType<LinearModel> = options({ intercept: anyNumber, ar: numbers, ma: numbers });

const limits = z.tuple([anyNumber, anyNumber]);

const predictorSchema: z.ZodType<Predictor> = z.discriminatedUnion('kind', [
  options({ name: text, kind: z.literal('linear'), model: linearModelSchema }),
  options({
    name: text,
    kind: z.literal('learner'),
    learner: nonlinearSchema(2 ** 31),
    columns: z.array(columnSchema),
    scales: listOf(scaleSchema),
    outcomeScale: scaleSchema.optional(),
    emphasis: positive.optional(),
    limits,
  }).refine(
    ({ learner, columns, scales }) =>
      scales.length === columns.length + 1 && learner.inputs <= MOST_LAGS * scales.length,
    'must have a scale for the target and each column, and as many inputs as their lags',
  ),
  options({ name: text, kind: z.literal('roc'), length: integer(2, MOST_LAGS), limits, scale: anyNumber }),
  options({ name: text, kind: z.literal(['pivot', 'custom']) }),
]);

export const poolShape = { origin: rowNumber, members: listOf(predictorSchema) };
export const fittedPoolSchema: z.ZodType<Pool> = options(poolShape);

const partSchema: z.ZodType<SourcePart> = z.discriminatedUnion('kind', [
  options({
    kind: z.literal('lags'),
    terms: listOf(options({ input: columnSchema.optional(), lag: integer(1, MOST_LAGS) })),
  }),
  options({ kind: z.literal('members'), pool: fittedPoolSchema }),
  options({
    kind: z.literal('scores'),
    pool: fittedPoolSchema,
    scales: listOf(scaleSchema),
    loadings: listOf(numbers),
  }),
]);

export const featureSourceSchema = byShape<FeatureSource>((value) =>
  isRecord(value) && value.kind === 'joined'
    ? options({ kind: z.literal('joined'), parts: listOf(partSchema) })
    : partSchema,
);
