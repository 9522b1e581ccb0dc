// Runs the units that a store lacks, here or through a queue.
import { AbortError, discard, throwIfAborted } from '../core/errors';
import { pace } from '../core/pace';
import type { Runtime } from '../native/runtime';
import { isStored, storeResults, type UnitStore } from '../store/unit-store';
import type { PlannedRun, Shared, Unit } from '../walk/plan';
import type { UnitResult } from '../walk/unit';
import { type PlannedUnit, type SharedPlan, unitsOf } from '../walk/units';
import { Failures } from './failures';
import { ProgressMeter, type StudyProgress } from './progress';

export interface Executor {
  /** How many units it takes at once. */
  slots: number;
  /** Default 1. A power of two, so that shares add up exactly. */
  shareOfSlot?(unit: Unit): number;
  run(unit: Unit, progress: (share: number) => void): Promise<UnitResult[]>;
  fitShared(plan: SharedPlan, progress: (share: number) => void): Promise<Shared>;
  close?(): Promise<void>;
}

/** How an executor speaks to its run. */
export interface Supervisor {
  announce: (message: string) => void;
  /** Ends the whole run with this error. */
  stop: (error: unknown) => void;
}

export interface Execution {
  runs: PlannedRun[];
  /** Of a null test. */
  resamples?: number;
  store: UnitStore;
  open: (runtime: Runtime, supervisor: Supervisor) => Executor | Promise<Executor>;
  /** Otherwise the first failure stops the rest, and is thrown. */
  outlivesFailures?: boolean;
  onProgress?: (progress: StudyProgress) => void;
}

/** Each model of the user's has slots of its own, so one that never answers holds up no other. */
const laneOf = ({ entry }: PlannedRun): string | undefined => entry.user?.name;

/** The share of a unit that the shared fit which it waits for counts as. */
const SHARED_PART = 0.5;

/** Starts each unit once what it waits for is there. It must be given them in the order of `unitsOf`. */
function starterFor(executor: Executor, meter: ProgressMeter): (unit: PlannedUnit) => Promise<UnitResult[]> {
  /** Of a sequential run, the unit that was started last. A later one waits for it, and shares its failure. */
  const latest = new WeakMap<PlannedRun, Promise<UnitResult[]>>();
  let sharing: { plan: SharedPlan; fit: Promise<Shared>; units: Promise<unknown>[] } | undefined;

  function shareWith(unit: Unit, plan: SharedPlan): NonNullable<typeof sharing> {
    if (sharing?.plan === plan) return sharing;
    // A sequential model must have forecast a window for every target before it is fitted on that window's outcomes.
    const earlier = unit.run.entry.model.isSequential ? sharing?.units : undefined;
    const fit = Promise.allSettled(earlier ?? []).then(() =>
      executor.fitShared(plan, (share) => meter.advance(unit, SHARED_PART * share)),
    );
    discard(fit); // Its units may all have failed already.
    return (sharing = { plan, fit, units: [] });
  }

  return (unit) => {
    const { run, window, sharedPlan } = unit;
    const group = sharedPlan && shareWith(unit, sharedPlan);
    const work = async (): Promise<UnitResult[]> =>
      executor.run({ run, window, shared: group && (await group.fit) }, (share) => meter.advance(unit, share));
    const result = latest.get(run)?.then(work) ?? work();
    if (run.entry.model.isSequential) {
      latest.set(run, result);
      group?.units.push(result);
    }
    return result;
  };
}

export async function executeRuns(execution: Execution, outer: Runtime): Promise<Failures> {
  const { runs, resamples = 0, store, outlivesFailures, onProgress } = execution;
  const stopper = new AbortController();
  const signal = AbortSignal.any([stopper.signal, ...(outer.signal ? [outer.signal] : [])]);
  const stop = (error: unknown): void => stopper.abort({ error });
  const meter = new ProgressMeter(runs, resamples + 1, (progress) => {
    try {
      if (!signal.aborted) onProgress?.(progress);
    } catch (error) {
      stop(error);
    }
  });
  const executor = await execution.open({ ...outer, signal }, { announce: (text) => meter.announce(text), stop });
  const failures = new Failures();
  let written = Promise.resolve(); // One at a time, so that a burst from a queue cannot use up file descriptors.

  let interrupted: AbortError | undefined;

  async function attempt(unit: Unit, start: () => Promise<UnitResult[]>): Promise<void> {
    let results: UnitResult[];
    try {
      results = await start();
    } catch (error) {
      if (error instanceof AbortError && error.pending) interrupted ??= error;
      if (signal.aborted) return;
      if (outlivesFailures) meter.fail(unit, failures.add(unit, error));
      else stop(error);
      return;
    }
    await (written = written.then(() => storeResults(unit, results, store)));
    meter.finish(unit);
  }

  async function drive(lane: string | undefined): Promise<void> {
    const start = starterFor(executor, meter);
    let running = 0;
    let onVacancy = (): void => undefined;
    const untilAtMost = async (units: number): Promise<void> => {
      while (running > units) await new Promise<void>((resolve) => (onVacancy = resolve));
    };
    try {
      for (const unit of unitsOf(runs, resamples, (run) => laneOf(run) === lane)) {
        const share = executor.shareOfSlot?.(unit) ?? 1;
        await untilAtMost(executor.slots - share);
        await pace();
        const stored = await isStored(unit, store);
        if (signal.aborted) break;
        if (stored) {
          meter.resume(unit);
          continue;
        }
        running += share;
        void attempt(unit, () => start(unit))
          .catch(stop)
          .finally(() => {
            running -= share;
            onVacancy();
          });
      }
    } catch (error) {
      stop(error);
    }
    await untilAtMost(0);
  }

  await Promise.all([...new Set(runs.map(laneOf))].map(drive));
  await executor.close?.();
  if (stopper.signal.aborted) throw (stopper.signal.reason as { error: unknown }).error;
  if (interrupted) throw interrupted;
  throwIfAborted(outer.signal);
  return failures;
}
