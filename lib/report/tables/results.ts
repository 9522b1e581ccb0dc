// The headline measures of one case, or of one portfolio.
import type { Comparison } from '../../evaluation/comparison';
import type { PortfolioResult, RunResult, SeedSummary } from '../../evaluation/results';
import type { Spread } from '../../stats/seeds';
import { type Figure, fixed, type FigureFormat, overZero, percentage, precise } from '../figures';
import type { TableCell, TableView } from '../view';
import { MEANINGS } from './meanings';
import { cell, figures, HELD, MODEL, modelTable, tableOf, withBuyAndHold, words } from './table';

export const costsOf = (runs: RunResult[]): string =>
  runs.some(({ trading }) => trading?.annualisedCost) ? 'after costs' : 'before costs';

export function summaryTable(runs: RunResult[], { benchmark, buyAndHold }: Comparison, best?: string): TableView {
  const rivals = runs.filter(({ model }) => model === benchmark);
  const overBenchmark = ({ seed, accuracy: { rmse } }: RunResult): Figure => {
    const theirs = rivals.find((rival) => rival.seed === seed)?.accuracy.rmse;
    return rmse !== null && theirs ? rmse / theirs : null;
  };
  const isTraded = runs[0].trading !== null;
  const caption = `vs zero: RMSE over that of forecasting no change; below 1 is better.${isTraded ? ` Return is per year, ${costsOf(runs)}.` : ''}`;
  const table = modelTable(
    { title: 'Results', caption },
    runs,
    [
      figures('RMSE', MEANINGS.rmse, precise, ({ accuracy }) => accuracy.rmse),
      figures('vs zero', MEANINGS.overZero, fixed(3), overZero),
      rivals.length > 0 &&
        benchmark !== 'zero' &&
        figures(`vs ${rivals[0].model}`, "The RMSE over the benchmark's. Below 1 is better.", fixed(3), overBenchmark),
      figures('Hits', MEANINGS.hits, percentage(1), ({ accuracy }) => accuracy.hitRate),
      isTraded && figures('Return', MEANINGS.annualReturn, percentage(2), ({ trading }) => trading?.annualisedReturn),
      runs.some(({ trading }) => trading?.annualisedCost) &&
        figures('Costs', MEANINGS.annualCost, percentage(2), ({ trading }) => trading?.annualisedCost),
      isTraded && figures('IR', MEANINGS.informationRatio, fixed(2), ({ trading }) => trading?.informationRatio),
      isTraded && figures('Drawdown', MEANINGS.drawdown, percentage(1), ({ trading }) => trading?.maxDrawdown),
      isTraded && figures('Trades', 'Changes of position.', fixed(0), ({ trading }) => trading?.trades),
    ],
    { best },
  );
  const held = buyAndHold && {
    Return: cell(buyAndHold.annualisedReturn, percentage(2)),
    IR: cell(buyAndHold.informationRatio, fixed(2)),
    Drawdown: cell(buyAndHold.maxDrawdown, percentage(1)),
  };
  return withBuyAndHold(table, held);
}

export function portfolioTable({ runs, buyAndHold }: PortfolioResult, best?: string): TableView {
  const caption =
    "A portfolio's return, costs and volatility are per year, and its return is after the costs. Buy-and-hold is the same portfolio with every target held long.";
  return modelTable(
    { title: 'Results', caption },
    [...runs, { model: HELD, trading: buyAndHold }],
    [
      figures('Return', MEANINGS.annualReturn, percentage(2), ({ trading }) => trading.annualisedReturn),
      figures('Costs', MEANINGS.annualCost, percentage(2), ({ trading }) => trading.annualisedCost),
      figures(
        'Volatility',
        'The standard deviation of the returns, per year.',
        percentage(1),
        ({ trading }) => trading.annualisedVolatility,
      ),
      figures('IR', MEANINGS.informationRatio, fixed(2), ({ trading }) => trading.informationRatio),
      figures('Drawdown', MEANINGS.drawdown, percentage(1), ({ trading }) => trading.maxDrawdown),
    ],
    { best },
  );
}

const spread = (value: Spread | null, format: FigureFormat): TableCell =>
  cell(value?.mean, (mean) => `${format(mean)} ± ${format(value?.deviation ?? 0)}`);

export function seedTable(summaries: SeedSummary[], { buyAndHold }: Comparison): TableView {
  const caption = 'Mean ± standard deviation over seeds. From four seeds up, the best and the worst are dropped.';
  const exponent: FigureFormat = (value) => (value === 0 ? '0' : value.toExponential(2));
  const table = tableOf({ title: 'Spread over seeds', caption }, summaries, [
    words(MODEL.title, MODEL.meaning, ({ model }) => model),
    figures('Seeds', 'How many times the model was run.', String, ({ seeds }) => seeds),
    words('MSE', 'The mean squared error. Lower is better.', ({ mse }) => spread(mse, exponent)),
    words('Hits', MEANINGS.hits, ({ hitRate }) => spread(hitRate, percentage(1))),
    buyAndHold !== null &&
      words('Return', MEANINGS.annualReturn, ({ annualisedReturn }) => spread(annualisedReturn, percentage(2))),
  ]);
  return withBuyAndHold(table, buyAndHold && { Return: cell(buyAndHold.annualisedReturn, percentage(2)) });
}
