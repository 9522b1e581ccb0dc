// Robust scaling of the inputs, as native/ensemble/scaling.h describes it.
import { type FlatMatrix, pickColumns } from '../../core/arrays';
import { fitScalings, scaleColumns, scaleColumnsAtOnce, type ScaledColumns } from '../../native/ensemble';
import type { Runtime } from '../../native/runtime';

/** The strengths on offer: asinh(strength × deviations) is nearly straight at the first, and a logarithm at the last. */
export const SQUASHES = [0.1, 0.5, 2];
export const MIDDLE_SQUASH = SQUASHES[1];

/** Takes a value to gain × asinh(squash × (value - centre) / spread). */
export interface ColumnScaling {
  centre: number;
  spread: number;
  squash: number;
  gain: number;
}

/** Some columns, with a scaling for each, or none to leave them as they are. */
export interface Inputs {
  features: number[];
  scalings?: ColumnScaling[];
}

/** For each column, one scaling for each squash. */
export async function scalingsOf(x: FlatMatrix, squashes: number[], runtime: Runtime): Promise<ColumnScaling[][]> {
  const all = await fitScalings(x, squashes, runtime);
  return Array.from({ length: x.columns }, (_, column) =>
    squashes.map((squash, part) => {
      const at = 3 * (column * squashes.length + part);
      return { centre: all[at], spread: all[at + 1], squash, gain: all[at + 2] };
    }),
  );
}

const requestFor = (x: FlatMatrix, features: number[], scalings: ColumnScaling[]): ScaledColumns => ({
  x,
  features: Uint32Array.from(features),
  scalings: Float64Array.from(scalings.flatMap(({ centre, spread, squash, gain }) => [centre, spread, squash, gain])),
});

export async function scaledInputs(
  x: FlatMatrix,
  { features, scalings }: Inputs,
  runtime: Runtime,
): Promise<FlatMatrix> {
  if (!scalings) return pickColumns(x, features);
  const data = await scaleColumns(requestFor(x, features, scalings), runtime);
  return { rows: x.rows, columns: features.length, data };
}

/** Like `scaledInputs`, for a caller that cannot wait. */
export function scaledInputsNow(x: FlatMatrix, { features, scalings }: Inputs): FlatMatrix {
  if (!scalings) return pickColumns(x, features);
  return {
    rows: x.rows,
    columns: features.length,
    data: scaleColumnsAtOnce(requestFor(x, features, scalings)),
  };
}
