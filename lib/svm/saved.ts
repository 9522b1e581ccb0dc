import type { Solver } from '../native/svm';

/** A model as plain data: f(x) = intercept + Σ coefficients[i] K(vectors[i], x). */
export interface SavedSvr {
  format: 'krillcast-svr';
  formatVersion: 1;
  type: 'nu' | 'epsilon' | 'c';
  solver: Solver;
  kernel: 'rbf' | 'linear' | 'poly';
  gamma: number;
  degree: number;
  coef0: number;
  /** The width of the rows that it predicts. */
  columns: number;
  /** The columns that it reads, if it was fitted with `features`. The vectors then hold only these. */
  features?: number[];
  vectors: number[][];
  coefficients: number[];
  intercept: number;
  /** A classifier's negative and positive label. */
  classes?: [number, number];
  iterations: number;
  converged: boolean;
}
