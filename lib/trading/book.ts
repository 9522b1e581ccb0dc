// Several targets traded as one account. Each keeps its own calendar, and is traded only at its own closes.
import { nearestCalendar, rowsPerYear } from '../data/dates';
import type { Market, Series } from '../data/series';
import { sum } from '../stats/moments';
import { BookRisk } from './book-risk';
import { costPerSideAt, type Ledger, type TradingRules } from './ledger';
import type { RankShares } from './rank';
import { capOf, recentVolatility } from './sizing';

export interface BookRules extends Partial<RankShares> {
  weights: 'equal' | 'inverse-volatility' | 'rank';
  /** Holdings are left alone between the rows on which the strategy rebalances. */
  drift: boolean;
  /** Of the whole book, a year. */
  targetVolatility?: number;
}

const USUAL_SHARE = 0.2;

export function sharesOf(
  { long = USUAL_SHARE, short }: BookRules,
  trading?: { longOnly: boolean } | false,
): RankShares {
  return { long, short: trading && trading.longOnly ? 0 : (short ?? USUAL_SHARE) };
}

/** One target of a book. Each array has a value for each of its own dates. */
export interface Holding {
  /** The close before its first row. */
  origin: string;
  dates: string[];
  market: Market;
  rules: TradingRules;
  volatilities?: Float64Array;
  /** Those that it would hold alone, or under rank weights its shares of the book. */
  positions: Float64Array;
  isRebalanced(row: number): boolean;
}

/** Its `positions` are the sizes of all holdings together, long or short. */
export interface BookLedger extends Ledger {
  traded: Float64Array;
}

export interface BookCalendar {
  /** Those on which any holding has a row. */
  dates: string[];
  periodsPerYear: number;
}

export function bookCalendarOf(holdings: Pick<Holding, 'dates' | 'rules'>[]): BookCalendar {
  const all = new Set<string>();
  for (const { dates } of holdings) for (const date of dates) all.add(date);
  const dates = [...all].sort();
  const fastest = holdings.reduce((a, b) => (b.rules.periodsPerYear > a.rules.periodsPerYear ? b : a));
  const isAlike = dates.length < 2 || nearestCalendar(dates) === nearestCalendar(fastest.dates);
  return { dates, periodsPerYear: isAlike ? fastest.rules.periodsPerYear : rowsPerYear(dates).rows };
}

/** A target at one close. */
export interface Stake {
  /** False before it is listed, and once it has ended. */
  isLive: boolean;
  position: number;
  /** A year. */
  volatility: number;
}

export interface Sizing extends BookRules {
  /** Present with `targetVolatility`. */
  risk?: BookRisk;
  /** The most that `targetVolatility` may hold in all. */
  cap: number;
}

export function sizingOf(rules: BookRules, trading: TradingRules, targets: Pick<Series, 'dates' | 'levels'>[]): Sizing {
  const risk = rules.targetVolatility === undefined ? undefined : new BookRisk(targets);
  return { ...rules, risk, cap: capOf({ ...trading, sizing: 'volatility' }) };
}

/** A year, for the rows from `from` up to `to`, as known at the close before each. Undefined if the book reads none. */
export function volatilitiesOf(
  { weights, targetVolatility }: BookRules,
  trading: TradingRules,
  series: Series,
  [from, to]: [number, number],
): Float64Array | undefined {
  if (weights !== 'inverse-volatility' && targetVolatility === undefined) return undefined;
  return recentVolatility(series, from, to, trading).map((own) => own * Math.sqrt(trading.periodsPerYear));
}

/** What a target counts for, before all are scaled to add up to 1. A price that stands still has no volatility to go by. */
function claimOf({ isLive, volatility }: Stake, { weights }: BookRules): number {
  if (!isLive || weights !== 'inverse-volatility') return Number(isLive);
  return volatility > 0 ? 1 / volatility : 0;
}

/** By what each position is multiplied, for the row of `date`, or for the one after all rows. */
export function weightsOf(stakes: Stake[], sizing: Sizing, date?: string): Float64Array {
  const { targetVolatility = 0, risk, cap } = sizing;
  const [weights, held, volatilities] = [0, 1, 2].map(() => new Float64Array(stakes.length));
  for (let i = 0; i < stakes.length; i++) weights[i] = claimOf(stakes[i], sizing);
  const total = sizing.weights === 'rank' ? 1 : sum(weights);
  let gross = 0;
  for (let i = 0; i < stakes.length; i++) {
    weights[i] = weights[i] / total || 0;
    held[i] = stakes[i].position * weights[i];
    volatilities[i] = stakes[i].volatility;
    gross += Math.abs(held[i]);
  }
  if (!risk) return weights;
  const scale = Math.min(cap / gross, targetVolatility / risk.volatilityOf(held, volatilities, date));
  return weights.map((weight) => (Number.isFinite(scale) ? weight * scale : 0));
}

/**
 * Starts flat. What is bought at a close is paid for on the book's next date. Prices move each holding's share of the
 * capital, and bringing it back costs as any trade does. A holding that ends is sold at its last close. A date that loses
 * the whole account ends the trading.
 */
export function keepBook(holdings: Holding[], dates: string[], sizing: Sizing): BookLedger {
  const [positions, grossReturns, costs, netReturns, traded] = [0, 1, 2, 3, 4].map(
    () => new Float64Array(dates.length),
  );
  const shares = new Float64Array(holdings.length);
  const nextRows = new Uint32Array(holdings.length);
  const stakes = holdings.map((): Stake => ({ isLive: false, position: 0, volatility: 0 }));
  for (const [at, date] of dates.entries()) {
    for (let i = 0; i < holdings.length; i++) {
      const holding = holdings[i];
      const row = nextRows[i];
      const isLive = row === 0 ? holding.origin < date : row < holding.dates.length;
      stakes[i].isLive = isLive;
      stakes[i].position = isLive ? holding.positions[row] : 0;
      stakes[i].volatility = holding.volatilities?.[row] ?? 0;
    }
    const weights = weightsOf(stakes, sizing, date);
    for (let i = 0; i < holdings.length; i++) {
      const holding = holdings[i];
      const row = nextRows[i];
      const isOpen = holding.dates[row] === date;
      if (shares[i] === 0 && stakes[i].position === 0) {
        nextRows[i] += Number(isOpen);
        continue;
      }
      const { market, rules } = holding;
      const hasEnded = row === holding.dates.length;
      const hasClosed = row === 0 ? isOpen : holding.dates[row - 1] === dates[at - 1];
      if (hasClosed && (!sizing.drift || row === 0 || hasEnded || holding.isRebalanced(row))) {
        const wanted = stakes[i].position * weights[i];
        const price = hasEnded ? market.prices[row - 1] * (1 + market.returns[row - 1]) : market.prices[row];
        traded[at] += Math.abs(wanted - shares[i]);
        costs[at] += costPerSideAt(price, rules) * Math.abs(wanted - shares[i]);
        shares[i] = wanted;
      }
      positions[at] += Math.abs(shares[i]);
      if (!isOpen) continue;
      costs[at] += (rules.costPerYear / rules.periodsPerYear) * Math.abs(shares[i]);
      grossReturns[at] += shares[i] * market.returns[row];
      shares[i] *= 1 + market.returns[nextRows[i]++];
    }
    netReturns[at] = grossReturns[at] - costs[at];
    if (netReturns[at] <= -1) break;
    for (let i = 0; i < shares.length; i++) shares[i] /= 1 + netReturns[at];
  }
  return { positions, grossReturns, costs, netReturns, traded };
}
