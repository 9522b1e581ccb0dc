// A column of many categories is read as each category's mean target. No row's own target enters the mean that it gets.
import type { FlatMatrix } from '../../core/arrays';
import { rowsFrom } from '../splitter';
import type { Division } from './folds';
import { shuffled } from './sampling';
import type { CategoryColumn, TrainingTable } from './training-table';

const PARTS = 10;
/** The bounds on how many rows' worth the overall mean counts in each category's. */
const PULL = { least: 0.1, most: 1000 };

/** Sums of the targets of one output, less their mean, by category. */
class Totals {
  readonly sums: Float64Array;
  readonly weights: Float64Array;

  constructor(
    private readonly codes: Int32Array,
    private readonly targets: Float64Array,
    /** 0 for a row that is not to be read. */
    private readonly rowWeights: Float64Array,
    categories: number,
  ) {
    this.sums = new Float64Array(categories);
    this.weights = new Float64Array(categories);
  }

  add(rows: Iterable<number>, sign = 1): void {
    for (const row of rows) {
      if (this.codes[row] < 0) continue;
      this.sums[this.codes[row]] += sign * this.rowWeights[row] * this.targets[row];
      this.weights[this.codes[row]] += sign * this.rowWeights[row];
    }
  }

  /** The variance within categories over that between them, by a one-way analysis of variance. */
  pull(): number {
    const { codes, targets, rowWeights, sums, weights } = this;
    let [squares, between, weight, squaredWeights, categories] = [0, 0, 0, 0, 0];
    targets.forEach((target, row) => (squares += codes[row] < 0 ? 0 : rowWeights[row] * target ** 2));
    for (const [code, own] of weights.entries()) {
      if (own === 0) continue;
      between += sums[code] ** 2 / own;
      weight += own;
      squaredWeights += own ** 2;
      categories++;
    }
    const within = (squares - between) / (weight - categories);
    const effect = (between - (categories - 1) * within) / (weight - squaredWeights / weight);
    return effect > 0 ? Math.min(PULL.most, Math.max(PULL.least, within / effect)) : PULL.most;
  }

  meanOf(code: number, pull: number): number {
    return code < 0 ? 0 : this.sums[code] / (this.weights[code] + pull);
  }
}

/** The rows that get their means together, from the other parts, or in time order from the earlier ones. */
function partsOf({ units, isForward }: Division, seed: number): number[][] {
  if (isForward) return units;
  const parts = Array.from({ length: PARTS }, (): number[][] => []);
  shuffled(rowsFrom(0, units.length), seed, 'parts').forEach((unit, i) => parts[i % PARTS].push(units[unit]));
  return parts.map((own) => own.flat());
}

function totalsOf(
  table: TrainingTable,
  { column, output, count }: CategoryColumn,
  isKnown: Uint8Array,
): [Totals, Int32Array] {
  const { x, y, outputs, weights } = table;
  const codes = Int32Array.from(isKnown, (_, row) => x.data[row * x.columns + column]);
  const targets = Float64Array.from(isKnown, (_, row) => y[row * outputs + output]);
  const own = Float64Array.from(isKnown, (known, row) => known * (weights?.[row] ?? 1));
  let [total, weight, rows] = [0, 0, 0];
  for (const [row, part] of own.entries())
    [total, weight, rows] = [total + part * targets[row], weight + part, rows + isKnown[row]];
  const centred = targets.map((target) => target - total / weight);
  return [
    new Totals(
      codes,
      centred,
      own.map((part) => (part * rows) / weight),
      count,
    ),
    codes,
  ];
}

export interface Coded {
  x: FlatMatrix;
  /** For each of the table's `categories`, the value of each category. One that is not known has 0. */
  means: Float64Array[];
}

/** All rows of x, as coded by the targets of the rows `known`. */
export function withCategoryMeans(table: TrainingTable, division: Division, known: Uint32Array, seed: number): Coded {
  const { x, categories } = table;
  if (categories.length === 0) return { x, means: [] };
  const data = x.data.slice();
  const isKnown = new Uint8Array(x.rows);
  for (const row of known) isKnown[row] = 1;
  const parts = partsOf(division, seed);
  const means = categories.map((category) => {
    const [totals, codes] = totalsOf(table, category, isKnown);
    totals.add(known);
    const pull = totals.pull();
    const all = totals.sums.map((_, code) => totals.meanOf(code, pull));
    if (division.isForward) totals.add(known, -1);
    for (const rows of parts) {
      if (!division.isForward) totals.add(rows, -1);
      for (const row of rows)
        data[row * x.columns + category.column] =
          isKnown[row] || codes[row] < 0 || division.isForward ? totals.meanOf(codes[row], pull) : all[codes[row]];
      totals.add(rows);
    }
    return all;
  });
  return { x: { ...x, data }, means };
}
