// Joins a run's windows, trades its forecasts and measures them.
import { concatenate } from '../core/arrays';
import { settingAt } from '../core/unused';
import { atHorizon, count } from '../core/wording';
import { outcomesOf } from '../data/outcomes';
import { impliedChanges, marketOn, unchangedOn } from '../data/series';
import { BASELINES } from '../models/baselines';
import { boundsAround, type Reaches } from '../stats/conformal';
import { isRule } from '../models/rule/rule';
import { hitRate, meanSquaredError } from '../stats/accuracy';
import { measureForecasts } from '../stats/measures';
import { keepLedger, type Ledger, spellsOf, type TradingRules } from '../trading/ledger';
import { returnAndRiskOf } from '../trading/measures';
import { meanDecay, monthlyResults } from '../trading/monthly';
import { annualisedReturn, annualisedVolatility, equityCurve } from '../trading/performance';
import { callsOf, longPositions, type Outputs, positionsFor, strategyRows } from '../trading/strategy';
import { firstRowOf } from '../tuning/splitter';
import type { RunLabels } from '../walk/labels';
import { labelsOf, placeOf, type PlannedRun } from '../walk/plan';
import type { UnitResult } from '../walk/unit';
import { type Band, boundNames } from './intervals';
import type { RunOutputs } from './backtest';
import { overfittingOfRun } from './overfitting';
import type { LedgerRow, Performance, Rows, RunResult, TradeRow, WindowResult } from './results';

export interface MeasuredRun extends Rows {
  outputs: RunOutputs;
  result: RunResult;
  notes: string[];
}

