// Scores many candidates' positions, and says how far the best of them is luck.
import { addon, type Handle, type Job } from './addon';
import { runJob, type Runtime } from './runtime';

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

interface TradingAddon {
  scorePositions(wanted: Float64Array, terms: TradingTerms, blocks: number): TradingScores;
  blockSums(returns: Float64Array, blocks: number): Float64Array;
  overfitting(pool: Handle<'pool'>, blockSums: Float64Array, blocks: number): Job<[SplitRanks]>;
}

const own = (): TradingAddon => addon() as unknown as TradingAddon;

/** It runs on this thread: a candidate takes no longer than handing it to another would. */
export const scorePositions: TradingAddon['scorePositions'] = (...given) => own().scorePositions(...given);

export const blockSumsOf: TradingAddon['blockSums'] = (...given) => own().blockSums(...given);

/** `blockSums` has those of one strategy after another. */
export async function splitRanksOf(blockSums: Float64Array, blocks: number, runtime: Runtime): Promise<SplitRanks> {
  return (await runJob(runtime, (pool) => own().overfitting(pool, blockSums, blocks)))[0];
}
