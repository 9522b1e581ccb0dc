import type { z } from 'zod';
import type { Series } from '../data/series';
import type { Runtime } from '../native/runtime';
import type { TradingRules } from '../trading/ledger';
import type { Pool } from './pool/pool';

/** What a search did, summed over its generations. */
export interface SearchSummary {
  generations: number;
  evaluations: number;
  /** Candidates that spent their iteration budget. They were scored as they stood. */
  unconverged: number;
  /** Candidates whose numbers overflowed. They ranked last. */
  overflowed: number;
  /** The winner's, on the validation rows. Null unless it is finite. */
  fitness: number | null;
}

/** What a model chose for one window. */
export interface Choice {
  inputs?: string[];
  parameters?: Record<string, number | string | boolean>;
  search?: SearchSummary;
}

/** All that a fit may know. The series ends with the validation rows, so there is nothing later to see. */
export interface FitContext {
  series: Series;
  /** At least the model's `lags` rows come before it. */
  trainFrom: number;
  validateFrom: number;
  seed: number;
  trading: TradingRules | undefined;
  runtime: Runtime;
  /** Fitted on rows before `validateFrom`. For models that need it. */
  pool(): Promise<Pool>;
  note(message: string): void;
  /** From 0 to 1. */
  progress(share: number): void;
}

/** The study checks these before any work starts. */
export interface Needs {
  lags: number;
  trainRows: number;
  validateRows: number;
  pool?: boolean;
  trading?: boolean;
  /** Roughly how many SVR fits one window costs, for the estimate of time left. */
  effort?: number;
}

export interface Fitted<State> {
  /** Plain JSON, and all that `forecast` needs. */
  state: State;
  choice: Choice;
}

/** The richest kind of signal that a model can represent. The contract suite plants one for it to find. */
export type Signal = 'none' | 'drift' | 'persistence' | 'linear';

export interface Model<Settings = unknown, State = unknown> {
  finds: Signal;
  /** Checks the model's own keys of a study entry and fills in defaults. */
  settings: z.ZodRawShape;
  /** Rows between fits unless the study says otherwise. Without it, the model is fitted once per exercise. */
  retuneEvery?: number;
  needs(settings: Settings): Needs;
  /** The settings under `quick`. */
  shrink?(settings: Settings): Settings;
  fit(settings: Settings, context: FitContext): Promise<Fitted<State>>;
  /** Forecasts the rows from `first` up to the row after the series, each from the rows before it. */
  forecast(state: State, series: Series, first: number, runtime: Runtime): Promise<Float64Array>;
}

export type SettingsOf<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** Infers a model's settings from its schema, and its state from its fit. */
export function defineModel<Shape extends z.ZodRawShape, State>(
  model: Model<SettingsOf<Shape>, State> & { settings: Shape },
): Model {
  return model;
}
