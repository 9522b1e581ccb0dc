// Scores many candidates' positions, and says how far the best of them is luck.
import { addon } from './addon';
import { runJob, type Runtime } from './runtime';
import type { SplitRanks, TradingCalls, TradingScores, TradingTerms } from './trading-types';

export type { SplitRanks, TradingScores, TradingTerms };

/** It runs on this thread: a candidate takes no longer than handing it to another would. */
export const scorePositions: TradingCalls['scorePositions'] = (...given) => addon().scorePositions(...given);

export const blockSumsOf: TradingCalls['blockSums'] = (...given) => addon().blockSums(...given);

/** `blockSums` has those of one strategy after another. */
export async function splitRanksOf(blockSums: Float64Array, blocks: number, runtime: Runtime): Promise<SplitRanks> {
  return (await runJob(runtime, (pool) => addon().overfitting(pool, blockSums, blocks)))[0];
}
