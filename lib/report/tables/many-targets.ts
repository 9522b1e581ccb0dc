// A study of many targets in a few lines.
import { groupBy } from '../../core/arrays';
import { atHorizon, count, percent } from '../../core/wording';
import type { Analysis } from '../../evaluation/analysis';
import type { Comparison, ModelComparison } from '../../evaluation/comparison';
import { average, type Figure, fixed, middle, percentage } from '../figures';
import type { TableView } from '../view';
import { MEANINGS } from './meanings';
import { figures, MODEL, tableOf, words } from './table';

const CAPTION =
  'vs zero: the median RMSE over that of forecasting no change; below 1 is better. Best on: the targets where it has the least RMSE. The other figures are means. Each target has its own page in the report, and its own entry in the JSON.';

function bestOf({ models }: Comparison): string | undefined {
  const errors = groupBy(models, ({ model }) => model).flatMap((own) => {
    const rmse = average(own.map(({ accuracy }) => accuracy?.rmse));
    return rmse === null ? [] : [{ model: own[0].model, rmse }];
  });
  return errors.sort((a, b) => a.rmse - b.rmse).at(0)?.model;
}

function tableOfCases(cases: Comparison[]): TableView {
  const all = cases.flatMap(({ models }) => models);
  const best = cases.map(bestOf);
  const coverages = [...new Set(all.flatMap(({ intervals = [] }) => intervals.map(({ coverage }) => coverage)))];
  const meanOf = (read: (row: ModelComparison) => Figure) => (own: ModelComparison[]) => average(own.map(read));
  const title = `${count(cases.length, 'target')}, exercise ${cases[0].exercise}${atHorizon(cases[0].horizon)}`;
  return tableOf(
    { title, caption: CAPTION },
    groupBy(all, ({ model }) => model),
    [
      words(MODEL.title, MODEL.meaning, ([{ model }]) => model),
      figures('vs zero', MEANINGS.overZero, fixed(3), (own) => middle(own.map(({ accuracy }) => accuracy?.theilU2))),
      figures('Best on', 'Targets.', fixed(0), ([{ model }]) => best.filter((own) => own === model).length),
      figures(
        'Hits',
        MEANINGS.hits,
        percentage(1),
        meanOf(({ accuracy }) => accuracy?.hitRate),
      ),
      ...coverages.map((aim) =>
        figures(
          `In ${percent(aim)}%`,
          'The share of outcomes that the intervals held.',
          percentage(1),
          meanOf(({ intervals }) => intervals?.find(({ coverage }) => coverage === aim)?.covered),
        ),
      ),
      all.some(({ trading }) => trading) &&
        figures(
          'Return',
          MEANINGS.annualReturn,
          percentage(2),
          meanOf(({ trading }) => trading?.annualisedReturn),
        ),
    ],
  );
}

/** One for each exercise and horizon. */
export const manyTargetTables = ({ comparisons }: Analysis): TableView[] =>
  groupBy(comparisons, ({ exercise, horizon }) => [exercise, horizon]).map(tableOfCases);

/** A line for each horizon. */
export function verdictCounts(verdicts: Analysis['verdicts']): string[] {
  return groupBy(verdicts, ({ horizon }) => horizon).map((own) => {
    const counts = groupBy(own, ({ verdict }) => verdict).map((alike) => `${alike[0].verdict} for ${alike.length}`);
    return `Verdicts on ${count(own.length, 'target')}${atHorizon(own[0].horizon)}: ${counts.join(', ')}.`;
  });
}
