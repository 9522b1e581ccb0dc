import { toArray } from '../core/arrays';
import { InputError, locate, throwIfAborted } from '../core/errors';
import { SeriesNotes } from '../core/notes';
import { isTurnSpent, pace } from '../core/pace';
import { isRecord, parse } from '../core/schema';
import { count, requireDistinct } from '../core/wording';
import { holidayCounter } from '../data/timing/holidays';
import { choose, type Chosen, passedOver } from './columns';
import { forecastByEngine, isOfEngine, type Path } from './engine';
import {
  type ForecastData,
  type ForecastOptions,
  type ForecastResult,
  forecastSchema,
  type ForecastSettings,
  MOST_STEPS,
  type SeriesForecast,
} from './options';
import { Histories, type History } from './history';
import { readColumns } from './read';
import type * as StudyModel from './study-model';
import { comingSteps, type Task, Tasks } from './task';

/** For data without a season. */
const DEFAULT_STEPS = 10;
/** Forecasts and interval ends, which as plain arrays take 8 bytes each. */
const MOST_NUMBERS = 2 ** 26;
const FAILURES_SHOWN = 5;
/** The rest of the progress is for putting the result together. */
const FITTING_SHARE = 0.95;

// The models of the studies take longer to load than hundreds of series take to forecast.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const studyModel = (): typeof StudyModel => require('./study-model') as typeof StudyModel;

/** What one series has come to. An error ends its way, and no other's. */
type Outcome<Value> = Value | InputError;

/** A result with the rows that each forecast was made from. */
export interface ForecastRun extends ForecastResult {
  histories: (History | undefined)[];
}

async function forEachSound<Given, Value>(
  outcomes: Outcome<Given>[],
  { signal }: ForecastSettings,
  work: (given: Given, index: number) => Value,
): Promise<Outcome<Value>[]> {
  const results: Outcome<Value>[] = [];
  await pace();
  for (const [index, given] of outcomes.entries()) {
    if (isTurnSpent()) await pace();
    throwIfAborted(signal);
    try {
      results.push(given instanceof InputError ? given : work(given, index));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      results.push(error);
    }
  }
  if (results.every((result) => result instanceof InputError)) throw results[0];
  return results;
}

const isSound = <Value>(outcome: Outcome<Value>): outcome is Value => !(outcome instanceof InputError);

function defaultSteps(histories: Outcome<History>[], chosen: Chosen[]): number {
  const first = histories.findIndex(isSound);
  const [history, { target, known }] = [histories[first] as History, chosen[first]];
  const steps = known.length > 0 ? comingSteps(history, target, known[0]) : (history.seasons.at(0) ?? DEFAULT_STEPS);
  return Math.max(1, Math.min(MOST_STEPS, steps));
}

function requireRoom(series: number, steps: number, { intervals, knownAhead }: ForecastSettings): void {
  if (series * steps * (1 + 2 * intervals.length + knownAhead.length) <= MOST_NUMBERS) return;
  throw new InputError(
    'ERR_TOO_LARGE',
    `${count(steps, 'step')} of ${series} series would take more than ${MOST_NUMBERS} numbers. Lower steps, or forecast fewer series in one call.`,
  );
}

/** A series that is too short for the model goes to `auto`. */
async function forecastByModels(
  tasks: Task[],
  steps: number,
  settings: ForecastSettings,
  onProgress?: (share: number) => void,
): Promise<Outcome<Path>[]> {
  const paths: Outcome<Path>[] = [];
  for (const task of tasks) {
    const path = await studyModel()
      .forecastByModel(task, steps, settings)
      .catch(async (error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        if (error.code !== 'ERR_TOO_FEW_ROWS') return locate(error, task.name) as InputError;
        const [own] = await forecastByEngine([task], steps, { ...settings, model: 'auto' });
        const remark = `Warning: ${count(task.values.length, 'row')} cannot support this model with these steps and intervals, so auto stands in for it.`;
        return { ...own, remarks: [remark, ...own.remarks] };
      });
    paths.push(path);
    onProgress?.(paths.length / tasks.length);
  }
  return paths;
}

function toSeries({ name, dates }: Task, path: Path, notes: SeriesNotes): SeriesForecast {
  const { values, intervals, effects, remarks } = path;
  if (![values, ...intervals.flatMap(({ lower, upper }) => [lower, upper])].every((own) => own.every(Number.isFinite)))
    throw new InputError('ERR_OVERFLOW', `The forecasts of ${name} grow beyond all numbers. Lower steps.`);
  for (const remark of remarks) notes.add(name, remark);
  return {
    name,
    ...(dates && { dates: dates.slice() }),
    values: toArray(values),
    intervals: intervals.map(({ coverage, lower, upper }) => ({
      coverage,
      lower: toArray(lower),
      upper: toArray(upper),
    })),
    ...(effects.length > 0 && { effects }),
  };
}

