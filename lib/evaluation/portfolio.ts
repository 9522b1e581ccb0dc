// A study's targets as one book for each model and seed, beside the same book held long.
import { groupBy, indexOfSmallest } from '../core/arrays';
import { atHorizon, count } from '../core/wording';
import { marketOn } from '../data/series';
import { sum } from '../stats/moments';
import {
  type BookCalendar,
  bookCalendarOf,
  type BookLedger,
  type BookRules,
  type Holding,
  keepBook,
  sharesOf,
  type Sizing,
  sizingOf,
  volatilitiesOf,
} from '../trading/book';
import { halfSpreadOf } from '../trading/bounce';
import { chargesCosts } from '../trading/ledger';
import { equityCurve } from '../trading/performance';
import { assetsNeededFor } from '../trading/rank';
import {
  isRebalanced,
  longPositions,
  type Outputs,
  positionsFor,
  type StrategyRows,
  strategyRows,
} from '../trading/strategy';
import { firstRowOf } from '../tuning/splitter';
import { PORTFOLIO } from '../walk/trading-rules';
import { type Backtest, type BacktestMarket, returnsBacktest, type RunOutputs } from './backtest';
import { CrossSection, type RankMeasures, type TradedRun } from './cross-section';
import { performanceOf } from './measure-run';
import { rankedRatio } from './ranking';
import type { Performance, PortfolioResult, PortfolioRow } from './results';
import { naiveForecastsOf } from './run-backtests';

type Book = RunOutputs & { seed: number; ledger: BookLedger; ranks?: RankMeasures };

/** What the books of one exercise and horizon share. */
export class Portfolio {
  private readonly holdings: Holding[];
  private readonly calendar: BookCalendar;
  private readonly sizing: Sizing;
  /** Present under rank weights. */
  private readonly section?: CrossSection;
  private readonly strategyRows: StrategyRows[];
  private readonly held: BookLedger;
  private readonly books: Book[] = [];

  /** `runs` has one for each target. */
  constructor(
    private readonly runs: TradedRun[],
    rules: BookRules,
  ) {
    this.holdings = runs.map(({ series, split: { testFrom, testTo }, trading, horizon, lead = 0 }) => ({
      origin: series.dates[testFrom - 1],
      dates: series.dates.slice(testFrom, testTo),
      market: marketOn(series, testFrom, testTo),
      rules: trading,
      volatilities: volatilitiesOf(rules, trading, series, [testFrom, testTo]),
      positions: longPositions(series, testFrom, testTo, trading, horizon),
      isRebalanced: (row) => isRebalanced(row + lead, trading),
    }));
    this.calendar = bookCalendarOf(this.holdings);
    this.sizing = sizingOf(
      rules,
      runs[0].trading,
      runs.map(({ series }) => series),
    );
    this.section = rules.weights === 'rank' ? new CrossSection(runs, sharesOf(rules, runs[0].trading)) : undefined;
    this.strategyRows = (this.section ? [] : runs).map((run) =>
      strategyRows(run.series, firstRowOf(run), run.split.testTo, run.trading, run.horizon),
    );
    const weights = this.section ? 'equal' : rules.weights;
    this.held = keepBook(this.holdings, this.calendar.dates, { ...this.sizing, weights });
  }

  /** `outputs` are those of the run on each target, from its first origin on. */
  add(labels: Pick<Book, 'model' | 'seed' | 'isBaseline' | 'isOptimised'>, outputs: Outputs[]): void {
    const ledger = this.bookOf(outputs);
    const ranks = this.section?.measure(outputs, this.calendar.periodsPerYear);
    this.books.push({ ...labels, calls: ledger.positions, ledger, ranks });
  }

  get size(): number {
    return this.books.length;
  }

  notes(): string[] {
    if (!this.section) return [];
    const [{ exercise, namedHorizon, trading, closesApart }] = this.runs;
    const needed = assetsNeededFor(sharesOf(this.sizing, trading));
    const idle = this.section.sizes().filter((size) => size < needed).length;
    return [
      idle > 0 && `On ${count(idle, 'date')} there are under ${needed} targets to rank, and no new position is taken.`,
      closesApart && trading.delay === 0 && 'The targets close at different times, so ranks are traded one row later.',
    ].flatMap((note) => (note ? `Exercise ${exercise}${atHorizon(namedHorizon)}: ${note}` : []));
  }

