// The search loop as our own models call it: a point is given a score, of which the loop sees only the loss.
import { indexOfSmallest, isSmaller } from '../core/arrays';
import { throwIfAborted } from '../core/errors';
import type { Runtime } from '../native/runtime';
import type { AlgorithmSettings, Budget } from './algorithms';
import { type LoopPlan, SearchLoop } from './loop';
import { cubeOf, type Space } from './space';
import type { StopReason } from './tally';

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

export interface SearchPlan<Score extends Scored, Point = unknown> extends Budget {
  space: Space<Point>;
  algorithm: AlgorithmSettings;
  /** An exact budget, in place of every other limit. It cuts the last generation short. */
  evaluations?: number;
  /** Stops after this many generations without gain. */
  patience?: number;
  /** A point is scored once, however often it is proposed, and the search ends when it has tried them all. */
  skipsRepeats?: boolean;
  /** A point that breaks one is not scored. */
  constraints?: LoopPlan['constraints'];
  score(points: Point[]): Score[] | Promise<Score[]>;
  /** Stops the search when it holds for the scores of a generation. */
  hasSettled?(scores: Score[], best: Score): boolean;
  onGeneration?(state: SearchState<Score>): void;
}

/** Searches to the end, and returns the best score ever seen. */
export async function runSearch<Score extends Scored, Point>(
  plan: SearchPlan<Score, Point>,
  { signal, instructionSet }: Pick<Runtime, 'signal' | 'instructionSet'>,
): Promise<SearchState<Score> & { stoppedBy: StopReason }> {
  const { algorithm, population, seed, evaluations, generations, patience, constraints = [] } = plan;
  const cube = { ...cubeOf(plan.space), start: plan.start };
  const loop = new SearchLoop({
    ...{ cube, algorithm, population, seed, firstSeed: seed, instructionSet },
    ...{ objectives: 1, constraints, noisy: !plan.skipsRepeats, keepsTrials: false },
    ...(evaluations === undefined ? { generations, patience } : { evaluations }),
  });
  const { tally } = loop;
  /** The best score, once there is one. */
  const leading: Score[] = [];
  let newest: Score[] = [];
  const state = (): SearchState<Score> => ({
    ...{ best: leading[0], generation: tally.generations },
    ...{ stalled: tally.stalled, evaluations: tally.evaluations },
  });

  async function lossesAt(places: Float64Array[]): Promise<number[]> {
    if (places.length === 0) return [];
    const scores = await plan.score(places.map(cube.pointAt));
    const losses = scores.map(({ loss }) => loss);
    const leader = scores[indexOfSmallest(losses)];
    if (leading.length === 0 || isSmaller(leader.loss, leading[0].loss)) leading[0] = leader;
    newest = newest.concat(scores);
    return losses;
  }

  const stoppedBy = await loop.run(lossesAt, signal, () => {
    plan.onGeneration?.(state());
    if (!loop.stoppedBy && evaluations === undefined && plan.hasSettled?.(newest, leading[0]))
      loop.stop('settleWithin');
    newest = [];
  });
  if (stoppedBy === 'abort') throwIfAborted(signal);
  loop.requireFeasible('The search', 'Loosen them.');
  return { ...state(), stoppedBy };
}
