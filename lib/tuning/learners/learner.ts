// A learner is fitted to x and y. The tuner and the ensemble know nothing else of it than this.
import type { z } from 'zod';
import type { FlatMatrix } from '../../core/arrays';
import type { Versioned } from '../../core/versions';
import type { InstructionSet, Runtime } from '../../native/runtime';
import type { Space } from '../../search/space';
import type { Samples } from '../../svm/samples';
import type { Fold } from '../splitter';

/** The settings of one fit. Each learner adds its own. */
export interface Candidate {
  /** The columns of x that it reads. */
  features: Uint32Array;
}

export interface PredictContext {
  runtime: Runtime;
  note?: (message: string) => void;
}

/** Gives all outputs of one row after another. `x` has only the columns that the fit read. */
export type Predict = (x: FlatMatrix, context: PredictContext) => Float64Array | Promise<Float64Array>;

/** What a fit leaves, and how that predicts. Learners may share a form. */
export interface Form<State = unknown> extends Versioned {
  name: string;
  /** Of today's version. It must bound whatever sizes a loop or an array, since a file may have been edited. */
  schema: z.ZodType<State>;
  /** Whether a stored state has the sizes of its member. */
  suits(state: State, sizes: { rows: number; columns: number; outputs: number }): boolean;
  /** `rows` are the training rows that the fit asked to keep, with only the columns that it read. */
  predictor(state: State, rows: FlatMatrix, set: InstructionSet): Predict;
}

export interface Fit<State = unknown> {
  state: State;
  /** The training rows that its predictor needs. An ensemble stores each once, for all its members. */
  rows: ArrayLike<number>;
  /** False if a solver stopped short of its tolerance. */
  converged: boolean;
}

/** The training rows of a fold, and the rows that it predicts. */
export interface FoldData extends Samples {
  queries: FlatMatrix;
}

export interface Folds {
  each: FoldData[];
  /** What they were cut from, if every fold kept its x and y. A learner can then share work among them. */
  whole?: { samples: Samples; folds: Fold[] };
  /** A batch of candidates may start from the solutions of earlier ones, as it waits for them. */
  remembers: boolean;
}

/** What one candidate gave. */
export interface OutOfFold {
  /** Of the test rows of one fold after another. */
  predictions: Float64Array;
  /** How many training rows it keeps in the first fold. */
  supportVectors: number;
  converged: boolean;
  overflowed: boolean;
}

/** Each candidate gives its settings for a fold, counted from 0. */
export type Validate<Settings> = (candidates: ((fold: number) => Settings)[]) => Promise<OutOfFold[]>;

export interface Learner<Settings extends Candidate = Candidate, State = unknown> {
  form: Form<State>;
  /** One fit for each candidate. */
  fit(samples: Samples, candidates: Settings[], runtime: Runtime): Promise<Fit<State>[]>;
  /** For a learner that can do better than to fit and predict each fold. `work` asks for any number of batches. */
  crossValidate?<Result>(
    folds: Folds,
    runtime: Runtime,
    work: (validate: Validate<Settings>) => Promise<Result>,
  ): Promise<Result>;
}

/** With a space in which to search for its parameters on standardised x and y, a learner is a model of its own. */
export interface SearchableLearner<Point = object, State = unknown> extends Learner<Point & Candidate, State> {
  space: Space<Point>;
}

/** Hides the types of a learner's parameters and state, which only the learner itself reads. */
export const defineLearner = <Point, State>(learner: SearchableLearner<Point, State>): SearchableLearner =>
  learner as unknown as SearchableLearner;
