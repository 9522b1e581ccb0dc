// A model of the user's as one of ours. It is handed rows of numbers that were known, and never the series.
import { z } from 'zod';
import { toArray } from '../core/arrays';
import { pace } from '../core/pace';
import { impurityIn, isPlainJson } from '../core/plain-json';
import { callable, flag, isRecord, options, parse, satisfying, type SettingsOf, text } from '../core/schema';
import { callUser, timeoutSchema } from '../core/user-call';
import { invalid } from '../core/wording';
import { timeOf } from '../data/dates';
import { outcomesOf } from '../data/outcomes';
import type { Series } from '../data/series';
import { datesAhead } from '../data/timing/dates-ahead';
import { holidayCounter, holidaysSchema } from '../data/timing/holidays';
import { type FeatureSource, features, featureShape } from '../features/features';
import { type LagSettings, lagsFor } from '../features/lags';
import { featureSourceSchema } from '../features/stored';
import {
  defineModel,
  type FitContext,
  knownAheadSchema,
  type KnownRows,
  type Model,
  type SharedContext,
} from './model';

/** What your model's `fit` gets: the training and validation rows together, oldest first and unscaled. */
export interface TrainingRows {
  x: number[][];
  /** Each row's outcome, in the units of the study's transform. */
  y: number[];
  /** Under `global: true`, each row's target, and the date on which its forecast would be made. */
  targets?: string[];
  dates?: string[];
  /** Of the columns of `x`. */
  names: string[];
  /** Draw all random numbers from it, and one seed gives one answer. */
  seed: number;
  horizon: number;
  /** The `settings` of the model's entry in the study. */
  settings: Record<string, unknown>;
  /** Says when the study is aborted. */
  signal?: AbortSignal;
}

/** A model of your own. Any of its functions may be async. */
export interface UserModel<State = unknown> {
  name: string;
  /** Makes `global: true` the default of its entries: one fit on the rows of all targets. */
  global?: boolean;
  /** Gives the state, which must be plain JSON unless there are `save` and `load`. */
  fit(rows: TrainingRows): State | PromiseLike<State>;
  /** Forecasts the outcome of one row. It must not change the state. */
  predict(state: State, row: number[], target: string): number | PromiseLike<number>;
  /** Turns the state into something that `JSON.stringify` keeps whole. */
  save?(state: State): unknown;
  /** Makes the state again from that. */
  load?(saved: never): State | PromiseLike<State>;
}

export const USER_FUNCTIONS = ['fit', 'predict', 'save', 'load'] as const;

/** Enough to tell it from a model's entry. `checkUserModel` does the rest. */
export const isUserModel = (value: unknown): value is UserModel =>
  isRecord(value) && !('model' in value) && (typeof value.fit === 'function' || typeof value.predict === 'function');

export function checkUserModel(given: Record<string, unknown>, place: string): UserModel {
  parse(text, given.name, `${place}.name`);
  parse(flag.optional(), given.global, `${place}.global`);
  const isSaved = (given.save ?? given.load) !== undefined;
  for (const key of USER_FUNCTIONS.slice(0, isSaved ? 4 : 2)) parse(callable(), given[key], `${place}.${key}`);
  return given as unknown as UserModel;
}

function requirePlain(state: unknown): unknown {
  const found = impurityIn(state);
  if (found !== undefined) throw new Error(`state${found}, which is no plain JSON. Give the model save and load`);
  return state;
}

export const userSettings = {
  ...featureShape({ lags: 10 }),
  settings: satisfying<Record<string, unknown>>(
    'an object of plain JSON',
    (value) => isRecord(value) && isPlainJson(value),
  ).default({}),
  timeout: timeoutSchema.default(3600),
  global: flag.optional(),
  knownAhead: knownAheadSchema.optional(),
  holidays: holidaysSchema.optional(),
};

const stateSchema = options({
  source: featureSourceSchema,
  saved: z.unknown().optional(),
  timeout: timeoutSchema,
  knownAhead: knownAheadSchema.optional(),
  holidays: holidaysSchema.optional(),
});

type Settings = SettingsOf<typeof userSettings>;
type State = z.output<typeof stateSchema>;
type Learnt = { state: State; inputs: string[] };
type Table = Pick<TrainingRows, 'x' | 'y' | 'names' | 'targets' | 'dates'>;

/** By stored state. The targets of a global model have the same one. */
const loaded = new WeakMap<State, unknown>();

/** Earlier rows show how long a row's period is, however few rows are asked for. */
const ROWS_FOR_PERIODS = 24;

/** Each on the last row of the outcomes that start from `first` on. */
function plansOf(
  { dates, ahead }: Series,
  { knownAhead = [], holidays }: Pick<State, 'knownAhead' | 'holidays'>,
  first: number,
  horizon: number,
): Float64Array[] {
  const start = first + horizon - 1;
  const plans = knownAhead.flatMap(
    (name) => ahead?.columns.find((own) => own.name === name)?.values.subarray(start) ?? [],
  );
  if (!holidays) return plans;
  const from = Math.max(0, first - ROWS_FOR_PERIODS);
  const times = Float64Array.from([...dates.slice(from), ...datesAhead(dates, horizon, ahead?.dates)], timeOf);
  return [...plans, holidayCounter(holidays, 'holidays')(times).subarray(start - from)];
}

