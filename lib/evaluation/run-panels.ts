import { groupBy } from '../core/arrays';
import { impliedChanges, marketOn, unchangedOn } from '../data/series';
import { mean } from '../stats/moments';
import type { PlannedRun } from '../walk/plan';
import { type Panel, panelMarketOf, type RunOutputs } from './panel';

export interface FinishedRun {
  run: PlannedRun;
  outputs: RunOutputs;
}

/** Gathers the runs of each target and exercise. */
export function panelsOf(finished: FinishedRun[]): Panel[] {
  return groupBy(finished, ({ run }) => [run.series.name, run.exercise]).map((group) => {
    const { series, exercise, trading, split } = group[0].run;
    const { trainFrom, testFrom, testTo } = split;
    const actual = series.values.subarray(testFrom, testTo);
    const known = series.values.subarray(trainFrom, testFrom);
    return {
      target: series.name,
      exercise,
      dates: series.dates.slice(testFrom, testTo),
      actual,
      unchanged: unchangedOn(series, testFrom, testTo),
      repeated: series.values.subarray(testFrom - 1, testTo - 1),
      inSample: { mean: mean(known), meanChange: mean(impliedChanges(series, known, trainFrom)) },
      history: series.values.subarray(trainFrom, testTo),
      levels: series.levels.subarray(trainFrom, testTo + 1),
      market:
        trading && panelMarketOf(marketOn(series, testFrom, testTo), trading, marketOn(series, trainFrom, testTo)),
      runs: group.map(({ outputs }) => outputs),
    };
  });
}
