// Fits and runs an SVR on scaled rows, with or without local weights.
import type { z } from 'zod';
import { type FlatMatrix, rowOf, toArray, toMatrix } from '../../core/arrays';
import { byShape, isRecord, listOf, numbers, options, share } from '../../core/schema';
import type { ForecastContext } from '../../features/context';
import type { Runtime } from '../../native/runtime';
import { type SvmData, tricubeWeights, withSvmData } from '../../native/svm';
import { trainSvr } from '../../svm/fit';
import { createModel, type SvrModel } from '../../svm/model';
import { type SavedSvr, storedSvrSchema } from '../../svm/saved';
import { allFeatures, parameterShape, type SvrParameters, withDefaults } from '../../svm/settings';
import type { MachineType } from './encoding';
import type { Locality, SvrSettings } from './settings';

/** Scaled rows in time order. A classifier's targets are the signs of the changes. */
export interface ScaledRows {
  type: MachineType;
  x: FlatMatrix;
  y: Float64Array;
}

/** Plain JSON. With a fit per query, the machine is its rows. */
export type Machine = { svr: SavedSvr } | { x: number[][]; y: number[]; span: number; parameters: SvrParameters };

export const machineSchema: z.ZodType<Machine> = byShape<Machine>((value) =>
  isRecord(value) && 'svr' in value
    ? options({ svr: storedSvrSchema })
    : options({ x: listOf(numbers), y: numbers, span: share, parameters: options(parameterShape) }),
);

function distancesFromCentre(x: FlatMatrix): Float64Array {
  const centre = new Float64Array(x.columns);
  x.data.forEach((value, i) => (centre[i % x.columns] += value / x.rows));
  return Float64Array.from({ length: x.rows }, (_, row) =>
    Math.sqrt(rowOf(x, row).reduce((sum, value, j) => sum + (value - centre[j]) ** 2, 0)),
  );
}

function weightsOf({ type, x, y }: ScaledRows, local: Locality, span: number): Float64Array | undefined {
  if (local === 'centre') return tricubeWeights(distancesFromCentre(x), span);
  if (local === 'recency')
    return tricubeWeights(
      y.map((_, row) => y.length - 1 - row),
      span,
    );
  // A row without a direction belongs to neither class.
  return type === 'c' && y.some((sign) => sign !== 0) ? y.map(Math.abs) : undefined;
}

export function withLocalWeights(data: SvmData, type: MachineType, local: Locality, span: number): SvmData {
  return {
    ...data,
    weights: weightsOf({ ...data, type }, local, span),
    querySpan: local === 'query' ? span : undefined,
  };
}

export async function fitMachine(
  rows: ScaledRows,
  chosen: SvrParameters,
  settings: SvrSettings,
  runtime: Runtime,
): Promise<Machine> {
  const { local, span, solver, tolerance, maxIterations } = settings;
  const { type, x, y } = rows;
  const parameters = { ...chosen, type, tolerance, maxIterations };
  if (local === 'query') return { x: Array.from(y, (_, row) => toArray(rowOf(x, row))), y: [...y], span, parameters };
  return { svr: await trainSvr({ x, y, weights: weightsOf(rows, local, span) }, { ...parameters, solver }, runtime) };
}

export async function runMachine(
  machine: Machine,
  queries: FlatMatrix,
  { runtime, note, memory }: ForecastContext,
): Promise<Float64Array> {
  if ('svr' in machine) {
    const model = (memory?.get(machine) as SvrModel | undefined) ?? createModel(machine.svr, runtime.instructionSet);
    memory?.set(machine, model);
    return model.predict(queries);
  }
  const data = { x: toMatrix(machine.x, 'x'), y: Float64Array.from(machine.y), queries, querySpan: machine.span };
  const [fit] = await withSvmData(data, 'simd', runtime, (fitAll) =>
    fitAll([withDefaults(machine.parameters, allFeatures(queries.columns))]),
  );
  if (!fit.converged) note('Some local fits of the test rows hit the iteration budget.');
  return fit.predictions;
}
