import type { z } from 'zod';
import type { SettingsOf } from '../core/schema';
import type { Series } from '../data/series';
import type { FeatureContext, ForecastContext, Needs } from '../features/context';
import type { Signal } from '../features/pool/family';
import type { TradingRules } from '../trading/ledger';
import type { Outputs } from '../trading/strategy';
import type { Choice } from './choice';

/** All that a fit may know. */
export interface FitContext extends FeatureContext {
  seed: number;
  trading: TradingRules | undefined;
  /** From 0 to 1. */
  progress(share: number): void;
}

export interface Fitted<State> {
  /** Plain JSON, and all that `forecast` needs. */
  state: State;
  choice: Choice;
}

export interface Model<Settings = unknown, State = unknown> {
  /** A fixed rule of thumb represents none, and is tested by hand calculation alone. */
  finds?: Signal;
  /** Checks the model's own keys of a study entry and fills in defaults. */
  settings: z.ZodRawShape;
  /** Rows between fits unless the study says otherwise. Without it, the model is fitted once per exercise. */
  retuneEvery?: number;
  /** Why these settings cannot go together, if they cannot. */
  conflict?(settings: Settings): string | undefined;
  needs(settings: Settings): Needs;
  /** The settings under `quick`. */
  shrink?(settings: Settings): Settings;
  fit(settings: Settings, context: FitContext): Promise<Fitted<State>>;
  /** Forecasts the rows from `first` up to the row after the series, each from the rows before it. */
  forecast(state: State, series: Series, first: number, context: ForecastContext): Promise<Outputs>;
}

/** Infers a model's settings from its schema, and its state from its fit. */
export function defineModel<Shape extends z.ZodRawShape, State>(
  model: Model<SettingsOf<Shape>, State> & { settings: Shape },
): Model {
  return model;
}
