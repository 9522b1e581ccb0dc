import { correlation } from './moments';

/** An honest forecast of the target, or a strong cause of it, stays well below this. */
const RESTATING = 0.998;
/** A flag or a price list can explain nearly all of a quiet series, and only an exact match tells against it. */
const FEW_VALUES = { count: 12, restating: 0.99999 };
const FEWEST_ROWS = 8;
/** The latest rows are enough to tell. */
const MOST_ROWS = 2000;

const changesOf = (values: Float64Array): Float64Array => values.map((value, row) => value - values[row - 1]);

function strengthOf(a: Float64Array, b: Float64Array): number {
  const isKnown = (_: number, row: number): boolean => Number.isFinite(a[row] + b[row]);
  const [x, y] = [a.filter(isKnown), b.filter(isKnown)];
  return x.length < FEWEST_ROWS ? 0 : Math.abs(correlation(x, y));
}

/**
 * Whether a column is the target over again: its level, log, change or return, in any units, on the same row or a row
 * early. Changes are compared, as any two trends agree. NaN is missing.
 */
export function restates(column: Float64Array, whole: Float64Array): boolean {
  const [own, target] = [column.subarray(0, whole.length), whole].map((values) => values.subarray(-MOST_ROWS));
  const limit = new Set(own).size <= FEW_VALUES.count ? FEW_VALUES.restating : RESTATING;
  const moves = changesOf(own);
  return [changesOf(target), changesOf(target.map(Math.log))].some((changes) =>
    [changes, changes.subarray(1)].some((form) => {
      return strengthOf(moves, form) > limit || strengthOf(moves, changesOf(form)) > limit;
    }),
  );
}
