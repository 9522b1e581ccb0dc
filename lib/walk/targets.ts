import { groupBy } from '../core/arrays';
import { locate } from '../core/errors';
import { contentHash } from '../core/hash';
import { count } from '../core/wording';
import { alignInput, readsToPeriodEnd } from '../data/align';
import type { Catalogue, Column } from '../data/catalogue';
import { isUpTo } from '../data/dates';
import { oddities } from '../data/oddities';
import { type AlignedInput, type InputColumn, keyOf, type Observations, type Series, toSeries } from '../data/series';
import { needsOfPool } from '../features/pool/families';
import type { ResolvedStudy } from '../spec/schema';

/** The part of a study that says how its series are made. */
export type SeriesSettings = Pick<ResolvedStudy, 'targets' | 'transform' | 'models' | 'pool'>;

interface Wanted {
  input: InputColumn;
  column: Column;
  /** The glob that matched it. */
  pattern?: string;
}

type Observed = Wanted & { observed: Observations };

/** A date without a value is no row of that series: the next change spans the gap. */
function observe({ name, dates, values }: Column, lastDate: string | undefined, notes: Set<string>): Observations {
  const rows = [...dates.keys()].filter(
    (row) => (!lastDate || isUpTo(dates[row], lastDate)) && !Number.isNaN(values[row]),
  );
  const gaps = rows.length === 0 ? 0 : rows[rows.length - 1] - rows[0] + 1 - rows.length;
  if (gaps > 0) notes.add(`${name}: skipped ${count(gaps, 'date')} without a value.`);
  return { name, dates: rows.map((row) => dates[row]), levels: Float64Array.from(rows, (row) => values[row]) };
}

function within<Result>({ source }: Column, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw locate(error, source);
  }
}

/** A model's own columns must exist, unless they are optional. A pool member whose columns do not is left out later. */
function wantedInputs(study: SeriesSettings, catalogue: Catalogue, notes: Set<string>, withGlobs: boolean): Wanted[] {
  const needs = study.models.map(({ model, settings }) => model.needs(settings));
  for (const [i, { columns = [] }] of needs.entries()) {
    const place = `study.models[${i}]`;
    for (const { column, optional } of columns)
      if (!optional && !catalogue.requireMatching(column, place)) catalogue.get(column, place);
  }
  const inputs = [...needs, ...(needs.some(({ pool }) => pool) ? [needsOfPool(study.pool)] : [])].flatMap(
    ({ columns = [] }) => columns,
  );
  return groupBy(inputs, keyOf).flatMap(([input]): Wanted[] => {
    const column = catalogue.find(input.column);
    if (column) return [{ input, column }];
    const names = catalogue.matching(input.column) ?? [];
    if (names.length === 0 && input.optional)
      notes.add(`The data has no ${input.column}, so the models go without it.`);
    return (withGlobs ? names : []).map((name) => ({
      input: { ...input, column: name },
      column: catalogue.get(name, 'study'),
      pattern: input.column,
    }));
  });
}

/** Adds the instrument's highs and lows on exactly the series' dates. */
export function withRange(series: Series, catalogue: Catalogue): Series {
  const [high, low] = ['high', 'low'].map((field) => {
    const column = catalogue.find(`${series.name}.${field}`);
    if (!column) return undefined;
    const byDate = new Map(column.dates.map((date, row) => [date, column.values[row]]));
    return Float64Array.from(series.dates, (date) => byDate.get(date) ?? NaN);
  });
  return { ...series, high, low };
}

function noteAlignment({ column, observed }: Observed, target: Observations, notes: Set<string>): void {
  const [end, needed] = [observed.dates.at(-1), target.dates.at(-2)];
  const isCut =
    end && needed && end < needed && !column.dates.some((date, row) => date > end && !Number.isNaN(column.values[row]));
  if (isCut) notes.add(`${column.name} ends on ${end}; later rows repeat its last value.`);
  if (readsToPeriodEnd(observed, target))
    notes.add(
      `${target.name} is dated on the 1st, which is taken to name a whole period, so ${column.name} is read at each period's end.`,
    );
}

function aligned(
  { input, column, observed, pattern }: Observed,
  target: Observations,
  study: SeriesSettings,
): AlignedInput {
  const { transform = study.transform, publicationLag = 0 } = input;
  const rule = { transform, publicationLag, isLenient: pattern !== undefined };
  const { values, firstRow } = within(column, () => alignInput(observed, target, rule));
  return { input, values, ...(pattern !== undefined && { glob: { pattern, firstRow } }) };
}

interface Reach {
  /** Default: the end of the data. */
  lastDate?: string;
  /** A trial of a target can do without, since no glob makes a study fail. */
  withGlobs?: boolean;
}

/** Each target's series, with the other columns that the models read. */
export function seriesOf(
  study: SeriesSettings,
  catalogue: Catalogue,
  notes: Set<string>,
  { lastDate, withGlobs = true }: Reach = {},
): Series[] {
  const wanted = wantedInputs(study, catalogue, notes, withGlobs).map((own) => ({
    ...own,
    observed: observe(own.column, lastDate, notes),
  }));
  // Targets with the same dates share their inputs, or a wide panel would be held once for each of its columns.
  const byDates = new Map<string, AlignedInput[]>();

  return study.targets.map((name) => {
    const own = catalogue.get(name, 'study.targets');
    const target = observe(own, lastDate, notes);
    for (const warning of oddities(target)) notes.add(warning);
    const series = within(own, () => toSeries(target, study.transform));
    for (const input of wanted) noteAlignment(input, target, notes);
    const dates = wanted.length > 0 ? contentHash(target.dates) : '';
    const inputs = byDates.get(dates) ?? wanted.map((input) => aligned(input, target, study));
    byDates.set(dates, inputs);
    return { ...withRange(series, catalogue), inputs };
  });
}

/** Up to the last test date. */
export function targetsOf(study: ResolvedStudy, catalogue: Catalogue, notes: Set<string>, reach: Reach = {}): Series[] {
  const lastDate = study.exercises.map(({ test }) => test[1]).reduce((a, b) => (isUpTo(b, a) ? a : b));
  return seriesOf(study, catalogue, notes, { ...reach, lastDate });
}
