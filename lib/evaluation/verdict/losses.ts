// What the verdict compares: each model's and each benchmark's loss on every test row.
import type { Losses } from '../../stats/many-models';
import { lossesOf } from '../../stats/pairwise';
import { overSeeds, type Panel } from '../panel';

/** Joins the exercises' series by name, counting each date once. A series that some exercise lacks is left out. */
export function pooled(panels: Panel[], seriesOf: (panel: Panel) => Losses): Losses {
  const seen = new Set<string>();
  const parts = panels.map((panel) => ({
    isNew: panel.dates.map((date) => !seen.has(date) && Boolean(seen.add(date))),
    byName: new Map(seriesOf(panel)),
  }));
  return [...parts[0].byName.keys()]
    .filter((name) => parts.every(({ byName }) => byName.has(name)))
    .map((name) => [
      name,
      Float64Array.from(parts.flatMap(({ isNew, byName }) => [...(byName.get(name) ?? [])].filter((_, t) => isNew[t]))),
    ]);
}

export const testedRuns = (panel: Panel): Panel['runs'] => panel.runs.filter(({ isBaseline }) => !isBaseline);
const negated = (returns: Float64Array): Float64Array => returns.map((value) => -value);

export const modelErrors = (panel: Panel): Losses =>
  overSeeds(testedRuns(panel), ({ forecasts }) => forecasts && lossesOf(panel.actual, forecasts, 'squared'));
export const modelShortfalls = (panel: Panel): Losses =>
  overSeeds(testedRuns(panel), ({ ledger }) => ledger && negated(ledger.netReturns));

/** Where the training rows are unknown, the mean is that of the outcomes so far. */
function meanForecasts({ actual, unchanged, inSample }: Panel): Losses {
  if (!inSample) {
    let total = 0;
    return [['the mean so far', actual.map((_, t) => (t === 0 ? unchanged[0] : (total += actual[t - 1]) / t))]];
  }
  return [
    ['the in-sample mean', actual.map(() => inSample.mean)],
    ['the in-sample drift', unchanged.map((value) => value + inSample.meanChange)],
  ];
}

export function naiveErrors(panel: Panel): Losses {
  if (panel.lacksOrigins) return [];
  const forecasts: Losses = [
    ['no change', panel.unchanged],
    ['the last value', panel.repeated],
    ...meanForecasts(panel),
  ];
  return forecasts.map(([name, forecast]) => [name, lossesOf(panel.actual, forecast, 'squared')]);
}

export function passiveShortfalls({ market }: Panel): Losses {
  return market
    ? [
        ['buy-and-hold', negated(market.buyAndHold)],
        ['cash', new Float64Array(market.buyAndHold.length)],
      ]
    : [];
}
