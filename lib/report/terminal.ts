import Table from 'cli-table3';
import { summedUp } from '../core/notes';
import { atHorizon, count, labelled, percent, printable } from '../core/wording';
import type { Analysis } from '../evaluation/analysis';
import type { StudySummary } from '../evaluation/results';
import type { Forecast } from '../live/forecaster';
import { byCase, describeTestRows, nameOfCase } from './cases';
import { accuracyTable, dataTable, intervalsTable, testsTable } from './tables/accuracy';
import { ranksTable } from './tables/portfolio-ranks';
import { rankingTable } from './tables/ranking';
import { manyTargetTables, verdictCounts } from './tables/many-targets';
import { portfolioTable, seedTable, summaryTable } from './tables/results';
import { tailsTable, varianceTable } from './tables/risk';
import { overfittingTable } from './tables/rules';
import { tradingTable } from './tables/trading';
import type { TableCell, NumberCell, TableView } from './view';

export function formatTable({ head, rows }: { head: string[]; rows: TableCell[][] }): string {
  const table = new Table({
    head: head.map(printable),
    colAligns: rows[0].map((cell) => (typeof cell === 'string' ? 'left' : 'right')),
    style: { head: [], border: [], compact: true },
  });
  for (const row of rows) table.push(row.map((cell) => printable(typeof cell === 'string' ? cell : cell.text)));
  return table.toString();
}

/** A terminal cannot unfold a row, so it gets the parts. */
export const formatView = ({ columns, rows }: TableView): string =>
  formatTable({ head: columns.map(({ title }) => title), rows: rows.flatMap(({ cells, parts }) => parts ?? [cells]) });

/** More targets than this are summed up. */
const MOST_TARGETS = 10;

const targetsOf = ({ comparisons }: Analysis): Set<string> => new Set(comparisons.map(({ target }) => target));

/** The verdicts come last, where the eye rests. Of many targets, only a few of those with skill are spelt out. */
function closing(captions: (string | undefined)[], notes: string[], warnings: string[], analysis: Analysis): string[] {
  const targets = targetsOf(analysis);
  const areMany = targets.size > MOST_TARGETS;
  const remarks = [...notes.map(labelled), ...warnings.map((warning) => `Warning: ${warning}`)];
  const counted = analysis.verdicts.filter(({ target }) => areMany && targets.has(target));
  const shown = [
    ...counted.filter(({ verdict }) => verdict === 'skill').slice(0, MOST_TARGETS),
    ...analysis.verdicts.filter(({ target }) => !areMany || !targets.has(target)),
  ];
  return [
    [...new Set(captions), ...(areMany ? summedUp(remarks, targets) : remarks)].join('\n'),
    [
      ...verdictCounts(counted),
      ...shown.map(
        ({ target, horizon, firstHorizon, verdict, summary }) =>
          `Verdict for ${target}${atHorizon(horizon, firstHorizon)}: ${verdict}. ${summary}`,
      ),
    ].join('\n'),
  ];
}

function caseTables(summary: StudySummary): TableView[] {
  const [runsOf, seedsOf] = [byCase(summary.runs), byCase(summary.overSeeds)];
  return summary.comparisons.flatMap((comparison) => {
    const [runs, seeds] = [runsOf(comparison), seedsOf(comparison)];
    const title = `${nameOfCase(comparison)}: ${describeTestRows(runs[0])}`;
    return [
      { ...(seeds.length > 0 ? seedTable(seeds, comparison) : summaryTable(runs, comparison)), title },
      ...intervalsTable(comparison),
      ...tailsTable(comparison),
      ...varianceTable(comparison),
      ...overfittingTable(runs),
    ];
  });
}

