// The addon's calls for positions and their overfitting.
import type { Handle, Job } from './handle-types';

/** native/trading/positions.h says what these two hold. */
export interface TradingTerms extends Record<'returns' | 'sideCosts' | 'sizes', Float64Array> {
  holdingCost: number;
  leverage: number;
  cap: number;
  longOnly: boolean;
  delay: number;
  rebalanceEvery: number;
  horizon: number;
}

export type TradingScores = Record<'means' | 'deviations' | 'downsides' | 'blockSums', Float64Array>;

/** native/stats/overfitting.h says what it holds. */
export interface SplitRanks {
  logits: Float64Array;
  losses: number;
}

export interface TradingCalls {
  scorePositions(wanted: Float64Array, terms: TradingTerms, blocks: number): TradingScores;
  blockSums(returns: Float64Array, blocks: number): Float64Array;
  overfitting(pool: Handle<'pool'>, blockSums: Float64Array, blocks: number): Job<[SplitRanks]>;
}
