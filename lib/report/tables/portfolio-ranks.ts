// How well each model of a ranked portfolio ordered the targets.
import type { PortfolioResult } from '../../evaluation/results';
import { fixed, percentage } from '../figures';
import type { TableView } from '../view';
import { figures, modelTable } from './table';

type Run = PortfolioResult['runs'][0];

export function ranksTable({ runs }: PortfolioResult, best?: string): TableView[] {
  const quantiles = runs[0].quantileReturns;
  if (!quantiles) return [];
  const caption = `IC is the rank correlation of the forecasts with their outcomes, across the targets. Q1 to Q${quantiles.length} are the yearly returns before costs of equal groups of targets, from the lowest forecasts to the highest.`;
  return [
    modelTable(
      { title: 'Ranks', caption },
      runs,
      [
        figures(
          'IC',
          'The mean information coefficient. Above 0 is better than chance.',
          fixed(3),
          (run) => run.informationCoefficient?.mean,
        ),
        figures(
          'Error',
          'Its standard error, allowing for outcomes that overlap.',
          fixed(3),
          (run) => run.informationCoefficient?.standardError,
        ),
        figures('t', 'The coefficient over its error.', fixed(2), (run) => run.informationCoefficient?.tStatistic),
        ...quantiles.map((_, i) =>
          figures<Run>(
            `Q${i + 1}`,
            "That group's return per year, before costs.",
            percentage(1),
            (run) => run.quantileReturns?.[i],
          ),
        ),
        figures(
          'Turnover',
          'How many times a year the capital is traded.',
          fixed(1),
          ({ trading }) => trading.turnover,
        ),
      ],
      { best },
    ),
  ];
}
