import { contentHash, hashOfParts } from '../core/hash';
import { invalid } from '../core/wording';

/** How levels become the values that are forecast. `pct-change` is a fraction: 0.01 is one per cent. */
export type Transform = 'log-return' | 'pct-change' | 'difference' | 'level';

/** With `change`, the values are changes already, such as returns. They are forecast as they are, and no change is 0. */
export type StudyTransform = Transform | 'change';

/** A column without its missing rows. */
export interface Observations {
  name: string;
  dates: string[];
  levels: Float64Array;
}

/** A column as a model reads it. */
export interface InputColumn {
  column: string;
  /** Default: the study's. */
  transform?: StudyTransform;
  /** How many of its own periods pass before a value is published. */
  publicationLag?: number;
  /** If the data lacks it, the model goes without. */
  optional?: boolean;
}

/** An input's value as it was known at the end of each row of a series, or NaN before its first. */
export interface AlignedInput {
  input: InputColumn;
  values: Float64Array;
  /** The glob that asked for it. Then a value is also NaN where the transform has none, from `firstRow` on. */
  glob?: { pattern: string; firstRow: number };
  /** Neither its stamps nor the study rule out that a value was known later than the join takes it to be. */
  isInDoubt: boolean;
  usesOffsets: boolean;
  /** Present for one of the study's features: the rows on which it failed. Its value is 0 there. */
  faults?: { row: number; reason: string }[];
}

/** A column whose values are known before their dates. */
export interface KnownColumn {
  /** As the study names it. */
  name: string;
  /** As the data does. In long form each series has its own. */
  column: string;
  /** In its own units, for the rows of the series and then for those to come. NaN where it has none. */
  values: Float64Array;
}

/** What is known of the rows after a series. A model gets `horizon` such rows of each column, and no NaN. */
export interface Ahead {
  /** As far as the data shows them. */
  dates: string[];
  columns: KnownColumn[];
}

/** What models forecast. Row t is the move from `levels[t]` to `levels[t + 1]`, dated by its end. */
export interface Series {
  name: string;
  transform: StudyTransform;
  dates: string[];
  values: Float64Array;
  /** One longer than `values`. */
  levels: Float64Array;
  /** The instrument's own, one per row, if the data has them. */
  high?: Float64Array;
  low?: Float64Array;
  /** The other columns that the study's models read. */
  inputs: AlignedInput[];
  ahead?: Ahead;
}

// Ratios, so that rescaling the prices by a power of two changes no bit.
const STEPS: Record<StudyTransform, (before: number, after: number) => number> = {
  'log-return': (before, after) => Math.log(after / before),
  'pct-change': (before, after) => after / before - 1,
  difference: (before, after) => after - before,
  level: (_, after) => after,
  change: (_, after) => after,
};

export const TRANSFORMS = Object.keys(STEPS) as StudyTransform[];

/** Leaves room to sum fourth powers of values. */
const LARGEST_VALUE = 1e50;

export function toSeries({ name, dates, levels }: Observations, transform: StudyTransform): Series {
  const refuse = (row: number, expectation: string): Error =>
    invalid(`${name} on ${dates[row]}`, expectation, levels[row]);
  for (const [row, level] of levels.entries()) {
    if (transform === 'log-return' && level <= 0) throw refuse(row, 'above 0 under transform log-return');
    if (transform === 'pct-change' && level === 0 && row < levels.length - 1)
      throw refuse(row, 'other than 0 under transform pct-change');
  }
  const values = levels.subarray(1).map((level, row) => STEPS[transform](levels[row], level));
  const huge = values.findIndex((value) => !(Math.abs(value) <= LARGEST_VALUE));
  if (huge >= 0) throw refuse(huge + 1, `such that its ${transform} stays within ±${LARGEST_VALUE}`);
  return { name, transform, dates: dates.slice(1), values, levels, inputs: [] };
}

/** The values of `toSeries`, but NaN where that would refuse a level. */
export function valuesWherePossible(levels: Float64Array, transform: StudyTransform): Float64Array {
  return levels.subarray(1).map((level, row) => {
    const value = STEPS[transform](levels[row], level);
    return Math.abs(value) <= LARGEST_VALUE && (transform !== 'log-return' || level > 0) ? value : NaN;
  });
}

