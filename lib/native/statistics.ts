import { type FlatMatrix, sequence } from '../core/arrays';
import { deriveSeed } from '../core/hash';
import { addon, type Draws } from './addon';
import { runJob, type Runtime } from './runtime';

/** Each task has its own stream, so the draws do not depend on the thread count. */
const DRAWS_PER_TASK = 500;

export interface Resampling {
  draws: number;
  blockSize: number;
  seed: number;
}

const tasksOf = ({ draws, seed }: Resampling): Draws[] =>
  sequence(0, Math.ceil(draws / DRAWS_PER_TASK) - 1).map((task) => ({
    draws: Math.min(DRAWS_PER_TASK, draws - task * DRAWS_PER_TASK),
    seed: deriveSeed(seed, task),
  }));

/** One row per stationary-bootstrap resample of the rows of `values`, holding the columns' means. */
export async function bootstrapMeans(
  values: FlatMatrix,
  resampling: Resampling,
  runtime: Runtime,
): Promise<FlatMatrix> {
  const { draws, blockSize } = resampling;
  const data = new Float64Array(draws * values.columns);
  const parts = await runJob(runtime, (pool) => addon().bootstrapMeans(pool, values, blockSize, tasksOf(resampling)));
  for (const [task, part] of parts.entries()) data.set(part, task * DRAWS_PER_TASK * values.columns);
  return { rows: draws, columns: values.columns, data };
}

/** All models against one benchmark. */
export interface Superiority {
  /** By model: the mean of the benchmark's loss less its own, and the standard error of that mean. */
  gains: Float64Array;
  errors: Float64Array;
  /** The best model's statistic in each draw, in rising order, under Hansen's three null distributions. */
  lower: Float64Array;
  consistent: Float64Array;
  upper: Float64Array;
}

/** One for each benchmark. */
export async function superiorityOver(
  benchmarks: Float64Array[],
  models: Float64Array[],
  settings: Resampling & { studentised: boolean },
  runtime: Runtime,
): Promise<Superiority[]> {
  const { studentised, blockSize } = settings;
  const given = { benchmarks: benchmarks.length, studentised, blockSize, tasks: tasksOf(settings) };
  return (await runJob(runtime, (pool) => addon().superiority(pool, [...benchmarks, ...models], given)))[0];
}

/** Each model's p-value in the model confidence set. */
export async function confidenceSetPValues(
  losses: Float64Array[],
  settings: Resampling & { method: 'max' | 'range' },
  runtime: Runtime,
): Promise<Float64Array> {
  const { method, blockSize } = settings;
  const given = { method, blockSize, tasks: tasksOf(settings), set: runtime.instructionSet };
  return (await runJob(runtime, (pool) => addon().confidenceSet(pool, losses, given)))[0];
}

/** A column that earlier ones already span gets the coefficient 0. */
export function leastSquares(x: FlatMatrix, y: Float64Array): Float64Array {
  return addon().leastSquares(x, y);
}
