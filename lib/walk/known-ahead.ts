// Columns that are known ahead, such as a planned price. A value counts as known at every origin that forecasts its row.
import { sequence } from '../core/arrays';
import { InputError } from '../core/errors';
import type { Catalogue, Column, Track } from '../data/catalogue';
import { timeOf } from '../data/dates';
import type { Ahead, KnownColumn, Series } from '../data/series';
import { dateAhead } from '../data/timing/dates-ahead';
import { statedFor, timingOf } from '../data/timing/timing';
import type { ResolvedModel, ResolvedStudy } from '../spec/schema';
import { isOwnColumn } from './inputs';

type Settings = Pick<ResolvedStudy, 'models' | 'horizon' | 'timing'>;

/** A column with this many of the target's last dates, and no others among them, is taken to have its coming ones. */
const COMPARED_ROWS = 20;

export const knownAheadOf = ({ model, settings }: ResolvedModel): string[] => model.needs(settings).knownAhead ?? [];

/** In long form, the target's own column of that header goes first. */
function columnFor(name: string, target: string, catalogue: Catalogue): Column {
  const keys = [target, ...(target.includes('.') ? [target.slice(0, target.lastIndexOf('.'))] : [])];
  const own = keys.map((key) => catalogue.find(`${key}.${name}`)).find(Boolean);
  const column = own ?? catalogue.get(name, 'knownAhead');
  if (isOwnColumn(column.name, target))
    throw new InputError(
      'ERR_INVALID_VALUE',
      `knownAhead names ${name}, which is of the outcome of ${target}. Leave it out.`,
    );
  const isKnown = (_: unknown, row: number): boolean => !Number.isNaN(column.values[row]);
  return { ...column, dates: column.dates.filter(isKnown), values: column.values.filter(isKnown) };
}

/** The target's own later dates, then those of a column that shares its rows, and then those that its calendar gives. */
function comingDates({ dates }: Series, target: Column, columns: Column[], steps: number): string[] {
  const last = dates[dates.length - 1];
  const own = target.dates.filter((date, row) => date > last && !Number.isNaN(target.values[row]));
  const known = [...dates, ...own.slice(0, steps)];
  const [end, recent] = [known[known.length - 1], known.slice(-COMPARED_ROWS)];
  const sharing = columns.find(
    (column) => column.dates.filter((date) => date >= recent[0] && date <= end).join() === recent.join(),
  );
  const all = [...known, ...(sharing?.dates.filter((date) => date > end) ?? [])].slice(0, dates.length + steps);
  const guessed = sequence(1, dates.length + steps - all.length).map((rows) => dateAhead(all, rows));
  return [...all.slice(dates.length), ...guessed];
}

/** Each date takes the column's latest value up to it. The last value lasts until the next would be due. */
function valuesOn(dates: string[], target: Column, column: Column, { timing }: Settings): Float64Array {
  const offsetsOf = (own: Column, on: string[]): Float64Array | undefined =>
    own.clock || timing ? timingOf(on, own.clock, statedFor(own.name, timing)).offsets : undefined;
  const areBars = [dates, column.dates].every((own) => own.at(-1)?.includes('T')) && column.source !== target.source;
  const offsets = areBars ? [offsetsOf(target, dates), offsetsOf(column, column.dates)] : [];
  const [wanted, times] = [dates, column.dates].map((own, side) =>
    Float64Array.from(own, (date, row) => timeOf(date) - (offsets.every(Boolean) ? (offsets[side]?.[row] ?? 0) : 0)),
  );
  const lastGap = times.length > 1 ? timeOf(dateAhead(column.dates, 1)) - timeOf(column.dates[times.length - 1]) : 1;
  const end = times[times.length - 1] + lastGap;
  let row = -1;
  return wanted.map((time) => {
    while (times[row + 1] <= time) row++;
    return row >= 0 && time < end ? column.values[row] : NaN;
  });
}

/** Undefined if no model reads such a column. */
export function aheadOf(series: Series, study: Settings, catalogue: Catalogue): Ahead | undefined {
  const names = [...new Set(study.models.flatMap(knownAheadOf))];
  if (names.length === 0) return undefined;
  const target = catalogue.get(series.name, 'study.targets');
  const columns = names.map((name) => columnFor(name, series.name, catalogue));
  const dates = series.dates.length > 1 ? comingDates(series, target, columns, Math.max(...study.horizon)) : [];
  return {
    dates,
    columns: columns.map((column, i) => ({
      name: names[i],
      column: column.name,
      values: valuesOn([...series.dates, ...dates], target, column, study),
    })),
  };
}

export function knownColumnsOf({ ahead }: Series, entry: ResolvedModel): KnownColumn[] {
  const names = knownAheadOf(entry);
  return ahead?.columns.filter(({ name }) => names.includes(name)) ?? [];
}

const missing = (column: string, date = 'the next row'): InputError =>
  new InputError(
    'ERR_INVALID_VALUE',
    `${column} is known ahead, but has no value for ${date}. Give one for each row that is to be forecast.`,
  );

/** A blank among the coming values that were `given` must not pass for a day off. `tracks` are the columns without blanks. */
export function requireNoBlanks({ dates, ahead }: Series, tracks: Track[], given: Catalogue): void {
  const coming = ahead?.dates ?? [];
  const isComing = (date: string): boolean => date > dates[dates.length - 1] && date <= coming[coming.length - 1];
  const isDue = (date: string): boolean =>
    coming.includes(date) || dateAhead([...dates, ...coming.filter((own) => own < date)], 1) === date;
  for (const { column } of ahead?.columns ?? []) {
    const known = new Set(tracks.find(({ name }) => name === column)?.dates);
    const isOnEveryRow = dates.slice(-2).every((date) => known.has(date));
    const blank = given.find(column)?.dates.find((date) => isComing(date) && !known.has(date) && isDue(date));
    if (isOnEveryRow && blank) throw missing(column, blank);
  }
}

/** Of the rows from `from` up to `to`, which are to be forecast. */
export function requireKnown(series: Series, entry: ResolvedModel, from: number, to: number): void {
  for (const { column, values } of knownColumnsOf(series, entry)) {
    const row = sequence(from, to - 1).find((own) => !Number.isFinite(values[own]));
    if (row !== undefined)
      throw missing(column, series.dates.at(row) ?? series.ahead?.dates[row - series.dates.length]);
  }
}

/** With `rows` values in each column. Rows before its first value take that one, and those after its last take that. */
export function withoutGaps({ dates, columns }: Ahead, rows: number): Ahead {
  function filled(values: Float64Array): Float64Array {
    let last = values.find(Number.isFinite) ?? 0;
    return new Float64Array(rows).map((_, row) => (last = Number.isFinite(values[row]) ? values[row] : last));
  }
  return { dates, columns: columns.map((own) => ({ ...own, values: filled(own.values) })) };
}
