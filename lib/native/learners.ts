import type { FlatMatrix } from '../core/arrays';
import {
  addon,
  type Component,
  type Nonlinear,
  type NonlinearType,
  type NonlinearSpec,
  type PackedNonlinear,
  type Recurrence,
} from './addon';
import { runJob, type Runtime } from './runtime';

export type { Component, Nonlinear, NonlinearType, NonlinearSpec };

/** Standardised rows in time order. When applying, `y` may stop `1 + gap` short of `x`. */
export interface Examples {
  x: FlatMatrix;
  y: Float64Array;
  /** How many rows just before a row have targets that are not yet known on it. Default 0. */
  gap?: number;
}

/** A lower score is better, among learners of one type. `rbf-ga` gives a `history` of its least score by generation. */
export async function learn(
  specs: NonlinearSpec[],
  { x, y, gap = 0 }: Examples,
  runtime: Runtime,
): Promise<{ learner: Nonlinear; score: number; history: Float64Array }[]> {
  const results = await runJob(runtime, (pool) => addon().learn(pool, specs, { x, y, gap }));
  return results.map(({ parameters, score, history }, i) => {
    const { type, inputs, size } = specs[i];
    return { learner: { type, inputs, size, parameters: [...parameters] }, score, history };
  });
}

const packedForms = new WeakMap<Nonlinear, PackedNonlinear>();

function packed(learner: Nonlinear): PackedNonlinear {
  const form = packedForms.get(learner) ?? { ...learner, parameters: Float64Array.from(learner.parameters) };
  packedForms.set(learner, form);
  return form;
}

/** Per learner, forecasts of the rows from `first` on. */
export async function applyLearners(
  learners: Nonlinear[],
  { x, y, gap = 0 }: Examples,
  first: number,
  runtime: Runtime,
): Promise<Float64Array[]> {
  // One live row takes less time than waking a thread would.
  if (runtime.isUrgent && x.rows - first === 1)
    return addon().applyLearnersAtOnce(learners.map(packed), { x, y, gap }, first);
  return runJob(runtime, (pool) => addon().applyLearners(pool, learners.map(packed), { x, y, gap }, first));
}

/** Runs a recurrent network on from the memory that earlier rows left it with. */
export function recur(
  network: Nonlinear,
  x: FlatMatrix,
  memory: Float64Array = new Float64Array(network.size),
): Recurrence {
  return addon().recur(packed(network), x, memory);
}

/** A GP or GEP learner gives `offset + slope * expression`. */
export function describeFormula(
  { parameters }: Nonlinear,
  inputNames: string[],
): { offset: number; slope: number; expression: string } {
  return { offset: parameters[0], slope: parameters[1], expression: addon().describeFormula(parameters, inputNames) };
}

/** By falling variance. The columns are centred but not scaled. */
export async function principalComponents(x: FlatMatrix, runtime: Runtime): Promise<Component[]> {
  return (await runJob(runtime, (pool) => addon().principalComponents(pool, x)))[0];
}
