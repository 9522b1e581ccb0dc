// A study's targets as one book for each model and seed, beside the same book held long.
import { groupBy } from '../core/arrays';
import { marketOn } from '../data/series';
import { type BookLedger, type BookRules, calendarOf, type Holding, keepBook } from '../trading/book';
import { halfSpreadOf } from '../trading/bounce';
import { chargesCosts, type TradingRules } from '../trading/ledger';
import { equityCurve } from '../trading/performance';
import { recentVolatility } from '../trading/sizing';
import { isRebalanced, longPositions } from '../trading/strategy';
import type { PlannedRun } from '../walk/plan';
import { PORTFOLIO } from '../walk/trading-rules';
import { performanceOf } from './measure-run';
import { type Backtest, type BacktestMarket, returnsBacktest, type RunOutputs } from './backtest';
import { naiveForecastsOf, naivePositionsOf } from './run-backtests';
import type { Performance, PortfolioResult, PortfolioRow } from './results';

export type TradedRun = PlannedRun & { trading: TradingRules };

/** What the books of one exercise and horizon share. */
export class Portfolio {
  private readonly holdings: Holding[];
  private readonly calendar: ReturnType<typeof calendarOf>;
  private readonly held: BookLedger;
  private readonly books: (RunOutputs & { seed: number; ledger: BookLedger })[] = [];

  /** `runs` has one for each target. */
  constructor(
    private readonly runs: TradedRun[],
    private readonly rules: BookRules,
  ) {
    this.holdings = runs.map(({ series, split: { testFrom, testTo }, trading, horizon, lead = 0 }) => ({
      dates: series.dates.slice(testFrom, testTo),
      market: marketOn(series, testFrom, testTo),
      rules: trading,
      volatilities: rules.weights === 'equal' ? undefined : recentVolatility(series, testFrom, testTo, trading),
      positions: longPositions(series, testFrom, testTo, trading, horizon),
      isRebalanced: (row) => isRebalanced(row + lead, trading),
    }));
    this.calendar = calendarOf(this.holdings);
    this.held = keepBook(this.holdings, this.calendar.dates, rules);
  }

  /** `positions` are those of the run on each target. */
  add(
    { model, seed, isBaseline }: Pick<RunOutputs, 'model' | 'isBaseline'> & { seed: number },
    positions: Float64Array[],
  ): void {
    const ledger = this.bookOf(positions);
    this.books.push({ model, seed, isBaseline, calls: ledger.positions, ledger });
  }

  private bookOf(positions: Float64Array[]): BookLedger {
    const holdings = this.holdings.map((holding, i) => ({ ...holding, positions: positions[i] }));
    return keepBook(holdings, this.calendar.dates, this.rules);
  }

  /** A target that lacks a naive forecast, such as a seasonal one, stays out of that book. */
  private naiveBooks(): BacktestMarket['naive'] {
    const byTarget = this.runs.map((run) => naivePositionsOf(run, naiveForecastsOf(run)));
    return groupBy(byTarget.flat(), ({ name }) => name).map(([{ name, kind }]) => {
      const positions = byTarget.map(
        (own) => own.find((naive) => naive.name === name)?.positions ?? own[0].positions.map(() => 0),
      );
      return { name, kind, netReturns: this.bookOf(positions).netReturns };
    });
  }

  get size(): number {
    return this.books.length;
  }

  backtest(benchmark: string | undefined): Backtest {
    const [{ exercise, namedHorizon: horizon }] = this.runs;
    const { dates, periodsPerYear } = this.calendar;
    const { netReturns, costs, traded } = this.held;
    const hasCosts = this.holdings.some(({ rules }) => chargesCosts(rules));
    const market = {
      buyAndHold: netReturns,
      periodsPerYear,
      hasCosts,
      costPerSide: costs[0] / traded[0] || 0,
      naive: this.naiveBooks(),
      halfSpread: halfSpreadOf(
        this.runs.map(({ series, split }) => marketOn(series, split.trainFrom, split.testTo).returns),
        periodsPerYear,
      ),
    };
    return {
      ...returnsBacktest(dates, market, this.books),
      target: PORTFOLIO,
      exercise,
      horizon,
      overlap: horizon,
      benchmark,
    };
  }

  result(): PortfolioResult {
    const [{ exercise, namedHorizon: horizon }] = this.runs;
    const measured = (ledger: BookLedger): Performance => {
      const trades = ledger.traded.filter((amount) => amount > 0).length;
      return { ...performanceOf(ledger, this.calendar.dates, this.calendar), trades };
    };
    return {
      exercise,
      ...(horizon && { horizon }),
      targets: this.runs.length,
      buyAndHold: { ...measured(this.held), equity: [...equityCurve(this.held.netReturns)] },
      runs: this.books.map(({ model, seed, ledger }) => ({ model, seed, trading: measured(ledger) })),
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
}
