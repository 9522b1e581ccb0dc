import { type FlatMatrix, pickColumns, pickRows, pickValues, toMatrix, toNumbers } from '../core/arrays';
import { InputError } from '../core/errors';
import { count, invalid } from '../core/wording';

export interface Samples {
  x: FlatMatrix;
  /** A learner may be given several targets for each row. Those of one row then follow those of another. */
  y: Float64Array;
  weights?: Float64Array;
}

export const outputsOf = ({ x, y }: Samples): number => (x.rows > 0 ? y.length / x.rows : 1);

const targetsOf = (samples: Samples): FlatMatrix => ({
  rows: samples.x.rows,
  columns: outputsOf(samples),
  data: samples.y,
});

export function oneOutput<Own extends Samples>(samples: Own, output: number): Own {
  return outputsOf(samples) === 1 ? samples : { ...samples, y: pickColumns(targetsOf(samples), [output]).data };
}

export const pickTargets = (samples: Samples, rows: ArrayLike<number>): Float64Array =>
  outputsOf(samples) === 1 ? pickValues(samples.y, rows) : pickRows(targetsOf(samples), rows).data;

export function pickSamples(samples: Samples, rows: ArrayLike<number>): Samples {
  const { x, weights } = samples;
  return { x: pickRows(x, rows), y: pickTargets(samples, rows), weights: weights && pickValues(weights, rows) };
}

function toWeights(value: unknown, rows: number): Float64Array {
  const weights = toNumbers(value, 'weights', { name: 'x', rows });
  const negative = weights.findIndex((weight) => weight < 0);
  if (negative >= 0) throw invalid(`weights row ${negative}`, '0 or more', weights[negative]);
  if (weights.every((weight) => weight === 0)) {
    throw new InputError('ERR_INVALID_VALUE', 'weights are all 0, which leaves no row to fit');
  }
  return weights;
}

export function toSamples(given: { x?: unknown; y?: unknown; weights?: unknown }): Samples {
  const x = toMatrix(given.x, 'x');
  if (x.rows < 2) throw new InputError('ERR_TOO_FEW_ROWS', `x has ${count(x.rows, 'row')}; a fit needs at least 2`);
  if (x.columns === 0) throw new InputError('ERR_INVALID_VALUE', 'x has no columns');
  const y = toNumbers(given.y, 'y', { name: 'x', rows: x.rows });
  return { x, y, weights: given.weights === undefined ? undefined : toWeights(given.weights, x.rows) };
}

/** The rows that take part in a fit. */
export function weightedRows({ y, weights }: Samples): number[] {
  return [...y.keys()].filter((row) => !weights || weights[row] > 0);
}

/** Recodes a classifier's labels as -1 and 1. The larger label is the positive class. */
export function toTwoClasses(samples: Samples): { samples: Samples; classes: [number, number] } {
  const labels = new Set<number>();
  for (const row of weightedRows(samples)) {
    if (labels.add(samples.y[row]).size > 2) {
      throw new InputError(
        'ERR_INVALID_VALUE',
        `y row ${row} holds a third label, ${samples.y[row]}; type "c" separates two classes`,
      );
    }
  }
  const classes: [number, number] = [Math.min(...labels), Math.max(...labels)];
  return { samples: { ...samples, y: samples.y.map((label) => (label === classes[1] ? 1 : -1)) }, classes };
}

export function toLabels(decisionValues: Float64Array, [negative, positive]: readonly [number, number]): Float64Array {
  return decisionValues.map((value) => (Number.isNaN(value) ? NaN : value > 0 ? positive : negative));
}
