// Lays out the rows of folds as the addon takes them.
import { concatenate, pickRows, pickValues } from '../../core/arrays';
import type { FoldedRows, SvmData } from '../../native/svm';
import type { Samples } from '../../svm/samples';
import { type Fold, rowsFrom } from '../splitter';

/** The matrix of more rows is not kept whole, so folds would gain little from sharing it. */
const MOST_SHARED_ROWS = 2048;

/** `weights` has those of each fold's training rows, if they are not all 1. */
function folded({ x, y }: Samples, folds: Fold[], weights: (Float64Array | undefined)[]): FoldedRows {
  const weighed = folds.map(({ train }, fold) => train.filter((_, i) => (weights[fold]?.[i] ?? 1) > 0));
  const [TESTED, TRAINED] = [1, 2];
  const uses = new Uint8Array(x.rows);
  for (const { test } of folds) for (const row of test) uses[row] = TESTED;
  for (const train of weighed) for (const row of train) uses[row] = TRAINED;
  const [trained, tested] = [TRAINED, TESTED].map((use) => rowsFrom(0, x.rows).filter((row) => uses[row] === use));
  const order = [...trained, ...tested];
  const places = new Uint32Array(x.rows);
  order.forEach((row, place) => (places[row] = place));
  return {
    x: pickRows(x, order),
    y: pickValues(y, trained),
    folds: folds.map(({ test }, fold) => ({
      train: weighed[fold].map((row) => places[row]),
      weights: weights[fold]?.filter((weight) => weight > 0) ?? new Float64Array(weighed[fold].length).fill(1),
      test: test.map((row) => places[row]),
    })),
  };
}

/** A fold that has rows of its own. */
export function foldAlone({ x, y, weights, queries }: SvmData): FoldedRows {
  const rows = x.rows + (queries?.rows ?? 0);
  const stacked = { ...x, rows, data: concatenate([x.data, ...(queries ? [queries.data] : [])]) };
  const fold = { train: rowsFrom(0, x.rows), test: rowsFrom(x.rows, rows) };
  // With no row to leave out, they are in order already.
  if (weights?.every((weight) => weight > 0)) return { x: stacked, y, folds: [{ ...fold, weights }] };
  return folded({ x: stacked, y }, [fold], [weights]);
}

/** Folds of the same rows. Undefined where one matrix of them all would cost more than it saves. */
export function foldsTogether(samples: Samples, folds: Fold[], prepared: SvmData[]): FoldedRows | undefined {
  const rows = new Set<number>();
  for (const { train } of folds) if (rows.size <= MOST_SHARED_ROWS) for (const row of train) rows.add(row);
  const apart = folds.reduce((values, { train }) => values + train.length ** 2, 0);
  if (rows.size > MOST_SHARED_ROWS || rows.size ** 2 > apart) return undefined;
  return folded(
    samples,
    folds,
    prepared.map(({ weights }) => weights),
  );
}
