// How much of what the rules of one case earned in their searches was overfitting.
import type { Overfitting } from '../../evaluation/overfitting';
import type { RunResult } from '../../evaluation/results';
import { fixed, percentage } from '../figures';
import type { TableView } from '../view';
import { describeParameters } from './fits';
import { type TableColumn, figures, modelTable, tableOf, words } from './table';

function columnsOf<Row extends { overfitting?: Overfitting }>(): TableColumn<Row>[] {
  const column = (
    title: string,
    meaning: string,
    format: Parameters<typeof figures>[2],
    read: (own: Overfitting) => number | null,
  ): TableColumn<Row> => figures(title, meaning, format, ({ overfitting }) => overfitting && read(overfitting));
  return [
    column('Trials', 'How many sets of parameters a search tried.', fixed(0), ({ trials }) => trials),
    column(
      'Sharpe in sample',
      "The winner's annualised Sharpe ratio after costs, on the rows that chose it.",
      fixed(2),
      ({ inSample }) => inSample.informationRatio,
    ),
    column('Sharpe later', 'The same on the test rows that followed.', fixed(2), ({ later }) => later.informationRatio),
    column(
      'Return in sample',
      "The winner's annualised return after costs, on the rows that chose it.",
      percentage(1),
      ({ inSample }) => inSample.annualisedReturn,
    ),
    column(
      'Return later',
      'The same on the test rows that followed.',
      percentage(1),
      ({ later }) => later.annualisedReturn,
    ),
    column(
      'Overfitting',
      'The probability of backtest overfitting: how often the best trial on half of the rows is no better than the median one on the other half.',
      percentage(0),
      ({ probability }) => probability,
    ),
    column(
      'Deflated Sharpe',
      "The probability that the winner's Sharpe ratio is above the best that luck would give in as many trials.",
      percentage(0),
      ({ deflatedSharpe }) => deflatedSharpe,
    ),
  ];
}

export function overfittingTable(runs: RunResult[]): TableView[] {
  const rules = runs.filter(({ overfitting }) => overfitting);
  const caption =
    'A rule that was picked by luck has an overfitting near 50% or above, and a deflated Sharpe ratio below 95%. The figures of its searches are means over the windows.';
  return rules.length > 0 ? [modelTable({ title: 'Overfitting of the rules', caption }, rules, columnsOf())] : [];
}

/** One for each rule. `note` says which seed the runs are of. */
export function ruleWindowTables(runs: RunResult[], note: string): TableView[] {
  const caption = `Each winner was chosen on the rows before its window.${note}`;
  return runs
    .filter(({ overfitting }) => overfitting)
    .map(({ model, windows }) =>
      tableOf({ title: `Windows of ${model}`, caption }, windows, [
        words('From', 'The first test row of the window.', ({ test }) => test[0]),
        words('Parameters', 'Those of the winner.', describeParameters),
        ...columnsOf(),
      ]),
    );
}
