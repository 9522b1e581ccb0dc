// A worker's side of the queue. It needs nothing but Redis and the user's own modules.
import { setTimeout } from 'node:timers/promises';
import type { Job } from 'bullmq';
import { onAbort } from '../../core/abort';
import { messageOf } from '../../core/errors';
import { packageVersion } from '../../core/package';
import { Recent } from '../../core/recent';
import type { Series } from '../../data/series';
import type { KnownRows } from '../../models/model';
import { type CallOptions, createRuntime, pinnedTo, type Runtime } from '../../native/runtime';
import { fingerprintOfCode, fingerprintsIn } from '../../spec/functions';
import { placeOfWindow, type Shared } from '../../walk/plan';
import { PoolCache } from '../../walk/pool-cache';
import { fitShared, placeOfShared } from '../../walk/shared-fit';
import { runUnit, type UnitResult } from '../../walk/unit';
import { unpackPlan } from '../run-plan';
import { type Helpers, unitsInFlight, withHelpers } from '../threads/helpers';
import { connect, type Connection, ownName, Presence, queueName, renewJobs, unusable } from './connection';
import { failed, openParcel, type Outcome, parcelKey, readJob, succeeded } from './payload';

export interface WorkerSettings extends CallOptions {
  url: string;
  threads?: number;
  memoryMb?: number;
  /** The user's models and functions. */
  functions: readonly unknown[];
  /** A worker that is silent for this long has lost its units to the others. */
  leaseSeconds: number;
  /** Ends the worker, which hands its units back. */
  signal: AbortSignal;
  log: (message: string) => void;
}

const KEPT_PARCELS = 64;
/** A unit that takes this many workers down with it has failed. */
const MOST_LOSSES = 10;
const PRESENCE_PERIOD_MS = 1000;
const FAREWELL_MS = 2000;
/** How long a worker keeps off the queue after a unit that only others can run. */
const STANDING_ASIDE_MS = 5000;

const fingerprintsOf = ({ functions }: WorkerSettings): string[] => functions.map(fingerprintOfCode);

async function isForOthers(plan: unknown, presence: Presence, settings: WorkerSettings): Promise<boolean> {
  const needed = fingerprintsIn(plan);
  const suffice = (fingerprints: unknown[]): boolean =>
    needed.every((fingerprint) => fingerprints.includes(fingerprint));
  if (suffice(fingerprintsOf(settings))) return false;
  const workers = await presence.exchange('workers');
  return workers.some(({ version, fingerprints }) => version === packageVersion() && suffice(fingerprints));
}

function processorOf(
  { redis, bull }: Connection,
  settings: WorkerSettings,
  presence: Presence,
  standAside: () => Promise<void>,
  helpers: Helpers,
): (job: Job<unknown>, token?: string) => Promise<Outcome> {
  const { signal, functions, log } = settings;
  const parcels = new Recent<object>(KEPT_PARCELS);
  async function download(hash: string): Promise<object> {
    const content = openParcel(hash, await redis.get(parcelKey(hash)));
    if (!content) throw new Error('its data is not in Redis, which may lack the memory to keep it');
    return content;
  }
  const fetch = (hash: string): Promise<unknown> => parcels.get(hash, () => download(hash));

  return async (job, token) => {
    const { seed, window, instructionSet, origin, ...hashes } = readJob(job.data);
    // The rows of a shared fit are many, and serve no other job.
    const [rows, plan] = [await (origin ? download : fetch)(hashes.series), await fetch(hashes.plan)];
    const shared = hashes.shared === undefined ? undefined : ((await fetch(hashes.shared)) as Shared);
    async function handBack(): Promise<never> {
      await job.moveToWait(token);
      throw new bull.WaitingError();
    }
    if (await isForOthers(plan, presence, settings)) return standAside().then(handBack);
    try {
      const { run, pool } = unpackPlan(
        plan,
        functions,
        `Start the worker ${ownName} with --module FILE for the modules that the study names.`,
      );
      const runtime = pinnedTo(instructionSet, settings);
      const services = { runtime, pools: new PoolCache(pool, runtime, helpers.pools), progress: () => undefined };
      if (origin) {
        const all = { run: { ...run, seed }, window: { index: window }, origin, targets: rows as KnownRows[] };
        const fitted = await fitShared(all, services);
        log(`Finished ${placeOfShared(all)}, seed ${seed}`);
        return succeeded(fitted);
      }
      const unit = {
        run: { ...run, series: rows as Series, seed },
        window: run.windows[window] ?? run.calibration,
        shared,
      };
      const task = { ...services, unit, plan: plan as object, instructionSet: runtime.instructionSet };
      const here = (): Promise<UnitResult[]> => runUnit(unit, services);
      const result = await (fingerprintsIn(plan).length > 0 ? here() : helpers.run((helper) => helper.run(task), here));
      log(`Finished ${placeOfWindow(unit.run, unit.window)}, seed ${seed}`);
      return succeeded(result);
    } catch (error) {
      if (signal.aborted) return handBack();
      log(`A unit failed: ${messageOf(error)}`);
      return failed(error);
    }
  };
}

