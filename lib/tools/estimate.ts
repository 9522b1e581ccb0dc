// What a run would cost, from a short timed sample of each kind of model.
import { groupBy } from '../core/arrays';
import { throwIfAborted } from '../core/errors';
import type { PoolSettings } from '../features/pool/families';
import type { Runtime } from '../native/runtime';
import { Checkpoint } from '../store/checkpoint';
import { surveyFolder } from '../store/claim';
import { isStored } from '../store/unit-store';
import { unitsInFlight } from '../study/threads/helpers';
import type { Peers } from '../walk/peers';
import { countUnits, effortOf, fitsOf, makesFits, type PlannedRun, type Shared } from '../walk/plan';
import { PoolCache } from '../walk/pool-cache';
import type { PreparedStudy } from '../walk/prepare';
import { fitShared, sharedUnitOf, sharersOf } from '../walk/shared-fit';
import { runUnit } from '../walk/unit';
import { unitsOf } from '../walk/units';

export interface Estimate {
  units: number;
  /** By an earlier run. */
  stored: number;
  /** What the results folder holds that a run would refuse to replace. */
  foreign?: string;
  /** For the units that are not stored. */
  seconds: number;
  /** True when a sample did not get far enough to tell. */
  isLowerBound: boolean;
  parts: { name: string; units: number; seconds: number }[];
}

type Timing = Pick<Estimate, 'seconds' | 'isLowerBound'>;

const SAMPLING_MS = { total: 6000, least: 500, most: 2000, pool: 10_000 };

/** The time that `work` takes, or would take if it kept the pace it had when its time was up. */
async function timed(
  limitMs: number,
  outer: Runtime,
  work: (runtime: Runtime, progress: (share: number) => void) => Promise<unknown>,
): Promise<Timing> {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), limitMs);
  const signal = AbortSignal.any([limit.signal, ...(outer.signal ? [outer.signal] : [])]);
  const startedAt = performance.now();
  let reached = 0;
  await work({ ...outer, signal }, (share) => (reached = Math.max(reached, share))).catch(() => undefined);
  clearTimeout(timer);
  throwIfAborted(outer.signal);
  const share = limit.signal.aborted ? reached : 1;
  return { seconds: (performance.now() - startedAt) / 1000 / (share || 1), isLowerBound: share === 0 };
}

const usesPool = ({ entry }: PlannedRun): boolean => Boolean(entry.model.needs(entry.settings).pool);

/** Runs whose numbers of rows lie within about a factor of 1.4 share a sample. */
const sizeClassOf = ({ split }: PlannedRun): number => Math.round(2 * Math.log2(split.testFrom - split.trainFrom));

function countPools(runs: PlannedRun[], { refit }: PoolSettings): number {
  const keys = runs.flatMap(({ series, exercise, horizon, seed, calibration, windows }) =>
    fitsOf({ calibration, windows: windows.slice(0, refit === 'window' ? undefined : 1) }).map((rows) => [
      series.name,
      exercise,
      horizon,
      seed,
      rows.validateFrom,
    ]),
  );
  return groupBy(keys, (key) => key).length;
}

/** As many units as a run keeps in flight, since some models cannot fill the threads alone. */
async function timeModel(
  runs: PlannedRun[],
  pools: PoolCache,
  limitMs: number,
  outer: Runtime,
  shared?: Shared,
): Promise<Timing> {
  const [run] = runs;
  const seeds = Array.from({ length: Math.min(unitsInFlight(outer.threads), countUnits(runs)) }, (_, i) => i);
  const shares = seeds.map(() => 0);
  const { seconds, isLowerBound } = await timed(limitMs, outer, (runtime, report) =>
    Promise.allSettled(
      seeds.map(async (i) => {
        const progress = (share: number): void => {
          shares[i] = Math.max(shares[i], share);
          report(shares.reduce((sum, own) => sum + own) / shares.length);
        };
        // Another label draws another search, on the same pool.
        const entry = { ...run.entry, label: `sample ${i}` };
        await runUnit({ run: { ...run, entry }, window: run.windows[0], shared }, { runtime, pools, progress });
        progress(1);
      }),
    ),
  );
  return { seconds: (seconds / seeds.length / run.effort) * effortOf(runs), isLowerBound };
}