function rowsOf(
  inputs: Float64Array[],
  given: Settings,
  { series, trainFrom }: KnownRows,
  horizon: number,
): Pick<Table, 'x' | 'y'> {
  const columns = [...inputs, ...plansOf(series, given, trainFrom, horizon)];
  const y = toArray(outcomesOf(series, horizon).subarray(trainFrom));
  return { x: y.map((_, row) => columns.map((column) => column[row])), y };
}

/** The rows of all targets, by date. The longest chooses the inputs. */
async function pooledRows(given: Settings, context: SharedContext): Promise<{ source: FeatureSource; table: Table }> {
  const sizeOf = ({ series, trainFrom }: KnownRows): number => series.values.length - trainFrom;
  const longest = context.targets.reduce((a, b) => (sizeOf(b) > sizeOf(a) ? b : a));
  const { source, names } = lagsFor(given.inputs as LagSettings, longest.series, longest.trainFrom, 'target');
  const byDate = new Map<string, { x: number[]; y: number; target: string }[]>();
  for (const known of context.targets) {
    await pace();
    const { series, trainFrom } = known;
    const inputs = await features.compute(source, series, trainFrom, context);
    const { x, y } = rowsOf(inputs, given, known, context.horizon);
    for (const [row, outcome] of y.entries()) {
      const date = series.dates[trainFrom + row - 1];
      if (!byDate.has(date)) byDate.set(date, []);
      byDate.get(date)?.push({ x: x[row], y: outcome, target: series.name });
    }
  }
  const table = { x: [] as number[][], y: [] as number[], names, targets: [] as string[], dates: [] as string[] };
  for (const date of [...byDate.keys()].sort()) {
    for (const { x, y, target } of byDate.get(date) ?? []) {
      table.x.push(x);
      table.y.push(y);
      table.targets.push(target);
      table.dates.push(date);
    }
  }
  return { source, table };
}

export function modelOf(user: UserModel): Model {
  const { name } = user;

  async function fitRows(
    given: Settings,
    { source, table }: { source: FeatureSource; table: Table },
    date: string | undefined,
    { seed, horizon, runtime: { signal } }: Pick<SharedContext, 'seed' | 'horizon' | 'runtime'>,
  ): Promise<Learnt> {
    const { knownAhead, holidays } = given;
    const names = [
      ...table.names,
      ...[...(knownAhead ?? []), ...(holidays ? ['holidays'] : [])].map(
        (own) => `${own}[t${horizon > 1 ? `+${horizon - 1}` : ''}]`,
      ),
    ];
    const rows = {
      ...table,
      names: [...names],
      seed,
      horizon,
      settings: structuredClone(given.settings),
      signal,
    };
    const call = (what: string, work: () => unknown): Promise<unknown> =>
      callUser(`${name}.${what}${date ? ` on ${date}` : ''}`, work, { signal, seconds: given.timeout });
    const state = await call('fit', () => user.fit(rows));
    const saved = user.save
      ? await call('save', async () => JSON.parse(JSON.stringify((await user.save?.(state)) ?? null)) as unknown)
      : await call('fit', () => requirePlain(state));
    return { state: { source, saved, timeout: given.timeout, knownAhead, holidays }, inputs: names };
  }

  async function fitAlone(given: Settings, context: FitContext): Promise<Learnt> {
    const { source, names, columns } = await features.fit(given, context);
    const table = { ...rowsOf(columns, given, context, context.horizon), names };
    return fitRows(given, { source, table }, context.series.dates.at(-1), context);
  }

  return defineModel({
    settings: userSettings,
    completed: (settings) => (user.global ? { ...settings, global: settings.global ?? true } : settings),
    conflict: (settings) =>
      (settings.global ?? user.global) && features.needs(settings).pool
        ? 'cannot be global and read the pool, which each target fits for itself. Give it lags and columns as inputs.'
        : undefined,
    state: { version: 1, schema: stateSchema },
    // So that no call holds an outcome which a later call is asked to forecast.
    isSequential: true,
    looksOnlyAhead: true,
    needs: (settings) => ({ ...features.needs(settings), knownAhead: settings.knownAhead, trainRows: 2, effort: 20 }),

    fitShared: async (given, context) => fitRows(given, await pooledRows(given, context), undefined, context),

    async fit(given, context) {
      const { state, inputs } = (context.shared as Learnt | undefined) ?? (await fitAlone(given, context));
      return { state, choice: { inputs } };
    },

    async forecast(stored, series, first, context) {
      const patience = { signal: context.runtime.signal, seconds: stored.timeout };
      // A backtest goes through `load` too, so it shows what a saved forecaster will do.
      const load = (): Promise<unknown> =>
        callUser(
          `${name}.load on ${series.dates[first - 1]}`,
          () => user.load?.(structuredClone(stored.saved) as never),
          patience,
        );
      const state = user.load ? (loaded.get(stored) ?? (await load())) : stored.saved;
      loaded.set(stored, state);
      const inputs = await features.compute(stored.source, series, first, context);
      const columns = [...inputs, ...plansOf(series, stored, first, context.horizon)];
      const forecasts = new Float64Array(columns[0].length);
      for (let i = 0; i < forecasts.length; i++) {
        const what = `${name}.predict for the row after ${series.dates[first + i - 1]}`;
        const value = await callUser(
          what,
          () =>
            user.predict(
              state,
              columns.map((column) => column[i]),
              series.name,
            ),
          patience,
        );
        if (typeof value !== 'number' || !(Math.abs(value) < 1e50))
          throw invalid(`The result of ${what}`, 'a number between -1e50 and 1e50', value);
        forecasts[i] = value;
      }
      return { forecasts };
    },
  });
}
