import { groupBy } from '../core/arrays';
import { InputError } from '../core/errors';
import { contentHash } from '../core/hash';
import { count } from '../core/wording';
import { type Catalogue, type Column, within } from '../data/catalogue';
import { DAY_MS, isUpTo, timeOf } from '../data/dates';
import { missingCodeWarnings, oddities } from '../data/oddities';
import { type InputColumn, keyOf, type Observations, type Series, toSeries } from '../data/series';
import { statedFor, timingOf } from '../data/timing/timing';
import { definitionOf, sourcesOf } from '../features/derived/definitions';
import { derive } from '../features/derived/derive';
import { columnsRead } from '../spec/columns-read';
import type { ResolvedStudy } from '../spec/schema';
import { closeApart, hasRanks, withRanks } from './across-targets';
import { inputJoiner, type Observed, type Wanted } from './inputs';
import { aheadOf } from './known-ahead';
import { transformOf } from './transforms';

/** The part of a study that says how its series are made. */
export type SeriesSettings = Pick<
  ResolvedStudy,
  'targets' | 'timing' | 'transform' | 'horizon' | 'models' | 'pool' | 'features'
>;

/** A date without a value is no row of that series: the next change spans the gap. */
function observe({ name, dates, values }: Column, lastDate: string | undefined, notes: Set<string>): Observations {
  const rows = [...dates.keys()].filter(
    (row) => (!lastDate || isUpTo(dates[row], lastDate)) && !Number.isNaN(values[row]),
  );
  const gaps = rows.length === 0 ? 0 : rows[rows.length - 1] - rows[0] + 1 - rows.length;
  if (gaps > 0) notes.add(`${name}: skipped ${count(gaps, 'date')} without a value.`);
  return { name, dates: rows.map((row) => dates[row]), levels: Float64Array.from(rows, (row) => values[row]) };
}

/** Works a timing out once, for all the columns that have it. */
function timer(study: SeriesSettings): (column: Column, observed: Observations) => Observed {
  const known = new Map<string, Pick<Observed, 'timing' | 'timingId'>>();
  return (column, observed) => {
    const stated = statedFor(column.name, study.timing);
    const key = contentHash(observed.dates.join(), column.clock ?? null, stated);
    const timed = known.get(key) ?? { timing: timingOf(observed.dates, column.clock, stated), timingId: known.size };
    known.set(key, timed);
    return { column, observed, ...timed };
  };
}

/** On a clock that is ahead of the target's, a later date may be known in time. */
function reachOf({ name, clock }: Column, study: SeriesSettings, lastDate: string | undefined): string | undefined {
  if (lastDate === undefined || lastDate >= '9999' || !(clock ?? statedFor(name, study.timing).zone)) return lastDate;
  return new Date(timeOf(lastDate) + 2 * DAY_MS).toISOString().slice(0, 10);
}

/** The columns that a feature reads, which must exist. Undefined for a column of the data. */
function sourcesFor(
  { column: name }: InputColumn,
  study: SeriesSettings,
  catalogue: Catalogue,
): InputColumn[] | undefined {
  const definition = definitionOf(study.features, name);
  if (!definition) return undefined;
  if (catalogue.find(name))
    throw new InputError('ERR_DUPLICATE_NAME', `study.features has ${name}, and so has the data. Rename the feature.`);
  for (const { column } of sourcesOf(definition)) catalogue.get(column, `study.features.${name}`);
  return sourcesOf(definition);
}

/** A model's own columns must exist, unless they are optional. A pool member whose columns do not is left out later. */
function wantedInputs(study: SeriesSettings, catalogue: Catalogue, notes: Set<string>, withGlobs: boolean): Wanted[] {
  for (const [i, { model, settings }] of study.models.entries()) {
    const place = `study.models[${i}]`;
    for (const { column, optional } of model.needs(settings).columns ?? [])
      if (!optional && !definitionOf(study.features, column) && !catalogue.requireMatching(column, place))
        catalogue.get(column, place);
  }
  const inputs = columnsRead(study).flatMap((input) => sourcesFor(input, study, catalogue) ?? input);
  return groupBy(inputs, keyOf).flatMap((asked): Wanted[] => {
    const [input] = asked;
    const hasStatedLag = asked.every(({ publicationLag }) => publicationLag !== undefined);
    const column = catalogue.find(input.column);
    if (column) return [{ input, column, hasStatedLag }];
    const names = catalogue.matching(input.column) ?? [];
    if (names.length === 0 && input.optional)
      notes.add(`The data has no ${input.column}, so the models go without it.`);
    return (withGlobs ? names : []).map((name) => ({
      input: { ...input, column: name },
      column: catalogue.get(name, 'study'),
      pattern: input.column,
      hasStatedLag,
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

interface Reach {
  /** Default: the end of the data. */
  lastDate?: string;
  /** A trial of a target can do without, since no glob makes a study fail. */
  withGlobs?: boolean;
  withFeatures?: boolean;
}

/** Each target's series, with the other columns that the models read. */
export function seriesOf(
  study: SeriesSettings,
  catalogue: Catalogue,
  notes: Set<string>,
  { lastDate, withGlobs = true, withFeatures = true }: Reach = {},
): Series[] {
  const timed = timer(study);
  const wanted = wantedInputs(study, catalogue, notes, withGlobs).map((own) => ({
    ...own,
    ...timed(own.column, observe(own.column, reachOf(own.column, study, lastDate), notes)),
  }));
  for (const warning of wanted.flatMap(({ observed }) => missingCodeWarnings(observed))) notes.add(warning);
  const inputsFor = inputJoiner(wanted, study, notes);

  const targets = study.targets.map((name) => {
    const own = catalogue.get(name, 'study.targets');
    const target = observe(own, lastDate, notes);
    for (const warning of oddities(target)) notes.add(warning);
    const transform = transformOf(study.transform, name);
    const series = within(own, () => toSeries(target, transform));
    const joined = {
      ...withRange(series, catalogue),
      inputs: wanted.length > 0 ? inputsFor(timed(own, target), transform) : [],
    };
    const derived = groupBy(withFeatures ? columnsRead(study) : [], keyOf).flatMap(([input]) => {
      const definition = definitionOf(study.features, input.column);
      return definition ? derive(input, definition, joined) : [];
    });
    return { ...joined, inputs: [...joined.inputs, ...derived], ahead: aheadOf(series, study, catalogue) };
  });
  // A forecaster makes its own target alone, and takes the ranks from its peers.
  if (targets.length < 2 || !withFeatures || !hasRanks(study.features)) return targets;
  return withRanks(targets, study.features, closeApart(targets, catalogue, study.timing));
}

/** Undefined if some test goes to the end of the data. */
export function lastDateOf({ exercises }: ResolvedStudy): string | undefined {
  const ends = exercises.flatMap(({ test }) => test?.[1] ?? []);
  return ends.length < exercises.length ? undefined : ends.reduce((a, b) => (isUpTo(b, a) ? a : b));
}

/** Up to the last test date. */
export function targetsOf(study: ResolvedStudy, catalogue: Catalogue, notes: Set<string>, reach: Reach = {}): Series[] {
  return seriesOf(study, catalogue, notes, { ...reach, lastDate: lastDateOf(study) });
}
