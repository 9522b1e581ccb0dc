import type { z } from 'zod';
import { listOf, type SettingsOf, text } from '../core/schema';
import { settingAt, type UnusedSettings } from '../core/unused';
import type { Versioned } from '../core/versions';
import type { Series } from '../data/series';
import type { FeatureContext, ForecastContext, Needs } from '../features/context';
import type { Signal } from '../features/pool/family';
import type { TradingRules } from '../trading/ledger';
import type { Outputs } from '../trading/strategy';
import type { Choice } from './choice';

export interface PathContext extends ForecastContext {
  /** All that are wanted of one fit. `horizon` is the longest of them, and for a model without paths the only one. */
  horizons: number[];
}

/** All that a fit may know. */
export interface FitContext extends FeatureContext, PathContext {
  seed: number;
  /** Under `global: true`, what `fitShared` last gave. It need not have seen this target. */
  shared?: unknown;
  trading: TradingRules | undefined;
  /** From 0 to 1. */
  progress(share: number): void;
}

/** What was known of one series at the origin of a shared fit. */
export type KnownRows = Pick<FeatureContext, 'series' | 'trainFrom'>;

/** All that the shared fit of a global model may know. */
export interface SharedContext extends PathContext, Pick<FitContext, 'seed' | 'progress'> {
  /** Each has at least the rows that `needs` declares. They may differ in their dates and their transforms. */
  targets: KnownRows[];
}

export interface Fitted<State> {
  /** Plain JSON, and all that `forecast` needs. */
  state: State;
  choice: Choice;
  /** Of a path model whose choice differs by horizon: one for each. `choice` is then the first. */
  choices?: Choice[];
}

/** What a saved forecaster keeps of a model. To change it, raise the version, add a migration and record a fixture. */
export interface StateFormat<State> extends Versioned {
  /** Of today's version. It must bound whatever sizes a loop or an array, since a file may have been edited. */
  schema: z.ZodType<State>;
}

export interface Model<Settings = unknown, State = unknown> {
  /** A fixed rule of thumb represents none, and is tested by hand calculation alone. */
  finds?: Signal;
  /** Checks the model's own keys of a study entry and fills in defaults. */
  settings: z.ZodRawShape;
  /** Fills in the defaults that depend on other settings. `given` is the entry as it was written. */
  completed?(settings: Settings, given: Record<string, unknown>): Settings;
  state: StateFormat<State>;
  /** Raised when a release changes what its fits give, so that a resumed study does not mix the two. Default 1. */
  revision?: number;
  /** Rows between fits unless the study says otherwise. Without it, the model is fitted once per exercise. */
  retuneEvery?: number;
  /** Why these settings cannot go together, if they cannot. */
  conflict?(settings: Settings): string | undefined;
  /** The settings that the others leave without effect. */
  unused?(settings: Settings): UnusedSettings;
  /** True if its outputs hold positions, so that the strategy does not trade its forecasts. */
  hasOwnPositions?: boolean;
  /** True if its outputs hold no forecasts, but positions alone. */
  isClassifier?: boolean;
  /** True if the units of a run must follow one another in time. */
  isSequential?: boolean;
  /** True if it must not be asked about the rows that it was fitted on. */
  looksOnlyAhead?: boolean;
  needs(settings: Settings): Needs;
  /** The settings under `quick`. */
  shrink?(settings: Settings): Settings;
  /** Under its setting `global: true`, it learns from all targets at once. It gives plain JSON, which each `fit` then gets. */
  fitShared?(settings: Settings, context: SharedContext): Promise<unknown>;
  fit(settings: Settings, context: FitContext): Promise<Fitted<State>>;
  /** Forecasts the outcomes of the rows from `first` up to the row after the series, each from the rows before it. */
  forecast(state: State, series: Series, first: number, context: ForecastContext): Promise<Outputs>;
  /** The same for each of `context.horizons`. A model that has it is fitted once for all the horizons of an origin. */
  forecastPath?(state: State, series: Series, first: number, context: PathContext): Promise<Outputs[]>;
  /**
   * A long walk drops the first `rows` of the series and goes on with the same state, so that whatever starts at a row
   * of the state starts that much later. A model that cannot start afresh there gives the state to go on with.
   */
  slide?(state: State, series: Series, rows: number, context: ForecastContext): Promise<State>;
}

/** Of the setting `knownAhead`, which `needs` passes on. */
export const knownAheadSchema = listOf(text, 100);

export const isGlobal = ({ model, settings }: { model: Model; settings: unknown }): boolean =>
  model.fitShared !== undefined && settingAt(settings, 'global') === true;

/** The horizons that are fitted together: all of them for a model with paths, and otherwise each alone. */
export const pathsOf = (model: Model, horizons: number[]): number[][] =>
  model.forecastPath ? [horizons] : horizons.map((horizon) => [horizon]);

/** Infers a model's settings from its schema, and its state from the state's schema. */
export function defineModel<Shape extends z.ZodRawShape, State>(
  model: Model<SettingsOf<Shape>, State> & { settings: Shape },
): Model {
  return model;
}

type PathModel<Settings, State> = Omit<Model<Settings, State>, 'forecast'> &
  Required<Pick<Model<Settings, State>, 'forecastPath'>>;

/** A model whose one fit serves all horizons. */
export function definePathModel<Shape extends z.ZodRawShape, State>(
  model: PathModel<SettingsOf<Shape>, State> & { settings: Shape },
): Model {
  return defineModel<Shape, State>({
    ...model,
    forecast: async (state, series, first, context) =>
      (await model.forecastPath(state, series, first, { ...context, horizons: [context.horizon] }))[0],
  });
}
