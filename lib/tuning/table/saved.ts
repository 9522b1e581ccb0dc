// The stored form of a tuned model. A change here is a new version, with a migration.
import { z } from 'zod';
import { InputError } from '../../core/errors';
import {
  anyNumber,
  doubles,
  expecting,
  finite,
  finiteDoubles,
  flag,
  listOf,
  nonNegative,
  numbers,
  oneOf,
  options,
  parse,
  positive,
  text,
} from '../../core/schema';
import { type Format, seal, unseal } from '../../core/sealed';
import { parameterShape } from '../../svm/settings';
import { memberOf } from '../ensemble/ensemble';
import type { ColumnScaling } from '../ensemble/scaling';
import { ensembleSchema } from '../ensemble/stored';
import { expansionOf, kernelExpansion, type StoredMachine } from '../learners/expansion';
import { outputsFor } from './classes';
import { errorsSchema } from './intervals';
import { rangesSchema } from './ranges';
import { trendSchema } from './trend';

/** A tuned model as plain JSON, with a checksum. Its content is not for reading or editing. */
export interface SavedTunedSvr {
  format: 'krillcast-tuned-svr';
  formatVersion: number;
  sha256: string;
  content: unknown;
}

interface Version1 {
  model: {
    columns: number;
    features: number[];
    target: { centre: number; spread: number };
    /** With only the features. */
    vectors: Float64Array;
    groups: { scalings?: ColumnScaling[]; members: (StoredMachine & { share: number; vectorRows: number[] })[] }[];
  };
}

function toVersion2(stored: unknown): unknown {
  const { columns, features, vectors, groups, target, ...rest } = (stored as Version1).model;
  const members = groups.flatMap(({ scalings, members: own }) =>
    own.map((machine) => ({
      ...memberOf(kernelExpansion, features, { rows: machine.vectorRows, state: expansionOf(machine) }, machine.share),
      scalings,
    })),
  );
  const model = {
    ...rest,
    ensemble: { columns, outputs: 1, vectors, members },
    target: { slope: target.spread, offsets: Float64Array.of(target.centre) },
  };
  return { ...(stored as Version1), model, expectedError: NaN };
}

export const TUNED_FORMAT: Format<'krillcast-tuned-svr', 2> = {
  name: 'krillcast-tuned-svr',
  version: 2,
  migrations: { 1: toVersion2 },
};

const mapSchema = options({ slope: finite, offsets: finiteDoubles });

/** A model of version 1 lacks `ranges` and what follows it, which cannot be made without its training rows. */
const modelSchema = options({
  ensemble: ensembleSchema,
  /** Takes the ensemble's outputs to y's units, or to decision values. */
  target: mapSchema,
  classes: listOf(finite)
    .refine(({ length }) => length > 1, 'must have two classes or more')
    .optional(),
  ranges: rangesSchema.optional(),
  /** Takes decision values to logits. */
  calibration: mapSchema.optional(),
  errors: errorsSchema.optional(),
  trend: trendSchema.optional(),
});

const trialSchema = options({
  loss: anyNumber,
  share: nonNegative,
  converged: flag,
  parameters: options({
    ...parameterShape,
    type: oneOf(['nu', 'epsilon', 'c', 'least-squares']).optional(),
    kernel: oneOf(['rbf', 'linear', 'poly', 'matern', 'laplace', 'product']).optional(),
    target: oneOf(['log']).optional(),
    squash: positive.optional(),
    scales: numbers.optional(),
  }),
});

const contentSchema = options({
  model: modelSchema,
  trials: listOf(trialSchema),
  expectedError: anyNumber,
  outOfFold: doubles,
  importance: finiteDoubles,
  notes: z.array(text, expecting('a list')),
});

export type TableModel = z.output<typeof modelSchema>;
export type TunedContent = z.output<typeof contentSchema>;

export function toSaved(content: TunedContent): SavedTunedSvr {
  return seal(TUNED_FORMAT, content);
}

function isWhole({
  model: { ensemble, target, classes, ranges, calibration = target, errors },
  importance,
}: TunedContent): boolean {
  const { columns, outputs } = ensemble;
  return (
    [importance, ranges?.low ?? importance, ranges?.high ?? importance].every(({ length }) => length === columns) &&
    [target.offsets.length, calibration.offsets.length, classes ? outputsFor(classes) : 1].every(
      (own) => own === outputs,
    ) &&
    (!errors || (errors.size.columns === columns + 1 && errors.size.outputs === 1))
  );
}

export function fromSaved(saved: unknown, place: string): TunedContent {
  const content = parse(contentSchema, unseal(TUNED_FORMAT, saved, place), `${place}: content`);
  if (isWhole(content)) return content;
  throw new InputError('ERR_BAD_FILE', `${place} is damaged: the sizes of its parts do not match.`);
}
