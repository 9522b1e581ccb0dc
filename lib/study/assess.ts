// Joins a walk's windows, trades its forecasts and measures them.
import { count } from '../core/wording';
import { impliedChanges, priceReturns } from '../data/series';
import { hitRate, meanAbsoluteError, meanSquaredError } from '../stats/accuracy';
import { keepLedger, type Ledger, positionsFor, spellsOf, type TradingRules } from '../trading/ledger';
import { annualisedReturn, annualisedVolatility, informationRatio, maxDrawdown } from '../trading/performance';
import { placeOf, type Walk } from './plan';
import type { ForecastRow, Performance, RunLabels, RunResult, TradeRow, WindowResult } from './results';
import type { UnitResult } from './unit';

export interface Assessment {
  run: RunResult;
  forecasts: ForecastRow[];
  trades: TradeRow[];
  notes: string[];
}

function performanceOf(ledger: Ledger, { periodsPerYear }: TradingRules): Performance {
  const { netReturns, costs } = ledger;
  return {
    annualisedReturn: annualisedReturn(netReturns, periodsPerYear),
    annualisedCost: annualisedReturn(costs, periodsPerYear),
    annualisedVolatility: annualisedVolatility(netReturns, periodsPerYear),
    informationRatio: informationRatio(netReturns, periodsPerYear),
    maxDrawdown: maxDrawdown(netReturns),
    trades: spellsOf(ledger).length,
    periodsPerYear,
  };
}

function tradesOf(ledger: Ledger, { series, windows }: Walk, labels: RunLabels): TradeRow[] {
  return spellsOf(ledger).map(({ firstRow, rows, previous, position, grossReturn, cost }) => {
    const row = windows[0].testFrom + firstRow;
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

function windowsOf({ series: { dates }, windows }: Walk, units: UnitResult[]): WindowResult[] {
  const span = (from: number, to: number): [string, string] => [dates[from], dates[to - 1]];
  return windows.map(({ trainFrom, validateFrom, testFrom, testTo }, i) => ({
    train: span(trainFrom, validateFrom),
    validate: validateFrom < testFrom ? span(validateFrom, testFrom) : null,
    test: span(testFrom, testTo),
    ...units[i].choice,
  }));
}

function notesOf(walk: Walk, units: UnitResult[]): string[] {
  const total = (key: 'evaluations' | 'unconverged' | 'overflowed'): number =>
    units.reduce((sum, { choice }) => sum + (choice.search?.[key] ?? 0), 0);
  const notes = units.flatMap((unit) => unit.notes);
  if (total('unconverged') + total('overflowed') > 0) {
    notes.push(
      `Of ${count(total('evaluations'), 'candidate')}, ${total('unconverged')} hit the iteration budget and ${total('overflowed')} overflowed.`,
    );
  }
  const cutShort = units.filter(({ choice }) => choice.parameters?.converged === false).length;
  if (cutShort > 0) notes.push(`The final fit hit the iteration budget in ${count(cutShort, 'window')}.`);
  return notes.map((note) => `${placeOf(walk)}, seed ${walk.seed}: ${note}`);
}

export function assessWalk(walk: Walk, units: UnitResult[]): Assessment {
  const { series, trading } = walk;
  const labels = { target: series.name, exercise: walk.exercise, model: walk.entry.label, seed: walk.seed };
  const forecasts = Float64Array.from(units.flatMap((unit) => [...unit.forecasts]));
  const first = walk.windows[0].testFrom;
  const actual = series.values.subarray(first, first + forecasts.length);
  const [actualChanges, forecastChanges] = [actual, forecasts].map((values) => impliedChanges(series, values, first));
  const ledger =
    trading &&
    keepLedger(positionsFor(forecastChanges, trading), priceReturns(series, first, first + actual.length), trading);

  const accuracy = {
    rmse: Math.sqrt(meanSquaredError(actual, forecasts)),
    mae: meanAbsoluteError(actual, forecasts),
    zeroRmse: Math.sqrt(meanSquaredError(actualChanges, new Float64Array(actual.length))),
    hitRate: hitRate(actualChanges, forecastChanges),
  };
  return {
    run: {
      ...labels,
      rows: actual.length,
      accuracy,
      trading: ledger ? performanceOf(ledger, trading) : null,
      windows: windowsOf(walk, units),
    },
    forecasts: Array.from(forecasts, (forecast, i) => ({
      date: series.dates[first + i],
      ...labels,
      forecast,
      actual: actual[i],
      position: ledger?.positions[i] ?? null,
      variance: null,
    })),
    trades: ledger ? tradesOf(ledger, walk, labels) : [],
    notes: notesOf(walk, units),
  };
}
