// The stored form of a tuned model. A change here is a new version, with a migration.
import { types } from 'node:util';
import { z } from 'zod';
import { InputError } from '../../core/errors';
import {
  anyNumber,
  expecting,
  finite,
  flag,
  integer,
  interval,
  listOf,
  nonNegative,
  numbers,
  oneOf,
  options,
  parse,
  positive,
  satisfying,
  share,
  text,
} from '../../core/schema';
import { type Format, seal, unseal } from '../../core/sealed';
import { widthSchema } from '../../svm/saved';
import { degreeSchema, parameterShape } from '../../svm/settings';

/** A tuned model as plain JSON, with a checksum. Its content is not for reading or editing. */
export interface SavedTunedSvr {
  format: 'krillcast-tuned-svr';
  formatVersion: 1;
  sha256: string;
  content: unknown;
}

export const TUNED_FORMAT: Format<'krillcast-tuned-svr', 1> = { name: 'krillcast-tuned-svr', version: 1 };

const doubles = satisfying<Float64Array>('packed numbers', types.isFloat64Array);
const finiteDoubles = doubles.refine((values) => values.every(Number.isFinite), 'must be finite');
const kernel = oneOf(['rbf', 'linear', 'poly', 'matern']);

const memberSchema = options({
  share,
  kernel,
  gamma: positive,
  degree: degreeSchema,
  coef0: finite,
  scales: finiteDoubles.optional(),
  /** Its support vectors, among the model's `vectors`. */
  vectorRows: numbers,
  coefficients: finiteDoubles,
  intercept: finite,
});

const scalingSchema = options({ centre: finite, spread: positive, squash: positive, gain: nonNegative });

const modelSchema = options({
  columns: widthSchema,
  features: listOf(integer(0)),
  target: options({ centre: finite, spread: positive }),
  classes: interval(finite).optional(),
  /** Training rows, unscaled and with only the features. */
  vectors: finiteDoubles,
  groups: listOf(options({ scalings: listOf(scalingSchema).optional(), members: listOf(memberSchema) })),
});

const trialSchema = options({
  loss: anyNumber,
  share: nonNegative,
  converged: flag,
  parameters: options({
    ...parameterShape,
    kernel: kernel.optional(),
    squash: positive.optional(),
    scales: numbers.optional(),
  }),
});

const contentSchema = options({
  model: modelSchema,
  trials: listOf(trialSchema),
  outOfFold: doubles,
  importance: finiteDoubles,
  notes: z.array(text, expecting('a list')),
});

export type EnsembleModel = z.output<typeof modelSchema>;
export type TunedContent = z.output<typeof contentSchema>;

/** The first of the parts whose sizes disagree. */
function misfitIn({ model, importance }: TunedContent): string | undefined {
  const { columns, features, vectors, groups } = model;
  const width = features.length;
  const rows = vectors.length / width;
  const members = groups.flatMap((group) => group.members);
  const isVector = (row: number): boolean => Number.isInteger(row) && row >= 0 && row < rows;
  const fits = {
    features: features.every((column, i) => column < columns && (i === 0 || column > features[i - 1])),
    importance: importance.length === columns,
    vectors:
      Number.isInteger(rows) &&
      members.every(({ vectorRows }) => vectorRows.length <= rows && vectorRows.every(isVector)),
    scalings: groups.every(({ scalings }) => (scalings?.length ?? width) === width),
    scales: members.every(({ scales }) => (scales?.length ?? width) === width),
    coefficients: members.every(({ vectorRows, coefficients }) => vectorRows.length === coefficients.length),
  };
  return Object.entries(fits).find(([, isSound]) => !isSound)?.[0];
}

export function toSaved(content: TunedContent): SavedTunedSvr {
  return seal(TUNED_FORMAT, content);
}

export function fromSaved(saved: unknown, place: string): TunedContent {
  const content = parse(contentSchema, unseal(TUNED_FORMAT, saved, place), `${place}: content`);
  const misfit = misfitIn(content);
  if (misfit)
    throw new InputError('ERR_BAD_FILE', `${place} is damaged: its ${misfit} and its other parts do not match.`);
  return content;
}
