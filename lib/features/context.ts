// What features are given, and what they ask for. Models are given more, and ask for more.
import type { InputColumn, Series } from '../data/series';
import type { Runtime } from '../native/runtime';
import type { CustomPredictor } from './pool/custom';
import type { FittedPool, Memory } from './pool/predictor';

export interface ForecastContext {
  /** How many rows each outcome covers. data/outcomes.ts says what a row's outcome is. */
  horizon: number;
  runtime: Runtime;
  custom: readonly CustomPredictor[];
  note: (message: string) => void;
  memory?: Memory;
}

/** The series ends with the validation rows, so there is nothing later to see. */
export interface FeatureContext extends ForecastContext {
  series: Series;
  /** At least the model's `lags` rows come before it. */
  trainFrom: number;
  validateFrom: number;
  /** Fitted on rows before `validateFrom`. For models that need it. */
  pool(): Promise<FittedPool>;
  poolNote(message: string): void;
}

/** The study checks these before any work starts. */
export interface Needs {
  lags: number;
  trainRows: number;
  validateRows?: number;
  /** It is fitted one row ahead at any horizon, so a horizon costs it no rows. */
  isRecursive?: boolean;
  /** A forecast depends on its state and its lags alone, so a forecaster may drop the earlier rows at any time. */
  readsLagsOnly?: boolean;
  /** Rows before the training rows and their lags that it reads, if there are that many. */
  warmUp?: number;
  /** Other columns that it reads lags of. */
  columns?: InputColumn[];
  /** Columns that it reads on the rows that it forecasts, from `series.ahead`. */
  knownAhead?: string[];
  pool?: boolean;
  trading?: boolean;
  /** Roughly how many SVR fits one window costs, for the estimate of time left. */
  effort?: number;
}
