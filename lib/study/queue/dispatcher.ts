// A run's side of the queue. The run alone knows what is still wanted, so Redis may lose everything at any time.
import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { onAbort } from '../../core/abort';
import { AbortError, messageOf, SystemError } from '../../core/errors';
import { contentHash } from '../../core/hash';
import { packageVersion } from '../../core/package';
import { isRecord } from '../../core/schema';
import type { Runtime } from '../../native/runtime';
import { requireDistinctSources } from '../../spec/functions';
import type { ResolvedStudy } from '../../spec/schema';
import type { Shared, Unit } from '../../walk/plan';
import { sharedUnitOf } from '../../walk/shared-fit';
import type { UnitResult } from '../../walk/unit';
import type { SharedPlan } from '../../walk/units';
import type { Executor, Supervisor } from '../execute';
import { connect, type Connection, KEPT_SECONDS, Presence, queueName, renewJobs } from './connection';
import { type Outcome, packPlan, type Parcel, parcelKey, parcelOf, resultOf, type UnitJob } from './payload';

interface Owner {
  id: string;
  study: ResolvedStudy;
}

interface Order {
  id: string;
  job: UnitJob;
  parcels: Parcel[];
  isSent?: boolean;
  settle(outcome: Outcome): void;
}

const POLL_MS = 25;
/** How often it makes sure that Redis still has every job and parcel. */
const REVIEW_MS = 2000;
const LONGEST_OUTAGE_MS = 600_000;
/** A Redis that has lost jobs at this many reviews in a row, with no answer between them, will never finish. */
const MOST_LOSSES = 6;
const FAREWELL_MS = 1000;

const JOB_OPTIONS = {
  attempts: 8,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: { age: KEPT_SECONDS },
  removeOnFail: { age: KEPT_SECONDS },
};

function remembered<Key extends object>(parcels: WeakMap<Key, Parcel>, key: Key, pack: () => Parcel): Parcel {
  const parcel = parcels.get(key) ?? pack();
  parcels.set(key, parcel);
  return parcel;
}

export class Dispatcher implements Executor {
  readonly slots = 2048;
  private readonly queue: Queue<UnitJob, Outcome>;
  private readonly presence: Presence;
  private readonly wanted = new Map<string, Order>();
  private unsent: Order[] = [];
  /** By series, by shared fit, and by the windows that all seeds of a run share. */
  private readonly parcels = new WeakMap<object, Parcel>();
  private readonly told = new Set<string>();
  private readonly closing = new AbortController();
  private readonly watchdog: NodeJS.Timeout;
  private readonly sender = randomUUID();
  private lastFault = 'it did not answer';
  private losses = 0;

  static async open(url: string, owner: Owner, runtime: Runtime, supervisor: Supervisor): Promise<Dispatcher> {
    const { study } = owner;
    requireDistinctSources([
      ...study.models.map(({ user }) => user),
      ...study.models.flatMap(({ settings }) => (isRecord(settings) ? settings.fitness : [])),
      ...study.pool.custom.map((predictor) => 'predict' in predictor && predictor.predict),
    ]);
    return new Dispatcher(await connect(url, supervisor.announce, runtime.signal), owner, runtime, supervisor);
  }

  private constructor(
    private readonly connection: Connection,
    private readonly owner: Owner,
    private readonly runtime: Runtime,
    private readonly supervisor: Supervisor,
  ) {
    this.queue = new connection.bull.Queue<UnitJob, Outcome>(queueName(), {
      ...connection.options,
      streams: { events: { maxLen: 10 } },
    }).on('error', () => undefined);
    this.presence = new Presence(connection.redis, 'runs');
    this.watchdog = globalThis.setTimeout(() => {
      const { role } = connection.outage;
      this.giveUp(`has failed for ten minutes: ${role ? `it is ${role}` : this.lastFault}`);
    }, LONGEST_OUTAGE_MS);
    void this.serve();
  }

  async run(unit: Unit): Promise<UnitResult[]> {
    const [series, shared] = [unit.run.series, unit.shared].map(
      (own) => own && remembered(this.parcels, own, () => parcelOf(own)),
    ) as [Parcel, Parcel?];
    return (await this.order(unit, series, shared)) as UnitResult[];
  }

  async fitShared({ first, peers }: SharedPlan): Promise<Shared> {
    const { targets, origin } = sharedUnitOf(first, peers, this.owner.study.pool);
    return (await this.order(first, parcelOf(targets), undefined, origin)) as Shared;
  }

  private async order({ run, window }: Unit, series: Parcel, shared?: Parcel, origin?: string): Promise<unknown> {
    const { signal, instructionSet } = this.runtime;
    const plan = remembered(this.parcels, run.windows, () => packPlan(run, this.owner.study));
    const hashes = { series: series.hash, plan: plan.hash, shared: shared?.hash };
    const job = { ...hashes, origin, seed: run.seed, window: window.index, instructionSet };
    // Two resamples of a short series can be the same, and each needs an answer of its own.
    const id = `unit-${contentHash(this.owner.id, job, run.resample ?? 0)}`;
    let stopListening = (): void => undefined;
    const outcome = await new Promise<Outcome>((settle, reject) => {
      if (signal) stopListening = onAbort(signal, () => reject(new AbortError(signal)));
      const order = {
        id,
        job: { ...job, sender: this.sender },
        parcels: [series, plan, ...(shared ? [shared] : [])],
        settle,
      };
      this.wanted.set(id, order);
      this.unsent.push(order);
    }).finally(() => stopListening());
    return resultOf(outcome);
  }

