// Paper trading in one case, in full and month by month.
import type { Comparison, ModelComparison } from '../../evaluation/comparison';
import type { Performance } from '../../evaluation/results';
import { fixed, percentage } from '../figures';
import type { TableView } from '../view';
import { MEANINGS } from './meanings';
import { type TableColumn, figures, HELD, modelTable } from './table';

export function tradingTable({ models, buyAndHold }: Comparison, best?: string): TableView[] {
  if (!buyAndHold) return [];
  const rows: (Partial<ModelComparison> & { model: string })[] = [...models, { model: HELD, trading: buyAndHold }];
  const caption =
    'Per year, net of any costs that were set. Break-even is the cost per side, in basis points, that would use up the return. PSR and DSR: the chance that the true Sharpe ratio is above 0, and above the best that luck gives this many models.';
  return [
    modelTable(
      { title: 'Trading', caption },
      rows,
      [
        figures('Return', MEANINGS.annualReturn, percentage(2), ({ trading }) => trading?.annualisedReturn),
        figures('IR', MEANINGS.informationRatio, fixed(2), ({ trading }) => trading?.informationRatio),
        figures('Sortino', 'Like IR, but only losses count as risk.', fixed(2), ({ trading }) => trading?.sortino),
        figures('Calmar', 'The yearly return over the largest drawdown.', fixed(2), ({ trading }) => trading?.calmar),
        figures('Turnover', 'How many times a year the capital is traded.', fixed(0), (row) => row.trading?.turnover),
        figures(
          'Break-even',
          'The cost per side, in basis points, that would use up the return.',
          (value) => (10_000 * value).toFixed(1),
          ({ trading }) => trading?.breakEvenCost,
        ),
        figures(
          'PSR',
          'The probabilistic Sharpe ratio: the chance that the true ratio is above 0.',
          percentage(0),
          (row) => row.probabilisticSharpe?.probability,
          (row) => row.probabilisticSharpe?.reason,
        ),
        figures(
          'DSR',
          'The deflated Sharpe ratio: the chance that it is above the best that luck gives this many models.',
          percentage(0),
          (row) => row.deflatedSharpe?.probability,
          (row) => row.deflatedSharpe?.reason,
        ),
      ],
      { best },
    ),
  ];
}

interface TradingRow {
  model: string;
  seed: number;
  trading: Performance | null;
}

export function monthlyTable(runs: TradingRow[], best?: string): TableView[] {
  const months = runs[0].trading?.months ?? [];
  if (months.length === 0) return [];
  // Results hold yearly rates, which would blow a month of two days up a hundredfold.
  const meaning = "The sum of that month's returns, after costs.";
  const byMonth = months.map(({ month }, i): TableColumn<TradingRow> =>
    figures(
      month,
      meaning,
      percentage(1),
      ({ trading }) =>
        trading && (trading.months[i].annualisedReturn * trading.months[i].rows) / trading.periodsPerYear,
    ),
  );
  const decay = figures<TradingRow>(
    'Mean decay',
    "How much a month's rate of return differed from the one before, as a share of that one's size. Below 0 is worse.",
    percentage(0),
    ({ trading }) => trading?.meanDecay,
  );
  const caption = 'What each month earned, after any costs. The first and the last may be short months.';
  return [modelTable({ title: 'Returns by month', caption }, runs, [...byMonth, decay], { best })];
}
