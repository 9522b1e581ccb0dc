import type { FlatMatrix } from '../core/arrays';
import { addon, type SomAssignment, type SomGrowth, type SomMetric } from './addon';
import { runJob, type Runtime } from './runtime';

export type { SomAssignment, SomMetric };

/** The prototypes of the map at every size from one cell up. */
export async function growSom(
  windows: FlatMatrix,
  settings: SomMetric & SomGrowth,
  runtime: Runtime,
): Promise<number[][][]> {
  const [maps] = await runJob(runtime, (pool) => addon().growSom(pool, windows, settings));
  return maps.map((map) => Array.from(map, (prototype) => [...prototype]));
}

export function assignCells(prototypes: number[][], windows: FlatMatrix, metric: SomMetric): SomAssignment {
  return addon().assignCells(prototypes, windows, metric);
}
