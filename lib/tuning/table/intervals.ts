// Intervals from the out-of-fold errors. Each is divided by the size that is typical of rows like its own.
import type { z } from 'zod';
import { columnsToMatrix, type FlatMatrix, pickColumns, pickRows, pickValues, rowOf } from '../../core/arrays';
import { pace } from '../../core/pace';
import { finiteDoubles, flag, nonNegative, options } from '../../core/schema';
import type { Runtime } from '../../native/runtime';
import { correlation, mean, standardDeviation } from '../../stats/moments';
import { assemble, type EnsembleContext, memberOf, runEnsembleNow } from '../ensemble/ensemble';
import { type ColumnScaling, MIDDLE_SQUASH, scaledInputs, scalingsOf } from '../ensemble/scaling';
import { type Ensemble, ensembleSchema } from '../ensemble/stored';
import { leastSquares } from '../learners/least-squares';
import { rowsFrom } from '../splitter';
import type { Blend } from './blend';
import type { TableJob } from './job';
import { sampleOf } from './sampling';

export const errorsSchema = options({
  /** On a row of x and then its prediction, it gives the root of the errors' size there, less 1. */
  size: ensembleSchema,
  /** The errors over their sizes, in rising order and thinned evenly. */
  sorted: finiteDoubles.refine(({ length }) => length > 0, 'must not be empty'),
  /** y's standard deviation. */
  spread: nonNegative,
  isNeverNegative: flag,
});

export type Errors = z.output<typeof errorsSchema>;

/** The ends of an interval for each row. */
export interface TableIntervals {
  lower: Float64Array;
  upper: Float64Array;
}

const SIZE = { mostRows: 1500, mostColumns: 6, standardErrors: 3, C: 0.25, gamma: 0.25, leastRoot: 0.3 };
const MOST_KEPT = 2000;

function withPredictions(x: FlatMatrix, predictions: Float64Array): FlatMatrix {
  const data = new Float64Array(x.rows * (x.columns + 1));
  for (let row = 0; row < x.rows; row++) {
    data.set(rowOf(x, row), row * (x.columns + 1));
    data[row * (x.columns + 1) + x.columns] = predictions[row];
  }
  return { rows: x.rows, columns: x.columns + 1, data };
}

const sizesBy = (size: Ensemble, rows: FlatMatrix, context: EnsembleContext): Float64Array =>
  runEnsembleNow(size, rows, context).map((root) => Math.max(SIZE.leastRoot, 1 + root) ** 2);

/** The columns along which the errors grow, or toward whose ends they do, by more than chance. */
async function tellingColumns(
  x: FlatMatrix,
  roots: Float64Array,
  runtime: Runtime,
): Promise<{ column: number; scaling: ColumnScaling; values: Float64Array }[]> {
  const scalings = (await scalingsOf(x, [MIDDLE_SQUASH], runtime)).flat();
  const all = await scaledInputs(x, { features: [...scalings.keys()], scalings }, runtime);
  const found = [];
  for (const [column, scaling] of scalings.entries()) {
    await pace();
    const values = pickColumns(all, [column]).data;
    const strength = Math.max(...[values, values.map(Math.abs)].map((each) => Math.abs(correlation(each, roots)) || 0));
    if (strength * Math.sqrt(x.rows) > SIZE.standardErrors) found.push({ column, scaling, values, strength });
  }
  return found.sort((a, b) => b.strength - a.strength).slice(0, SIZE.mostColumns);
}

/** A smooth least-squares SVR of the errors' roots, which have lighter tails than the errors. */
async function fitSize(all: FlatMatrix, errors: Float64Array, { settings, runtime }: TableJob): Promise<Ensemble> {
  const rows = sampleOf(rowsFrom(0, all.rows), SIZE.mostRows, undefined, settings.seed, 'size');
  const x = pickRows(all, rows);
  const roots = pickValues(errors, rows).map((error) => Math.sqrt(Math.abs(error)));
  const columns = await tellingColumns(x, roots, runtime);
  if (columns.length === 0) return assemble(x, 1, []);
  const typical = mean(roots);
  const samples = {
    x: columnsToMatrix(columns.map(({ values }) => values)),
    y: roots.map((root) => root / typical - 1),
  };
  const candidate = { C: SIZE.C, gamma: SIZE.gamma, features: rowsFrom(0, columns.length) };
  const [fit] = await leastSquares.fit(samples, [candidate], runtime);
  const member = memberOf(
    leastSquares.form,
    columns.map(({ column }) => column),
    fit,
    1,
  );
  return assemble(x, 1, [{ ...member, scalings: columns.map(({ scaling }) => scaling) }]);
}

export async function errorsOf(job: TableJob, { values, widening }: Blend): Promise<Errors> {
  const { table, tests, runtime } = job;
  const errors = pickValues(table.y, tests.rows).map((actual, i) => widening * (actual - values[i]));
  const rows = withPredictions(pickRows(table.x, tests.rows), values);
  const size = await fitSize(rows, errors, job);
  const all = sizesBy(size, rows, { runtime })
    .map((own, i) => errors[i] / own)
    .sort();
  const kept = Math.min(MOST_KEPT, all.length);
  return {
    size,
    sorted: new Float64Array(kept).map((_, i) => all[Math.round(((i + 1) * (all.length + 1)) / (kept + 1)) - 1]),
    spread: standardDeviation(table.y),
    isNeverNegative: table.y.every((value) => value >= 0),
  };
}

/** Of n errors, a new one lies below the kth with a chance of k / (n + 1). Beyond them the tail is taken to be exponential. */
function errorBelow(sorted: Float64Array, chance: number): number {
  const place = chance * (sorted.length + 1) - 1;
  const last = sorted.length - 1;
  if (place >= 0 && place <= last) {
    const low = Math.floor(place);
    return sorted[low] + (place - low) * (sorted[Math.min(last, low + 1)] - sorted[low]);
  }
  const reach = Math.log(Math.min(chance, 1 - chance)) / -Math.log(sorted.length + 1);
  const end = place < 0 ? sorted[0] : sorted[last];
  return end + Math.sign(chance - 0.5) * Math.abs(end) * (reach - 1);
}

/** `beyond` says for each row how far it lies outside the training rows, in standard deviations of y that this may move it. */
export function intervalsBy(
  { size, sorted, spread, isNeverNegative }: Errors,
  { x, predictions, beyond }: { x: FlatMatrix; predictions: Float64Array; beyond: Float64Array },
  coverage: number,
  context: EnsembleContext,
): TableIntervals {
  const sizes = sizesBy(size, withPredictions(x, predictions), context);
  const typical = Math.sqrt(mean(sorted.map((error) => error ** 2))) || 1;
  const [lower, upper] = [
    Math.min(0, errorBelow(sorted, (1 - coverage) / 2)),
    Math.max(0, errorBelow(sorted, (1 + coverage) / 2)),
  ].map((error) =>
    predictions.map((value, row) => value + error * Math.hypot(sizes[row], (spread * beyond[row]) / typical)),
  );
  return {
    lower: isNeverNegative ? lower.map((end, row) => Math.max(end, Math.min(0, predictions[row]))) : lower,
    upper,
  };
}
