// Joins a run's windows, trades its forecasts and measures them.
import { concatenate } from '../core/arrays';
import { count } from '../core/wording';
import { impliedChanges, marketOn, unchangedOn } from '../data/series';
import { BASELINES } from '../models/baselines';
import { hitRate, meanAbsoluteError, meanSquaredError } from '../stats/accuracy';
import { afterRuin, type Ledger, spellsOf, type TradingRules } from '../trading/ledger';
import { meanDecay, monthlyResults } from '../trading/monthly';
import {
  annualisedReturn,
  annualisedVolatility,
  equityCurve,
  informationRatio,
  maxDrawdown,
} from '../trading/performance';
import { callsOf, type Outputs, strategyFor } from '../trading/strategy';
import type { RunLabels } from '../walk/labels';
import { labelsOf, placeOf, type PlannedRun } from '../walk/plan';
import type { UnitResult } from '../walk/unit';
import type { RunOutputs } from './panel';
import type { LedgerRow, Performance, Rows, RunResult, TradeRow, WindowResult } from './results';

export interface MeasuredRun extends Rows {
  outputs: RunOutputs;
  result: RunResult;
  notes: string[];
}

function performanceOf(ledger: Ledger, dates: string[], { periodsPerYear }: TradingRules): Performance {
  const { netReturns, costs } = ledger;
  const months = monthlyResults(dates, netReturns, periodsPerYear);
  return {
    annualisedReturn: annualisedReturn(netReturns, periodsPerYear),
    annualisedCost: annualisedReturn(costs, periodsPerYear),
    annualisedVolatility: annualisedVolatility(netReturns, periodsPerYear),
    informationRatio: informationRatio(netReturns, periodsPerYear),
    maxDrawdown: maxDrawdown(netReturns),
    hitRate: hitRate(ledger.grossReturns, ledger.positions.map(Math.abs)),
    trades: spellsOf(ledger).length,
    periodsPerYear,
    months,
    meanDecay: meanDecay(months),
  };
}

function tradesOf(ledger: Ledger, { series, split }: PlannedRun, labels: RunLabels): TradeRow[] {
  return spellsOf(ledger).map(({ firstRow, rows, previous, position, grossReturn, cost }) => {
    const row = split.testFrom + firstRow;
    const [date, price] = [series.dates[row - 1], series.levels[row]];
    return {
      date,
      ...labels,
      price,
      previousPosition: previous,
      position,
      periods: rows,
      grossReturn,
      cost,
      netReturn: grossReturn - cost,
    };
  });
}

function ledgerRows(
  { positions, costs, netReturns }: Ledger,
  dates: string[],
  priceReturns: Float64Array,
  labels: RunLabels,
): LedgerRow[] {
  const equity = equityCurve(netReturns);
  return dates.map((date, i) => ({
    date,
    ...labels,
    position: positions[i],
    priceReturn: priceReturns[i],
    cost: costs[i],
    netReturn: netReturns[i],
    equity: equity[i],
  }));
}

function windowResults({ series: { dates }, windows }: PlannedRun, units: UnitResult[]): WindowResult[] {
  const span = (from: number, to: number): [string, string] => [dates[from], dates[to - 1]];
  return windows.map(({ trainFrom, validateFrom, testFrom, testTo }, i) => ({
    train: span(trainFrom, validateFrom),
    validate: validateFrom < testFrom ? span(validateFrom, testFrom) : null,
    test: span(testFrom, testTo),
    ...units[i].choice,
  }));
}

function notesOf(run: PlannedRun, units: UnitResult[]): string[] {
  const total = (key: 'evaluations' | 'unconverged' | 'overflowed'): number =>
    units.reduce((sum, { choice }) => sum + (choice.search?.[key] ?? 0), 0);
  const notes = units.flatMap((unit) => unit.notes);
  if (total('unconverged') + total('overflowed') > 0) {
    notes.push(
      `Of ${count(total('evaluations'), 'candidate')}, ${total('unconverged')} hit the iteration budget and ${total('overflowed')} overflowed.`,
    );
  }
  const cutShort = units.filter(({ choice }) => choice.parameters?.converged === false).length;
  if (cutShort > 0) notes.push(`The final fit did not converge in ${count(cutShort, 'window')}.`);
  const ofPool = units
    .flatMap(({ poolNotes }) => poolNotes)
    .map((note) => `${run.series.name}, exercise ${run.exercise}: ${note}`);
  return [...ofPool, ...notes.map((note) => `${placeOf(run)}, seed ${run.seed}: ${note}`)];
}

export function joinOutputs(units: UnitResult[]): Outputs {
  const joined = (kind: keyof Outputs): Float64Array | undefined =>
    units[0].outputs[kind] && concatenate(units.flatMap(({ outputs }) => outputs[kind] ?? []));
  return { forecasts: joined('forecasts'), positions: joined('positions'), variances: joined('variances') };
}

export function runOutputsOf(run: PlannedRun, units: UnitResult[]): RunOutputs & { ledger?: Ledger } {
  const { series, trading, entry, seed, split } = run;
  const { testFrom, testTo } = split;
  const outputs = joinOutputs(units);
  return {
    model: entry.label,
    seed,
    isBaseline: BASELINES.includes(entry.name),
    forecasts: outputs.forecasts,
    calls: callsOf(outputs, unchangedOn(series, testFrom, testTo)),
    ledger: trading && strategyFor(series, testFrom, testTo, trading)(outputs),
  };
}

export function measureRun(run: PlannedRun, units: UnitResult[]): MeasuredRun {
  const { series, trading } = run;
  const labels = labelsOf(run);
  const outputs = runOutputsOf(run, units);
  const { calls, ledger } = outputs;
  const { forecasts, positions, variances } = joinOutputs(units);
  const { testFrom: first, testTo: end } = run.split;
  const dates = series.dates.slice(first, end);
  const actual = series.values.subarray(first, end);
  const noChanges = new Float64Array(actual.length);
  const actualChanges = impliedChanges(series, actual, first);

  const accuracy = {
    rmse: forecasts ? Math.sqrt(meanSquaredError(actual, forecasts)) : null,
    mae: forecasts ? meanAbsoluteError(actual, forecasts) : null,
    zeroRmse: Math.sqrt(meanSquaredError(actualChanges, noChanges)),
    hitRate: hitRate(actualChanges, calls),
  };
  return {
    outputs,
    result: {
      ...labels,
      rows: actual.length,
      accuracy,
      trading: ledger && trading ? afterRuin(performanceOf(ledger, dates, trading), ledger.netReturns) : null,
      windows: windowResults(run, units),
    },
    forecasts: dates.map((date, i) => ({
      date,
      ...labels,
      forecast: forecasts?.[i] ?? null,
      actual: actual[i],
      position: (ledger?.positions ?? positions)?.[i] ?? null,
      variance: variances?.[i] ?? null,
    })),
    trades: ledger ? tradesOf(ledger, run, labels) : [],
    ledger: ledger ? ledgerRows(ledger, dates, marketOn(series, first, end).returns, labels) : [],
    notes: notesOf(run, units),
  };
}
