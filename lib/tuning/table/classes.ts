// Two classes have one output, which is positive for the second. More have an output each, and the largest wins.
import type { Calibration } from '../../native/ensemble';

export const outputsFor = ({ length }: readonly number[]): number => (length > 2 ? length : 1);

/** What the outputs are fitted to: 1 for a row's own class and -1 for the others. Classes count from 0. */
export function targetsFor(actual: Float64Array, outputs: number): Float64Array {
  if (outputs === 1) return actual.map((own) => 2 * own - 1);
  const targets = new Float64Array(actual.length * outputs).fill(-1);
  actual.forEach((own, row) => (targets[row * outputs + own] = 1));
  return targets;
}

/** Each row's class by its outputs, counted from 0. Of equals the first wins. */
export function classesBy(values: Float64Array, outputs: number): Float64Array {
  if (outputs === 1) return values.map((value) => Number(value > 0));
  return new Float64Array(values.length / outputs).map((_, row) => {
    let best = 0;
    for (let own = 1; own < outputs; own++) if (values[row * outputs + own] > values[row * outputs + best]) best = own;
    return best;
  });
}

export const labelsBy = (values: Float64Array, classes: readonly number[]): Float64Array =>
  classesBy(values, outputsFor(classes)).map((own) => classes[own]);

/** Each value times the slope, plus its output's offset. */
export function mapped(values: Float64Array, { slope, offsets }: Calibration): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = values[i] * slope + offsets[i % offsets.length];
  return result;
}

/** For each row, the probability of each class. */
export function probabilitiesBy(logits: Float64Array, outputs: number): number[][] {
  return Array.from({ length: logits.length / outputs }, (_, row) => {
    const own = outputs === 1 ? [0, logits[row]] : [...logits.subarray(row * outputs, (row + 1) * outputs)];
    const largest = Math.max(...own);
    const odds = own.map((logit) => Math.exp(logit - largest));
    const total = odds.reduce((sum, value) => sum + value);
    return odds.map((value) => value / total);
  });
}
