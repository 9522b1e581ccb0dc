// Past values of the target and of other columns, as features.
import type { z } from 'zod';
import { pick, sequence } from '../core/arrays';
import { InputError } from '../core/errors';
import { byShape, flag, integer, listOf, oneOf, options, text } from '../core/schema';
import { columnsByEntry, matchesOf } from '../data/globs';
import { alignedInput, type InputColumn, type Series, TRANSFORMS } from '../data/series';
import type { FeatureKind } from './feature-kind';

/** One feature. Without a column, it is a lag of the target. */
export interface LagTerm {
  input?: InputColumn;
  lag: number;
}

export const columnSchema = options({
  column: text,
  transform: oneOf(TRANSFORMS).optional(),
  publicationLag: integer(0).optional(),
  optional: flag.optional(),
});

export const columnsSchema: z.ZodType<InputColumn[]> = listOf(
  byShape<InputColumn>((value) =>
    typeof value === 'string' ? text.transform((column) => ({ column })) : columnSchema,
  ),
);

/**
 * The columns of a fit that reads the series from row `from` on. One that is needed but absent stays, to be refused by
 * name when it is read.
 */
export function presentIn(series: Series, inputs: InputColumn[], from: number): InputColumn[] {
  return columnsByEntry(series, inputs, from).flatMap((columns, i) => {
    const isAbsent = columns.length === 0 && !inputs[i].optional && matchesOf(series, inputs[i]).length === 0;
    return isAbsent ? [inputs[i]] : columns;
  });
}

/** All first lags, then all second lags, and so on: so fewer lags are a prefix of more. */
export function lagTerms(inputs: (InputColumn | undefined)[], lags: number): LagTerm[] {
  return sequence(1, lags).flatMap((lag) => inputs.map((input) => ({ input, lag })));
}

export function termName({ input, lag }: LagTerm, series: Series): string {
  return `${input?.column ?? series.name}[t-${lag}]`;
}

/** The term on the rows from `first` up to the row after the series. */
export function termValues(term: LagTerm, series: Series, first: number): Float64Array {
  const { input, lag } = term;
  const aligned = input && alignedInput(series, input);
  const source = input ? aligned?.values : series.values;
  if (!source) throw new InputError('ERR_UNKNOWN_NAME', `the data has no column ${input?.column ?? ''}`);
  const values = source.subarray(first - lag, source.length - lag + 1);
  if (!input || !values.includes(NaN)) return values;
  if (aligned?.glob) return values.map((value) => value || 0); // The plan has said so.
  const missing = values.findIndex(Number.isNaN);
  throw new InputError(
    'ERR_TOO_FEW_ROWS',
    `${termName(term, series)} has no value for the row after ${series.dates[first + missing - 1]}`,
  );
}

export interface LagSettings {
  /** Default: the target alone. */
  columns?: InputColumn[];
  lags: number;
}

export interface LagSource {
  kind: 'lags';
  terms: LagTerm[];
}

export const lagFeatures: FeatureKind<LagSettings, LagSource> = {
  needs: (settings) => settings,
  fit({ columns = [], lags }, { series, trainFrom }) {
    const present = presentIn(series, columns, trainFrom - lags);
    const terms = lagTerms(present.length > 0 ? present : [undefined], lags);
    return Promise.resolve({
      source: { kind: 'lags', terms },
      names: terms.map((term) => termName(term, series)),
      columns: terms.map((term) => termValues(term, series, trainFrom).subarray(0, -1)),
    });
  },
  select: (source, indices) => ({ ...source, terms: pick(source.terms, indices) }),
  compute: ({ terms }, series, first) => Promise.resolve(terms.map((term) => termValues(term, series, first))),
};
