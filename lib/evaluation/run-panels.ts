import { groupBy } from '../core/arrays';
import { impliedChanges, marketOn, unchangedOn } from '../data/series';
import { mean } from '../stats/moments';
import { buyAndHold } from '../trading/ledger';
import type { Walk } from '../walk/plan';
import type { Contender, Panel } from './panel';

export interface Walked {
  walk: Walk;
  contender: Contender;
}

/** Gathers the walks of each target and exercise. */
export function panelsOf(walked: Walked[]): Panel[] {
  return groupBy(walked, ({ walk }) => [walk.series.name, walk.exercise]).map((group) => {
    const { series, exercise, trading, split } = group[0].walk;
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
      market: trading && {
        buyAndHold: buyAndHold(marketOn(series, testFrom, testTo), trading),
        periodsPerYear: trading.periodsPerYear,
      },
      contenders: group.map(({ contender }) => contender),
    };
  });
}
