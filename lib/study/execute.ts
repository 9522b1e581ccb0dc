import { setMaxListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { throwIfAborted } from '../core/errors';
import type { PoolSettings } from '../models/pool/families';
import type { Runtime } from '../native/runtime';
import type { Unit, Walk } from './plan';
import { PoolStage } from './pool-stage';
import { ProgressMeter, type StudyProgress } from './progress';
import { runUnit, type UnitResult } from './unit';

/** Enough that no thread waits on the slowest fit of a generation, and few enough to bound memory. */
function unitsInFlight(threads: number): number {
  return Math.min(threads + 1, 16);
}

/** Runs every unit and returns the results by walk and window. The first failure stops the rest. */
export async function executeWalks(
  walks: readonly Walk[],
  poolSettings: PoolSettings,
  outer: Runtime,
  onProgress: ((progress: StudyProgress) => void) | undefined,
): Promise<Map<Walk, UnitResult[]>> {
  const units = walks.flatMap((walk) => walk.windows.map((_, window): Unit => ({ walk, window })));
  const results = new Map(walks.map((walk): [Walk, UnitResult[]] => [walk, []]));
  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(outer.signal ? [outer.signal] : [])]);
  setMaxListeners(0, signal);
  const runtime = { ...outer, signal };
  const pools = new PoolStage(poolSettings, runtime);
  const meter = new ProgressMeter(units, onProgress);
  const queue = units.values();
  const errors: unknown[] = [];

  async function work(): Promise<void> {
    try {
      for (const unit of queue) {
        await setImmediate(); // Some units never wait, and an abort must still be heard.
        throwIfAborted(signal);
        const result = await runUnit(unit, { runtime, pools, progress: (share) => meter.advance(unit, share) });
        (results.get(unit.walk) ?? [])[unit.window] = result;
        meter.finish(unit);
      }
    } catch (error) {
      errors.push(error);
      failure.abort();
    }
  }

  await Promise.all(Array.from({ length: unitsInFlight(runtime.threads) }, work));
  if (errors.length > 0) throw errors[0];
  return results;
}
