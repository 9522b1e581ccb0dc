// Turns stored units into the portfolio's results. Only one book's forecasts are held at a time.
import { groupBy } from '../core/arrays';
import { throwIfAborted } from '../core/errors';
import { pace } from '../core/pace';
import { atHorizon } from '../core/wording';
import type { TradedRun } from '../evaluation/cross-section';
import { isBaseline, isOptimised, joinOutputs } from '../evaluation/measure-run';
import type { Backtest } from '../evaluation/backtest';
import { Portfolio } from '../evaluation/portfolio';
import type { PortfolioResult, PortfolioRow } from '../evaluation/results';
import type { Doubt } from '../evaluation/verdict/doubts';
import { type BestScores, bestScoresOf, scoreNullTest } from '../evaluation/verdict/null-test';
import { tradingWarnings } from '../evaluation/verdict/trading-checks';
import { judgeTarget, type Verdict } from '../evaluation/verdict/verdict';
import type { Runtime } from '../native/runtime';
import type { ResolvedStudy } from '../spec/schema';
import { resultsOf, type UnitStore } from '../store/unit-store';
import type { BookRules } from '../trading/book';
import type { Outputs } from '../trading/strategy';
import type { PlannedRun } from '../walk/plan';
import { shuffledRuns } from '../walk/shuffle';

export interface PortfolioContext {
  store: UnitStore;
  resamples: number;
  study: ResolvedStudy;
  runtime: Runtime;
  onPortfolioRows(rows: PortfolioRow[]): Promise<void>;
}

export interface PortfolioFindings {
  portfolios: PortfolioResult[];
  verdicts: Verdict[];
  notes: string[];
  warnings: string[];
}

/** `runs` are those of one exercise and horizon. A model that failed on any target has no book. */
async function portfolioOf(
  runs: PlannedRun[],
  rules: BookRules,
  { store, runtime }: PortfolioContext,
  notes: string[],
): Promise<Portfolio> {
  const books = groupBy(runs, ({ entry, seed }) => [entry.label, seed]) as TradedRun[][];
  const portfolio = new Portfolio(books[0], rules);
  for (const book of books) {
    const [{ entry, seed, exercise, namedHorizon }] = book;
    const outputs: Outputs[] = [];
    for (const run of book) {
      await pace();
      throwIfAborted(runtime.signal);
      const units = await resultsOf(run, store);
      if (!units) break;
      const { forecasts, positions } = joinOutputs({ ...run, coverages: undefined }, units);
      outputs.push({ forecasts, positions });
    }
    if (outputs.length === book.length)
      portfolio.add(
        { model: entry.label, seed, isBaseline: isBaseline(book[0]), isOptimised: isOptimised(book[0]) },
        outputs,
      );
    else
      notes.push(
        `Exercise ${exercise}${atHorizon(namedHorizon)}: ${entry.label}, seed ${seed}, has no portfolio, as it failed on ${book[outputs.length].series.name}.`,
      );
  }
  notes.push(...portfolio.notes());
  return portfolio;
}

/** `doubts` are those of the targets, on which a book's gain may rest too. */
export async function summarisePortfolio(
  runs: PlannedRun[],
  rules: BookRules,
  doubts: Doubt[],
  context: PortfolioContext,
): Promise<PortfolioFindings> {
  const { study, resamples, runtime } = context;
  const findings: PortfolioFindings = { portfolios: [], verdicts: [], notes: [], warnings: [] };
  async function portfoliosAt(horizon: number, all: PlannedRun[], notes: string[] = []): Promise<Portfolio[]> {
    const made: Portfolio[] = [];
    for (const own of groupBy(
      all.filter((run) => run.horizon === horizon),
      ({ exercise }) => exercise,
    ))
      made.push(await portfolioOf(own, rules, context, notes));
    return made.filter(({ size }) => size > 0);
  }
  const backtestsOf = (portfolios: Portfolio[], withNaive: boolean): Backtest[] =>
    portfolios.map((own) => own.backtest(study.benchmark, withNaive));
  const booksIn = (portfolios: Portfolio[]): number => portfolios.reduce((total, { size }) => total + size, 0);

  const horizons = study.horizon;
  for (const horizon of horizons) {
    const real = await portfoliosAt(horizon, runs, findings.notes);
    if (real.length === 0) continue;
    const scores: BestScores[] = [];
    for (let resample = 1; resample <= resamples; resample++) {
      const shuffled = await portfoliosAt(horizon, shuffledRuns(runs, resample));
      if (booksIn(shuffled) >= booksIn(real)) scores.push(bestScoresOf(backtestsOf(shuffled, false)));
    }
    const backtests = backtestsOf(real, true);
    const nullTest = scores.length > 0 ? scoreNullTest(backtests, scores) : null;
    const verdict = await judgeTarget(backtests, { verdicts: horizons.length, nullTest, doubts }, runtime);
    findings.verdicts.push(verdict);
    findings.warnings.push(...backtests.flatMap((backtest) => tradingWarnings(backtest, verdict.verdict === 'skill')));
    for (const portfolio of real) {
      findings.portfolios.push(portfolio.result());
      for (const rows of portfolio.rows()) await context.onPortfolioRows(rows);
    }
  }
  return findings;
}
