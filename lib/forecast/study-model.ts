// Forecasts a series by a model of the studies, through a forecaster that has a horizon for each step.
import { pickValues, sequence } from '../core/arrays';
import { InputError } from '../core/errors';
import { isRecord } from '../core/schema';
import { DAY_MS } from '../data/dates';
import { stampOf } from '../data/timing/dates-ahead';
import { fitForecaster, type ForecasterStudy } from '../live/fit';
import { BASELINES } from '../models/baselines';
import { isUserModel } from '../models/user-model';
import { resolveModel } from '../spec/schema';
import { kindOf } from '../tools/series-kind';
import type { Path } from './engine';
import type { ForecastSettings } from './options';
import type { Task } from './task';

const entryOf = (model: ForecastSettings['model']): Record<string, unknown> =>
  isRecord(model) && !isUserModel(model) ? model : { model };

/** Refuses a model that is unknown, or that would need more than the series' own past. */
export function requireModel({ model: given, knownAhead, holidays }: ForecastSettings): void {
  const { name, model, settings, user } = resolveModel(entryOf(given), 'options.model');
  const { trading, columns = [] } = model.needs(settings);
  const refuse = (reason: string): never => {
    throw new InputError('ERR_INVALID_VALUE', `The model ${name} ${reason}`);
  };
  if (model.isClassifier) refuse('forecasts a direction and no size. Run it in a study.');
  if (trading) refuse('is tuned by its trading return. Run it in a study.');
  if (columns.some(({ optional }) => !optional)) refuse('reads the past of other columns. Run it in a study.');
  if (!user && (knownAhead.length > 0 || holidays !== undefined))
    refuse('takes no knownAhead or holidays here. Use auto.');
}

/** The model sees dates that are as even as the grid, and whose shortest season is the series' own where a calendar has one. */
function evenDates(rows: number, season = 1): string[] {
  const timeAt = (row: number): number => {
    if (12 % season === 0 && rows < 8000 * season) return Date.UTC(1000, (row * 12) / season);
    return row * (season === 52 ? 7 * DAY_MS : season > 7 && DAY_MS % season === 0 ? DAY_MS / season : DAY_MS);
  };
  return Array.from({ length: rows }, (_, row) => stampOf(timeAt(row), timeAt(1) - timeAt(0) < DAY_MS));
}

/** A gap takes the value of a season before, or else the last one. */
function withoutGaps(values: Float64Array, season = 1): Float64Array {
  const filled = values.slice();
  for (let row = 1; row < filled.length; row++)
    if (Number.isNaN(filled[row])) filled[row] = filled[row - (row >= season ? season : 1)];
  return filled;
}

/** The columns that are known ahead, and then the holidays, on the history and the steps. */
function plansOf(
  { values, known, slots }: Task,
  steps: number,
  { knownAhead }: ForecastSettings,
): [string, Float64Array][] {
  const coming = (slots ?? sequence(0, steps - 1)).map((slot) => values.length + slot);
  const rows = [...values.keys(), ...coming];
  return known.map((column, i) => [knownAhead.at(i) ?? 'holidays', pickValues(column, rows)]);
}

export async function forecastByModel(task: Task, steps: number, settings: ForecastSettings): Promise<Path> {
  const { intervals, seed, threads, signal, instructionSet } = settings;
  const [season] = task.seasons as (number | undefined)[];
  const [levels, dates] = [withoutGaps(task.values, season), evenDates(task.values.length, season)];
  const entry = entryOf(settings.model);
  const plans = plansOf(task, steps, settings);
  const target = plans.some(([header]) => header === 'y') ? task.name : 'y';
  const padded = new Float64Array(levels.length + steps).fill(NaN);
  padded.set(levels);
  const { name, model } = resolveModel(entry, 'options.model');
  const period = 'period' in model.settings && season !== undefined && season < levels.length ? { period: season } : {};
  // A naive forecast repeats values, and not their changes.
  const { transform } = kindOf(levels, dates, { isHeadedAsPrice: false, isCoded: false });
  const study = {
    data: { dates: evenDates(padded.length, season), columns: { [target]: padded, ...Object.fromEntries(plans) } },
    targets: [target],
    transform: BASELINES.includes(name) || transform === 'change' ? 'level' : transform,
    horizon: sequence(1, steps),
    ...(intervals.length > 0 && { intervals }),
    models: [{ ...period, ...entry, ...(plans.length > 0 && { knownAhead: plans.map(([header]) => header) }) }],
    trading: false,
  };
  const forecaster = await fitForecaster(study as unknown as ForecasterStudy, {
    ...{ seed, threads, signal, instructionSet },
  });
  const { horizons = [], notes } = forecaster.forecast();
  const floor = levels.every((level) => level >= 0) ? 0 : -Infinity;
  const along = (valueOf: (own: (typeof horizons)[0]) => number | null | undefined): Float64Array =>
    Float64Array.from(horizons, (own) => Math.max(floor, valueOf(own) ?? NaN));
  return {
    values: along(({ value }) => value),
    intervals: intervals.map((coverage, i) => ({
      coverage,
      lower: along((own) => own.intervals?.[i].lowerValue),
      upper: along((own) => own.intervals?.[i].upperValue),
    })),
    effects: [],
    remarks: notes,
  };
}
