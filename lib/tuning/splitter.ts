// The one splitter: which rows are fitted and which are then predicted. It cuts the windows of a backtest and of a
// forecaster, and the folds of a search. Ranges include their first row and not their last.

/** Rows in time order. Each range ends where the next begins. */
export interface Split {
  trainFrom: number;
  validateFrom: number;
  testFrom: number;
  testTo: number;
}

export interface SplitSizes {
  train: number;
  validate: number;
}

/** One fit of a walk forward, and the rows that it forecasts. */
export interface WalkWindow extends Split {
  /** From 0, or -1 for the window that calibrates intervals. */
  index: number;
}

/** The training and validation rows end right before the test rows. */
export function splitBefore(testFrom: number, testTo: number, { train, validate }: SplitSizes): Split {
  return { trainFrom: testFrom - validate - train, validateFrom: testFrom - validate, testFrom, testTo };
}

export function sizesOf({ trainFrom, validateFrom, testFrom }: Split): SplitSizes {
  return { train: validateFrom - trainFrom, validate: testFrom - validateFrom };
}

/** A split as a whole, and the earliest row that may train: the rows before it are needed as lags. */
export interface Walk {
  split: Split;
  firstTrainRow: number;
  /** The first forecast is made this many rows early, so that its outcome ends on the first test row. Default 0. */
  lead?: number;
  /** The training rows keep their start. */
  isExpanding?: boolean;
  /** The training rows grow to this many. Default: those of the split. */
  fullTrain?: number;
}

/** The training and validation rows move along with the test rows. */
export function windowAt(
  { split, firstTrainRow, isExpanding, fullTrain }: Walk,
  index: number,
  testFrom: number,
  testTo: number,
): WalkWindow {
  const { train, validate } = sizesOf(split);
  const moved = splitBefore(testFrom, testTo, { train: fullTrain ?? train, validate });
  return { ...moved, trainFrom: isExpanding ? firstTrainRow : Math.max(firstTrainRow, moved.trainFrom), index };
}

export const firstRowOf = ({ split, lead = 0 }: Walk): number => split.testFrom - lead;

export function firstWindowOf(walk: Walk): WalkWindow {
  return windowAt(walk, 0, firstRowOf(walk), walk.split.testTo);
}

/** They forecast the rows up to `end`. Each has `size` of them, but for the last. Without a size there is one. */
export function windowsOf(walk: Walk, size?: number, end = walk.split.testTo): WalkWindow[] {
  const first = firstRowOf(walk);
  const rows = size ?? end - first;
  return Array.from({ length: Math.ceil((end - first) / rows) }, (_, i) =>
    windowAt(walk, i, first + i * rows, Math.min(end, first + (i + 1) * rows)),
  );
}

/** The rows that one fit of a search sees, and those that it is scored on. */
export interface Fold {
  train: Uint32Array;
  test: Uint32Array;
}

export type Splitter = (rows: number) => Fold[];

export const rowsFrom = (from: number, to: number): Uint32Array => new Uint32Array(to - from).map((_, i) => from + i);

/** Several times faster than a typed array's `filter`. */
export function rowsWhere(rows: number, isWanted: (row: number) => boolean): Uint32Array {
  const wanted = new Uint32Array(rows);
  let count = 0;
  for (let row = 0; row < rows; row++) if (isWanted(row)) wanted[count++] = row;
  return wanted.slice(0, count);
}

/** Cuts the rows from `first` on into blocks. Each is predicted from all the rows before it, but for the last `gap`. */
export function forwardFolds(count: number, first: number, gap = 0): Splitter {
  return (rows) => {
    const edge = (fold: number): number => first + Math.round((fold * (rows - first)) / count);
    return Array.from({ length: count }, (_, fold) => ({
      train: rowsFrom(0, Math.max(0, edge(fold) - gap)),
      test: rowsFrom(edge(fold), edge(fold + 1)),
    }));
  };
}

/** Cuts all rows into blocks, each predicted from the others but for the nearest `gap` on either side. As in scikit-learn, the first take the odd rows. */
export function blockFolds(count: number, gap = 0): Splitter {
  return (rows) => {
    const edge = (fold: number): number => fold * Math.floor(rows / count) + Math.min(fold, rows % count);
    return Array.from({ length: count }, (_, fold) => {
      const [from, to] = [edge(fold), edge(fold + 1)];
      return {
        train: rowsFrom(0, rows).filter((row) => row < from - gap || row >= to + gap),
        test: rowsFrom(from, to),
      };
    });
  };
}

/** Each row is predicted in the fold that `foldOf` gives it, from the rows of the other folds. */
export function assignedFolds(foldOf: Uint32Array, count: number): Fold[] {
  return Array.from({ length: count }, (_, fold) => ({
    train: rowsWhere(foldOf.length, (row) => foldOf[row] !== fold),
    test: rowsWhere(foldOf.length, (row) => foldOf[row] === fold),
  }));
}
