// How well a table's target is predicted, beside the best constant.
import { mean } from '../stats/moments';

export interface Fit {
  /** `error` is the share of wrong labels. */
  measure: 'rmse' | 'error';
  value: number;
  /** The same measure for the mean of these rows, or their more common label. */
  ofConstant: number;
  rows: number;
}

/** On the rows that have both a prediction and a target. */
export function fitOf(predictions: Float64Array, actual: Float64Array, isClassifier: boolean): Fit {
  const isKnown = (_: number, row: number): boolean => !Number.isNaN(predictions[row] - actual[row]);
  const [predicted, y] = [predictions.filter(isKnown), actual.filter(isKnown)];
  const meanOf = (loss: (value: number, row: number) => number): number => mean(y.map(loss));
  if (!isClassifier) {
    const [centre, rows] = [mean(y), y.length];
    const [value, ofConstant] = [
      meanOf((own, row) => (own - predicted[row]) ** 2),
      meanOf((own) => (own - centre) ** 2),
    ].map(Math.sqrt);
    return { measure: 'rmse', value, ofConstant, rows };
  }
  const share = meanOf((label) => Number(label === y[0]));
  return {
    measure: 'error',
    value: meanOf((label, row) => Number(label !== predicted[row])),
    ofConstant: Math.min(share, 1 - share),
    rows: y.length,
  };
}

export function describeFit({ measure, value, ofConstant }: Fit): string {
  if (measure === 'rmse')
    return `the RMSE is ${value.toPrecision(4)}, against ${ofConstant.toPrecision(4)} for the mean`;
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  return `${percent(value)} of the labels are wrong, against ${percent(ofConstant)} for the more common one`;
}
