import { z } from 'zod';
import { InputError } from '../core/errors';
import {
  byShape,
  coverageSchema,
  expecting,
  flag,
  integer,
  isRecord,
  listOf,
  nonNegative,
  oneOf,
  options,
  parse,
  positive,
  satisfying,
  SHORT_LIST,
  text,
} from '../core/schema';
import { invalid, requireDistinct, suggest } from '../core/wording';
import { isStamp, isUpTo } from '../data/dates';
import { type StudyTransform, TRANSFORMS } from '../data/series';
import { sourceSchema } from '../data/source';
import { timingSchema } from '../data/timing/timing';
import { featuresSchema } from '../features/derived/definitions';
import { poolSchema, thinPool } from '../features/pool/families';
import { models } from '../models/by-name';
import type { Model } from '../models/model';
import { modelOfRule } from '../models/rule/model';
import { checkRule, isRule } from '../models/rule/rule';
import { checkUserModel, modelOf } from '../models/user-model';
import { isUserCode, type UserCode } from './functions';
import { sharesOf } from '../trading/book';
import { expandSweep, seedsSchema } from './sweep';

export interface ResolvedModel {
  name: string;
  label: string;
  /** Undefined for one fit per exercise. */
  retuneEvery: number | undefined;
  model: Model;
  /** Present for a model or a rule of the user's. */
  user?: UserCode;
  settings: unknown;
  /** The entry as it was written, without defaults. */
  given: Record<string, unknown>;
}

type Entry = { model: string; label: string; retuneEvery?: number };

/** Of models, and of exercises. */
const MOST_ENTRIES = 10_000;
const QUICK_RETUNE_EVERY = 130;

// Some YAML readers turn a bare date into a Date.
const date = z.preprocess(
  (value) => (value instanceof Date && !Number.isNaN(value.getTime()) ? value.toISOString().slice(0, 10) : value),
  satisfying<string>('a date as YYYY-MM-DD (or YYYY-MM-DDTHH:MM:SS)', isStamp),
);
const name = z.preprocess((value) => (typeof value === 'number' ? String(value) : value), text);
const cost = satisfying<number>(
  'a share of capital from 0 to 1',
  (value) => typeof value === 'number' && value >= 0 && value <= 1,
);

function oneOrMore<Item>(item: z.ZodType<Item>, most?: number): z.ZodType<Item[]> {
  return byShape((value) => (Array.isArray(value) ? listOf(item, most) : item.transform((only) => [only])));
}

export const exerciseSchema = options({
  name,
  train: integer(1).optional(),
  validate: integer(0).optional(),
  test: z
    .tuple([date, date], expecting('a pair of dates [first, last]'))
    .refine(([first, last]) => isUpTo(first, last), expecting('a pair of dates with the earlier one first'))
    .optional(),
  window: oneOf(['rolling', 'expanding']).optional(),
});

export const tradingSchema = options({
  costPerSide: byShape<number | Record<string, number>>((value) =>
    isRecord(value) ? z.record(z.string(), cost) : cost,
  ).default(0),
  costPerYear: cost.default(0),
  spread: nonNegative.default(0),
  leverage: positive.refine((value) => value <= 1000, 'must be at most 1000').default(1),
  threshold: nonNegative.default(0),
  longOnly: flag.default(false),
  delay: integer(0).default(0),
  periodsPerYear: positive.optional(),
  // These came later. They stay absent unless given, so that a study without them is stored as it was.
  sizing: oneOf(['sign', 'forecast', 'volatility']).optional(),
  fullSizeAt: positive.optional(),
  targetVolatility: positive
    .refine((value) => value <= 5, 'must be a share of at most 5, such as 0.1 for 10% a year')
    .optional(),
  volatilityRows: integer(2, 10_000).optional(),
  maxLeverage: positive.optional(),
  rebalanceEvery: integer(1, 10_000).optional(),
});

export type TradingSettings = z.output<typeof tradingSchema>;

const share = satisfying<number>(
  'a share of the targets from 0 to 1, such as 0.2',
  (value) => typeof value === 'number' && value >= 0 && value <= 1,
);

