// How close the forecasts and their intervals came in one case, and what the series is like.
import { percent } from '../../core/wording';
import type { Comparison } from '../../evaluation/comparison';
import { fixed, type FigureFormat, percentage, precise } from '../figures';
import type { TableView } from '../view';
import { MEANINGS } from './meanings';
import { figures, modelTable, pValues, tableOf, words } from './table';

export const asAim: FigureFormat = (coverage) => `${percent(coverage)}%`;

export function accuracyTable({ models }: Comparison, best?: string): TableView {
  const omitted = Math.max(0, ...models.map(({ accuracy }) => accuracy?.zeroOutcomes ?? 0));
  const caption = `R² is the share of squared error saved against that forecast.${omitted > 0 ? ` MAPE leaves out the ${omitted} outcomes of 0.` : ''}`;
  return modelTable(
    { title: 'Accuracy', caption },
    models,
    [
      figures('RMSE', MEANINGS.rmse, precise, ({ accuracy }) => accuracy?.rmse),
      figures('MAE', MEANINGS.mae, precise, ({ accuracy }) => accuracy?.mae),
      figures(
        'MAPE',
        'The mean error as a share of the outcome. It is huge where outcomes lie near 0.',
        (value) => `${value < 10 ? value.toPrecision(2) : value.toFixed(0)}%`,
        ({ accuracy }) => accuracy?.mape,
      ),
      figures(
        'Theil U1',
        'The RMSE scaled to lie between 0, which is perfect, and 1.',
        fixed(3),
        ({ accuracy }) => accuracy?.theilU1,
      ),
      figures('Theil U2', MEANINGS.overZero, fixed(3), ({ accuracy }) => accuracy?.theilU2),
      figures('Hits', MEANINGS.hits, percentage(1), ({ accuracy }) => accuracy?.hitRate),
      figures(
        'R² vs zero',
        'The share of squared error saved against forecasting no change. Above 0 is better.',
        percentage(1),
        ({ accuracy }) => accuracy?.explainedVsZero,
      ),
      figures(
        'R² vs mean',
        'The share of squared error saved against the mean of the rows before the test.',
        percentage(1),
        ({ accuracy }) => accuracy?.explainedVsMean,
        () => 'the in-sample mean is unknown',
      ),
    ],
    { best },
  );
}

export function testsTable({ models, confidenceSet, benchmark }: Comparison, best?: string): TableView {
  const caption =
    `P-values against ${benchmark ?? 'the forecast of no change'}, each for one model alone. Direction: Pesaran-Timmermann. ` +
    'DM: modified Diebold-Mariano, two-sided; a negative t favours the model. GW: Giacomini-White. CW: Clark-West. ' +
    'MCS: the model cannot be told from the best if this is 0.1 or more.';
  const inSet = new Map(Object.entries(confidenceSet.pValues));
  return modelTable(
    { title: 'Tests', caption },
    models,
    [
      pValues(
        'Direction',
        'Small if the model calls directions better than chance would.',
        (row) => row.pesaranTimmermann,
      ),
      figures(
        'DM t',
        "The Diebold-Mariano statistic. It is below 0 if the model's squared errors are the smaller.",
        fixed(2),
        (row) => row.modifiedDieboldMariano?.statistic,
        (row) => row.modifiedDieboldMariano?.reason,
      ),
      pValues('DM', 'Small if the squared errors differ, in either direction.', (row) => row.modifiedDieboldMariano),
      pValues('GW', 'Small if the past tells which of the two will be closer next.', (row) => row.giacominiWhite),
      pValues('CW', 'Small if the model adds something, allowing for the noise of fitting it.', (row) => row.clarkWest),
      pValues('MCS', 'The model confidence set. Below 0.1, the model is worse than the best.', ({ model }) => ({
        pValue: inSet.get(model),
        reason: confidenceSet.reason,
      })),
    ],
    { best },
  );
}

export function intervalsTable({ models }: Comparison, best?: string): TableView[] {
  const rows = models.flatMap(({ model, seed, intervals = [] }) => intervals.map((own) => ({ ...own, model, seed })));
  if (rows.length === 0) return [];
  const caption =
    "Covered: the share of outcomes inside the intervals. A small p says that it is off its aim by more than chance (Kupiec's test). Score: the width plus a charge for each miss; lower is better.";
  return [
    modelTable(
      { title: 'Intervals', caption },
      rows,
      [
        figures('Aim', MEANINGS.aim, asAim, ({ coverage }) => coverage),
        figures('Covered', 'The share of outcomes that they held.', percentage(1), ({ covered }) => covered),
        pValues('p', 'Small if they missed their aim by more than chance would.', ({ test }) => test),
        figures('Width', 'The mean width, in the units of the forecasts.', precise, ({ width }) => width),
        figures(
          'Score',
          'The width plus a charge for each miss. Lower is better.',
          precise,
          (row) => row.intervalScore,
        ),
      ],
      { best, apartBy: ({ coverage }) => coverage },
    ),
  ];
}

export function dataTable({ data: { moments, tests } }: Comparison): TableView {
  const { rows, ...measures } = moments;
  const described = Object.entries(measures).map(
    ([name, value]) => `${name} ${value === null ? 'unknown' : value.toPrecision(3)}`,
  );
  return tableOf({ title: 'The series', caption: `${rows} rows: ${described.join(', ')}.` }, tests, [
    words('Test', 'A test of the series itself, from the first training row to the last test row.', ({ test }) => test),
    words('Null hypothesis', 'What the test assumes.', ({ nullHypothesis }) => nullHypothesis),
    figures(
      'Statistic',
      'The figure from which the p-value follows.',
      fixed(2),
      ({ statistic }) => statistic,
      ({ reason }) => reason,
    ),
    pValues('p', 'Small if the series speaks against the null hypothesis.', (result) => result),
  ]);
}
