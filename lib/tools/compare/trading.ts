// Trades a file's forecasts.
import { concatenate, groupBy } from '../../core/arrays';
import { parse } from '../../core/schema';
import { isStamp } from '../../data/dates';
import { fieldOf } from '../../data/read/headings';
import type { Market, StudyTransform } from '../../data/series';
import { type Backtest, backtestMarketOf } from '../../evaluation/backtest';
import type { NaiveCalendar } from '../../evaluation/naive';
import { tradingSchema } from '../../spec/schema';
import { FREE_TRADING, keepLedger, type TradingRules } from '../../trading/ledger';
import { equityCurve } from '../../trading/performance';
import { longPositions, positionsFor } from '../../trading/strategy';
import { costFor, periodsFrom } from '../../walk/trading-rules';
import { kindOf } from '../series-kind';
import type { CompareOptions } from './options';

interface Traded {
  target: string;
  dates: string[];
  history: Float64Array;
  transform: StudyTransform;
  calendar: NaiveCalendar;
}

/** By the rule of `run --data`. Returns are judged by the price that they would make. */
function isMarketPrice({ target, dates, history, transform, calendar }: Traded, given: CompareOptions): boolean {
  const isHeadedAsPrice = !['volume', undefined].includes(fieldOf(target));
  const levels = transform === 'level' ? history : equityCurve(history);
  if (dates.every(isStamp)) return kindOf(levels, dates, { isHeadedAsPrice, isCoded: false }).isTraded;
  const perYear = given.periodsPerYear ?? given.usualPeriods ?? (transform === 'level' ? 0 : 252);
  return isHeadedAsPrice || (perYear > 12 && !calendar.showsSeason);
}

/** The user's word goes first: a flag, a cost, the study that wrote the file, or a transform that names returns. */
export function wantsTrading(outcomes: Traded, given: CompareOptions, notes: Set<string>): boolean {
  const { target, transform, history } = outcomes;
  const areReturns = transform === 'log-return' || transform === 'pct-change';
  const canTrade = areReturns || (transform === 'level' && history.every((level) => level > 0));
  if (given.trading !== undefined) return given.trading;
  if (given.study) return given.study.trading !== false;
  if (!canTrade) return false;
  if (given.costPerSide !== undefined || (areReturns && given.transform)) return true;
  const isPrice = isMarketPrice(outcomes, given);
  notes.add(
    isPrice
      ? `${target} is taken for a market price. If it is none, set --no-trade.`
      : `${target} is not taken for a market price. To trade it, set --trade.`,
  );
  return isPrice;
}

function rulesFor(
  target: string,
  dates: string[],
  hasPrices: boolean,
  given: CompareOptions,
  notes: Set<string>,
): TradingRules {
  const stored = given.study?.trading
    ? parse(tradingSchema, given.study.trading, 'results.json: study.trading')
    : undefined;
  const isDated = dates.every(isStamp);
  const periodsPerYear = given.periodsPerYear ?? stored?.periodsPerYear;
  if (!isDated && !periodsPerYear) notes.add('A year is taken to have 252 rows. If it does not, set --periods.');
  if (!given.study && given.costPerSide === undefined)
    notes.add('Trading is free of costs. Set --cost for a cost per side.');
  if (stored?.spread && !hasPrices)
    notes.add("The study's spread is left out, as the file has no prices. Set --cost to make up for it.");
  return {
    ...(stored ?? FREE_TRADING),
    spread: hasPrices ? (stored?.spread ?? 0) : 0,
    costPerSide: given.costPerSide ?? costFor(target, stored ?? FREE_TRADING),
    periodsPerYear:
      periodsPerYear ?? (isDated ? periodsFrom(dates, '--periods', (message) => notes.add(message)) : 252),
  };
}

function marketOf(actual: Float64Array, previous: Float64Array, transform: StudyTransform): Market | undefined {
  const prices = actual.map(() => 1);
  if (transform === 'log-return') return { prices, returns: actual.map(Math.expm1) };
  if (transform === 'pct-change') return { prices, returns: actual };
  const arePrices = transform === 'level' && actual.every((value, t) => value > 0 && previous[t] > 0);
  return arePrices ? { prices: previous, returns: actual.map((value, t) => value / previous[t] - 1) } : undefined;
}

/** A model's positions are NaN where the file gives none. */
interface Book {
  market: Market;
  positions: Float64Array[];
  /** Those of buy-and-hold, if the run sized it by the rows before the test. */
  long?: Float64Array;
}

/** Forecasts of several rows do not show what each row earned. Our own run's ledger does. */
function bookInLedger(
  { target, exercise, horizon, dates, runs }: Backtest,
  ledger: CompareOptions['ledger'] = [],
): Book | undefined {
  const own = ledger.filter((row) => row.target === target && row.exercise === exercise && row.horizon === horizon);
  const byRun = groupBy(own, ({ model, seed }) => [model, seed]);
  const found = runs.map(({ model, seed }) => {
    const byDate = new Map(
      byRun.find(([first]) => first.model === model && first.seed === seed)?.map((row) => [row.date, row]),
    );
    return dates.flatMap((date) => byDate.get(date) ?? []);
  });
  if (found.some(({ length }) => length < dates.length)) return undefined;
  const returns = Float64Array.from(found[0], ({ priceReturn }) => priceReturn);
  return {
    market: { prices: returns.map(() => 1), returns },
    positions: found.map((rows) => Float64Array.from(rows, ({ position }) => position)),
    long:
      found[0][0].heldPosition === undefined ? undefined : Float64Array.from(found[0], (row) => row.heldPosition ?? 0),
  };
}

/** The backtest with its market and its ledgers, if it can be traded. `positions` are the file's, for each of its runs. */
export function traded(
  backtest: Backtest,
  positions: Float64Array[],
  { transform, horizon }: { transform: StudyTransform; horizon: number },
  given: CompareOptions,
  notes: Set<string>,
): Backtest {
  const { target, dates, actual, unchanged } = backtest;
  if (backtest.lacksOrigins) return backtest;
  const market = horizon === 1 ? marketOf(actual, unchanged, transform) : undefined;
  const stored = bookInLedger(backtest, given.ledger);
  const book = horizon === 1 ? market && { market, positions, long: stored?.long } : stored;
  if (!book) {
    if (horizon > 1) notes.add('Only the forecasts that look one row ahead are traded.');
    else if (given.trading)
      notes.add(`${target} cannot be traded, as its values are neither returns nor prices above 0.`);
    return backtest;
  }
  const rules = rulesFor(target, dates, transform === 'level' && horizon === 1, given, notes);
  const runs = backtest.runs.map((run, i) => {
    const stated = book.positions[i];
    // A file's positions are those that were held, with the trading rules already applied.
    const held = stated.some(Number.isNaN)
      ? positionsFor({ forecasts: run.forecasts }, { unchanged }, rules, 1)
      : stated;
    return { ...run, ledger: keepLedger(held, book.market, rules) };
  });
  const levels = concatenate([Float64Array.of(1), equityCurve(book.market.returns)]);
  const long = book.long ?? longPositions({ levels }, 0, dates.length, rules);
  const naive = backtest.naive
    .filter(({ kind }) => kind !== 'hindsight')
    .map(({ forecasts, ...label }) => ({
      ...label,
      positions: positionsFor({ forecasts }, { unchanged, sizes: book.long }, rules, 1),
    }));
  return { ...backtest, runs, market: backtestMarketOf(book.market, rules, { long, naive }) };
}
