import { type FlatMatrix, sequence } from '../core/arrays';
import { deriveSeed } from '../core/hash';
import { addon } from './addon';
import { runJob, type Runtime } from './runtime';

/** Each task has its own stream, so the draws do not depend on the thread count. */
const DRAWS_PER_TASK = 500;

/** One row per stationary-bootstrap resample of the rows of `values`, holding the columns' means. */
export async function bootstrapMeans(
  values: FlatMatrix,
  { draws, blockSize, seed }: { draws: number; blockSize: number; seed: number },
  runtime: Runtime,
): Promise<FlatMatrix> {
  const tasks = sequence(0, Math.ceil(draws / DRAWS_PER_TASK) - 1).map((task) => ({
    draws: Math.min(DRAWS_PER_TASK, draws - task * DRAWS_PER_TASK),
    seed: deriveSeed(seed, task),
  }));
  const data = new Float64Array(draws * values.columns);
  const parts = await runJob(runtime, (pool) => addon().bootstrapMeans(pool, values, blockSize, tasks));
  for (const [task, part] of parts.entries()) data.set(part, task * DRAWS_PER_TASK * values.columns);
  return { rows: draws, columns: values.columns, data };
}

/** A column that earlier ones already span gets the coefficient 0. */
export function leastSquares(x: FlatMatrix, y: Float64Array): Float64Array {
  return addon().leastSquares(x, y);
}
