// The one stored form of fitted learners: a weighted sum of members, which share their training rows.
import { z } from 'zod';
import {
  byShape,
  finite,
  finiteDoubles,
  integer,
  isRecord,
  listOf,
  nonNegative,
  numbers,
  oneOf,
  options,
  positive,
  rowNumber,
} from '../../core/schema';
import { migrate } from '../../core/versions';
import { widthSchema } from '../../svm/saved';
import type { Form } from '../learners/learner';
import { forms } from '../learners/registry';
import type { ColumnScaling } from './scaling';

export interface Member {
  /** What its outputs are multiplied by. */
  weight: number;
  /** The columns that it reads. */
  features: number[];
  /** One for each of them. Without them it reads the columns as they are. */
  scalings?: ColumnScaling[];
  /** The rows that it keeps. */
  rows: number[];
  form: string;
  /** Of its form. */
  version: number;
  state: unknown;
}

export interface Ensemble {
  /** The width of the rows that it predicts. */
  columns: number;
  /** How many numbers it gives for each. */
  outputs: number;
  /** The rows that its members count among, unscaled, and with only the columns that some member reads. */
  vectors: Float64Array;
  members: Member[];
}

export function formOf({ form }: Pick<Member, 'form'>): Form {
  const found = forms().find(({ name }) => name === form);
  if (!found) throw new Error(`the form ${form} is not registered`);
  return found;
}

/** The columns that some member reads, in rising order. */
export function featuresOf({ members }: Pick<Ensemble, 'members'>): number[] {
  const read = new Set<number>();
  for (const { features } of members) for (const feature of features) read.add(feature);
  return [...read].sort((a, b) => a - b);
}

/** Reads any version of a member's form, and gives today's. */
const memberSchema = byShape<Member>((value) => {
  const form = forms().find(({ name }) => isRecord(value) && name === value.form);
  const stored = options({
    weight: finite,
    features: listOf(rowNumber),
    scalings: listOf(options({ centre: finite, spread: positive, squash: positive, gain: nonNegative })).optional(),
    rows: numbers,
    form: oneOf(forms().map(({ name }) => name)),
    version: integer(1, form?.version),
    state: z.unknown(),
  });
  if (!form) return stored;
  return stored
    .transform((own) => ({ ...own, version: form.version, state: migrate(form, own.state, own.version) }))
    .pipe(stored.extend({ state: form.schema }));
});

function isWhole(ensemble: Ensemble): boolean {
  const { columns, outputs, vectors, members } = ensemble;
  const read = featuresOf(ensemble);
  const stored = vectors.length && vectors.length / read.length;
  const isSound = (member: Member): boolean => {
    const { features, scalings = features, rows, state } = member;
    return (
      new Set(features).size === features.length &&
      scalings.length === features.length &&
      rows.every((row) => Number.isInteger(row) && row >= 0 && row < stored) &&
      formOf(member).suits(state, { rows: rows.length, columns: features.length, outputs })
    );
  };
  return Number.isInteger(stored) && read.every((column) => column < columns) && members.every(isSound);
}

export const ensembleSchema: z.ZodType<Ensemble> = options({
  columns: widthSchema.or(z.literal(0)),
  outputs: integer(1, 10_000),
  vectors: finiteDoubles,
  members: z.array(memberSchema),
}).refine(isWhole, 'must have members whose sizes match its rows and columns');
