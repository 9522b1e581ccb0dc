// What crosses to and from the design of `auto`. The headers of native/auto explain the fields.
import type { FlatMatrix } from '../core/arrays';

interface Scale {
  centre: number;
  spread: number;
}

export interface DesignData extends Record<
  'horizon' | 'lags' | 'period' | 'slotCount' | 'ownLags' | 'ownMeans',
  number
> {
  values: Float64Array;
  outcomes: Float64Array;
  spans: number[];
  slots: Uint32Array;
  columns: Float64Array[];
  /** The places of those whose transform was given. */
  asStated: Uint32Array;
}

export interface FittingRows {
  rows: Uint32Array;
  recency: Float64Array;
  thinned: Uint32Array;
}

export interface SummarySize {
  components: number;
  screened: number;
}

/** `Source` says which column a form is of. */
export interface Design<Source = unknown> {
  base: {
    anchor?: Scale;
    scale: Scale;
    outcomeScale?: Scale;
    reverts?: boolean;
    furthest: number;
    coefficients: number[];
    typicalError: number;
  };
  summary: {
    forms: (Source & { logFrom?: number; wanders: boolean; level: Scale; change: Scale })[];
    loadings: number[][];
    screened: { form: number; view: number; coefficients: number[] }[];
  };
  scales: Scale[];
}

export interface DesignRun {
  forecasts: Float64Array;
  volatility: Float64Array;
  surprises: Float64Array;
  inputs: FlatMatrix;
}

export type FoldFit = DesignRun & Pick<Design, 'base'>;

export interface DesignFit extends DesignRun, Design<{ column: number }> {
  parts: [lags: Float64Array, means: Float64Array, season: Float64Array];
}

export interface WeightedSvr {
  weight: number;
  gamma: number;
  features: Uint32Array;
  rows: Uint32Array;
  coefficients: Float64Array;
}

export type PooledRows = Pick<DesignRun, 'inputs' | 'surprises' | 'forecasts'>;
