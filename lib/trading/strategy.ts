// The one strategy: from what a model says to the positions that are held. Fitness, the backtest, a forecaster and
// `compare` all trade through it. `unchanged` is always each row's forecast of no change.
import { marketOn, type Series, unchangedOn } from '../data/series';
import { keepLedger, type Ledger, type TradingRules } from './ledger';
import { capOf, fullSizes, volatilitySizes } from './sizing';

/** One value per row in each. Without positions of its own, a model trades the signs of its forecasts. */
export interface Outputs {
  forecasts?: Float64Array;
  positions?: Float64Array;
  variances?: Float64Array;
}

/** The change that each forecast calls for, or else the model's positions. */
export function callsOf(
  { forecasts, positions }: Outputs,
  unchanged: Float64Array,
  calls = new Float64Array(unchanged.length),
): Float64Array {
  if (!forecasts) return positions ?? calls;
  for (let row = 0; row < calls.length; row++) calls[row] = forecasts[row] - unchanged[row];
  return calls;
}

/** What the strategy knows of each row at its origin. The last two are present under their kind of sizing. */
export interface StrategyRows {
  unchanged: Float64Array;
  sizes?: Float64Array;
  fullSizes?: Float64Array;
}

export function strategyRows(
  series: Series,
  from: number,
  to: number,
  rules: TradingRules,
  horizon: number,
): StrategyRows {
  return {
    unchanged: unchangedOn(series, from, to),
    sizes: volatilitySizes(series, from, to, rules),
    fullSizes: fullSizes(series, from, to, rules, horizon),
  };
}

function wantedPositions(
  outputs: Outputs,
  { unchanged, sizes, fullSizes: full }: StrategyRows,
  { threshold }: TradingRules,
  wanted = new Float64Array(unchanged.length),
): Float64Array {
  if (outputs.positions) {
    wanted.set(outputs.positions);
  } else {
    const changes = callsOf(outputs, unchanged, wanted);
    for (let row = 0; row < wanted.length; row++) {
      const side = Number(changes[row] > threshold) - Number(changes[row] < -threshold);
      wanted[row] = full && side !== 0 ? side * Math.min(1, Math.abs(changes[row]) / full[row]) : side;
    }
  }
  if (sizes) for (let row = 0; row < wanted.length; row++) wanted[row] = wanted[row] * sizes[row] || 0;
  return wanted;
}

/** Whether the position may change on this row, counted from the first origin. */
export const isRebalanced = (row: number, { delay, rebalanceEvery = 1 }: TradingRules): boolean =>
  (row - delay) % rebalanceEvery === 0;

/**
 * Each forecast runs an equal slice of the capital until its outcome, so `horizon` slices are open at once. `passed` rows
 * lie between the first origin and the first of `wanted`.
 */
export function heldPositions(
  wanted: Float64Array,
  rules: TradingRules,
  horizon: number,
  held = new Float64Array(wanted.length),
  passed = 0,
): Float64Array {
  const { longOnly, delay, leverage, rebalanceEvery = 1 } = rules;
  const [least, cap] = [longOnly ? 0 : -Infinity, capOf(rules)];
  held.fill(0, 0, delay);
  for (let row = 0, position = 0; row + delay < held.length; row++) {
    if (rebalanceEvery === 1 || isRebalanced(passed + row + delay, rules)) {
      // Not a running sum, whose rounding would depend on the row at which it began.
      let total = Math.max(least, wanted[row]);
      for (let earlier = Math.max(0, row - horizon + 1); earlier < row; earlier++)
        total += Math.max(least, wanted[earlier]);
      position = Math.max(-cap, Math.min(cap, (leverage * total) / horizon));
    }
    held[row + delay] = position;
  }
  return held;
}

/** The position to hold on each row of the outputs, starting flat. */
export function positionsFor(outputs: Outputs, rows: StrategyRows, rules: TradingRules, horizon: number): Float64Array {
  return heldPositions(wantedPositions(outputs, rows, rules), rules, horizon);
}

/**
 * Buy-and-hold, with the leverage that the models have. Otherwise leverage alone would beat it in a rising market. Sized
 * by volatility it trades, and then exactly as a model that is always long, which would else beat it by lower costs.
 */
export function longPositions(
  series: Pick<Series, 'levels'>,
  from: number,
  to: number,
  rules: TradingRules,
  horizon = 1,
): Float64Array {
  const lead = horizon - 1;
  const sizes = volatilitySizes(series, from - lead, to, rules);
  if (sizes) return heldPositions(sizes, rules, horizon).subarray(lead);
  return heldPositions(new Float64Array(to - from).fill(1), { ...rules, delay: 0 }, 1);
}

/**
 * Trades outputs on the rows from `from` up to `to`, starting flat. Each call overwrites the last one's ledger, because fresh arrays for
 * every candidate of a search would keep the garbage collector busier than the trading.
 */
export function strategyFor(
  series: Series,
  from: number,
  to: number,
  rules: TradingRules,
  horizon: number,
): (outputs: Outputs) => Ledger {
  const [market, rows] = [marketOn(series, from, to), strategyRows(series, from, to, rules, horizon)];
  const [wanted, held, ...ledger] = Array.from({ length: 5 }, () => new Float64Array(to - from));
  return (outputs) =>
    keepLedger(
      heldPositions(wantedPositions(outputs, rows, rules, wanted), rules, horizon, held),
      market,
      rules,
      ledger,
    );
}

/**
 * The position to hold on the row after the series, the last of `outputs`. `earlier` is the `wanted` of the call for the
 * rows before, which the rules reach back to. Without rules, only a model with positions of its own has one.
 */
export function latestPosition(
  earlier: number[],
  outputs: Outputs,
  { series, first, firstOrigin }: { series: Series; first: number; firstOrigin: number },
  rules: TradingRules | undefined,
  horizon: number,
): { wanted: number[]; position: number | null } {
  const end = series.values.length + 1;
  const later = rules
    ? wantedPositions(outputs, strategyRows(series, first, end, rules, horizon), rules)
    : (outputs.positions ?? []);
  const wanted = [...earlier, ...later].slice(1 - horizon - (rules?.delay ?? 0) - (rules?.rebalanceEvery ?? 1));
  const passed = end - wanted.length - firstOrigin;
  const held = rules ? heldPositions(Float64Array.from(wanted), rules, horizon, undefined, passed) : wanted;
  return { wanted, position: held.at(-1) ?? null };
}
