// How well a table's target is predicted, beside the best constant.
import type { ScoreName } from '../tuning/table/scores';

export interface Fit {
  /** `error` is the share of wrong labels. */
  measure: 'rmse' | 'error';
  value: number;
  /** The same measure for the mean of these rows, or their commonest label. */
  ofConstant: number;
  rows: number;
}

/** On the rows that have both a prediction and a target. */
export function fitOf(
  predictions: Float64Array,
  actual: Float64Array,
  isClassifier: boolean,
  weights?: ArrayLike<number>,
): Fit {
  const rows = Uint32Array.from(actual.keys()).filter((row) => !Number.isNaN(predictions[row] - actual[row]));
  const weightOf = (row: number): number => weights?.[row] ?? 1;
  const weight = rows.reduce((total, row) => total + weightOf(row), 0);
  const meanOf = (valueAt: (row: number) => number): number =>
    rows.reduce((total, row) => total + weightOf(row) * valueAt(row), 0) / weight;
  if (!isClassifier) {
    const centre = meanOf((row) => actual[row]);
    const rmseOf = (predictionAt: (row: number) => number): number =>
      Math.sqrt(meanOf((row) => (actual[row] - predictionAt(row)) ** 2));
    return {
      measure: 'rmse',
      value: rmseOf((row) => predictions[row]),
      ofConstant: rmseOf(() => centre),
      rows: rows.length,
    };
  }
  const byLabel = new Map<number, number>();
  for (const row of rows) byLabel.set(actual[row], (byLabel.get(actual[row]) ?? 0) + weightOf(row));
  const commonest = [...byLabel.values()].reduce((most, own) => Math.max(most, own), 0);
  return {
    measure: 'error',
    value: meanOf((row) => Number(actual[row] !== predictions[row])),
    ofConstant: 1 - commonest / weight,
    rows: rows.length,
  };
}

/** The fit that new rows should give. Undefined if the score is in other units than a fit. */
export function expectedFit(fit: Fit, score: ScoreName, expectedError: number): Fit | undefined {
  if (score === 'mse') return { ...fit, value: Math.sqrt(expectedError) };
  return score === fit.measure ? { ...fit, value: expectedError } : undefined;
}

export function describeFit({ measure, value, ofConstant }: Fit, isExpected = false): string {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  return measure === 'rmse'
    ? `the RMSE ${isExpected ? 'should be about' : 'is'} ${value.toPrecision(4)}, against ${ofConstant.toPrecision(4)} for the mean`
    : `${isExpected ? 'about ' : ''}${percent(value)} of the labels ${isExpected ? 'should be' : 'are'} wrong, against ${percent(ofConstant)} for the commonest one`;
}
