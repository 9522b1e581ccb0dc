import type { InputColumn, Series } from '../../data/series';
import type { Nonlinear } from '../../native/learners';
import type { LinearModel } from '../../native/linear';
import type { Runtime } from '../../native/runtime';
import type { Scale } from '../../stats/scaling';

/** What a live forecaster keeps between rows, by the part of the state that it belongs to. It never changes a result. */
export type Memory = Map<object, unknown>;

export interface LinearPredictor {
  kind: 'linear';
  model: LinearModel;
}

export interface LearnerPredictor {
  kind: 'learner';
  learner: Nonlinear;
  /** Read beside the target. */
  columns: InputColumn[];
  /** Of the target, then of each column. */
  scales: Scale[];
  /** Of what it forecasts, at a horizon above 1. */
  outcomeScale?: Scale;
  /** In k-NN's squared distance, each lag counts this many times as much as the one before it. */
  emphasis?: number;
  /** Its forecasts are clamped to these. */
  limits: [number, number];
}

export interface RocPredictor {
  kind: 'roc';
  length: number;
  limits: [number, number];
  scale: number;
}

/** A predictor with frozen coefficients. Plain JSON: a user's own is found again by its name. */
export type Predictor = { name: string } & (
  LinearPredictor | LearnerPredictor | RocPredictor | { kind: 'pivot' } | { kind: 'custom' }
);

export interface Pool {
  /** The first row the predictors were fitted on, where their recursions start. */
  origin: number;
  members: Predictor[];
}

export interface FittedPool extends Pool {
  notes: string[];
}

/** A predictor just fitted. Among the predictors of one family, the lowest score is the best. */
export interface ScoredPredictor {
  predictor: Predictor;
  score: number;
  parameters: Record<string, number | string>;
}

/** Predictors are fitted on the rows from `origin` to the end of the series. */
export interface FitRows {
  series: Series;
  origin: number;
  horizon: number;
  seed: number;
  runtime: Runtime;
}

/** Predictors forecast the rows from `first` up to the row after the series. */
export interface ForecastRows {
  series: Series;
  origin: number;
  first: number;
  horizon: number;
  runtime: Runtime;
  memory?: Memory;
}
