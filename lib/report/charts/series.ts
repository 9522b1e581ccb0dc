// The charts that run along the test rows of one case. They show each model's first seed.
import { groupBy, sequence } from '../../core/arrays';
import type { Comparison } from '../../evaluation/comparison';
import { boundNames } from '../../evaluation/intervals';
import type { ForecastRow, LedgerRow, PortfolioResult, PortfolioRow } from '../../evaluation/results';
import { equityCurve } from '../../trading/performance';
import { type Figure, short } from '../figures';
import type { Unit } from '../study-facts';
import { asAim } from '../tables/accuracy';
import { HELD } from '../tables/table';
import type { ChartView, LineView } from '../view';

export const plotted = (value: Figure): number | null => (typeof value === 'number' ? short(value, 4) : null);

export interface Showing {
  best?: string;
  /** Ends the caption. It says which seed is drawn, where there are several. */
  note: string;
}

function drawdowns(equity: number[]): number[] {
  let peak = 1;
  return equity.map((wealth) => wealth / (peak = Math.max(peak, wealth)) - 1);
}

function wealthCharts(
  books: Pick<LedgerRow, 'date' | 'model' | 'equity'>[][],
  held: number[],
  { best, note }: Showing,
): ChartView[] {
  const chart = (title: string, yLabel: string, caption: string, show: (equity: number[]) => number[]): ChartView => ({
    ...{ kind: 'chart', title, caption: caption + note, yLabel, scale: 'percent' },
    x: books[0].map(({ date }) => date),
    xLabel: 'Date',
    lines: [
      ...books.map((rows) => ({
        label: rows[0].model,
        values: show(rows.map(({ equity }) => equity)).map(plotted),
        isBest: rows[0].model === best,
      })),
      { label: HELD, values: show(held).map(plotted), muted: true },
    ],
  });
  return [
    chart('Equity', 'Gain, in % of the starting capital', 'Compounded, after any costs.', (equity) =>
      equity.map((wealth) => wealth - 1),
    ),
    chart('Drawdown', 'Fall, in % of the last peak', 'How far wealth stood below its peak.', drawdowns),
  ];
}

export function equityCharts(ledger: LedgerRow[], leverage: number, showing: Showing): ChartView[] {
  const books = groupBy(ledger, ({ model }) => model);
  if (books.length === 0) return [];
  const held = Float64Array.from(books[0], ({ priceReturn, heldPosition = leverage }) => priceReturn * heldPosition);
  return wealthCharts(books, [...equityCurve(held)], {
    ...showing,
    note: ` Buy-and-hold is drawn before its costs.${showing.note}`,
  });
}

export const portfolioCharts = (books: PortfolioRow[][], result: PortfolioResult, showing: Showing): ChartView[] =>
  wealthCharts(books, result.buyAndHold.equity, showing);

function bandsOf(rows: ForecastRow[], coverages: number[], exact: typeof plotted): LineView['bands'] {
  return coverages.map((coverage) => {
    const [lower, upper] = boundNames(coverage).map((name) =>
      rows.map(({ [name as 'upper80']: bound }) => exact(bound)),
    );
    return { label: asAim(coverage), lower, upper };
  });
}

/** It opens with the outcome and the model `first`. */
export function forecastChart(
  forecasts: ForecastRow[],
  { models }: Comparison,
  { first, unit, best, note }: Showing & { first?: string; unit: Unit },
): ChartView {
  const byModel = groupBy(forecasts, ({ model }) => model);
  // Levels may differ only in their late digits.
  const exact = (value: Figure): number | null => (typeof value === 'number' ? short(value, unit.scale ? 4 : 7) : null);
  const lines = byModel
    .filter((rows) => rows[0].forecast !== null)
    .map((rows): LineView => {
      const [{ model: label }] = rows;
      const coverages = models.find(({ model }) => model === label)?.intervals?.map(({ coverage }) => coverage);
      return {
        ...{ label, hidden: label !== first, isBest: label === best },
        values: rows.map(({ forecast }) => exact(forecast)),
        ...(coverages && { bands: bandsOf(rows, coverages, exact) }),
      };
    });
  const shading = lines.some(({ bands }) => bands) ? ' The shading is the intervals around a forecast.' : '';
  return {
    kind: 'chart',
    title: 'Forecast against outcome',
    caption: `It opens with the model of least error, naive forecasts aside.${shading}${note}`,
    x: byModel[0].map(({ date }) => date),
    xLabel: 'Date',
    yLabel: `Forecast and outcome, as ${unit.name}`,
    scale: unit.scale,
    lines: [{ label: 'outcome', values: byModel[0].map(({ actual }) => exact(actual)), muted: true }, ...lines],
  };
}

export function correlationChart({ data: { acf, pacf, moments } }: Comparison): ChartView {
  const caption = `ACF is the correlation of the series with its own past, and PACF what remains after the nearer lags. Noise stays within about ±${(2 / Math.sqrt(moments.rows)).toFixed(3)}.`;
  const lines = Object.entries({ ACF: acf, PACF: pacf }).map(([label, values]) => ({
    label,
    values: values.slice(1).map(plotted),
  }));
  const axes = { x: sequence(1, acf.length - 1), xLabel: 'Lag, in rows', yLabel: 'Correlation, from -1 to 1' };
  return { kind: 'chart', title: 'Autocorrelation', caption, ...axes, lines };
}
