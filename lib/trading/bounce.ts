// A price that bounces between bid and ask can be forecast, but not traded.
import { centred, laggedProduct, mean, sum } from '../stats/moments';

/** Of the returns' first autocovariance. */
const STANDARD_ERRORS = 2;

/**
 * Roll's (1984) estimate of half the spread, from moves that are undone on the next row. Undefined if there are none.
 * Several prices are judged together, as a bounce that is too slight to show in one can carry their portfolio.
 */
export function halfSpreadOf(returnsByPrice: Float64Array[], periodsPerYear: number): number | undefined {
  if (periodsPerYear <= 12) return undefined;
  const moves = returnsByPrice.map(centred);
  const covariances = Float64Array.from(moves, (own) => laggedProduct(own, own, 1));
  const scores = covariances.map((covariance, i) => {
    const squares = moves[i].map((move) => move ** 2);
    return covariance / Math.sqrt(laggedProduct(squares, squares, 1) / squares.length) || 0;
  });
  const isReal = sum(scores) < -STANDARD_ERRORS * Math.sqrt(scores.length);
  return isReal ? Math.sqrt(mean(covariances.map((covariance) => Math.max(0, -covariance)))) : undefined;
}
