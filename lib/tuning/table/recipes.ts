// Which least-squares members a table gets, and how much work each. It follows from the table's size alone.
import type { MemberTask } from '../../native/experts';
import type { TuneSettings } from './options';
import type { TrainingTable } from './training-table';

export interface Recipe extends Pick<MemberTask, 'kernel' | 'pieces' | 'scaling' | 'warping' | 'mixing'> {
  /** It learns the logarithm of the target. */
  isLog?: boolean;
  /** It reads only the columns in which screening found more than chance. */
  isSparse?: boolean;
}

/** Up to so many rows are one fit, and a metric can fit their noise, so that it must be tested on rows that it has not seen. */
export const SMALL_ROWS = 2500;
/** Of more columns, a member reads those that screening ranks first. */
export const MOST_COLUMNS = 128;
const FEWEST_ROWS = 25;
const MOST_MIXED_COLUMNS = 32;
/** A mixing has a parameter for each pair of columns, and each needs this many rows. */
const ROWS_PER_PAIR = 2;

/** For a smooth function with little noise, which the corners of a warp would spoil. */
const STRAIGHT: Recipe = { kernel: 'rbf', pieces: 1, scaling: 1.5, warping: 0.1, mixing: 0 };
const SMOOTH: Recipe = { kernel: 'matern', pieces: 8, scaling: 0.8, warping: 0.3, mixing: 0 };
const ROUGH: Recipe = { kernel: 'laplace', pieces: 8, scaling: 0.4, warping: 0.25, mixing: 0 };
/** With wide scales, the product kernel is nearly a sum of one function of each column. */
const ADDITIVE: Recipe = { kernel: 'product', pieces: 12, scaling: 0.4, warping: 0.3, mixing: 0 };
/** Its warps can become steps, so that it acts somewhat like trees. */
const STEPPED: Recipe = { kernel: 'product', pieces: 32, scaling: 1, warping: 1.5, mixing: 0 };

/** A grid and unscaled data ask for machines of `fitSvr`, and `maxInputs` for one choice of columns. */
export function hasLeastSquares({ x }: TrainingTable, { grid, scale, maxInputs = x.columns }: TuneSettings): boolean {
  return scale && !grid && maxInputs >= x.columns && x.rows >= FEWEST_ROWS;
}

export function recipesFor(rows: number, columns: number, has: { skew: boolean; idleColumns: boolean }): Recipe[] {
  const canMix = columns > 1 && columns <= MOST_MIXED_COLUMNS && rows >= ROWS_PER_PAIR * columns ** 2;
  const loosened = (own: Recipe): Recipe => ({
    ...own,
    scaling: 1,
    warping: 0.5,
    mixing: canMix && own.kernel !== 'product' ? 0.5 : 0,
  });
  const plain =
    rows <= SMALL_ROWS
      ? [SMOOTH, ...(canMix ? [{ ...SMOOTH, mixing: 0.15 }] : []), ROUGH, ADDITIVE]
      : [SMOOTH, ROUGH, ADDITIVE].map(loosened);
  return [
    ...[STRAIGHT, ...plain, STEPPED],
    ...(has.skew ? [plain[0], ADDITIVE].map((own) => ({ ...own, isLog: true })) : []),
    ...(has.idleColumns ? [STRAIGHT, SMOOTH, ADDITIVE].map((own) => ({ ...own, isSparse: true })) : []),
  ];
}

export function effortFor(
  rows: number,
): Pick<MemberTask, 'steps' | 'batchRows' | 'wholeRows' | 'cellRows' | 'expertRows'> {
  const steps = Math.round(Math.min(240, Math.max(30, rows / 40)));
  return { steps, batchRows: 432, wholeRows: SMALL_ROWS, cellRows: 500, expertRows: 1488 };
}
