// report.html: one file that holds its data, its script and its styles, and may load nothing.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { packageRoot } from '../core/package';
import type { RunLabels, StudyResult } from '../study/results';
import type { Comparison } from '../verdict/comparison';
import { convergenceChart, correlationChart, equityCharts, forecastChart, parameterCharts } from './charts';
import { describeTestRows, rowsAt } from './exercise';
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
  const { target, exercise } = comparison;
  const [runs, summaries] = [rowsAt(comparison, result.runs), rowsAt(comparison, result.overSeeds)];
  const [{ seed }] = runs;
  const ofFirstSeed = <Row extends RunLabels>(rows: Row[]): Row[] =>
    rowsAt(comparison, rows).filter((row) => row.seed === seed);
  const shown = ofFirstSeed(runs);
  const sections = [
    {
      title: 'Results',
      blocks: [
        ...(summaries.length > 0 ? [seedTable(summaries)] : []),
        summaryTable(runs),
        ...equityCharts(ofFirstSeed(result.ledger)),
      ],
    },
    {
      title: 'Accuracy',
      blocks: [accuracyTable(comparison), testsTable(comparison), forecastChart(ofFirstSeed(result.forecasts), shown)],
    },
    { title: 'Trading', blocks: [...tradingTable(comparison), ...monthlyTable(shown)] },
    {
      title: 'Search',
      blocks: [...convergenceChart(shown), ...parameterCharts(shown), ...choicesTable(shown), ...inputsTable(runs)],
    },
    { title: 'Data', blocks: [dataTable(comparison), correlationChart(comparison)] },
  ];
  const subtitle = `${describeTestRows(runs[0])}.${summaries.length > 0 ? ` Charts and months show seed ${seed}.` : ''}`;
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
