import { indexOfSmallest } from '../core/arrays';
import type { Component } from '../native/learners';

/** The fewest leading components that hold more than `share` of the variance, and at least one. */
export function leadingComponents(components: Component[], share: number): Component[] {
  const total = components.reduce((sum, { variance }) => sum + Math.max(0, variance), 0);
  let held = 0;
  const last = components.findIndex(({ variance }) => (held += variance) > Math.min(share, 1 - 1e-12) * total);
  return components.slice(0, Math.max(0, last) + 1);
}

/** For each component in turn, the column not yet taken that loads on it most. */
export function representatives(components: Component[]): number[] {
  const taken: number[] = [];
  for (const { loadings } of components) {
    taken.push(
      indexOfSmallest(loadings.map((loading, column) => (taken.includes(column) ? Infinity : -Math.abs(loading)))),
    );
  }
  return taken;
}

/** The scores of one component, from centred columns. */
export function scoresOf(loadings: ArrayLike<number>, columns: Float64Array[]): Float64Array {
  const scores = new Float64Array(columns[0].length);
  for (const [j, column] of columns.entries()) {
    for (let row = 0; row < scores.length; row++) scores[row] += loadings[j] * column[row];
  }
  return scores;
}