export function formatResults(summary: StudySummary): string {
  const tables = targetsOf(summary).size > MOST_TARGETS ? manyTargetTables(summary) : caseTables(summary);
  for (const book of summary.portfolios ?? [])
    tables.push(
      {
        ...portfolioTable(book),
        title: `Portfolio of ${count(book.targets, 'target')}, exercise ${book.exercise}${atHorizon(book.horizon)}`,
      },
      ...ranksTable(book),
    );
  tables.push(...(summary.rankings ?? []).map(rankingTable));
  const shown = tables.map((table) => `${table.title}\n${formatView(table)}`);
  return [
    ...shown,
    ...closing(
      tables.map(({ caption }) => caption),
      summary.notes,
      summary.warnings,
      summary,
    ),
  ].join('\n\n');
}

export function formatAnalysis(analysis: Analysis & { notes: string[]; warnings: string[] }): string {
  const captions: (string | undefined)[] = [];
  const areMany = targetsOf(analysis).size > MOST_TARGETS;
  const pages = (areMany ? [] : analysis.comparisons).map((comparison) => {
    const tables = [
      accuracyTable(comparison),
      testsTable(comparison),
      ...intervalsTable(comparison),
      ...tailsTable(comparison),
      ...varianceTable(comparison),
      ...tradingTable(comparison),
    ];
    captions.push(...tables.map(({ caption }) => caption));
    const data = dataTable(comparison);
    return [
      `${comparison.target}, ${comparison.exercise}${atHorizon(comparison.horizon, comparison.firstHorizon)}: ${data.caption ?? ''}`,
      ...[...tables, data].map(formatView),
    ].join('\n');
  });
  for (const table of [
    ...(areMany ? manyTargetTables(analysis) : []),
    ...(analysis.rankings ?? []).map(rankingTable),
  ]) {
    pages.push(`${table.title}\n${formatView(table)}`);
    captions.push(table.caption);
  }
  return [...pages, ...closing(captions, analysis.notes, analysis.warnings, analysis)].join('\n\n');
}

export function formatForecasts(forecasts: Forecast[]): string {
  const figure = (value: number | null): NumberCell => ({
    text: value === null ? '' : String(Number(value.toPrecision(6))),
    value,
  });
  const rows = forecasts.flatMap((whole) => (whole.horizons ?? []).map((own) => ({ ...whole, ...own })));
  const coverages = [...new Set(rows.flatMap(({ intervals = [] }) => intervals.map(({ coverage }) => coverage)))];
  const range = ({ intervals }: (typeof rows)[0], wanted: number): string => {
    const own = intervals?.find(({ coverage }) => coverage === wanted);
    return own ? `${figure(own.lowerValue).text} to ${figure(own.upperValue).text}` : '';
  };
  const hasWeights = forecasts.some(({ weight }) => weight !== undefined);
  const hasHorizons = forecasts.some(({ horizon }) => horizon);
  const table = formatTable({
    head: [
      ...['Target', 'Model', 'After', ...(hasHorizons ? ['Horizon'] : []), 'For', 'Value'],
      ...coverages.map((coverage) => `${percent(coverage)}% interval`),
      ...['Forecast', 'Position', ...(hasWeights ? ['Weight'] : []), 'Variance', 'Re-tuning'],
    ],
    rows: rows.map((row) => [
      ...[row.target, row.model, row.after, ...(hasHorizons ? [figure(row.horizon)] : []), row.date, figure(row.value)],
      ...coverages.map((coverage) => range(row, coverage)),
      ...[row.forecast, row.position, ...(hasWeights ? [row.weight ?? null] : []), row.variance].map(figure),
      row.retuneDue ? 'due' : '',
    ]),
  });
  const caption = `Value${coverages.length > 0 ? ' and its intervals are' : ' is'} in the units of the series as it was read, and Forecast in those of the study's transform.`;
  const notes = new Set(forecasts.flatMap(({ notes: own }) => own.map(labelled)));
  const isDue = forecasts.some(({ retuneDue }) => retuneDue);
  return [table, caption, ...notes, ...(isDue ? ['Re-tuning is due. Run this again with --retune.'] : [])].join('\n');
}
