// A recipe's learner, and the local weights of its rows.
import { type FlatMatrix, rowOf } from '../../core/arrays';
import { tricubeWeights } from '../../native/svm';
import type { Candidate, Learner } from '../../tuning/learners/learner';
import { localSvr } from '../../tuning/learners/local-svr';
import { svrLearner, type SvrOptions } from '../../tuning/learners/svr';
import type { MachineParameters, MachineType } from './encoding';
import type { Locality, SvrSettings } from './settings';

export type RecipeCandidate = Candidate & MachineParameters;

/** Scaled rows in time order. A classifier's targets are the signs of the changes. */
export interface ScaledRows {
  type: MachineType;
  x: FlatMatrix;
  y: Float64Array;
}

function distancesFromCentre(x: FlatMatrix): Float64Array {
  const centre = new Float64Array(x.columns);
  x.data.forEach((value, i) => (centre[i % x.columns] += value / x.rows));
  return Float64Array.from({ length: x.rows }, (_, row) =>
    Math.sqrt(rowOf(x, row).reduce((sum, value, j) => sum + (value - centre[j]) ** 2, 0)),
  );
}

export function weightsOf({ type, x, y }: ScaledRows, local: Locality, span: number): Float64Array | undefined {
  if (local === 'centre') return tricubeWeights(distancesFromCentre(x), span);
  if (local === 'recency')
    return tricubeWeights(
      y.map((_, row) => y.length - 1 - row),
      span,
    );
  // A row without a direction belongs to neither class.
  return type === 'c' && y.some((sign) => sign !== 0) ? y.map(Math.abs) : undefined;
}

export function svrUnder(
  local: Locality,
  type: MachineType,
  { span, solver, tolerance, maxIterations }: SvrSettings,
  known?: SvrOptions['known'],
): Learner<RecipeCandidate> {
  const options = { solver, known, shared: { type, tolerance, maxIterations } };
  return local === 'query' ? localSvr(span, options) : svrLearner(options);
}
