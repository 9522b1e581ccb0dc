// Each horizon's intervals are calibrated on errors of their own, so by chance a later one can come out narrower.
import type { Reaches } from './conformal';

/** The nearest sequence that never falls, by pooling neighbours that are out of order. */
export function neverFalling(values: number[], weights: number[]): number[] {
  const pools: { mean: number; weight: number; count: number }[] = [];
  for (const [i, value] of values.entries()) {
    let pool = { mean: value, weight: weights[i], count: 1 };
    for (let last = pools.at(-1); last && last.mean > pool.mean; last = pools.at(-1)) {
      const weight = last.weight + pool.weight;
      pool = {
        mean: (last.weight * last.mean + pool.weight * pool.mean) / weight,
        weight,
        count: last.count + pool.count,
      };
      pools.pop();
    }
    pools.push(pool);
  }
  return pools.flatMap(({ mean, count }) => new Array<number>(count).fill(mean));
}

/** Changes the reaches of one model, so that from no origin does a side shrink as the horizon grows. */
export function widenWithHorizon(all: Reaches[]): void {
  const bound = all.filter(({ mayShrink }) => !mayShrink).sort((a, b) => a.horizon - b.horizon);
  if (bound.length < 2) return;
  const endOf = ({ first, forecasts }: Reaches): number => first + forecasts.length;
  const end = Math.max(...bound.map(endOf));
  for (let row = Math.min(...bound.map(({ first }) => first)); row < end; row++) {
    const present = bound.filter((own) => own.first <= row && row < endOf(own));
    // A short horizon has more errors that do not overlap, so it gives way less.
    const weights = present.map(({ horizon }) => 1 / horizon);
    for (const side of bound[0].sides.keys()) {
      const sizes = present.map(({ sides, first }) => sides[side][row - first]);
      neverFalling(sizes, weights).forEach((size, i) => (present[i].sides[side][row - present[i].first] = size));
    }
  }
}
