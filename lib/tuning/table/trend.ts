// Far from its rows an SVR falls back to a constant, so a mean with SVRs in it would follow only part of a trend. Beyond
// the training range the ensemble therefore keeps its value at the edge, and the members with a linear part go on alone.
import type { z } from 'zod';
import { type FlatMatrix, pickRows } from '../../core/arrays';
import { listOf, options, rowNumber, share } from '../../core/schema';
import { type EnsembleContext, runEnsembleNow } from '../ensemble/ensemble';
import type { Ensemble } from '../ensemble/stored';
import { rowsWhere } from '../splitter';
import type { Ranges } from './ranges';

/** The members that go on, by their places, and their share of the ensemble. */
export const trendSchema = options({ members: listOf(rowNumber), share });

export type Trend = z.output<typeof trendSchema>;

/** Up to this share of a range's length beyond it, every member is still near its rows. */
const MARGIN = 0.1;

function withinRanges(x: FlatMatrix, { low, high }: Ranges): FlatMatrix {
  const data = x.data.map((value, i) => {
    const column = i % x.columns;
    const margin = MARGIN * high[column] - MARGIN * low[column];
    return Math.min(high[column] + margin, Math.max(low[column] - margin, value));
  });
  return { ...x, data };
}

/** For an ensemble of one output. */
export function runWithTrend(
  ensemble: Ensemble,
  trend: Trend,
  ranges: Ranges,
  x: FlatMatrix,
  context: EnsembleContext,
): Float64Array {
  const edge = withinRanges(x, ranges);
  const values = runEnsembleNow(ensemble, edge, context);
  const isMoved = (row: number): boolean =>
    x.data
      .subarray(row * x.columns, (row + 1) * x.columns)
      .some((value, k) => value !== edge.data[row * x.columns + k]);
  const outside = rowsWhere(x.rows, isMoved);
  if (outside.length === 0) return values;
  const members = ensemble.members.filter((_, place) => trend.members.includes(place));
  const [far, near] = [x, edge].map((own) => runEnsembleNow(ensemble, pickRows(own, outside), context, members));
  outside.forEach((row, i) => (values[row] += (far[i] - near[i]) / trend.share));
  return values;
}