const portfolioSchema = options({
  weights: oneOf(['equal', 'inverse-volatility', 'rank']).default('equal'),
  drift: flag.default(false),
  long: share.optional(),
  short: share.optional(),
  targetVolatility: tradingSchema.shape.targetVolatility,
})
  .refine(
    ({ weights, long, short }) => weights === 'rank' || (long ?? short) === undefined,
    'has long or short, which only weights: rank takes',
  )
  .refine((rules) => {
    const { long, short } = sharesOf(rules);
    return long + short > 0 && long + short <= 1 + 1e-9;
  }, 'must have long and short add up to more than 0 and at most 1; each is 0.2 by default');

export const studySchema = options({
  $schema: text.optional(),
  data: oneOrMore(sourceSchema),
  targets: listOf(name),
  standIns: z.record(z.string(), oneOrMore(name), expecting('an object')).optional(),
  timing: z.record(z.string(), timingSchema, expecting('an object')).optional(),
  transform: byShape<StudyTransform | Record<string, StudyTransform>>((value) =>
    isRecord(value) ? z.record(z.string(), oneOf(TRANSFORMS)) : oneOf(TRANSFORMS),
  ).optional(),
  horizon: oneOrMore(integer(1, 10_000)).optional(),
  intervals: oneOrMore(coverageSchema, SHORT_LIST).optional(),
  benchmark: name.optional(),
  inSample: flag.optional(),
  exercises: listOf(satisfying<Record<string, unknown>>('an object', isRecord), MOST_ENTRIES),
  models: listOf(
    satisfying<string | Record<string, unknown>>(
      "a model's name or an object",
      (value) => typeof value === 'string' || isRecord(value),
    ),
    MOST_ENTRIES,
  ),
  features: featuresSchema.optional(),
  pool: poolSchema.prefault({}),
  trading: byShape<TradingSettings | false>((value) => (value === false ? z.literal(false) : tradingSchema)).optional(),
  portfolio: portfolioSchema.optional(),
  nullTest: byShape<number | false>((value) =>
    typeof value === 'boolean' ? flag.transform((wanted) => wanted && 99) : integer(19, 10_000),
  ).optional(),
  seeds: seedsSchema.default([1]),
});

export type ResolvedExercise = z.output<typeof exerciseSchema>;
export type ResolvedStudy<Exercise = ResolvedExercise> = Omit<
  z.output<typeof studySchema>,
  'exercises' | 'models' | 'horizon'
> & {
  horizon: number[];
  /** Results say nothing of horizons unless the study does. */
  namesHorizon: boolean;
  exercises: Exercise[];
  models: ResolvedModel[];
};

/** A forecaster's study needs no test dates, nor any exercise. */
export type UndatedStudy = ResolvedStudy<Omit<ResolvedExercise, 'test'> & { test?: [string, string] | null }>;

const undatedExerciseSchema = exerciseSchema.extend({ test: exerciseSchema.shape.test.nullish() });
const undatedStudySchema = studySchema.extend({ exercises: studySchema.shape.exercises.default([]) });

export function entrySchema(modelName: string, { settings }: Pick<Model, 'settings'>): z.ZodType<Entry> {
  return options({ ...settings, model: text, label: name.default(modelName), retuneEvery: integer(1).optional() });
}

/** A rule is written under `rule`, and stored under `model` like any code of the user's. */
function userCodeIn({ rule, model }: Record<string, unknown>, place: string): { user?: UserCode; model?: Model } {
  if (rule !== undefined && model !== undefined)
    throw new InputError('ERR_INVALID_VALUE', `${place} has both a model and a rule. Give each an entry of its own.`);
  if (rule !== undefined || isRule(model)) {
    const user = checkRule(rule ?? model, `${place}.${model ? 'model' : 'rule'}`);
    return { user, model: modelOfRule(user) };
  }
  const user = isRecord(model) ? checkUserModel(model, `${place}.model`) : undefined;
  return { user, model: user && modelOf(user) };
}

