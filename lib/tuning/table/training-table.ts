// The caller's rows, checked and made ready to tune on.
import { pickValues } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { count } from '../../core/wording';
import { standardDeviation } from '../../stats/moments';
import { pickSamples, type Samples, toSamples, toTwoClasses, weightedRows } from '../../svm/samples';

/** The rows of positive weight. A classifier's y is -1 or 1. */
export interface TrainingTable extends Samples {
  type: 'nu' | 'epsilon' | 'c';
  classes?: [number, number];
  /** The number of each row in the caller's x. */
  rowNumbers: Uint32Array;
  /** How many rows the caller gave. */
  givenRows: number;
  notes: string[];
}

/** A target is far out when it lies this many times the range of the middle 98% beyond that range. */
const FAR_OUT = 3;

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
  const note = `y has ${count(moved.length, 'value')} far beyond the rest, first in row ${moved[0]}. Such values were pulled in, for fitting and for the loss.`;
  return { ...table, y, notes: [...table.notes, note] };
}

interface TableSettings {
  type?: TrainingTable['type'];
  grid?: { nu?: unknown; epsilon?: unknown };
  weights?: unknown;
  scale: boolean;
}

export function toTrainingTable(x: unknown, y: unknown, settings: TableSettings): TrainingTable {
  const given = toSamples({ x, y, weights: settings.weights });
  const rowNumbers = Uint32Array.from(weightedRows(given));
  const kept = (all: Samples): Samples => (rowNumbers.length < all.y.length ? pickSamples(all, rowNumbers) : all);
  const values = countUpToThree(pickValues(given.y, rowNumbers));
  const ofGrid = (['nu', 'epsilon'] as const).find((name) => settings.grid?.[name]);
  const type = settings.type ?? ofGrid ?? (values === 2 ? 'c' : 'nu');
  const notes = values === 1 ? [`y is ${given.y[rowNumbers[0]]} in every row, so the model predicts that.`] : [];
  const common = { type, rowNumbers, givenRows: given.y.length, notes };
  if (type === 'c') {
    const { samples, classes } = toTwoClasses(given);
    if (!settings.type)
      notes.push(`y has only the values ${classes.join(' and ')}, so they are taken for two classes.`);
    return { ...kept(samples), ...common, classes };
  }
  const plain = { ...kept(given), ...common };
  const table = settings.scale ? withoutFarTargets(plain) : plain;
  if (Number.isFinite(standardDeviation(table.y))) return table;
  throw new InputError('ERR_OVERFLOW', 'y is too large for its errors to be squared. Divide it by a constant.');
}
