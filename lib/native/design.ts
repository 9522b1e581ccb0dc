// The regression of `auto`, by native/auto.
import type { FlatMatrix } from '../core/arrays';
import { addon } from './addon';
import type {
  Design,
  DesignData,
  DesignFit,
  DesignRun,
  FittingRows,
  FoldFit,
  PooledRows,
  SummarySize,
  WeightedSvr,
} from './design-types';
import { runJob, type Runtime } from './runtime';

/** For a fit that is only scored. */
export async function fitFoldOn(
  data: DesignData,
  rows: FittingRows,
  size: SummarySize,
  runtime: Runtime,
): Promise<FoldFit> {
  return (await runJob(runtime, (pool) => addon().fitDesign(pool, [data], rows, size)))[0];
}

export async function fitDesignOn(
  data: DesignData,
  rows: FittingRows,
  size: SummarySize,
  runtime: Runtime,
): Promise<DesignFit> {
  return (await runJob(runtime, (pool) => addon().fitDesign(pool, [data], rows, size, true)))[0];
}

/** The data's columns come in the order of the design's forms. */
export async function runDesignOn(data: DesignData, design: Design, runtime: Runtime): Promise<DesignRun> {
  return (await runJob(runtime, (pool) => addon().runDesign(pool, [data], design)))[0];
}

/** For each group of columns, how much the SVRs' weighted sum loses on each query when that group is held at 0. */
export async function groupMoves(
  { x, svrs }: { x: FlatMatrix; svrs: WeightedSvr[] },
  queries: FlatMatrix,
  groups: Uint32Array[],
  runtime: Runtime,
): Promise<Float64Array[]> {
  return (
    await runJob(runtime, (pool) => addon().groupMoves(pool, x, svrs, queries, groups, runtime.instructionSet))
  )[0];
}

/** A slope for each input, and a last one for the base's own forecast. */
export async function fitPooledLine(targets: PooledRows[], horizon: number, runtime: Runtime): Promise<Float64Array> {
  return (await runJob(runtime, (pool) => addon().fitPooledLine(pool, [targets], horizon)))[0];
}
