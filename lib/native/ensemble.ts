import type { FlatMatrix } from '../core/arrays';
import { addon } from './addon';
import type { Calibration, ScaledColumns, ScoredRows } from './svm-types';
import { runJob, type Runtime } from './runtime';

export type { Calibration, ScaledColumns, ScoredRows };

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

/** The centre, the spread and the gain of each column under each squash. */
export const fitScalings = (x: FlatMatrix, squashes: number[], runtime: Runtime): Promise<Float64Array> =>
  runJob(runtime, (pool) => addon().fitScalings(pool, x, Float64Array.from(squashes)));

export const scaleColumns = async (request: ScaledColumns, runtime: Runtime): Promise<Float64Array> =>
  (await runJob(runtime, (pool) => addon().scaleColumns(pool, [request])))[0];

export const scaleColumnsAtOnce = (request: ScaledColumns): Float64Array => addon().scaleColumnsAtOnce(request);
