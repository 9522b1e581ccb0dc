import { mean, standardDeviation } from '../../stats/moments';
import { benchmarkErrors, modelErrors, modelShortfalls, pooled } from './losses';
import type { Backtest } from '../backtest';
import { type NullTest, verdictFrom } from './verdict';

/** How well the best model did on one target: its error beside the best benchmark's, and its information ratio. */
export type BestScores = [accuracy: number, trading: number];

export function bestScoresOf(backtests: Backtest[]): BestScores {
  const least = Math.min(...benchmarkErrors(backtests).map(([, errors]) => mean(errors)));
  const accuracies = pooled(backtests, modelErrors).map(([, errors]) => -mean(errors) / least);
  const ratios = pooled(backtests, modelShortfalls).map(
    ([, shortfalls]) => -mean(shortfalls) / standardDeviation(shortfalls) || 0,
  );
  return [Math.max(...accuracies), Math.max(...ratios)];
}

/** `real` holds one target's backtests, and `others` the scores of each resample. */
export function scoreNullTest(real: Backtest[], others: BestScores[]): NullTest {
  const [accuracyShare, tradingShare] = bestScoresOf(real).map((score, kind) =>
    Number.isFinite(score) ? (1 + others.filter((other) => !(other[kind] < score)).length) / (1 + others.length) : null,
  );
  return { resamples: others.length, accuracyShare, tradingShare, verdict: verdictFrom([accuracyShare, tradingShare]) };
}
