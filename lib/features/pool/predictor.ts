import type { InputColumn, Series } from '../../data/series';
import type { Learner } from '../../native/learners';
import type { LinearModel } from '../../native/linear';
import type { Runtime } from '../../native/runtime';
import type { Scale } from '../../stats/scaling';

/** What a live forecaster keeps between rows, by the part of the state that it belongs to. It never changes a result. */
export type Memory = Map<object, unknown>;

export interface LinearMember {
  kind: 'linear';
  model: LinearModel;
}

export interface LearnerMember {
  kind: 'learner';
  learner: Learner;
  /** Read beside the target. */
  columns: InputColumn[];
  /** Of the target, then of each column. */
  scales: Scale[];
  /** Its forecasts are clamped to these. */
  limits: [number, number];
}

export interface RocMember {
  kind: 'roc';
  length: number;
  limits: [number, number];
  scale: number;
}

/** A predictor with frozen coefficients. Plain JSON: a user's own is found again by its name. */
export type Member = { name: string } & (
  LinearMember | LearnerMember | RocMember | { kind: 'pivot' } | { kind: 'custom' }
);

export interface Pool {
  /** The first row the members were fitted on, where their recursions start. */
  origin: number;
  members: Member[];
}

export interface FittedPool extends Pool {
  notes: string[];
}

/** A member just fitted. Among the members of one family, the lowest score is the best. */
export interface Entrant {
  member: Member;
  score: number;
  parameters: Record<string, number | string>;
}

/** Members are fitted on the rows from `origin` to the end of the series. */
export interface FitRows {
  series: Series;
  origin: number;
  seed: number;
  runtime: Runtime;
}

/** Members forecast the rows from `first` up to the row after the series. */
export interface ForecastRows {
  series: Series;
  origin: number;
  first: number;
  runtime: Runtime;
  memory?: Memory;
}
