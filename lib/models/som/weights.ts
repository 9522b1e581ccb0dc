// The search for each cell's weights on the signals.
import { sequence } from '../../core/arrays';
import { deriveSeed } from '../../core/hash';
import { integer, type SettingsOf, share } from '../../core/schema';
import { runSearch } from '../../search/search';
import { hitRate } from '../../stats/accuracy';
import { sum } from '../../stats/moments';
import type { TradingRules } from '../../trading/ledger';
import { strategyFor } from '../../trading/strategy';
import type { FitContext } from '../model';
import type { Mixture } from './mixture';
import { type TradingSignals, positionsOf } from './trader';

export const weightShape = {
  population: integer(2, 10_000).default(20),
  generations: integer(1).default(400),
  patience: integer(1).default(20),
  radius: share.default(0.5),
};

/** A cell's SVR starts at its confidence beside the best cell's, and each indicator at its hit rate on the training rows. */
export function startingWeights(
  { cells }: Mixture,
  { signals }: TradingSignals,
  trainingChanges: Float64Array,
): number[][] {
  const hitRates = signals.slice(1).map((signal) => hitRate(trainingChanges, signal) ?? 0.5);
  const surest = Math.max(...cells.map(({ confidence }) => confidence));
  return cells.map(({ confidence }) => [confidence / surest, ...hitRates]);
}

/**
 * One GA per cell, near the starting weights, for the profit on the rows from `searchFrom` to the validation rows.
 * A generation's best is kept only if it also does better on the validation rows.
 */
export async function searchWeights(
  start: number[][],
  tradingSignals: TradingSignals,
  searchFrom: number,
  settings: SettingsOf<typeof weightShape>,
  trading: TradingRules,
  context: FitContext,
): Promise<{ weights: number[][]; generationsPerCell: number }> {
  const { series, trainFrom, validateFrom, horizon, seed, runtime } = context;
  const { population, generations, patience, radius } = settings;
  const profitOn = (from: number, to: number): ((weights: number[][]) => number) => {
    const trade = strategyFor(series, from, to, trading, horizon);
    return (weights) =>
      sum(trade({ positions: positionsOf(tradingSignals, weights, from - trainFrom, to - trainFrom) }).netReturns);
  };
  const searched = profitOn(searchFrom, validateFrom);
  const validated = profitOn(validateFrom, series.values.length);

  let [kept, generationsRun] = [start, 0];
  for (const cell of sequence(0, start.length - 1)) {
    const others = kept;
    const near = (steps: Record<string, number>): number[][] =>
      others.with(
        cell,
        start[cell].map((weight, k) => weight + radius * (2 * steps[k] - 1)),
      );
    const { generation } = await runSearch(
      {
        space: Object.fromEntries(start[cell].map((_, k) => [k, { real: [0, 1] } as const])),
        algorithm: { name: 'ga', tournament: 0, crossover: 'one-point', crossoverRate: 0.9, mutationRate: 0.1 },
        ...{ population, generations, patience, seed: deriveSeed(seed, cell) },
        score: (points: Record<string, number>[]) =>
          points.map(near).map((weights) => ({ weights, loss: -searched(weights) })),
        onGeneration({ best, stalled }) {
          if (stalled === 0 && validated(best.weights) > validated(kept)) kept = best.weights;
        },
      },
      runtime,
    );
    generationsRun += generation;
    context.progress((cell + 1) / start.length);
  }
  return { weights: kept, generationsPerCell: generationsRun / start.length };
}
