// The tables of `krillcast forecast FILE`, for the terminal and the report.
import { groupBy } from '../../core/arrays';
import { percent } from '../../core/wording';
import type { SeriesEffect, SeriesForecast } from '../../forecast/options';
import { type Figure, middle, short } from '../figures';
import type { TableView } from '../view';
import { figures, type TableColumn, tableOf, words } from './table';

export const inOwnUnits = (value: number): string => String(short(value));

/** An undated series has the number of the step. */
export const labelOfStep = ({ dates }: SeriesForecast, step: number): string => dates?.[step] ?? String(step + 1);

export interface ComingStep {
  series: SeriesForecast;
  step: number;
}

export const comingStepsOf = (series: SeriesForecast): ComingStep[] =>
  series.values.map((_, step) => ({ series, step }));

/** `place` is that of a coverage. */
export const boundColumns = <Row>(
  coverages: number[],
  read: (row: Row, place: number, end: 'lower' | 'upper') => Figure,
): TableColumn<Row>[] =>
  coverages.flatMap((coverage, place) =>
    (['lower', 'upper'] as const).map((end) =>
      figures<Row>(
        `${end === 'lower' ? 'Lower' : 'Upper'} ${percent(coverage)}%`,
        `The value should lie between these two ${percent(coverage)} times in 100.`,
        inOwnUnits,
        (row) => read(row, place, end),
      ),
    ),
  );

export function stepsTable(rows: ComingStep[], { isNamed }: { isNamed: boolean }): TableView {
  const [{ series: first }] = rows;
  return tableOf({ title: 'Coming steps' }, rows, [
    isNamed && words('Series', 'Its name in the data.', ({ series }) => series.name),
    words(first.dates ? 'Date' : 'Step', 'What is forecast.', ({ series, step }) => labelOfStep(series, step)),
    figures('Forecast', "In the series' own units.", inOwnUnits, ({ series, step }) => series.values[step]),
    ...boundColumns<ComingStep>(
      first.intervals.map(({ coverage }) => coverage),
      ({ series, step }, place, end) => series.intervals[place][end][step],
    ),
  ]);
}

/** Of several series, the medians. Empty if none has a season or a known input. */
export function effectsTable(all: SeriesForecast[]): TableView[] {
  const rows = groupBy(
    all.flatMap(({ effects = [] }) => effects),
    ({ kind, name }) => `${kind} ${name}`,
  );
  if (rows.length === 0) return [];
  const areMany = all.length > 1;
  const hasInputs = rows.some(([{ kind }]) => kind !== 'season');
  const size = 'The standard deviation of what it adds, in the units of the series.';
  const perUnit = 'What one more unit of the column adds, or a holiday.';
  const caption = [
    `Size: ${size}`,
    hasInputs && `Per unit: ${perUnit}`,
    areMany && 'The figures are medians over the series.',
  ]
    .filter(Boolean)
    .join(' ');
  const rough = (value: number): string => String(short(value, 3));
  return [
    tableOf<SeriesEffect[]>({ title: 'What mattered', caption }, rows, [
      words('Effect', 'A season, a column that is known ahead, or the holidays.', ([{ name }]) => name),
      areMany &&
        figures(
          'Found in',
          'The series that show it.',
          String,
          (own) => own.filter((effect) => effect.size > 0).length,
        ),
      figures('Size', size, rough, (own) => middle(own.map((effect) => effect.size))),
      hasInputs && figures('Per unit', perUnit, rough, (own) => middle(own.map((effect) => effect.perUnit))),
    ]),
  ];
}