export function resolveModel(given: Record<string, unknown>, place: string): ResolvedModel {
  const { user, model: own } = userCodeIn(given, place);
  const modelName = user?.name ?? parse(text, given.model, `${place}.model`);
  const model = own ?? models.get(modelName);
  const written = Object.fromEntries(Object.entries(given).filter(([key]) => key !== 'rule'));
  if (!model) {
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `${place} names the unknown model "${modelName}". ${suggest(modelName, [...models.keys()])}`,
    );
  }
  const {
    model: checkedName,
    label,
    retuneEvery,
    ...settings
  } = parse(entrySchema(modelName, model), { ...written, model: modelName }, place);
  const conflict = model.conflict?.(settings);
  if (conflict) throw new InputError('ERR_INVALID_VALUE', `${place} ${conflict}`);
  return {
    name: checkedName,
    label,
    retuneEvery: retuneEvery ?? model.retuneEvery,
    model,
    user,
    settings: model.completed?.(settings, given) ?? settings,
    given,
  };
}

function resolveExercises<Exercise extends { name: string }>(
  schema: z.ZodType<Exercise>,
  entry: Record<string, unknown>,
  index: number,
): Exercise[] {
  const place = `study.exercises[${index}]`;
  return expandSweep(entry, place, (given, suffix) => {
    const exercise = parse(schema, given, place);
    return { ...exercise, name: exercise.name + suffix() };
  });
}

function resolveModels(entry: string | Record<string, unknown>, index: number): ResolvedModel[] {
  const place = `study.models[${index}]`;
  return expandSweep(
    typeof entry === 'string' || isUserCode(entry) ? { model: entry } : entry,
    place,
    (given, suffix) => {
      const model = resolveModel(given, place);
      return { ...model, label: model.label + suffix() };
    },
  );
}

function requireBenchmark({ benchmark, models: entries }: Pick<ResolvedStudy, 'benchmark' | 'models'>): void {
  if (benchmark === undefined) return;
  const entry = entries.find(({ label }) => label === benchmark);
  if (!entry) {
    const remedy = models.has(benchmark)
      ? `Add ${benchmark} to models.`
      : suggest(
          benchmark,
          entries.map(({ label }) => label),
        );
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `study.benchmark must be the label of one of the study's models, and none is "${benchmark}". ${remedy}`,
    );
  }
  if (entry.model.isClassifier)
    throw invalid('study.benchmark', 'a model that forecasts a size, not a classifier', benchmark);
}

function resolveEntries<Exercise extends { name: string }>(
  checked: z.output<typeof studySchema>,
  schema: z.ZodType<Exercise>,
): ResolvedStudy<Exercise> {
  const resolved = {
    ...checked,
    $schema: undefined, // It speaks to editors only.
    horizon: checked.horizon ?? [1],
    namesHorizon: checked.horizon !== undefined,
    exercises: checked.exercises.flatMap((entry, i) => resolveExercises(schema, entry, i)),
    models: checked.models.flatMap(resolveModels),
  };
  requireDistinct(resolved.targets, 'study.targets');
  requireDistinct(resolved.seeds, 'study.seeds');
  requireDistinct(resolved.horizon, 'study.horizon');
  requireDistinct(resolved.intervals ?? [], 'study.intervals');
  requireDistinct(
    resolved.exercises.map((exercise) => exercise.name),
    'study.exercises',
    'Rename one.',
  );
  requireDistinct(
    resolved.models.map(({ label }) => label),
    'study.models',
    'Give one of them a label.',
  );
  const ownNames = resolved.pool.custom.map((predictor) => predictor.name);
  requireDistinct([...Object.keys(resolved.pool.families), ...ownNames], 'study.pool', 'Rename your predictor.');
  requireBenchmark(resolved);
  return resolved;
}

export function resolveStudy(study: unknown): ResolvedStudy {
  return resolveEntries(parse(studySchema, study, 'study'), exerciseSchema);
}

export function resolveUndatedStudy(study: unknown): UndatedStudy {
  return resolveEntries(parse(undatedStudySchema, study, 'study'), undatedExerciseSchema);
}

/** Keeps every target, model and test date, and spends less on each. */
export function shrinkStudy<Study extends UndatedStudy>(study: Study): Study {
  const shrunk = study.models.map((entry) => ({
    ...entry,
    retuneEvery: entry.retuneEvery && Math.max(entry.retuneEvery, QUICK_RETUNE_EVERY),
    settings: entry.model.shrink?.(entry.settings) ?? entry.settings,
  }));
  return { ...study, models: shrunk, pool: thinPool(study.pool) };
}