/** Of the runs of one global model. Its first shared fit stands for all, and serves the samples of its units. */
async function timeShared(
  runs: PlannedRun[],
  peers: Peers,
  pools: PoolCache,
  outer: Runtime,
): Promise<{ timing: Timing; shared?: Shared }> {
  const groups = sharersOf(runs, peers);
  let shared: Shared | undefined;
  const timing = await timed(SAMPLING_MS.pool, outer, async (runtime, progress) => {
    shared = await fitShared(sharedUnitOf(groups[0][0], peers, pools.settings), { runtime, pools, progress });
  });
  return { timing: { ...timing, seconds: timing.seconds * groups.length }, shared };
}

async function timeParts(
  { study, runs: all }: PreparedStudy,
  runtime: Runtime,
): Promise<(Estimate['parts'][0] & Timing)[]> {
  const runs = all.filter(makesFits);
  const parts: (Estimate['parts'][0] & Timing)[] = [];
  const caches = new Map<number, PoolCache>();
  for (const own of groupBy(runs.filter(usesPool), sizeClassOf)) {
    const timing = await timed(SAMPLING_MS.pool, runtime, async (limited) => {
      const cache = new PoolCache(study.pool, limited);
      caches.set(sizeClassOf(own[0]), cache);
      for (const [run] of groupBy(own, ({ entry }) => entry.name)) await cache.poolFor(run, run.windows[0]);
    });
    parts.push({ name: '(pools)', units: 0, ...timing, seconds: timing.seconds * countPools(own, study.pool) });
  }
  const sharedByEntry = new Map<unknown, Shared | undefined>();
  for (const own of groupBy(runs, ({ entry }) => entry.label)) {
    const [{ entry, peers }] = own;
    if (!peers) continue;
    const { timing, shared } = await timeShared(own, peers, new PoolCache(study.pool, runtime), runtime);
    sharedByEntry.set(entry, shared);
    parts.push({ name: entry.name, units: 0, ...timing });
  }
  const kinds = groupBy(runs, (run) => [run.entry.name, run.peers && run.entry.label, sizeClassOf(run)]);
  const limitMs = Math.min(SAMPLING_MS.most, Math.max(SAMPLING_MS.least, SAMPLING_MS.total / kinds.length));
  for (const own of kinds) {
    const { name } = own[0].entry;
    const pools = usesPool(own[0]) ? caches.get(sizeClassOf(own[0])) : undefined;
    const timing = await timeModel(
      own,
      pools ?? new PoolCache(study.pool, runtime),
      limitMs,
      runtime,
      sharedByEntry.get(own[0].entry),
    );
    parts.push({ name, units: countUnits(own, 1 + (study.nullTest || 0)), ...timing });
  }
  return parts;
}

/** Writes nothing. */
export async function estimateStudy(prepared: PreparedStudy, out: string, runtime: Runtime): Promise<Estimate> {
  const { study, runs, identity } = prepared;
  const repeats = 1 + (study.nullTest || 0);
  const { foreign, resumed } = await surveyFolder(out, identity);
  const stored = { units: 0, effort: 0 };
  if (resumed) {
    const checkpoint = new Checkpoint(out, resumed);
    for (const unit of unitsOf(runs, repeats - 1)) {
      if (!(await isStored(unit, checkpoint))) continue;
      stored.units++;
      stored.effort += unit.run.effort;
    }
  }
  const parts = await timeParts(prepared, runtime);
  // The resamples of a null test have no calibration windows.
  const repeated = effortOf(runs, repeats) / effortOf(runs);
  const total = repeated * parts.reduce((sum, { seconds }) => sum + seconds, 0);
  return {
    units: countUnits(runs, repeats),
    stored: stored.units,
    foreign,
    seconds: total * (1 - stored.effort / effortOf(runs, repeats)),
    isLowerBound: parts.some(({ isLowerBound }) => isLowerBound),
    parts: groupBy(parts, ({ name }) => name).map((own) => ({
      name: own[0].name,
      units: own.reduce((sum, { units }) => sum + units, 0),
      seconds: repeated * own.reduce((sum, { seconds }) => sum + seconds, 0),
    })),
  };
}
