import { indexOfSmallest, isSmaller } from '../core/arrays';
import { throwIfAborted } from '../core/errors';
import { pace } from '../core/pace';
import type { Optimizer } from '../native/optimizer';

export interface Scored {
  loss: number;
}

export interface SearchState<Score extends Scored> {
  best: Score;
  generation: number;
  /** Generations since the best last improved. */
  stalled: number;
  evaluations: number;
}

export interface SearchPlan<Score extends Scored> {
  generations: number;
  /** An exact budget, in place of `generations`. It cuts the last generation short. */
  evaluations?: number;
  /** Stops after this many generations without gain. */
  patience?: number;
  signal?: AbortSignal;
  score(points: Float64Array[]): Promise<Score[]>;
  /** Stops the search when it holds for the scores of a generation. */
  hasSettled?(scores: Score[], best: Score): boolean;
  onGeneration?(state: SearchState<Score>): void;
}

/** Drives an optimiser to the end, releases it, and returns the best score ever seen. */
export async function runSearch<Score extends Scored>(
  optimizer: Optimizer,
  plan: SearchPlan<Score>,
): Promise<SearchState<Score>> {
  let best: Score | undefined;
  let generation = 0;
  let improvedIn = 0;
  let evaluations = 0;
  let newest: Score[] = [];
  const budget = plan.evaluations ?? Infinity;
  const generations = plan.evaluations === undefined ? plan.generations : Infinity;
  try {
    for (;;) {
      throwIfAborted(plan.signal);
      const scores = await plan.score(optimizer.ask().slice(0, budget - evaluations));
      const losses = scores.map(({ loss }) => loss);
      evaluations += scores.length;
      newest = newest.concat(scores);
      const leader = scores[indexOfSmallest(losses)];
      if (!best || isSmaller(leader.loss, best.loss)) [best, improvedIn] = [leader, generation + 1];

      const isSpent = evaluations >= budget;
      if (isSpent || optimizer.tell(losses) > generation) {
        generation++;
        const state = { best, generation, stalled: generation - improvedIn, evaluations };
        plan.onGeneration?.(state);
        const isOver = isSpent || generation >= generations || state.stalled >= (plan.patience ?? Infinity);
        if (isOver || plan.hasSettled?.(newest, best)) return state;
        newest = [];
      }
      await pace();
    }
  } finally {
    optimizer.release();
  }
}
