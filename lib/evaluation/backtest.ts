import { groupBy } from '../core/arrays';
import { atHorizon } from '../core/wording';
import type { Market } from '../data/series';
import { mean } from '../stats/moments';
import { halfSpreadOf } from '../trading/bounce';
import { chargesCosts, keepLedger, type TradingRules } from '../trading/ledger';
import type { Band } from './intervals';
import type { NaiveRule } from './naive';

/** One model and seed on a backtest's rows. */
export interface RunOutputs {
  model: string;
  seed: number | null;
  /** A naive forecast, which is there to be beaten. */
  isBaseline: boolean;
  /** A rule whose parameters a search chose. */
  isOptimised?: boolean;
  forecasts?: Float64Array;
  variances?: Float64Array;
  bands?: Band[];
  /** The change that it calls for, or else its position. */
  calls: Float64Array;
  /** A book's positions are its gross exposure, and it says how much it `traded`. */
  ledger?: { positions: Float64Array; costs: Float64Array; netReturns: Float64Array; traded?: Float64Array };
}

type NaiveLabel = Pick<NaiveRule, 'name' | 'kind'>;
/** NaN on a row whose past is too short for it. */
export type NaiveForecast = NaiveLabel & { forecasts: Float64Array };
export type NaivePositions = NaiveLabel & { positions: Float64Array };

export interface BacktestMarket {
  /** Of what `buyAndHold` stands for. Default: buy-and-hold. */
  name?: string;
  /** After costs. */
  buyAndHold: Float64Array;
  periodsPerYear: number;
  hasCosts: boolean;
  /** As a share of capital, with half the spread. */
  costPerSide: number;
  /** What the naive forecasts' positions earned, after costs. */
  naive: (NaiveLabel & { netReturns: Float64Array })[];
  /** As a share of the price. Present where the price bounces between bid and ask. */
  halfSpread?: number;
}

/** `long` holds the positions of buy-and-hold, and `history` the market with the rows before the test, where those are known. */
export function backtestMarketOf(
  market: Market,
  rules: TradingRules,
  { long, naive, history = market }: { long: Float64Array; naive: NaivePositions[]; history?: Market },
): BacktestMarket {
  return {
    buyAndHold: keepLedger(long, market, rules).netReturns,
    periodsPerYear: rules.periodsPerYear,
    hasCosts: chargesCosts(rules),
    costPerSide: rules.costPerSide + rules.spread / 2 / mean(market.prices),
    naive: naive.map(({ positions, ...label }) => ({
      ...label,
      netReturns: keepLedger(positions, market, rules).netReturns,
    })),
    halfSpread: halfSpreadOf([history.returns], rules.periodsPerYear),
  };
}

/** The test rows of one target and exercise, from a study or from a file. */
export interface Backtest {
  target: string;
  exercise: string;
  /** Absent where all forecasts look one row ahead. */
  horizon?: number;
  /** Present where it pools the horizons from this one up to `horizon`. */
  firstHorizon?: number;
  /** How many rows in a row share a part of their outcome. Default 1. */
  overlap?: number;
  /** The label of the model that the others must beat too. */
  benchmark?: string;
  /** Of levels whose values at the origins are unknown. `unchanged` and `naive` then mean nothing. */
  lacksOrigins?: boolean;
  /** Opens its verdict, and keeps that below `skill`. */
  caveat?: string;
  dates: string[];
  actual: Float64Array;
  /** The forecast of no change. */
  unchanged: Float64Array;
  naive: NaiveForecast[];
  /** What a model's variance is held against. Present if any run has one. */
  naiveVariances?: Float64Array;
  /** The outcome that the mean of the rows before the test would give, if those are known. */
  inSampleMean?: number;
  /** The rows that describe the data: with the training rows, if they are known. */
  history: Float64Array;
  /** How many rows each of those is known to be a sum of. Default 1. */
  summed?: number;
  /** The same rows as the file has them, before any transform. */
  levels: Float64Array;
  /** Present when the target is traded. */
  market?: BacktestMarket;
  runs: RunOutputs[];
}

/** Per model, the mean over its seeds of a series, so that no lucky seed can stand for it. */
export function overSeeds(
  runs: RunOutputs[],
  seriesOf: (outputs: RunOutputs) => Float64Array | undefined,
): [string, Float64Array][] {
  return groupBy(runs, ({ model }) => model).flatMap((seeds): [string, Float64Array][] => {
    const all = seeds.flatMap((outputs) => [seriesOf(outputs)].filter((series) => series !== undefined));
    if (all.length === 0) return [];
    return [
      [
        seeds[0].model,
        all[0].map((first, t) => first + all.reduce((sum, series) => sum + (series[t] - first), 0) / all.length),
      ],
    ];
  });
}

/** Where a finding belongs, for a message. */
export const placeOfBacktest = ({ target, exercise, horizon, firstHorizon }: Backtest): string =>
  `${target}, exercise ${exercise}${atHorizon(horizon, firstHorizon)}`;

/** Of runs that have returns and no forecasts. */
export function returnsBacktest(
  dates: string[],
  market: BacktestMarket,
  runs: RunOutputs[],
): Omit<Backtest, 'target' | 'exercise'> {
  const [actual, zeros] = [market.buyAndHold, new Float64Array(dates.length)];
  return { dates, actual, unchanged: zeros, naive: [], history: actual, levels: zeros, market, runs };
}
