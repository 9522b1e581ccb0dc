import { columnsToMatrix, requireRoomFor } from '../core/arrays';
import { leastSquares } from '../native/statistics';
import { laggedProduct } from './moments';

export interface Regression {
  coefficients: Float64Array;
  residuals: Float64Array;
  /** Exactly 0 when only rounding is left. */
  sumOfSquares: number;
}

export function regress(y: Float64Array, columns: Float64Array[]): Regression {
  requireRoomFor(y.length * columns.length, 'The regression');
  const coefficients = columns.length > 0 ? leastSquares(columnsToMatrix(columns), y) : new Float64Array(0);
  const residuals = y.slice();
  for (const [k, column] of columns.entries())
    for (let t = 0; t < y.length; t++) residuals[t] -= coefficients[k] * column[t];
  const meanSquare = laggedProduct(residuals, residuals, 0);
  return {
    coefficients,
    residuals,
    sumOfSquares: meanSquare > 1e-24 * laggedProduct(y, y, 0) ? y.length * meanSquare : 0,
  };
}

/** Of the first column's coefficient. NaN when the fit is exact or the column adds nothing. */
export function standardError({ sumOfSquares }: Regression, [first, ...others]: Float64Array[]): number {
  const variance = sumOfSquares / (first.length - others.length - 1) / regress(first, others).sumOfSquares;
  return variance > 0 && variance < Infinity ? Math.sqrt(variance) : NaN;
}
