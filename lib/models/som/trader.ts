// The hybrid's trading system: signals, the volatility filter, the action table and the weighted vote.
import { listOf, nonNegative, options, positive, type SettingsOf } from '../../core/schema';
import type { Series } from '../../data/series';
import { macd, rsi, williamsR } from '../../stats/indicators';
import { standardDeviation } from '../../stats/moments';
import type { PriceWindows } from './windows';

export const traderSchema = options({
  volatilityLimit: positive,
  actions: listOf(options({ move: nonNegative, size: nonNegative })),
});

export const traderShape = {
  volatilityLimit: traderSchema.shape.volatilityLimit.default(5),
  actions: traderSchema.shape.actions.default([
    { move: 0, size: 0.1 },
    { move: 0.15, size: 0.2 },
    { move: 0.3, size: 0.3 },
  ]),
};

export type TraderSettings = SettingsOf<typeof traderShape>;

export const SIGNAL_NAMES = ['svr', 'macd', 'rsi', 'williamsR'];
/** MACD(12, 26, 9) has its first value after this many rows. */
export const SIGNAL_WARM_UP = 33;

/** What a position is made from, per window. */
export interface TradingSignals {
  cells: Uint32Array;
  /** In the order of `SIGNAL_NAMES`, each from -1 (sell) to 1 (buy). */
  signals: Float64Array[];
  /** The share of assets to stake. 0 when the filter holds us back. */
  sizes: Float64Array;
}

const clamp = (value: number): number => Math.min(1, Math.max(-1, value));

/** MACD follows the trend. RSI and Williams %R buy what is oversold and sell what is overbought. */
function indicatorSignals({ levels, high, low }: Series, origin: number, units: Float64Array): Float64Array[] {
  const bound = (field: Float64Array | undefined): Float64Array =>
    levels.map((close, row) => (field && Number.isFinite(field[row - 1]) ? field[row - 1] : close));
  const trend = macd(levels)
    .histogram.subarray(origin)
    .map((value, i) => units[i] && value / units[i]);
  const strength = rsi(levels)
    .subarray(origin)
    .map((value) => 1 - value / 50);
  const range = williamsR(levels, 14, { high: bound(high), low: bound(low) })
    .subarray(origin)
    .map((value) => -1 - value / 50);
  return [trend, strength, range].map((signal) => signal.map(clamp));
}

/** Moves are measured in the past mean volatility: the mean deviation of the changes within the windows so far. */
function stakesOf(
  { levels }: Series,
  origin: number,
  length: number,
  changes: Float64Array,
  { volatilityLimit, actions }: TraderSettings,
): Float64Array {
  const steps = levels.map((level, row) => level - levels[row - 1]);
  const table = actions.toSorted((a, b) => a.move - b.move);
  let total = 0;
  return changes.map((change, i) => {
    const volatility = standardDeviation(steps.subarray(origin + i + 2 - length, origin + i + 1));
    const usual = i > 0 ? total / i : volatility;
    total += volatility;
    if (change === 0 || volatility > volatilityLimit * usual) return 0;
    return table.findLast(({ move }) => Math.abs(change) >= move * usual)?.size ?? 0;
  });
}

export function tradingSignalsOf(
  series: Series,
  origin: number,
  windows: PriceWindows,
  forecast: { cells: Uint32Array; changes: Float64Array },
  settings: TraderSettings,
  horizon: number,
): TradingSignals {
  // The action table is for the moves of one row, and moves grow with the root of time.
  const moves = forecast.changes.map((change) => change / Math.sqrt(horizon));
  return {
    cells: forecast.cells,
    signals: [forecast.changes.map(Math.sign), ...indicatorSignals(series, origin, windows.units)],
    sizes: stakesOf(series, origin, windows.x.columns, moves, settings),
  };
}

/** Equation 8, cut to [-1, 1], times the size from the action table. */
export function positionsOf(
  { cells, signals, sizes }: TradingSignals,
  weights: number[][],
  from: number,
  to: number,
): Float64Array {
  const positions = new Float64Array(to - from);
  for (let row = from; row < to; row++) {
    if (sizes[row] === 0) continue;
    const own = weights[cells[row]];
    let vote = 0;
    for (let k = 0; k < signals.length; k++) vote += own[k] * signals[k][row];
    positions[row - from] = sizes[row] * clamp(vote);
  }
  return positions;
}