  /** Without the naive forecasts' books, it serves the null test alone. */
  backtest(benchmark: string | undefined, withNaive: boolean): Backtest {
    const [{ exercise, horizon, namedHorizon }] = this.runs;
    const { dates, periodsPerYear } = this.calendar;
    const { netReturns, costs, traded } = this.held;
    const market = {
      buyAndHold: netReturns,
      periodsPerYear,
      hasCosts: this.holdings.some(({ rules }) => chargesCosts(rules)),
      costPerSide: costs[0] / traded[0] || 0,
      naive: withNaive ? this.naiveBooks() : [],
      halfSpread: halfSpreadOf(
        this.runs.map(({ series, split }) => marketOn(series, split.trainFrom, split.testTo).returns),
        periodsPerYear,
      ),
    };
    const labels = { target: PORTFOLIO, exercise, horizon: namedHorizon, overlap: horizon, benchmark };
    return { ...returnsBacktest(dates, market, this.books), ...labels };
  }

  result(): PortfolioResult {
    const [{ exercise, namedHorizon: horizon }] = this.runs;
    const { dates, periodsPerYear } = this.calendar;
    const measured = (ledger: BookLedger): Performance => ({
      ...performanceOf(ledger, dates, this.calendar),
      trades: ledger.traded.filter((amount) => amount > 0).length,
      turnover: (sum(ledger.traded) * periodsPerYear) / dates.length,
    });
    const runs = this.books.map(({ model, seed, ledger, ranks }) => ({
      model,
      seed,
      trading: measured(ledger),
      ...ranks,
    }));
    const lacks = runs.map(({ trading }, i) => (this.books[i].isBaseline ? NaN : -rankedRatio(trading)));
    const { model, ranks } = this.books[indexOfSmallest(lacks)];
    return {
      exercise,
      ...(horizon && { horizon }),
      targets: this.runs.length,
      ...(ranks && { informationCoefficient: { model, ...ranks.informationCoefficient } }),
      buyAndHold: { ...measured(this.held), equity: [...equityCurve(this.held.netReturns)] },
      runs,
    };
  }

  /** One book at a time. */
  *rows(): Generator<PortfolioRow[]> {
    const [{ exercise, namedHorizon: horizon }] = this.runs;
    for (const { model, seed, ledger } of this.books) {
      const equity = equityCurve(ledger.netReturns);
      yield this.calendar.dates.map((date, at) => ({
        ...{ date, exercise, model, seed, grossReturn: ledger.grossReturns[at], cost: ledger.costs[at] },
        ...{ netReturn: ledger.netReturns[at], equity: equity[at], ...(horizon && { horizon }) },
      }));
    }
  }

  private bookOf(outputs: Outputs[]): BookLedger {
    const own =
      this.section?.holdingsOf(outputs) ??
      this.runs.map(({ trading, horizon, lead }, i) => ({
        positions: positionsFor(outputs[i], this.strategyRows[i], trading, horizon).subarray(lead),
      }));
    const holdings = this.holdings.map((holding, i) => ({ ...holding, ...own[i] }));
    return keepBook(holdings, this.calendar.dates, this.sizing);
  }

  /**
   * A target that lacks a naive forecast, such as a seasonal one, stays out of that book. Any forecast that rises with the
   * latest move ranks the targets as that move does, so that rule is no bar to a ranking.
   */
  private naiveBooks(): BacktestMarket['naive'] {
    const byTarget = this.runs.map((run) => naiveForecastsOf(run).filter(({ kind }) => !(this.section && kind)));
    return groupBy(byTarget.flat(), ({ name }) => name).map(([{ name, kind }]) => {
      const outputs = byTarget.map(
        (own) => own.find((naive) => naive.name === name) ?? { forecasts: own[0].forecasts.map(() => NaN) },
      );
      return { name, kind, netReturns: this.bookOf(outputs).netReturns };
    });
  }
}
