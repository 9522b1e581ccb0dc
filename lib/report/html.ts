// report.html: one file that holds its data, its script and its styles, and may load nothing.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { packageRoot } from '../core/package';
import { count } from '../core/wording';
import type { StudyResult } from '../study/results';
import type { Comparison } from '../verdict/comparison';
import { convergenceChart, correlationChart, equityCharts, forecastChart, parameterCharts } from './charts';
import {
  accuracyTable,
  choicesTable,
  dataTable,
  inputsTable,
  monthlyTable,
  seedTable,
  summaryTable,
  testsTable,
  tradingTable,
} from './tables';
import type { PageView, ReportView } from './view';

export type Reported = Omit<StudyResult, 'trades'>;

function pageOf(result: Reported, comparison: Comparison): PageView {
  const { target, exercise, rows } = comparison;
  const isOwn = (row: { target: string; exercise: string }): boolean =>
    row.target === target && row.exercise === exercise;
  const [runs, summaries] = [result.runs.filter(isOwn), result.overSeeds.filter(isOwn)];
  const [{ seed, windows }] = runs;
  const isShown = (row: { target: string; exercise: string; seed: number }): boolean => row.seed === seed && isOwn(row);
  const shown = runs.filter(isShown);
  const sections = [
    {
      title: 'Results',
      blocks: [
        ...(summaries.length > 0 ? [seedTable(summaries)] : []),
        summaryTable(runs),
        ...equityCharts(result.ledger.filter(isShown)),
      ],
    },
    {
      title: 'Accuracy',
      blocks: [
        accuracyTable(comparison),
        testsTable(comparison),
        forecastChart(result.forecasts.filter(isShown), shown),
      ],
    },
    { title: 'Trading', blocks: [...tradingTable(comparison), ...monthlyTable(shown)] },
    {
      title: 'Search',
      blocks: [...convergenceChart(shown), ...parameterCharts(shown), ...choicesTable(shown), ...inputsTable(runs)],
    },
    { title: 'Data', blocks: [dataTable(comparison), correlationChart(comparison)] },
  ];
  const subtitle = `${count(rows, 'forecast')}, ${windows[0].test[0]} to ${windows[windows.length - 1].test[1]}.${summaries.length > 0 ? ` Charts and months show seed ${seed}.` : ''}`;
  return { target, exercise, subtitle, sections: sections.filter(({ blocks }) => blocks.length > 0) };
}

function viewOf(result: Reported): ReportView {
  const { version, instructionSet, quick, verdicts, warnings, comparisons, notes, study } = result;
  return {
    subtitle: `krillcast ${version} on ${instructionSet}${quick ? ', a quick run' : ''}`,
    verdicts: verdicts.map(({ target, verdict, summary }) => ({ target, verdict, summary })),
    warnings,
    pages: comparisons.map((comparison) => pageOf(result, comparison)),
    notes,
    settings: stringify(study, { aliasDuplicateObjects: false }),
  };
}

const read = (path: string): string => readFileSync(path, 'utf8');

export function renderReport(result: Reported): string {
  // Escaping < keeps any label from closing the script. The page then sets all text through textContent.
  const view = JSON.stringify(viewOf(result)).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>krillcast report</title>
<style>${read(require.resolve('uplot/dist/uPlot.min.css'))}${read(join(packageRoot, 'assets', 'report.css'))}</style>
</head>
<body>
<noscript>This report needs JavaScript. results.json beside it holds the same figures.</noscript>
<script id="view" type="application/json">${view}</script>
<script>${read(require.resolve('uplot/dist/uPlot.iife.min.js'))}</script>
<script>{ const exports = {};\n${read(join(__dirname, 'browser', 'page.js'))}}</script>
</body>
</html>
`;
}
