// How well the variances, and each end of the intervals, measured the risk in one case.
import type { Comparison } from '../../evaluation/comparison';
import { fixed } from '../figures';
import type { TableView } from '../view';
import { asAim } from './accuracy';
import { MEANINGS } from './meanings';
import { type TableColumn, figures, modelTable, pValues } from './table';

export function tailsTable({ models }: Comparison, best?: string): TableView[] {
  const rows = models.flatMap(({ model, seed, intervals = [] }) =>
    intervals.flatMap(({ coverage, tails }) => (tails ? [{ model, seed, coverage, ...tails }] : [])),
  );
  if (rows.length === 0) return [];
  const columnsOf = (side: 'lower' | 'upper', title: string): TableColumn<(typeof rows)[0]>[] => [
    figures(title, `The outcomes beyond the ${side} end.`, fixed(0), (row) => row[side].misses),
    pValues('Often', 'Small if they are too many or too few for chance.', (row) => row[side].kupiec),
    pValues('In runs', 'Small if one such miss makes the next likelier.', (row) => row[side].christoffersen),
  ];
  const caption =
    "Tails: the lower end is a value at risk. Often and In runs are the p-values of Kupiec's and Christoffersen's tests of the misses on their left.";
  return [
    modelTable(
      { title: 'Tails', caption },
      rows,
      [
        figures('Aim', MEANINGS.aim, asAim, ({ coverage }) => coverage),
        figures('Due', 'The misses that each end should have.', fixed(1), ({ lower }) => lower.expected),
        ...columnsOf('lower', 'Below'),
        ...columnsOf('upper', 'Above'),
      ],
      { best, apartBy: ({ coverage }) => coverage },
    ),
  ];
}

export function varianceTable({ models }: Comparison, best?: string): TableView[] {
  const rows = models.flatMap(({ model, seed, variance }) => (variance ? [{ model, seed, ...variance }] : []));
  if (rows.length === 0) return [];
  const caption =
    'QLIKE is the loss of a variance, and lower is better. EWMA is that of an exponentially weighted mean of the squared changes.';
  return [
    modelTable(
      { title: 'Variance', caption },
      rows,
      [
        figures('QLIKE', "The loss of the model's variance. Lower is better.", fixed(4), ({ qlike }) => qlike),
        figures('EWMA', 'The same loss for the benchmark.', fixed(4), ({ benchmarkQlike }) => benchmarkQlike),
        pValues('DM', 'Small if the two losses differ, in either direction.', ({ test }) => test),
      ],
      { best },
    ),
  ];
}
