// Runs units in this process.
import { onAbort } from '../core/abort';
import { throwIfAborted } from '../core/errors';
import type { Runtime } from '../native/runtime';
import { fingerprintsIn } from '../spec/functions';
import type { ResolvedModel, ResolvedStudy } from '../spec/schema';
import { countUnits, effortOf, type PlannedRun } from '../walk/plan';
import { PoolCache } from '../walk/pool-cache';
import { fitShared, sharedUnitOf } from '../walk/shared-fit';
import { runUnit, type UnitResult } from '../walk/unit';
import type { Executor } from './execute';
import { codeOf, planContent } from './run-plan';
import { type Helpers, unitsInFlight } from './threads/helpers';

/** A unit of less effort is over too soon to be sent alone, so this many share a slot. */
const SMALL = { effort: 8, toASlot: 64 };
/** Fits for each thread. A unit cannot move once it has begun, so a study of some seconds waits for its first helpers. */
const LARGE = 20_000;

export function localExecutor(study: ResolvedStudy, runs: PlannedRun[], helpers: Helpers, runtime: Runtime): Executor {
  const pools = new PoolCache(study.pool, runtime, helpers.pools);
  const codes = new Map<ResolvedModel, unknown>();
  const plans = new WeakMap<PlannedRun, object>();

  /** A function of the user's may be a closure, which cannot leave this thread. */
  function portableCodeOf(entry: ResolvedModel): unknown {
    if (!codes.has(entry)) {
      const code = codeOf(entry, study);
      codes.set(entry, fingerprintsIn(code).length === 0 ? code : undefined);
    }
    return codes.get(entry);
  }

  function planOf(run: PlannedRun): object | undefined {
    const code = portableCodeOf(run.entry);
    if (code && !plans.has(run)) plans.set(run, planContent({ ...run, windows: [] }, code));
    return plans.get(run);
  }

  const portable = runs.filter(({ entry }) => portableCodeOf(entry));
  if (effortOf(portable) >= LARGE * runtime.threads) helpers.startFor(countUnits(portable));

  const stopListening = onAbort(runtime.signal, () => helpers.close());

  return {
    slots: unitsInFlight(runtime.threads),
    shareOfSlot: ({ run }) => (run.effort < SMALL.effort && helpers.count > 0 && planOf(run) ? 1 / SMALL.toASlot : 1),
    run(unit, progress) {
      async function here(): Promise<UnitResult[]> {
        throwIfAborted(runtime.signal);
        return runUnit(unit, { runtime, pools, progress });
      }
      const [plan, { instructionSet }] = [planOf(unit.run), runtime];
      return plan ? helpers.run((helper) => helper.run({ unit, plan, instructionSet, progress }), here) : here();
    },
    fitShared: ({ first, peers }, progress) =>
      fitShared(sharedUnitOf(first, peers, study.pool), { runtime, pools, progress }),
    close: () => Promise.resolve().then(stopListening),
  };
}
