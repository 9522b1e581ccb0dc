// A study's runs, as the statistics take them.
import { groupBy } from '../core/arrays';
import { accumulate, outcomesOf } from '../data/outcomes';
import { impliedChanges, marketOn, type Series, unchangedOn, valueAtLevel } from '../data/series';
import { mean } from '../stats/moments';
import { longPositions, positionsFor, strategyRows } from '../trading/strategy';
import { firstRowOf } from '../tuning/splitter';
import type { PlannedRun } from '../walk/plan';
import { type Backtest, backtestMarketOf, type NaiveForecast, type NaivePositions, type RunOutputs } from './backtest';
import {
  lastOutcomeRule,
  type NaiveCalendar,
  naiveCalendarOf,
  type NaiveRows,
  naiveRulesOf,
  runningTotal,
} from './naive';
import { weightedVariances } from './variance';

export interface FinishedRun {
  run: PlannedRun;
  outputs: RunOutputs;
}

const firstKnownRow = ({ split, lead = 0 }: PlannedRun): number => Math.max(0, split.trainFrom - lead);

function pastOf({ transform, dates, values, levels }: Series, from: number, to: number): Omit<NaiveRows, 'calendar'> {
  return {
    transform,
    dates: dates.slice(from, to),
    levels: transform === 'change' ? runningTotal(values.subarray(from, to)) : levels.subarray(from, to + 1),
  };
}

/** One answer for all runs of a target, since the verdict joins its exercises. */
function calendarOfRuns(runs: PlannedRun[]): NaiveCalendar {
  const from = runs.reduce((least, run) => Math.min(least, firstKnownRow(run)), Infinity);
  const to = runs.reduce((most, { split }) => Math.max(most, split.testTo), 0);
  return naiveCalendarOf(pastOf(runs[0].series, from, to));
}

/** At each origin from the run's first to the end of its test. Each knows the rows up to its origin. */
export function naiveForecastsOf(run: PlannedRun, calendar = calendarOfRuns([run])): NaiveForecast[] {
  const { series, split, horizon } = run;
  const [from, first] = [firstKnownRow(run), firstRowOf(run)];
  const past = { ...pastOf(series, from, split.testTo), trainSteps: first - from, calendar };
  const outcomeAt = (row: number, level: number): number => {
    if (series.transform === 'change') return level - past.levels[row - from];
    return Number.isNaN(level) ? NaN : valueAtLevel(series, row, level);
  };
  return [...naiveRulesOf(past), ...(horizon > 1 ? [lastOutcomeRule(past)] : [])].map(({ name, kind, levelAt }) => ({
    name,
    kind,
    forecasts: new Float64Array(split.testTo - first).map((_, i) =>
      outcomeAt(first + i, levelAt(first + i - from, first + i - from + horizon)),
    ),
  }));
}

/** On the test rows, by the rules that trade the models. */
function naivePositionsOf(run: PlannedRun, naive: NaiveForecast[]): NaivePositions[] {
  const { series, split, trading, horizon, lead = 0 } = run;
  if (!trading) return [];
  const rows = strategyRows(series, firstRowOf(run), split.testTo, trading, horizon);
  return naive.map(({ name, kind, forecasts }) => ({
    name,
    kind,
    positions: positionsFor({ forecasts }, rows, trading, horizon).subarray(lead),
  }));
}

/** Of each outcome. The variances of its rows add up. */
function naiveVariancesOf(run: PlannedRun, rows: number): Float64Array {
  const [from, first] = [firstKnownRow(run), firstRowOf(run)];
  const changes = impliedChanges(run.series, run.series.values.subarray(from, first + rows - 1), from);
  return weightedVariances(changes)
    .subarray(first - from)
    .map((variance) => run.horizon * variance);
}

/** Gathers one target's runs by exercise and horizon. */
export function backtestsOf(finished: FinishedRun[], benchmark: string | undefined): Backtest[] {
  const calendar = calendarOfRuns(finished.map(({ run }) => run));
  return groupBy(finished, ({ run }) => [run.exercise, run.horizon]).map((group) => {
    const [{ run }] = group;
    const { series, exercise, horizon, trading, split } = run;
    const { trainFrom, testFrom, testTo } = split;
    const [first, rows] = [firstRowOf(run), testTo - testFrom];
    const naive = naiveForecastsOf(run, calendar);
    const meanValue = mean(series.values.subarray(firstKnownRow(run), first));
    return {
      target: series.name,
      exercise,
      ...{ horizon: run.namedHorizon, overlap: horizon, benchmark },
      dates: series.dates.slice(testFrom, testTo),
      actual: outcomesOf(series, horizon).subarray(first, first + rows),
      unchanged: unchangedOn(series, first, first + rows),
      naive: naive.map((own) => ({ ...own, forecasts: own.forecasts.subarray(0, rows) })),
      naiveVariances: group.some(({ outputs }) => outputs.variances) ? naiveVariancesOf(run, rows) : undefined,
      inSampleMean: accumulate(series.transform, horizon, () => meanValue),
      history: series.values.subarray(trainFrom, testTo),
      levels: series.levels.subarray(trainFrom, testTo + 1),
      market:
        trading &&
        backtestMarketOf(marketOn(series, testFrom, testTo), trading, {
          long: longPositions(series, testFrom, testTo, trading, horizon),
          naive: naivePositionsOf(run, naive),
          history: marketOn(series, trainFrom, testTo),
        }),
      runs: group.map(({ outputs }) => outputs),
    };
  });
}
