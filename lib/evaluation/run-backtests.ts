import { groupBy } from '../core/arrays';
import { accumulate, outcomesOf } from '../data/outcomes';
import { seasonalOutcome, seasonOf } from '../data/season';
import { impliedChanges, marketOn, unchangedOn } from '../data/series';
import { mean } from '../stats/moments';
import { hasSeason } from '../stats/seasons';
import { longPositions } from '../trading/strategy';
import { firstRowOf } from '../tuning/splitter';
import type { PlannedRun } from '../walk/plan';
import { LAST_SEASON, type Backtest, backtestMarketOf, type RunOutputs } from './backtest';

export interface FinishedRun {
  run: PlannedRun;
  outputs: RunOutputs;
}

/** One answer for all exercises, since the verdict joins them. Undefined if the target has no season. */
function periodOf(finished: FinishedRun[]): number | undefined {
  const { dates, values } = finished[0].run.series;
  const first = finished.reduce((least, { run }) => Math.min(least, run.split.trainFrom), Infinity);
  const { period } = seasonOf(dates.slice(first));
  return hasSeason(values.subarray(first), period) ? period : undefined;
}

/** The outcomes of the test, and the naive forecasts of them. Each of those knows the rows up to its origin. */
function forecastsOf(
  run: PlannedRun,
  period: number | undefined,
): Pick<Backtest, 'actual' | 'unchanged' | 'repeated' | 'otherNaive' | 'inSample'> {
  const { series, split, horizon, lead = 0 } = run;
  const [first, end] = [firstRowOf(run), split.testTo - lead];
  const outcomes = outcomesOf(series, horizon);
  const actual = outcomes.subarray(first, end);
  const onRows = (forecast: (row: number) => number): Float64Array => actual.map((_, i) => forecast(first + i));
  const repeating = (rows: number): Float64Array => onRows((row) => seasonalOutcome(series, row, rows, horizon));
  const otherNaive: Backtest['otherNaive'] = [];
  if (horizon > 1 && series.transform !== 'level')
    otherNaive.push(['the last outcome', onRows((row) => outcomes[row - horizon])]);
  if (period) otherNaive.push([LAST_SEASON, repeating(period)]);

  const trainFrom = Math.max(0, split.trainFrom - lead);
  const known = series.values.subarray(trainFrom, first);
  const [meanValue, meanChange] = [mean(known), mean(impliedChanges(series, known, trainFrom))];
  return {
    actual,
    unchanged: unchangedOn(series, first, end),
    repeated: repeating(1),
    otherNaive,
    inSample: { mean: accumulate(series.transform, horizon, () => meanValue), meanChange: horizon * meanChange },
  };
}

/** Gathers one target's runs by exercise and horizon. */
export function backtestsOf(finished: FinishedRun[], benchmark: string | undefined): Backtest[] {
  const period = periodOf(finished);
  return groupBy(finished, ({ run }) => [run.exercise, run.horizon]).map((group) => {
    const { series, exercise, horizon, namedHorizon, trading, split } = group[0].run;
    const { trainFrom, testFrom, testTo } = split;
    return {
      target: series.name,
      exercise,
      ...{ horizon: namedHorizon, overlap: horizon, benchmark },
      dates: series.dates.slice(testFrom, testTo),
      ...forecastsOf(group[0].run, period),
      history: series.values.subarray(trainFrom, testTo),
      levels: series.levels.subarray(trainFrom, testTo + 1),
      market:
        trading &&
        backtestMarketOf(
          marketOn(series, testFrom, testTo),
          trading,
          longPositions(series, testFrom, testTo, trading, horizon),
          marketOn(series, trainFrom, testTo),
        ),
      runs: group.map(({ outputs }) => outputs),
    };
  });
}
