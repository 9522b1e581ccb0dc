// The sections of one case, and those of one portfolio.
import { count } from '../../core/wording';
import type { Comparison } from '../../evaluation/comparison';
import type { PortfolioResult, PortfolioRow } from '../../evaluation/results';
import type { Reportable } from '../../store/write-results';
import { describeTestRows } from '../cases';
import { parameterCharts, progressChart } from '../charts/fits';
import { correlationChart, equityCharts, forecastChart, portfolioCharts } from '../charts/series';
import { bestPortfolioIn, bestIn, bestLearnerIn, bestTraderIn } from '../standings';
import type { StudyFacts } from '../study-facts';
import { accuracyTable, dataTable, intervalsTable, testsTable } from '../tables/accuracy';
import { ranksTable } from '../tables/portfolio-ranks';
import { tailsTable, varianceTable } from '../tables/risk';
import { fitEffectsTable, inputsTable, inSampleTable, parametersTable, searchesTable } from '../tables/fits';
import { portfolioTable, seedTable, summaryTable } from '../tables/results';
import { overfittingTable, ruleWindowTables } from '../tables/rules';
import { monthlyTable, tradingTable } from '../tables/trading';
import type { SectionView, TableView } from '../view';

const TRIMMED = 'The means may then differ from those of the results above, which are over all seeds.';

const seedNoteOf = (runs: { seed: number }[]): string =>
  runs.some(({ seed }) => seed !== runs[0].seed) ? ` It shows seed ${runs[0].seed}.` : '';

const captioned = (table: TableView, before: string, after: string | null): TableView => ({
  ...table,
  caption: [before, table.caption, after].filter(Boolean).join(' '),
});

/** The rows are those of this case alone. */
export function caseSections(
  comparison: Comparison,
  { runs, overSeeds, forecasts, ledger }: Omit<Reportable, 'comparisons'>,
  facts: StudyFacts,
): SectionView[] {
  const ofFirstSeed = <Row extends { seed: number }>(rows: Row[]): Row[] =>
    rows.filter(({ seed }) => seed === runs[0].seed);
  const scope = { comparisons: [comparison], runs, rankings: [] };
  const best = bestIn(scope);
  const showing = { best, note: seedNoteOf(runs) };
  const first = bestLearnerIn(scope, facts.naive) ?? best;
  const trader = bestTraderIn(scope);
  const varying = overSeeds.filter(({ mse, hitRate, annualisedReturn }) =>
    [mse, hitRate, annualisedReturn].some((own) => own?.deviation),
  );
  const costs = comparison.buyAndHold && facts.costsOf(comparison.target);
  return [
    {
      title: 'Results',
      blocks: [
        captioned(summaryTable(runs, comparison, best), `${describeTestRows(runs[0])}.`, costs),
        ...(varying.length > 0 ? [captioned(seedTable(varying, comparison), '', TRIMMED)] : []),
        ...equityCharts(ofFirstSeed(ledger), facts.leverage, showing),
      ],
    },
    {
      title: 'Accuracy',
      blocks: [
        forecastChart(ofFirstSeed(forecasts), comparison, { ...showing, first, unit: facts.unitOf(comparison.target) }),
        ...intervalsTable(comparison, best),
        ...tailsTable(comparison, best),
        ...varianceTable(comparison, best),
        accuracyTable(comparison, best),
        testsTable(comparison, best),
      ],
    },
    { title: 'Trading', blocks: [...tradingTable(comparison, trader), ...monthlyTable(runs, trader)] },
    { title: 'Rules', blocks: [...overfittingTable(runs), ...ruleWindowTables(ofFirstSeed(runs), showing.note)] },
    { title: 'Inputs', blocks: [...fitEffectsTable(runs), ...inputsTable(runs)] },
    {
      title: 'Fits',
      blocks: [
        ...searchesTable(runs),
        ...progressChart(ofFirstSeed(runs), showing),
        ...parametersTable(runs),
        ...parameterCharts(ofFirstSeed(runs), showing),
        ...inSampleTable(runs),
      ],
    },
    { title: 'Data', blocks: [dataTable(comparison), correlationChart(comparison)] },
  ];
}

/** `books` has the rows of each model's first seed. */
export function portfolioSections(result: PortfolioResult, books: PortfolioRow[][], facts: StudyFacts): SectionView[] {
  const best = bestPortfolioIn(result);
  const span = `${count(result.targets, 'target')} as one portfolio, from ${books[0][0].date} to ${books[0][books[0].length - 1].date}.`;
  const blocks = [
    { ...captioned(portfolioTable(result, best), span, facts.costsOf()), title: 'Results of the portfolio' },
    ...portfolioCharts(books, result, { best, note: seedNoteOf(result.runs) }),
    ...ranksTable(result, best),
    ...monthlyTable(result.runs, best),
  ];
  return [{ title: 'Portfolio', blocks }];
}
