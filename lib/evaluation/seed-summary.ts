import { groupBy } from '../core/arrays';
import { trimmedSpread } from '../stats/seeds';
import type { RunResult, SeedSummary } from './results';

/** One per target, exercise and model that ran with several seeds. */
export function summariseSeeds(runs: RunResult[]): SeedSummary[] {
  return groupBy(runs, ({ target, exercise, model }) => [target, exercise, model])
    .filter((group) => group.length > 1)
    .map((group) => ({
      target: group[0].target,
      exercise: group[0].exercise,
      model: group[0].model,
      seeds: group.length,
      mse: trimmedSpread(group.map(({ accuracy: { rmse } }) => rmse && rmse ** 2)),
      rmse: trimmedSpread(group.map(({ accuracy }) => accuracy.rmse)),
      hitRate: trimmedSpread(group.map(({ accuracy }) => accuracy.hitRate)),
      annualisedReturn: trimmedSpread(group.map(({ trading }) => trading?.annualisedReturn)),
    }));
}
