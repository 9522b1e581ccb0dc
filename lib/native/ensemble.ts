import { addon, type Calibration, type ScoredRows } from './addon';
import { runJob, type Runtime } from './runtime';

export type { Calibration, ScoredRows };

/** The mean of the folds' losses. */
export const lossOf = (rows: ScoredRows, predictions: Float64Array): number => addon().lossOf(rows, predictions);

export const rowLossesOf = (rows: ScoredRows, predictions: Float64Array): Float64Array =>
  addon().rowLossesOf(rows, predictions);

/** Turns a classifier's decision values into the logits of least log loss. */
export const calibrate = (rows: ScoredRows, values: Float64Array): Calibration => addon().calibrate(rows, values);

/** For each way to score the contenders, how often native/ensemble/members.h picks each of them. */
export function pickMembers(
  contenders: Float64Array[],
  tasks: ScoredRows[],
  size: number,
  runtime: Runtime,
): Promise<Uint32Array[]> {
  return runJob(runtime, (pool) => addon().pickMembers(pool, contenders, tasks, size));
}
