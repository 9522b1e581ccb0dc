// The link to Redis, shared by a run and a worker.
import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type * as Bull from 'bullmq';
import type { Redis } from 'ioredis';
import { onAbort } from '../../core/abort';
import { messageOf, SystemError, throwIfAborted } from '../../core/errors';
import { codeFolder, packageVersion } from '../../core/package';
import { isRecord } from '../../core/schema';
import { publicAddress, serverNameOf } from './address';
import { Outage } from './outage';
import { type Inspection, inspectServer } from './server';

export interface Connection {
  bull: typeof Bull;
  redis: Redis;
  /** For BullMQ's Queue and Worker. */
  options: Bull.QueueOptions;
  address: string;
  outage: Outage;
}

export interface Peer {
  name: string;
  version: string;
  /** Of the user's functions that it has. */
  fingerprints: unknown[];
}

type Role = 'runs' | 'workers';

const CONNECT_TIMEOUT_MS = 10_000;
const LONGEST_PAUSE_MS = 1000;
/** As ioredis codes it. */
const RECONNECT_AND_RESEND = 2;
const PRESENCE_MS = 10_000;

export const ownName = `${hostname()}:${process.pid}`;

/** Each version has a queue of its own, so that no worker of another can take a unit. */
export const queueName = (): string => `units-${packageVersion()}`;

/** Workers go on with a killed run's jobs. Their answers and parcels last this long, for the same command to pick up. */
export const KEPT_SECONDS = 86_400;
const QUEUE_KEYS = ['wait', 'active', 'delayed', 'completed', 'failed', 'stalled', 'marker', 'events', 'meta', 'id'];

/** Lets Redis itself drop these jobs and the queue's lists a day from now. BullMQ drops an old job only when another ends. */
export async function renewJobs({ redis }: Connection, queue: Bull.QueueBase, ids: string[]): Promise<void> {
  await Promise.all([...QUEUE_KEYS, ...ids].map((name) => redis.expire(queue.toKey(name), KEPT_SECONDS)));
}

/** They are optional, so no bundler may see them asked for. */
function loadLibraries(): { bull: typeof Bull; Client: typeof Redis } {
  try {
    const load = createRequire(join(codeFolder(), 'index.js'));
    return { bull: load('bullmq') as typeof Bull, Client: (load('ioredis') as { Redis: typeof Redis }).Redis };
  } catch (cause) {
    throw new SystemError('ERR_QUEUE', 'A queue needs two more packages. Run: npm install bullmq ioredis', cause);
  }
}

export const unusable = (address: string, fault: string): SystemError =>
  new SystemError('ERR_QUEUE', `Cannot use Redis at ${address}: ${fault}`, undefined);

function firstContact(redis: Redis, signal?: AbortSignal): Promise<Inspection> {
  let timer: NodeJS.Timeout | undefined;
  let stopListening = (): void => undefined;
  return new Promise<Inspection>((resolve) => {
    redis.once('ready', () => void inspectServer(redis).then(resolve));
    // Only the message is kept: the error itself may hold the password among a command's arguments.
    redis.on('error', (error: NodeJS.ErrnoException) =>
      resolve({ fault: messageOf(error) || error.code || 'no connection' }),
    );
    timer = setTimeout(() => resolve({ fault: 'it did not answer' }), CONNECT_TIMEOUT_MS);
    stopListening = onAbort(signal, () => resolve({ fault: 'aborted' }));
  }).finally(() => {
    clearTimeout(timer);
    stopListening();
  });
}

/** Fails at once if Redis is not there, or cannot hold a queue. Later it reconnects by itself, and tells `announce`. */
export async function connect(
  url: string,
  announce: (message: string) => void,
  signal?: AbortSignal,
): Promise<Connection> {
  const { bull, Client } = loadLibraries();
  throwIfAborted(signal);
  const address = publicAddress(url);
  const outage = new Outage(address, announce);
  const servername = serverNameOf(url);
  const redis = new Client(url, {
    maxRetriesPerRequest: null,
    retryStrategy: (attempts) => (outage.role ? LONGEST_PAUSE_MS : Math.min(100 * attempts, LONGEST_PAUSE_MS)),
    reconnectOnError: (error) => outage.isFailover(error) && RECONNECT_AND_RESEND,
    disconnectTimeout: 100,
    ...(servername && { tls: { servername } }),
  });
  const { fault, eviction } = await firstContact(redis, signal);
  if (fault !== undefined) {
    redis.disconnect();
    throwIfAborted(signal);
    throw unusable(address, fault);
  }
  if (eviction) {
    announce(
      `Warning: Redis at ${address} has the maxmemory-policy ${eviction}, so it may drop jobs and answers, which are then computed again. Set it to noeviction.`,
    );
  }
  outage.watch(redis);
  const options = { connection: redis, prefix: '{krillcast}', skipVersionCheck: true };
  return { bull, redis, address, outage, options };
}

/** Lets runs and workers see each other, whatever their versions. Its keys must therefore never change. */
export class Presence {
  private readonly own: string;

  constructor(
    private readonly redis: Redis,
    private readonly role: Role,
    fingerprints: string[] = [],
  ) {
    this.own = JSON.stringify({ name: ownName, version: packageVersion(), id: randomUUID(), fingerprints });
  }

  /** Says that we are here, and gives those of a role who said so lately. */
  async exchange(role: Role): Promise<Peer[]> {
    const [seconds] = await this.redis.time();
    const now = Number(String(seconds)) * 1000;
    const [ours, theirs] = [this.role, role].map((name) => `{krillcast}:${name}`);
    await this.redis.zremrangebyscore(ours, 0, now - PRESENCE_MS);
    await this.redis.zadd(ours, now, this.own);
    await this.redis.pexpire(ours, PRESENCE_MS);
    const entries = await this.redis.zrangebyscore(theirs, now - PRESENCE_MS, '+inf');
    return entries
      .map((entry): unknown => JSON.parse(entry))
      .filter(isRecord)
      .map(({ name, version, fingerprints }) => ({
        name: String(name),
        version: String(version),
        fingerprints: Array.isArray(fingerprints) ? fingerprints : [],
      }));
  }
}
