// The caller's rows, checked and made ready to tune on.
import { requireRoomFor } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { count } from '../../core/wording';
import { requireMemory } from '../../native/memory';
import { standardDeviation } from '../../stats/moments';
import { pickSamples, type Samples, toSamples, weightedRows } from '../../svm/samples';
import { outputsFor, targetsFor } from './classes';
import { ARGUMENT_NAMES, type Names } from './names';

/** A column of x that holds the number of each row's category, or -1. The learners read the mean of one output instead. */
export interface CategoryColumn {
  column: number;
  output: number;
  /** How many categories it has. */
  count: number;
}

/** The rows of positive weight. A classifier's y is -1 or 1 for each output. */
export interface TrainingTable extends Samples {
  type: 'nu' | 'epsilon' | 'c';
  outputs: number;
  /** For each row its target, or the place of its label among the classes. */
  actual: Float64Array;
  /** In rising order. A single label stands twice. */
  classes?: number[];
  categories: CategoryColumn[];
  names: Names;
  /** The number of each row in the caller's x. */
  rowNumbers: Uint32Array;
  /** How many rows the caller gave. */
  givenRows: number;
  notes: string[];
}

/** A target is far out when it lies this many times the range of the middle 98% beyond that range. */
const FAR_OUT = 3;
const LEAST_SPREAD = 1e-150;
const FEW_CLASSES = 10;

function countUpToThree(values: Float64Array): number {
  const seen = new Set<number>();
  for (const value of values) if (seen.add(value).size === 3) break;
  return seen.size;
}

/** An SVR shrugs off a wild target, but it would set y's scale and decide every squared error alone. */
function withoutFarTargets(table: TrainingTable): TrainingTable {
  const sorted = table.y.toSorted();
  const tail = Math.ceil(sorted.length / 100);
  const [low, high] = [sorted[tail], sorted[sorted.length - 1 - tail]];
  if (sorted.length < 10 || low === high) return table;
  const y = table.y.map((value) =>
    Math.min(high + FAR_OUT * (high - low), Math.max(low - FAR_OUT * (high - low), value)),
  );
  const moved = table.rowNumbers.filter((_, row) => y[row] !== table.y[row]);
  if (moved.length === 0) return table;
  const note = `${table.names.y} has ${count(moved.length, 'value')} far beyond the rest, first in ${table.names.row(moved[0])}. Such values were pulled in, for fitting and for the loss.`;
  return { ...table, y, actual: y, notes: [...table.notes, note] };
}

interface TableSettings {
  type?: TrainingTable['type'];
  grid?: { nu?: unknown; epsilon?: unknown };
  weights?: unknown;
  scale: boolean;
  memoryMb?: number;
}

/** Fitted to the peaks of the whole process on tables of 50,000 rows. */
const BYTES = { fixed: 120 * 2 ** 20, row: 3000, cell: 130 };

function requireMemoryFor({ rows, columns }: Samples['x']): void {
  requireMemory(
    `Tuning on ${count(rows, 'row')} of ${count(columns, 'input')}`,
    BYTES.fixed + rows * (BYTES.row + columns * BYTES.cell),
    'Raise the limit, or give fewer rows or columns. To try all the same, set memoryMb (--memory-mb).',
  );
}

/** What a caller that made x from a table knows of it. */
export interface TableOrigin {
  names?: Names;
  categories?: CategoryColumn[];
}

function classesIn(y: Float64Array, names: Names): Pick<TrainingTable, 'y' | 'actual' | 'outputs' | 'classes'> {
  const labels = [...new Set(y)].sort((a, b) => a - b);
  if (labels.length > Math.max(FEW_CLASSES, y.length / 2)) {
    throw new InputError(
      'ERR_INVALID_VALUE',
      `${names.y} has ${labels.length} labels in ${y.length} rows. Classes need at least two rows each, on average.`,
    );
  }
  const classes = labels.length === 1 ? [labels[0], labels[0]] : labels;
  const outputs = outputsFor(classes);
  requireRoomFor(Math.max(y.length, outputs) * outputs * 4, `The targets of ${labels.length} classes`);
  const places = new Map(classes.map((label, place) => [label, place]));
  const actual = y.map((label) => places.get(label) ?? 0);
  return { y: targetsFor(actual, outputs), actual, outputs, classes };
}

export function toTrainingTable(
  x: unknown,
  y: unknown,
  settings: TableSettings,
  { names = ARGUMENT_NAMES, categories = [] }: TableOrigin,
): TrainingTable {
  const given = toSamples({ x, y, weights: settings.weights });
  const rowNumbers = Uint32Array.from(weightedRows(given));
  const kept = rowNumbers.length < given.y.length ? pickSamples(given, rowNumbers) : given;
  if (settings.memoryMb === undefined) requireMemoryFor(kept.x);
  const values = countUpToThree(kept.y);
  const ofGrid = (['nu', 'epsilon'] as const).find((name) => settings.grid?.[name]);
  const type = settings.type ?? ofGrid ?? (values === 2 ? 'c' : 'nu');
  const notes = values === 1 ? [`${names.y} is ${kept.y[0]} in every row, so the model predicts that.`] : [];
  const plain = {
    ...kept,
    actual: kept.y,
    outputs: 1,
    type,
    rowNumbers,
    givenRows: given.y.length,
    notes,
    names,
    categories,
  };
  if (type === 'c') {
    const table = { ...plain, ...classesIn(kept.y, names) };
    if (!settings.type)
      notes.push(
        `${names.y} has only the values ${table.classes?.join(' and ') ?? ''}, so they are taken for two classes.`,
      );
    return table;
  }
  const table = settings.scale ? withoutFarTargets(plain) : plain;
  const spread = standardDeviation(table.y);
  if (values > 1 && spread < LEAST_SPREAD)
    throw new InputError(
      'ERR_INVALID_VALUE',
      `${names.y} is too small for its errors to be squared. Multiply it by a constant.`,
    );
  if (Number.isFinite(spread)) return table;
  throw new InputError(
    'ERR_OVERFLOW',
    `${names.y} is too large for its errors to be squared. Divide it by a constant.`,
  );
}
