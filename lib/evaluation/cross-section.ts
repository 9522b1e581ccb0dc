// A model's forecasts of all targets, ranked against each other at each close.
import { levelAfter } from '../data/outcomes';
import { correlation, mean, standardDeviation } from '../stats/moments';
import { cosineTest } from '../stats/overlap';
import { ranksOf } from '../stats/ranks';
import { finiteOrNull } from '../stats/test-result';
import type { Holding } from '../trading/book';
import type { TradingRules } from '../trading/ledger';
import { assetsNeededFor, type RankShares, rankWeights } from '../trading/rank';
import { volatilitySizes } from '../trading/sizing';
import { heldPositions, isRebalanced, type Outputs } from '../trading/strategy';
import { firstRowOf } from '../tuning/splitter';
import type { PlannedRun } from '../walk/plan';

export type TradedRun = PlannedRun & { trading: TradingRules };

/** The rank correlation of the targets' forecast returns with their outcomes, over the origins on which both vary. */
export interface InformationCoefficient {
  /** Null, like the next two, where the origins are too few. */
  mean: number | null;
  /** It allows for outcomes that overlap. */
  standardError: number | null;
  tStatistic: number | null;
  origins: number;
}

/** How well a model ranked the targets. */
export interface RankMeasures {
  informationCoefficient: InformationCoefficient;
  /** The yearly return before costs of each fifth of the targets, from the lowest forecasts to the highest. */
  quantileReturns: (number | null)[];
}

const QUANTILES = 5;

/** What is ranked: the return that a forecast implies, whatever its transform, or else the model's position. */
function scoresOf(run: TradedRun, { forecasts, positions }: Outputs): Float64Array {
  const [{ series }, first] = [run, firstRowOf(run)];
  return (
    forecasts?.map((forecast, i) => levelAfter(series, first + i, forecast) / series.levels[first + i] - 1) ??
    positions ??
    new Float64Array(0)
  );
}

function coefficientOf(correlations: Float64Array, horizon: number): InformationCoefficient {
  const origins = correlations.length;
  const plain = standardDeviation(correlations) / Math.sqrt(origins);
  // Few waves can give an error that is too small by chance, and overlap never lowers it.
  const overlapping = horizon > 1 ? Math.abs(mean(correlations) / cosineTest(correlations, horizon).statistic) : 0;
  const error = origins < (horizon > 1 ? 4 * horizon : 2) ? NaN : Math.max(plain, overlapping || 0);
  return {
    mean: finiteOrNull(mean(correlations)),
    standardError: finiteOrNull(error),
    tStatistic: finiteOrNull(mean(correlations) / error),
    origins,
  };
}

export class CrossSection {
  /** The closes at which any target is forecast. */
  private readonly origins: string[];
  /** For each target, the place among those of each of its own origins, and then of its last close. */
  private readonly places: Int32Array[];
  private readonly rules: TradingRules;

  /** `runs` has one for each target, of one exercise and horizon. */
  constructor(
    private readonly runs: TradedRun[],
    private readonly shares: RankShares,
  ) {
    const closes = runs.map((run) => run.series.dates.slice(firstRowOf(run) - 1, run.split.testTo));
    const all = new Set<string>();
    for (const dates of closes) for (const date of dates) all.add(date);
    this.origins = [...all].sort();
    const placeOf = new Map(this.origins.map((date, at) => [date, at]));
    this.places = closes.map((dates) => Int32Array.from(dates, (date) => placeOf.get(date) ?? 0));
    const [{ trading, closesApart }] = runs;
    // A target that closes early cannot be ranked against a later close of the same day.
    this.rules = { ...trading, delay: Math.max(trading.delay, closesApart ? 1 : 0) };
  }

  /** By origin, how many targets are there to rank. */
  sizes(): Float64Array {
    const sizes = new Float64Array(this.origins.length - 1);
    for (const places of this.places) for (let at = places[0]; at < places[places.length - 1]; at++) sizes[at]++;
    return sizes;
  }

  /** On its test rows, each target's share of the book. Over its holiday a target is ranked by its latest forecast. */
  holdingsOf(outputs: Outputs[]): Pick<Holding, 'positions' | 'isRebalanced'>[] {
    const { runs, origins, rules } = this;
    const weights = runs.map((run, i) => {
      const [latest, places] = [new Float64Array(origins.length).fill(NaN), this.places[i]];
      scoresOf(run, outputs[i]).forEach((score, own) => latest.fill(score, places[own], places[own + 1]));
      return latest;
    });
    const scores = new Float64Array(runs.length);
    for (let at = 0; at < origins.length; at++) {
      for (let i = 0; i < runs.length; i++) scores[i] = weights[i][at];
      rankWeights(scores, this.shares).forEach((weight, i) => (weights[i][at] = weight));
    }
    return runs.map(({ series, split, trading, horizon, lead = 0 }, i) => {
      const places = this.places[i].subarray(lead);
      const sizes = volatilitySizes(series, split.testFrom, split.testTo, trading);
      for (let row = 0; sizes && row < sizes.length; row++)
        for (let at = places[row]; at < places[row + 1]; at++) weights[i][at] *= sizes[row];
      if (sizes) for (let at = 0; at < places[0]; at++) weights[i][at] *= sizes[0];
      const held = heldPositions(weights[i], rules, horizon);
      return {
        positions: Float64Array.from(places.subarray(0, -1), (at) => held[at]),
        // All are rebalanced on the same closes, or on their first after.
        isRebalanced(row) {
          for (let at = places[row]; at > places[row - 1]; at--) if (isRebalanced(at, rules)) return true;
          return false;
        },
      };
    });
  }

  /** Over the origins whose outcomes lie within the test. */
  measure(outputs: Outputs[], periodsPerYear: number): RankMeasures {
    const [{ horizon }] = this.runs;
    const byOrigin = this.origins.map(() => ({ scores: [] as number[], returns: [] as number[] }));
    for (const [i, run] of this.runs.entries()) {
      const [{ levels }, first, scores] = [run.series, firstRowOf(run), scoresOf(run, outputs[i])];
      for (let own = 0; own < run.split.testTo - run.split.testFrom; own++) {
        byOrigin[this.places[i][own]].scores.push(scores[own]);
        byOrigin[this.places[i][own]].returns.push(levels[first + own + horizon] / levels[first + own] - 1);
      }
    }
    const groups = Math.min(QUANTILES, this.runs.length);
    const [correlations, byQuantile] = [[] as number[], Array.from({ length: groups }, (): number[] => [])];
    for (const { scores, returns } of byOrigin) {
      if (scores.length < Math.max(groups, assetsNeededFor(this.shares))) continue;
      const { ranks } = ranksOf(scores);
      const own = correlation(ranks, ranksOf(returns).ranks);
      if (Number.isNaN(own)) continue;
      correlations.push(own);
      const [totals, counts] = [new Float64Array(groups), new Float64Array(groups)];
      for (const [i, rank] of ranks.entries()) {
        const group = Math.floor(((rank - 0.5) * groups) / ranks.length);
        totals[group] += returns[i];
        counts[group]++;
      }
      for (const [group, count] of counts.entries()) if (count > 0) byQuantile[group].push(totals[group] / count);
    }
    return {
      informationCoefficient: coefficientOf(Float64Array.from(correlations), horizon),
      quantileReturns: byQuantile.map((own) => finiteOrNull((mean(Float64Array.from(own)) * periodsPerYear) / horizon)),
    };
  }
}
