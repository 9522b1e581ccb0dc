// Calls the user's objective on the points of each round.
import { onAbort } from '../core/abort';
import { isList } from '../core/arrays';
import { discard } from '../core/errors';
import { isTurnSpent, pace } from '../core/pace';
import { isPromise } from '../core/user-call';
import { invalid, show } from '../core/wording';
import type { Value } from './findings';
import type { SearchLoop, RoundValues } from './loop';
import type { Cube } from './space';
import type { StopReason } from './tally';
import { toValue } from './values';

export interface Calling {
  objective: (input: unknown) => unknown;
  objectives: number;
  batch: boolean;
  concurrency: number;
  signal?: AbortSignal;
}

/** An abort does not wait for calls that are under way. */
async function untilAborted(work: Promise<unknown>, signal: AbortSignal | undefined): Promise<void> {
  let stopListening = (): void => undefined;
  const aborted = new Promise<void>((resolve) => {
    stopListening = onAbort(signal, resolve);
    if (signal?.aborted) resolve();
  });
  await Promise.race([work, aborted]).finally(stopListening);
}

/** It gives a promise only if the objective does. */
function scoreAll(places: Float64Array[], cube: Cube, calling: Calling): RoundValues | Promise<RoundValues> {
  const { objective, objectives, batch, concurrency, signal } = calling;
  const values = new Array<Value | undefined>(places.length);
  const keep = (i: number, given: unknown): void => {
    values[i] = toValue(given, objectives, () => `The objective's result at ${show(cube.pointAt(places[i]))}`);
  };
  if (batch && places.length > 0) {
    const work = Promise.resolve(objective(places.map((place) => cube.pointAt(place)))).then((given) => {
      if (!isList(given) || given.length !== places.length)
        throw invalid(
          "The objective's result",
          `a list of ${places.length} ${objectives > 1 ? 'lists' : 'numbers'}`,
          given,
        );
      places.forEach((_, i) => keep(i, given[i]));
    });
    return untilAborted(work, signal).then(() => values);
  }

  let next = 0;
  const lanes: Promise<void>[] = [];
  let mostLanes = concurrency;
  /** Scores one point after another. It goes on by a promise from the first one that it must wait for. */
  function lane(): Promise<void> | undefined {
    try {
      while (next < places.length && !signal?.aborted) {
        const i = next++;
        const given = objective(cube.pointAt(places[i]));
        if (isPromise(given)) return wait(i, given);
        keep(i, given);
        if (!isTurnSpent()) continue;
        mostLanes = 0; // Another lane would only go on blocking the thread.
        return pace().then(lane);
      }
      return undefined;
    } catch (error) {
      return fail(error);
    }
  }
  async function wait(i: number, given: PromiseLike<unknown>): Promise<void> {
    await Promise.resolve(given)
      .then((value) => keep(i, value))
      .catch(fail);
    return lane();
  }
  function fail(error: unknown): never {
    next = places.length;
    lanes.forEach(discard);
    throw error;
  }

  while (lanes.length < mostLanes) {
    const waiting = lane();
    if (!waiting) break;
    lanes.push(waiting);
  }
  return lanes.length === 0 ? values : untilAborted(Promise.all(lanes), signal).then(() => values);
}

export function runObjective(loop: SearchLoop, calling: Calling, onGeneration?: () => void): Promise<StopReason> {
  return loop.run((places) => scoreAll(places, loop.plan.cube, calling), calling.signal, onGeneration);
}