/** Undefined if the data lacks its column. */
export function alignedInput({ inputs }: Series, wanted: InputColumn): AlignedInput | undefined {
  return inputs.find(({ input }) => input.column === wanted.column && keyOf(input) === keyOf(wanted));
}

export const inputValues = (series: Series, wanted: InputColumn): Float64Array | undefined =>
  alignedInput(series, wanted)?.values;

/** Equal for inputs that have the same values. The hash of a stored study's data holds it, so it must not change. */
export function keyOf({ column, transform, publicationLag = 0 }: InputColumn): string {
  return JSON.stringify([column, transform ?? null, publicationLag]);
}

/** Those of the highs and lows that the series has. */
export function rangeOf({ high, low }: Series): ['high' | 'low', Float64Array][] {
  const fields = [['high', high] as const, ['low', low] as const];
  return fields.flatMap(([field, values]) => (values ? [[field, values]] : []));
}

/** A copy of the rows from `from` up to but not including `to`, with what is known ahead of the `coming` rows after them. */
export function between(series: Series, from: number, to: number, coming = 0): Series {
  const { dates, values, levels, high, low, inputs, ahead } = series;
  return {
    ...series,
    ahead:
      coming > 0
        ? {
            dates: [...dates.slice(to, to + coming), ...(ahead?.dates ?? [])].slice(0, coming),
            columns: (ahead?.columns ?? []).map((own) => ({ ...own, values: own.values.slice(from, to + coming) })),
          }
        : undefined,
    dates: dates.slice(from, to),
    values: values.slice(from, to),
    levels: levels.slice(from, to + 1),
    high: high?.slice(from, to),
    low: low?.slice(from, to),
    inputs: inputs.map(({ glob, faults, ...own }) => ({
      ...own,
      values: own.values.slice(from, to),
      ...(glob && { glob: { ...glob, firstRow: Math.max(0, glob.firstRow - from) } }),
      ...(faults && {
        faults: faults.flatMap(({ row, reason }) => (row >= from && row < to ? { row: row - from, reason } : [])),
      }),
    })),
  };
}

/** The series as it was known before `row`. */
export const before = (series: Series, row: number): Series => between(series, 0, row);

/** The value that `row` would have if it ended at `level`. No change, where the transform has no such value. */
export function valueAtLevel(series: Series, row: number, level: number): number {
  const value = STEPS[series.transform](series.levels[row], level);
  return Number.isFinite(value) ? value : unchangedValue(series, row);
}

/** The value that `row` would have if the level stood still. */
export function unchangedValue({ transform, levels }: Series, row: number): number {
  return transform === 'level' ? levels[row] : 0;
}

/** The same for the rows from `from` up to but not including `to`. */
export function unchangedOn(series: Series, from: number, to: number): Float64Array {
  return new Float64Array(to - from).map((_, i) => unchangedValue(series, from + i));
}

/** The change implied by each of `values`, which belong to the rows from `first` on. */
export function impliedChanges(series: Series, values: Float64Array, first: number): Float64Array {
  const changes = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) changes[i] = values[i] - unchangedValue(series, first + i);
  return changes;
}

/** Per row: the price before it, and what holding the instrument earned on it, whatever the transform. */
export interface Market {
  prices: Float64Array;
  returns: Float64Array;
}

export function marketOn({ levels }: Series, from: number, to: number): Market {
  const prices = levels.subarray(from, to);
  return { prices, returns: prices.map((price, i) => levels[from + i + 1] / price - 1) };
}

/** Many targets share the values of a glob's columns, which are therefore hashed once. */
const digests = new WeakMap<Float64Array, string>();

function digestOf(values: Float64Array): string {
  const digest = digests.get(values) ?? contentHash(values);
  digests.set(values, digest);
  return digest;
}

/** SHA-256 of all that the series hold. */
export function hashOf(series: Series[]): string {
  const partsOf = (own: Series): unknown[] => [
    ...[own.name, own.dates, own.levels],
    ...rangeOf(own).flat(),
    ...(own.ahead?.columns ?? []).flatMap(({ column, values }) => [column, values]),
    ...own.inputs.flatMap(({ input, values, glob }): unknown[] =>
      glob ? [[keyOf(input), glob, digestOf(values)]] : [keyOf(input), values],
    ),
  ];
  return hashOfParts(series.flatMap(partsOf));
}
