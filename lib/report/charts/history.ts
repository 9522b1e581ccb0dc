// A series in its own units, with the forecasts of its coming steps.
import { percent } from '../../core/wording';
import { type Figure, short } from '../figures';
import type { ChartView, LineView } from '../view';

export interface ComingLine extends Pick<LineView, 'label' | 'hidden' | 'isBest'> {
  values: Figure[];
  intervals: { coverage: number; lower: Figure[]; upper: Figure[] }[];
}

const drawn = (value: Figure): number | null =>
  typeof value === 'number' && !Number.isNaN(value) ? short(value) : null;

/** `x` has the places of the past values and then those of the steps. */
export function historyChart(
  { name, x, caption }: { name: string } & Pick<ChartView, 'x' | 'caption'>,
  history: ArrayLike<number>,
  lines: ComingLine[],
): ChartView {
  const past = Array.from(history, drawn);
  // The lines start at the last value, so that a single step shows too.
  const coming = (own: Figure[]): (number | null)[] => [
    ...past.map((value, row) => (row === past.length - 1 ? value : null)),
    ...own.map(drawn),
  ];
  return {
    ...{ kind: 'chart', title: lines.length > 0 ? 'History and forecast' : 'History', caption, x },
    xLabel: typeof x[0] === 'string' ? 'Date' : 'Step, counted from the last row',
    yLabel: `${name}, in its own units`,
    lines: [
      { label: 'history', values: x.map((_, row) => past.at(row) ?? null), muted: true },
      ...lines.map(({ values, intervals, ...line }) => ({
        ...line,
        values: coming(values),
        marksFrom: past.length,
        bands: intervals.map(({ coverage, lower, upper }) => ({
          label: `${percent(coverage)}%`,
          lower: coming(lower),
          upper: coming(upper),
        })),
      })),
    ],
  };
}
