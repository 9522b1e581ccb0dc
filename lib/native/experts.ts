import type { FlatMatrix } from '../core/arrays';
import { addon } from './addon';
import type { Experts, MemberFit, MemberTask, TableRows } from './experts-types';
import { type InstructionSet, runJob, type Runtime } from './runtime';

export type { MemberTask, TableRows };

/** As plain JSON. */
export type StoredExperts = Experts<number[]>;

export type FittedMember = MemberFit<StoredExperts> & Pick<MemberTask, 'features'>;

export async function fitTableMembers(
  table: TableRows,
  tasks: MemberTask[],
  runtime: Runtime,
  onProgress?: (completed: number) => void,
): Promise<FittedMember[]> {
  const fits = await runJob(
    runtime,
    (pool) => addon().fitTableMembers(pool, table, tasks, runtime.instructionSet),
    onProgress,
  );
  return fits.map(({ model, ...fit }, i) => ({
    ...fit,
    features: tasks[i].features,
    model: model && {
      ...model,
      kernel: tasks[i].kernel,
      experts: model.experts.map((own) => ({ ...own, points: [...own.points] })),
    },
  }));
}

/** A score for every column, from the rows listed. Chance seldom takes one above 1. */
export async function screenTable(table: TableRows, rows: Uint32Array, runtime: Runtime): Promise<Float64Array> {
  return (await runJob(runtime, (pool) => addon().screenTable(pool, table, [rows], runtime.instructionSet)))[0];
}

/** `points` has the inputs of the rows that the fit kept. */
export function expertsPredictor(
  model: StoredExperts,
  points: FlatMatrix,
  set: InstructionSet,
): (queries: FlatMatrix) => Float64Array {
  const experts = model.experts.map((own) => ({ ...own, points: Uint32Array.from(own.points) }));
  const handle = addon().createExperts({ ...model, experts }, points, set);
  return (queries) => addon().predictByExperts(handle, queries);
}
