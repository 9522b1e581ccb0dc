// What crosses to and from a table's least-squares members. The headers of native/tables explain the fields.
import type { FlatMatrix } from '../core/arrays';

export type MetricKernel = 'rbf' | 'matern' | 'laplace' | 'product';

export interface TableRows {
  x: FlatMatrix;
  y: FlatMatrix;
  weights: Float64Array;
  units: Uint32Array;
}

export interface MemberTask
  extends
    Record<'pieces' | 'reach' | 'scaling' | 'warping' | 'mixing' | 'steps' | 'batchRows' | 'seed', number>,
    Record<'wholeRows' | 'cellRows' | 'expertRows', number>,
    Record<'features' | 'steering' | 'fitted' | 'tested', Uint32Array> {
  kernel: MetricKernel;
  relevance: Float64Array;
  logOffset?: number;
  keepsModel: boolean;
}

export interface Warp
  extends
    Record<'knots' | 'levels' | 'scores', Float64Array>,
    Record<'centre' | 'spread' | 'lowest' | 'highest', number> {}

export interface Experts<Points = Uint32Array> {
  kernel: MetricKernel;
  warps: Warp[];
  mixing: Float64Array;
  planes: Float64Array;
  experts: ({ points: Points } & Record<'coefficients' | 'intercepts' | 'slopes', Float64Array>)[];
  sharedNoise: number;
  logTarget?: Record<'offset' | 'factor' | 'lowest' | 'highest', number>;
}

export interface MemberFit<Model> {
  predictions: Float64Array;
  model?: Model;
  rows: Uint32Array;
  effects: Float64Array;
}
