// Trades sets of a rule's parameters on the rows of a fit, by the study's own costs and sizing.
import { discard } from '../../core/errors';
import { invalid } from '../../core/wording';
import { marketOn } from '../../data/series';
import { scorePositions, type TradingScores, type TradingTerms } from '../../native/trading';
import { costPerSideAt, type Ledger, type TradingRules } from '../../trading/ledger';
import { USUAL_BLOCKS } from '../../trading/overfitting';
import { capOf, volatilitySizes } from '../../trading/sizing';
import { strategyFor } from '../../trading/strategy';
import type { FitContext } from '../model';
import type { RuleCaller } from './positions';
import type { RuleParameters } from './rule';
import type { RuleFitness } from './settings';

export interface RuleTrial {
  parameters: RuleParameters;
  /** Minus its fitness. */
  loss: number;
}

/** The positions of one batch fit in the processor's cache. */
const CELLS_PER_BATCH = 2 ** 16;

type ScoredRange = Pick<FitContext, 'series' | 'trainFrom' | 'horizon'> & { trading: TradingRules };

function termsOf({ series, trading, horizon }: ScoredRange, from: number, to: number): TradingTerms {
  const { prices, returns } = marketOn(series, from, to);
  const { leverage, longOnly, delay, rebalanceEvery = 1 } = trading;
  return {
    ...{ returns, leverage, longOnly, delay, rebalanceEvery, horizon, cap: capOf(trading) },
    sideCosts: prices.map((price) => costPerSideAt(price, trading)),
    sizes: volatilitySizes(series, from, to, trading) ?? new Float64Array(to - from).fill(1),
    holdingCost: trading.costPerYear / trading.periodsPerYear,
  };
}

export class RuleScorer {
  /** Of every trial so far, a batch at a time. */
  readonly blockSums: Float64Array[] = [];
  trials = 0;
  /** The first row that is traded. The very first of a series has no close before it. */
  private readonly from: number;
  private readonly terms: TradingTerms;
  private readonly trade: ReturnType<typeof strategyFor>;
  private readonly said: Float64Array<ArrayBuffer>;
  private readonly batch: Float64Array;

  constructor(
    private readonly caller: RuleCaller,
    private readonly fitness: RuleFitness,
    private readonly rows: ScoredRange,
  ) {
    const [from, to] = [Math.max(1, rows.trainFrom), rows.series.values.length];
    this.from = from;
    this.terms = termsOf(rows, from, to);
    this.trade = strategyFor(rows.series, from, to, rows.trading, rows.horizon);
    this.said = new Float64Array(to);
    this.batch = new Float64Array(Math.ceil(CELLS_PER_BATCH / (to - from)) * (to - from));
  }

  async score(points: RuleParameters[], onBatch: () => void): Promise<RuleTrial[]> {
    const { batch, said, terms } = this;
    const width = terms.returns.length;
    const trials: RuleTrial[] = [];
    while (trials.length < points.length) {
      const own = points.slice(trials.length, trials.length + batch.length / width);
      for (const [k, parameters] of own.entries())
        batch.set(this.wantedIn(await this.caller.positionsOn(said.length, parameters, said)), k * width);
      const scores = scorePositions(batch.subarray(0, own.length * width), terms, USUAL_BLOCKS);
      for (const [k, parameters] of own.entries())
        trials.push({ parameters, loss: -this.fitnessOf(scores, k, batch.subarray(k * width, (k + 1) * width)) });
      this.blockSums.push(scores.blockSums);
      this.trials += own.length;
      onBatch();
    }
    return trials;
  }

  /** Of a rule's positions on all the bars. The next call overwrites it. */
  ledgerOf(positions: Float64Array): Ledger {
    return this.trade({ positions: this.wantedIn(positions) });
  }

  /** A row earns on the position that was taken at the close before it. */
  private wantedIn(positions: Float64Array): Float64Array {
    return positions.subarray(this.from - 1, -1);
  }

  private fitnessOf({ means, deviations, downsides }: TradingScores, k: number, wanted: Float64Array): number {
    const { fitness } = this;
    const { periodsPerYear } = this.rows.trading;
    if (Number.isNaN(means[k])) return NaN; // An account that was wiped out ranks last, whatever it earned before.
    // Staying out of the market scores 0, and so beats losing.
    const over = (risk: number): number => (Math.sqrt(periodsPerYear) * means[k]) / risk || 0;
    const [annualisedReturn, sharpe] = [periodsPerYear * means[k], over(deviations[k])];
    if (typeof fitness === 'string') return { sharpe, sortino: over(downsides[k]), return: annualisedReturn }[fitness];
    const { positions, netReturns } = this.trade({ positions: wanted });
    const value: unknown = fitness({
      positions: positions.slice(),
      netReturns: netReturns.slice(),
      annualisedReturn,
      sharpe,
    });
    if (typeof value === 'number') return value;
    discard(value);
    throw invalid("The fitness function's result", 'a number', value);
  }
}
