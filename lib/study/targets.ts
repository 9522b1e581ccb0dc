import { locate } from '../core/errors';
import { count } from '../core/wording';
import { alignInput, type InputColumn, keyOf } from '../data/align';
import { type Observations, type Series, toSeries } from '../data/series';
import { needsOfPool } from '../models/pool/families';
import { Catalogue, type Column } from './catalogue';
import type { ResolvedStudy } from './schema';

interface Wanted {
  input: InputColumn;
  column: Column;
}

/** A date without a value is no row of that series: the next change spans the gap. */
function observe({ name, dates, values }: Column, lastDate: string, notes: Set<string>): Observations {
  const rows = [...dates.keys()].filter((row) => dates[row] <= lastDate && !Number.isNaN(values[row]));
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

/** A model's own columns must exist. A pool member whose columns do not is left out later. */
function wantedInputs(study: ResolvedStudy, catalogue: Catalogue): Wanted[] {
  const needs = study.models.map(({ model, settings }) => model.needs(settings));
  const ofModels = needs.flatMap(({ columns = [] }, i) =>
    columns.map((input) => ({ input, column: catalogue.get(input.column, `study.models[${i}]`) })),
  );
  const ofPool = (needs.some(({ pool }) => pool) ? (needsOfPool(study.pool).columns ?? []) : []).flatMap((input) => {
    const column = catalogue.find(input.column);
    return column ? [{ input, column }] : [];
  });
  return [...new Map([...ofModels, ...ofPool].map((wanted) => [keyOf(wanted.input), wanted])).values()];
}

/** The instrument's highs or lows on exactly the series' dates. */
function fieldOn({ name, dates }: Series, field: 'high' | 'low', catalogue: Catalogue): [string, Float64Array][] {
  const column = catalogue.find(`${name}.${field}`);
  if (!column) return [];
  const byDate = new Map(column.dates.map((date, row) => [date, column.values[row]]));
  return [[field, Float64Array.from(dates, (date) => byDate.get(date) ?? NaN)]];
}

/** Reads the data and gives each target's series, with the other columns that the models read, up to the last test date. */
export async function loadTargets(study: ResolvedStudy, notes: Set<string>): Promise<Series[]> {
  const catalogue = await Catalogue.read(study.data, notes);
  const lastDate = study.exercises.map(({ test }) => test[1]).reduce((a, b) => (a > b ? a : b));
  const inputs = wantedInputs(study, catalogue).map((wanted) => ({
    ...wanted,
    observed: observe(wanted.column, lastDate, notes),
  }));

  return study.targets.map((name) => {
    const own = catalogue.get(name, 'study.targets');
    const target = observe(own, lastDate, notes);
    const series = within(own, () => toSeries(target, study.transform));
    const aligned = inputs.map(({ input, column, observed }): [string, Float64Array] => {
      const [end, needed] = [observed.dates.at(-1), target.dates.at(-2)];
      const isCut =
        end &&
        needed &&
        end < needed &&
        !column.dates.some((date, row) => date > end && !Number.isNaN(column.values[row]));
      if (isCut) notes.add(`${column.name} ends on ${end}; later rows repeat its last value.`);
      const { transform = study.transform, publicationLag = 0 } = input;
      return [keyOf(input), within(column, () => alignInput(observed, target, transform, publicationLag))];
    });
    return {
      ...series,
      others: Object.fromEntries([
        ...fieldOn(series, 'high', catalogue),
        ...fieldOn(series, 'low', catalogue),
        ...aligned,
      ]),
    };
  });
}