/** Logs each of Redis's own refusals once. The connection reports outages, and the run sends lost units again. */
function refusalsTo(log: WorkerSettings['log']): (error: unknown) => void {
  const told = new Set<string>();
  return (error) => {
    if (!(error instanceof Error) || error.name !== 'ReplyError' || told.has(error.message)) return;
    told.add(error.message);
    log(`Redis refused a command: ${error.message}`);
  };
}

async function watchRuns(
  presence: Presence,
  { signal, log }: WorkerSettings,
  onError: (error: unknown) => void,
): Promise<void> {
  const told = new Set<string>();
  while (!signal.aborted) {
    for (const { name, version } of (await presence.exchange('runs').catch(onError)) ?? []) {
      if (version === packageVersion() || told.has(name)) continue;
      told.add(name);
      log(`Refused by the run ${name}: it has version ${version}, and this worker ${packageVersion()}.`);
    }
    await setTimeout(PRESENCE_PERIOD_MS, undefined, { signal }).catch(() => undefined);
  }
}

async function serve(
  connection: Connection,
  settings: WorkerSettings,
  runtime: Runtime,
  helpers: Helpers,
): Promise<void> {
  const { signal, log, leaseSeconds } = settings;
  const { threads, instructionSet } = runtime;
  const stopped = new Promise<void>((resolve) => onAbort(signal, resolve));
  const presence = new Presence(connection.redis, 'workers', fingerprintsOf(settings));
  await Promise.race([presence.exchange('runs'), stopped]).catch((error: unknown) => {
    throw unusable(connection.address, messageOf(error));
  });
  if (signal.aborted) return;
  async function standAside(): Promise<void> {
    if (worker.isPaused()) return;
    log('Leaving a run to the workers that have its functions. To join in, use --module.');
    await worker.pause(true);
    setTimeout(STANDING_ASIDE_MS, undefined, { signal })
      .then(() => worker.resume())
      .catch(() => undefined);
  }
  const worker = new connection.bull.Worker(
    queueName(),
    processorOf(connection, settings, presence, standAside, helpers),
    {
      ...connection.options,
      concurrency: unitsInFlight(threads),
      lockDuration: Math.ceil(1000 * leaseSeconds),
      stalledInterval: Math.ceil(500 * leaseSeconds),
      maxStalledCount: MOST_LOSSES,
      runRetryDelay: 500,
      drainDelay: 1,
    },
  );
  const onError = refusalsTo(log);
  const renew = (job?: Job<unknown>): void =>
    void renewJobs(connection, worker, job?.id ? [job.id] : []).catch(onError);
  worker.on('error', onError).on('active', renew).on('completed', renew).on('failed', renew);
  log(`Worker ${ownName} is ready at ${connection.address}: krillcast ${packageVersion()} on ${instructionSet}`);
  void watchRuns(presence, settings, onError);

  await stopped;
  await Promise.race([worker.close(), setTimeout(FAREWELL_MS, undefined, { ref: false })]);
}

/** Runs units until the signal says to stop. */
export async function serveQueue(settings: WorkerSettings): Promise<void> {
  const runtime = createRuntime(settings);
  const connection = await connect(settings.url, settings.log, settings.signal);
  try {
    await withHelpers(runtime, (helpers) => serve(connection, settings, runtime, helpers));
  } finally {
    connection.redis.disconnect();
  }
}
