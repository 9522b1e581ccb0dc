// Past values of the target and of other columns, as features.
import type { z } from 'zod';
import { pick, sequence } from '../core/arrays';
import { InputError } from '../core/errors';
import { byShape, flag, integer, listOf, oneOf, options, SHORT_LIST, text } from '../core/schema';
import { columnsByEntry, isPattern, matchesOf } from '../data/globs';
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

/** Each is a name, or an object. */
export function columnListOf<Column extends InputColumn>(
  schema: z.ZodType<Column>,
): z.ZodType<(Column | InputColumn)[]> {
  return listOf(
    byShape<Column | InputColumn>((value) =>
      typeof value === 'string' ? text.transform((column) => ({ column })) : schema,
    ),
  );
}

export const columnsSchema: z.ZodType<InputColumn[]> = columnListOf(columnSchema);

/** The lags from 1 up to a number, or those of a list. */
export type Lags = number | number[];

export const lagsSchema = byShape<Lags>((value) =>
  Array.isArray(value) ? listOf(integer(1, 1000), SHORT_LIST) : integer(1, 250),
);

const lagsIn = (lags: Lags): number[] => (Array.isArray(lags) ? lags : sequence(1, lags));

/**
 * The columns of a fit that reads the series from row `from` on. One that is needed but absent stays, to be refused by
 * name when it is read.
 */
export const presentIn = (series: Series, inputs: InputColumn[], from: number): InputColumn[] =>
  presentByEntry(series, inputs, from).flat();

function presentByEntry(series: Series, inputs: InputColumn[], from: number): InputColumn[][] {
  return columnsByEntry(series, inputs, from).map((columns, i) => {
    const isAbsent = columns.length === 0 && !inputs[i].optional && matchesOf(series, inputs[i]).length === 0;
    return isAbsent ? [inputs[i]] : columns;
  });
}

/** All first lags, then all second lags, and so on: so fewer lags are a prefix of more. */
export function lagTerms(inputs: (InputColumn | undefined)[], lags: number): LagTerm[] {
  return sequence(1, lags).flatMap((lag) => inputs.map((input) => ({ input, lag })));
}

export function termName({ input, lag }: LagTerm, series: Pick<Series, 'name'>): string {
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
  columns?: (InputColumn & { lags?: Lags })[];
  lags: Lags;
}

export interface LagSource {
  kind: 'lags';
  terms: LagTerm[];
}

function entriesOf({ columns = [], lags: shared }: LagSettings): { input: InputColumn; lags: number[] }[] {
  return columns.map(({ lags = shared, ...input }) => ({ input, lags: lagsIn(lags) }));
}

function needsOfLags(settings: LagSettings): { lags: number; columns?: InputColumn[] } {
  const entries = entriesOf(settings);
  const mayReadTarget = entries.every(({ input }) => input.optional === true || isPattern(input.column));
  const lags = [...entries.flatMap((own) => own.lags), ...(mayReadTarget ? lagsIn(settings.lags) : [])];
  return {
    lags: lags.reduce((a, b) => Math.max(a, b)),
    columns: settings.columns && entries.map(({ input }) => input),
  };
}

/** In the order of `lagTerms`. Without any column, they are the target's. */
function termsFor(settings: LagSettings, series: Series, trainFrom: number): LagTerm[] {
  const entries = entriesOf(settings);
  const { lags: most, columns = [] } = needsOfLags(settings);
  const read = presentByEntry(series, columns, trainFrom - most).flatMap((own, i) =>
    own.map((input) => ({ input, lags: new Set(entries[i].lags) })),
  );
  const chosen = read.length > 0 ? read : [{ input: undefined, lags: new Set(lagsIn(settings.lags)) }];
  return sequence(1, most).flatMap((lag) => chosen.flatMap(({ input, lags }) => (lags.has(lag) ? { input, lag } : [])));
}

/** The lags that a fit on the series from `trainFrom` on reads. `target` is what their names call the series. */
export function lagsFor(
  settings: LagSettings,
  series: Series,
  trainFrom: number,
  target = series.name,
): { source: LagSource; names: string[] } {
  const terms = termsFor(settings, series, trainFrom);
  return { source: { kind: 'lags', terms }, names: terms.map((term) => termName(term, { name: target })) };
}

export const lagFeatures: FeatureKind<LagSettings, LagSource> = {
  needs: (settings) => ({ ...needsOfLags(settings), readsLagsOnly: true }),
  fit(settings, { series, trainFrom }) {
    const { source, names } = lagsFor(settings, series, trainFrom);
    const columns = source.terms.map((term) => termValues(term, series, trainFrom).subarray(0, -1));
    return Promise.resolve({ source, names, columns });
  },
  select: (source, indices) => ({ ...source, terms: pick(source.terms, indices) }),
  compute: ({ terms }, series, first) => Promise.resolve(terms.map((term) => termValues(term, series, first))),
};
