// The program of a helper thread. It runs the JavaScript of units and analyses, whose fits go to its owner's pool of threads.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import pLimit from 'p-limit';
import { packageVersion } from '../../core/package';
import type { Series } from '../../data/series';
import { analyseTarget } from '../../evaluation/analysis';
import type { FittedPool } from '../../features/pool/predictor';
import { runnableInstructionSets, sharePoolsOf } from '../../native/runtime';
import type { Shared } from '../../walk/plan';
import { keptPools, PoolCache } from '../../walk/pool-cache';
import { runUnit } from '../../walk/unit';
import { type RunPlan, unpackPlan } from '../run-plan';
import { type Assignment, linkThreads, type HelperCalls, type HelperSettings, type OwnerCalls } from './calls';

const PROGRESS_MS = 100;

const { unitsAtOnce, owner: ownerId, ...settings } = workerData as HelperSettings;
sharePoolsOf(ownerId);
runnableInstructionSets(); // A helper that cannot load the addon must not answer.
const kept = new Map<number | undefined, { content?: object; plan?: RunPlan }>();
const pools = keptPools();
const wantedPools = new Map<string, () => Promise<FittedPool>>();
const inTurn = pLimit(unitsAtOnce);

function sharedPool(key: string, fit: () => Promise<FittedPool>): Promise<FittedPool> {
  return pools.get(key, () => {
    wantedPools.set(key, fit);
    return owner
      .pool(key)
      .catch(fit)
      .finally(() => wantedPools.delete(key));
  });
}

function run({ id, seed, window, instructionSet, ...ids }: Assignment): ReturnType<HelperCalls['run']> {
  // These may be forgotten before the unit's turn.
  const [series, shared, parcel = {}] = [ids.series, ids.shared, ids.plan].map((own) => kept.get(own));
  return inTurn(() => {
    const { run: planned, pool } = (parcel.plan ??= unpackPlan(parcel.content, [], ''));
    const runtime = { ...settings, instructionSet };
    let toldAt = performance.now();
    function progress(share: number): void {
      if (performance.now() - toldAt < PROGRESS_MS) return;
      toldAt = performance.now();
      void owner.progress.asEvent(id, share);
    }
    const unit = {
      run: { ...planned, series: series?.content as Series, seed },
      window,
      shared: shared?.content as Shared | undefined,
    };
    return runUnit(unit, { runtime, pools: new PoolCache(pool, runtime, { get: sharedPool }), progress });
  });
}

const owner = linkThreads<OwnerCalls>(parentPort as MessagePort, {
  version: packageVersion,
  keep: (id, content) => void kept.set(id, { content }),
  forget: (id) => void kept.delete(id),
  run,
  analyse: (request, instructionSet) => inTurn(() => analyseTarget(...request, { ...settings, instructionSet })),
  fitPool: (key) => wantedPools.get(key)?.() ?? Promise.reject(new Error('No unit wants this pool.')),
} satisfies HelperCalls);
