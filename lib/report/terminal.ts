import Table from 'cli-table3';
import { labelled } from '../core/wording';
import type { Analysis } from '../evaluation/analysis';
import type { StudySummary } from '../evaluation/results';
import type { Forecast } from '../live/forecaster';
import { describeTestRows, rowsAt } from './exercise';
import { accuracyTable, dataTable, seedTable, summaryTable, testsTable, tradingTable } from './tables';
import type { Cell, TableView } from './view';

export function formatTable({ head, rows }: Pick<TableView, 'head' | 'rows'>): string {
  const table = new Table({
    head,
    colAligns: rows[0].map((cell) => (typeof cell === 'string' ? 'left' : 'right')),
    style: { head: [], border: [], compact: true },
  });
  for (const row of rows) table.push(row.map((cell) => (typeof cell === 'string' ? cell : cell.text)));
  return table.toString();
}

const atHorizon = (horizon: number | undefined): string => (horizon ? `, horizon ${horizon}` : '');

/** The verdicts come last, where the eye rests. */
function closing(
  captions: (string | undefined)[],
  notes: string[],
  warnings: string[],
  { verdicts }: Analysis,
): string[] {
  return [
    [...new Set(captions), ...notes.map(labelled), ...warnings.map((warning) => `Warning: ${warning}`)].join('\n'),
    verdicts
      .map(
        ({ target, horizon, verdict, summary }) => `Verdict for ${target}${atHorizon(horizon)}: ${verdict}. ${summary}`,
      )
      .join('\n'),
  ];
}

export function formatResults(summary: StudySummary): string {
  const tables = summary.comparisons.map((comparison) => {
    const [runs, seeds] = [rowsAt(comparison, summary.runs), rowsAt(comparison, summary.overSeeds)];
    const title = `${comparison.target}, exercise ${comparison.exercise}: ${describeTestRows(runs[0])}`;
    return { ...(seeds.length > 0 ? seedTable(seeds) : summaryTable(runs)), title };
  });
  const shown = tables.map((table) => `${table.title}\n${formatTable(table)}`);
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
  const pages = analysis.comparisons.map((comparison) => {
    const tables = [accuracyTable(comparison), testsTable(comparison), ...tradingTable(comparison)];
    captions.push(...tables.map(({ caption }) => caption));
    const data = dataTable(comparison);
    return [
      `${comparison.target}, ${comparison.exercise}${atHorizon(comparison.horizon)}: ${data.caption ?? ''}`,
      ...[...tables, data].map(formatTable),
    ].join('\n');
  });
  return [...pages, ...closing(captions, analysis.notes, analysis.warnings, analysis)].join('\n\n');
}

export function formatForecasts(forecasts: Forecast[]): string {
  const figure = (value: number | null): Cell => ({
    text: value === null ? '' : String(Number(value.toPrecision(6))),
    value,
  });
  const table = formatTable({
    head: ['Target', 'Model', 'After', 'Forecast', 'Position', 'Variance', 'Re-tuning'],
    rows: forecasts.map(({ target, model, after, forecast, position, variance, retuneDue }) => [
      ...[target, model, after],
      ...[forecast, position, variance].map(figure),
      retuneDue ? 'due' : '',
    ]),
  });
  const notes = new Set(forecasts.flatMap(({ notes: own }) => own.map(labelled)));
  const isDue = forecasts.some(({ retuneDue }) => retuneDue);
  return [table, ...notes, ...(isDue ? ['Re-tuning is due. Run this again with --retune.'] : [])].join('\n');
}