export function performanceOf(
  ledger: Ledger,
  dates: string[],
  { periodsPerYear }: Pick<TradingRules, 'periodsPerYear'>,
): Performance {
  const { netReturns, costs } = ledger;
  const months = monthlyResults(dates, netReturns, periodsPerYear);
  return {
    ...returnAndRiskOf(ledger, periodsPerYear),
    annualisedCost: annualisedReturn(costs, periodsPerYear),
    annualisedVolatility: annualisedVolatility(netReturns, periodsPerYear),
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
  { series, split: { testFrom, testTo }, trading, horizon }: PlannedRun,
  labels: RunLabels,
): LedgerRow[] {
  const priceReturns = marketOn(series, testFrom, testTo).returns;
  const held = trading?.sizing === 'volatility' && longPositions(series, testFrom, testTo, trading, horizon);
  const equity = equityCurve(netReturns);
  return series.dates.slice(testFrom, testTo).map((date, i) => ({
    date,
    ...labels,
    position: positions[i],
    priceReturn: priceReturns[i],
    cost: costs[i],
    netReturn: netReturns[i],
    equity: equity[i],
    ...(held && { heldPosition: held[i] }),
  }));
}

/** A window whose outcomes all lie outside the test only trades or serves another horizon, and is left out. */
function windowResults(
  { series: { dates }, windows, split, lead = 0, trading }: PlannedRun,
  units: UnitResult[],
  ledger: Ledger | undefined,
): WindowResult[] {
  const span = (from: number, to: number): [string, string] => [dates[from], dates[to - 1]];
  return windows.flatMap(({ trainFrom, validateFrom, testFrom, testTo }, i) => {
    const [from, to] = [Math.max(split.testFrom, testFrom + lead), Math.min(split.testTo, testTo + lead)];
    if (from >= to) return [];
    const validate = validateFrom < testFrom ? span(validateFrom, testFrom) : null;
    const { overfitting, ...choice } = units[i].choice;
    const returns = ledger?.netReturns.subarray(from - split.testFrom, to - split.testFrom);
    return {
      ...{ train: span(trainFrom, validateFrom), validate, test: span(from, to), ...choice },
      ...(overfitting &&
        returns &&
        trading && {
          overfitting: { ...overfitting, later: returnAndRiskOf({ netReturns: returns }, trading.periodsPerYear) },
        }),
    };
  });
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
    .map((note) => `${run.series.name}, exercise ${run.exercise}${atHorizon(run.namedHorizon)}: ${note}`);
  return [...ofPool, ...notes.map((note) => `${placeOf(run)}, seed ${run.seed}: ${note}`)];
}

/** What a run said at each origin from its first on. `units` are those of `fitsOf`. */
export function joinOutputs(run: PlannedRun, units: UnitResult[], reaches?: Reaches): Outputs & { bands?: Band[] } {
  const tested = run.calibration ? units.slice(1) : units;
  const joined = (kind: keyof Outputs): Float64Array | undefined =>
    tested[0].outputs[kind] && concatenate(tested.flatMap(({ outputs }) => outputs[kind] ?? []));
  const [forecasts, positions, variances] = [joined('forecasts'), joined('positions'), joined('variances')];
  const bands = reaches && run.coverages?.map((coverage, k) => ({ coverage, ...boundsAround(reaches, k) }));
  // The windows of a path begin with its longest horizon, and end with its shortest.
  const [start, end] = [run.windows[0].testFrom, run.split.testTo - (run.trading ? 0 : run.horizon - 1)];
  const own = (values: Float64Array): Float64Array => values.subarray(firstRowOf(run) - start, end - start);
  return {
    forecasts: forecasts && own(forecasts),
    positions: positions && own(positions),
    variances: variances && own(variances),
    bands: bands?.map((band) => ({ ...band, lower: own(band.lower), upper: own(band.upper) })),
  };
}

/** `held` has a position for each origin. The ledger starts later, on the first test row, with all its slices open. */
function traded(run: PlannedRun, outputs: Outputs): { held?: Float64Array; ledger?: Ledger } {
  const { series, trading, split, horizon, lead = 0 } = run;
  if (!trading) return {};
  const held = positionsFor(
    outputs,
    strategyRows(series, firstRowOf(run), split.testTo, trading, horizon),
    trading,
    horizon,
  );
  return { held, ledger: keepLedger(held.subarray(lead), marketOn(series, split.testFrom, split.testTo), trading) };
}

export const isBaseline = ({ entry }: PlannedRun): boolean => !entry.user && BASELINES.includes(entry.name);

export const isOptimised = ({ entry }: PlannedRun): boolean =>
  isRule(entry.user) && Object.keys(settingAt(entry.settings, 'space') ?? {}).length > 0;

/** On the origins whose outcomes are tested. */
export function runOutputsOf(
  run: PlannedRun,
  units: UnitResult[],
  reaches?: Reaches,
): RunOutputs & Outputs & { ledger?: Ledger } {
  const { series, entry, seed, split } = run;
  const [first, rows] = [firstRowOf(run), split.testTo - split.testFrom];
  const outputs = joinOutputs(run, units, reaches);
  const { held, ledger } = traded(run, outputs);
  return {
    model: entry.label,
    seed,
    isBaseline: isBaseline(run),
    isOptimised: isOptimised(run),
    forecasts: outputs.forecasts?.subarray(0, rows),
    positions: held ?? outputs.positions,
    variances: outputs.variances,
    bands: outputs.bands,
    calls: callsOf(outputs, unchangedOn(series, first, first + rows)).subarray(0, rows),
    ledger,
  };
}

/** A model that gives no size has null for each. */
function boundsOf(coverages: number[], bands: Band[] | undefined): (row: number) => Record<string, number | null> {
  const columns = coverages.flatMap((coverage, k) =>
    boundNames(coverage).map((name, side) => ({ name, values: bands?.[k][side === 0 ? 'lower' : 'upper'] })),
  );
  return (row) => Object.fromEntries(columns.map(({ name, values }) => [name, values?.[row] ?? null]));
}

/** `coverages` are the study's. */
export function measureRun(
  run: PlannedRun,
  units: UnitResult[],
  coverages: number[] | undefined,
  reaches?: Reaches,
): MeasuredRun {
  const { series, trading, horizon } = run;
  const labels = labelsOf(run);
  const outputs = runOutputsOf(run, units, reaches);
  const { forecasts, positions, variances, ledger } = outputs;
  const { testFrom, testTo } = run.split;
  const first = firstRowOf(run);
  const dates = series.dates.slice(testFrom, testTo);
  const actual = outcomesOf(series, horizon).subarray(first, first + dates.length);
  const boundsAt = coverages && boundsOf(coverages, outputs.bands);
  const tested = units.slice(-run.windows.length);
  const windows = windowResults(run, tested, ledger);
  const fits = windows.flatMap(({ overfitting }) => overfitting ?? []);
  const changes = impliedChanges(series, actual, first);
  const { rmse, mae, hitRate: hits } = measureForecasts({ actual, changes }, outputs);
  const zeroRmse = Math.sqrt(meanSquaredError(changes, new Float64Array(actual.length)));
  return {
    outputs,
    result: {
      ...labels,
      rows: actual.length,
      accuracy: { rmse, mae, zeroRmse, hitRate: hits },
      trading: ledger && trading ? performanceOf(ledger, dates, trading) : null,
      windows,
      ...(fits.length > 0 &&
        ledger &&
        trading && { overfitting: overfittingOfRun(fits, ledger.netReturns, trading.periodsPerYear) }),
      ...(tested[0].inSample && { inSample: tested[0].inSample }),
    },
    forecasts: dates.map((date, i) => ({
      date,
      ...labels,
      forecast: forecasts?.[i] ?? null,
      actual: actual[i],
      position: positions?.[i] ?? null,
      variance: variances?.[i] ?? null,
      ...(run.namedHorizon && { origin: series.dates[first + i - 1] }),
      ...boundsAt?.(i),
    })),
    trades: ledger ? tradesOf(ledger, run, labels) : [],
    ledger: ledger ? ledgerRows(ledger, run, labels) : [],
    notes: notesOf(run, units),
  };
}