  /** Takes back the units that nobody has started. */
  async close(): Promise<void> {
    this.closing.abort();
    clearTimeout(this.watchdog);
    const farewell = new AbortController();
    await Promise.race([
      Promise.allSettled([...this.wanted.keys()].map((id) => this.queue.remove(id))).then(() =>
        this.connection.redis.ping(),
      ),
      setTimeout(FAREWELL_MS, undefined, { signal: farewell.signal }),
    ]).catch(() => undefined);
    farewell.abort();
    this.connection.redis.disconnect();
  }

  private async serve(): Promise<void> {
    const { signal } = this.closing;
    let reviewAt = performance.now() + REVIEW_MS;
    while (!signal.aborted) {
      try {
        await this.collect(); // First, as it frees the memory that a full Redis needs to take more.
        const orders = this.unsent;
        this.unsent = [];
        if (performance.now() > reviewAt) {
          await this.review();
          await this.meetWorkers();
          reviewAt = performance.now() + REVIEW_MS;
        } else {
          await this.send(orders);
        }
        this.watchdog.refresh();
      } catch (error) {
        this.lastFault = messageOf(error);
        if (this.connection.redis.status === 'ready') this.tellOnce(`Redis refused a command: ${this.lastFault}`);
      }
      await setTimeout(POLL_MS, undefined, { signal }).catch(() => undefined);
    }
    clearTimeout(this.watchdog);
  }

  /** A job is a record and a place in a list. Redis may evict either, and a record alone bars sending the job again. */
  private async review(): Promise<void> {
    const listed = new Set(await this.queue.getRanges(['wait', 'active', 'delayed', 'completed', 'failed'], 0, -1));
    const orders = [...this.wanted.values()];
    const unlisted = orders.filter(({ id }) => !listed.has(id));
    const hasLost = unlisted.some(({ isSent }) => isSent);
    await Promise.all(unlisted.map(({ id }) => this.queue.remove(id)));
    await this.send(orders);
    if (hasLost) this.tellOnce('Redis has lost jobs. Sending them again.');
    this.losses = hasLost ? this.losses + 1 : 0;
    if (this.losses >= MOST_LOSSES)
      this.giveUp('loses jobs as fast as they are sent. Give it more memory, and the maxmemory-policy noeviction.');
  }

  /** Sending a job that Redis already has changes nothing. */
  private async send(orders: Order[]): Promise<void> {
    const { redis } = this.connection;
    const parcels = [...new Set(orders.flatMap((order) => order.parcels))];
    const present = await Promise.all(parcels.map(({ hash }) => redis.expire(parcelKey(hash), KEPT_SECONDS)));
    for (const parcel of parcels.filter((_, i) => !present[i]))
      await redis.set(parcelKey(parcel.hash), parcel.text(), 'EX', KEPT_SECONDS);
    if (orders.length === 0 || this.closing.signal.aborted) return;
    await this.queue.addBulk(
      orders.map(({ id, job }) => ({ name: 'unit', data: job, opts: { ...JOB_OPTIONS, jobId: id } })),
    );
    for (const order of orders) order.isSent = true;
    await renewJobs(
      this.connection,
      this.queue,
      orders.map(({ id }) => id),
    );
  }

  private async collect(): Promise<void> {
    const ended = await this.queue.getRanges(['completed', 'failed'], 0, -1);
    const collected = ended.map(async (id) => {
      const order = this.wanted.get(id);
      if (!order) return;
      const job = await this.queue.getJob(id);
      // Its record was evicted, and may have been written anew since.
      if (!job?.finishedOn) return this.sendAgain(order);
      const outcome = (job.returnvalue as Outcome | null) ?? {
        failure: `the queue gave up on it: ${job.failedReason}`,
      };
      // Whatever made it fail before this process started may have been mended since.
      if ('failure' in outcome && job.data.sender !== this.sender) return this.sendAgain(order);
      await this.queue.remove(id);
      this.losses = 0;
      this.wanted.delete(id);
      order.settle(outcome);
    });
    await Promise.all(collected);
  }

  private async sendAgain(order: Order): Promise<void> {
    await this.queue.remove(order.id);
    this.unsent.push(order);
  }

  private giveUp(reason: string): void {
    this.supervisor.stop(new SystemError('ERR_QUEUE', `Redis at ${this.connection.address} ${reason}`, undefined));
  }

  private async meetWorkers(): Promise<void> {
    const workers = await this.presence.exchange('workers');
    const ours = packageVersion();
    for (const { name, version } of workers)
      if (version !== ours)
        this.tellOnce(`Refused the worker ${name}: it has version ${version}, and this run ${ours}.`);
    const waiting = `Waiting for a worker of version ${ours}. Start one with: krillcast worker --queue URL`;
    if (workers.some(({ version }) => version === ours)) this.told.delete(waiting);
    else this.tellOnce(waiting);
  }

  private tellOnce(message: string): void {
    if (!this.told.has(message)) this.supervisor.announce(message);
    this.told.add(message);
  }
}