function failureNotes(series: SeriesForecast[]): string[] {
  const errors = series.flatMap(({ error }) => error ?? []);
  const shown = errors.slice(0, FAILURES_SHOWN).map((error) => `Warning: No forecast: ${error.replace(/\.?$/, '.')}`);
  const more = errors.length - shown.length;
  return more > 0 ? [...shown, `Warning: No forecast for ${more} more series. The error of each says why.`] : shown;
}

/** A study's entry, such as `{ model: 'auto', global: false }`, means the same as those options. */
function settingsOf(given: unknown): ForecastSettings {
  const settings = parse(forecastSchema, given, 'options');
  const { model: entry } = settings;
  if (!isRecord(entry) || !isOfEngine(entry.model)) return settings;
  const areOptions = Object.keys(entry).every((key) => ['model', 'global', 'knownAhead', 'holidays'].includes(key));
  return areOptions ? parse(forecastSchema, { ...(given as object), ...entry }, 'options.model') : settings;
}

export async function runForecast(data: unknown, given: unknown): Promise<ForecastRun> {
  const settings = settingsOf(given);
  const { season, knownAhead, targets, intervals, onProgress } = settings;
  requireDistinct(intervals, 'options.intervals');
  requireDistinct(knownAhead, 'options.knownAhead');
  throwIfAborted(settings.signal);
  if (!isOfEngine(settings.model)) studyModel().requireModel(settings);
  const holidays = settings.holidays === undefined ? undefined : holidayCounter(settings.holidays, 'holidays');

  const columns = await readColumns(data, knownAhead);
  const chosen = choose(columns, targets, knownAhead);
  if (holidays && !chosen[0].target.axis)
    throw new InputError('ERR_INVALID_VALUE', 'holidays needs data with dates, such as { dates, columns }');
  const total = chosen.length;
  const report = (fraction: number, share = fraction): void =>
    onProgress?.({ completed: Math.floor(share * total), total, fraction });
  report(0);
  const notes = new SeriesNotes();
  const pasts = new Histories({ season, hasComingRows: knownAhead.length > 0 }, notes);
  const histories = await forEachSound(chosen, settings, ({ target }) => pasts.of(target));
  const steps = settings.steps ?? defaultSteps(histories, chosen);
  requireRoom(chosen.length, steps, settings);
  const futures = new Tasks(steps, holidays, notes);
  const tasks = await forEachSound(histories, settings, (history, i) => futures.of(history, chosen[i]));

  const forecastAll = isOfEngine(settings.model) ? forecastByEngine : forecastByModels;
  const paths = (
    await forecastAll(
      tasks.filter(isSound),
      steps,
      settings,
      onProgress && ((share) => report(FITTING_SHARE * share, share)),
    )
  ).values();
  const outcomes = await forEachSound(tasks, settings, (task) => {
    const path = paths.next().value as Outcome<Path>;
    if (isSound(path)) return toSeries(task, path, notes);
    throw path;
  });
  const series = outcomes.map((outcome, i) =>
    isSound(outcome) ? outcome : { name: chosen[i].target.name, values: [], intervals: [], error: outcome.message },
  );
  report(1);
  return {
    series,
    notes: [
      ...columns.notes,
      ...(targets ? [] : passedOver(columns, chosen)),
      ...notes.lines(),
      ...failureNotes(series),
    ],
    histories: histories.map((history) => (isSound(history) ? history : undefined)),
  };
}

/**
 * Forecasts the coming steps of one series or of thousands, in their own units. It needs no dates, splits, transform or
 * model. Any series with one value gets a forecast, and one that was never negative is never forecast below 0. A series
 * that cannot be used keeps its place in the result, with an `error`, and the others go on.
 * @example
 * const sales = [12, 19, 14, 9, 13, 21, 15, 10, 15, 22, 17, 11];
 * const { series, notes } = await forecast(sales, { steps: 4, season: 4, intervals: [0.8, 0.95] });
 * series[0].values; // the next four
 * await forecast('sales.csv', { steps: 12 }); // every series of the file, with the seasons of its dates
 * @throws `InputError` for a bad option or file, or if no series can be forecast.
 */
export async function forecast(data: ForecastData, options: ForecastOptions = {}): Promise<ForecastResult> {
  const { series, notes } = await runForecast(data, options);
  return { series, notes };
}
