import { threadId } from 'node:worker_threads';
import { onAbort } from '../core/abort';
import { AbortError, InputError, messageOf, SystemError, throwIfAborted } from '../core/errors';
import { pace } from '../core/pace';
import { abortSignal, integer, oneOf, parse } from '../core/schema';
import { addon } from './addon';
import type { Handle, Job } from './handle-types';
import { usableCores } from './cores';
import { affordableThreads } from './memory';

/** A build of the vector kernels. `baseline` is plain x86-64. */
export type InstructionSet = 'avx512' | 'avx2' | 'baseline' | 'neon';

/** Options of every long call. */
export interface CallOptions {
  /** Forces a build of the kernels. Default: `KRILLCAST_INSTRUCTION_SET`, else the fastest that this CPU runs. */
  instructionSet?: InstructionSet;
  /** Rejects the call with an `AbortError`. */
  signal?: AbortSignal;
}

/** Where and how native work runs. Only the instruction set can affect a result. */
export interface Runtime {
  threads: number;
  instructionSet: InstructionSet;
  signal?: AbortSignal;
  /** For tiny jobs that must not wait behind fits. They have one thread to themselves. */
  isUrgent?: boolean;
  /** For the kernel matrices of all the fits that run at once. */
  memoryMb?: number;
  /** Set when the call has so few fits that each can have more than one thread's share of that. */
  mostFits?: number;
}

export const instructionSetSchema = oneOf<InstructionSet>(['avx512', 'avx2', 'baseline', 'neon']);
export const callShape = { instructionSet: instructionSetSchema.optional(), signal: abortSignal.optional() };
export const threadsSchema = integer(1, 1024).optional();
export const memorySchema = integer(1, 2 ** 30).optional();

const PROGRESS_PERIOD_MS = 100;
const pools = new Map<number | 'urgent', Handle<'pool'>>();

export function runnableInstructionSets(): InstructionSet[] {
  return addon().instructionSets() as InstructionSet[];
}

export function chooseInstructionSet(forced?: InstructionSet): InstructionSet {
  const runnable = runnableInstructionSets();
  const variable = process.env.KRILLCAST_INSTRUCTION_SET;
  const wanted =
    forced ?? (variable ? parse(instructionSetSchema, variable, 'KRILLCAST_INSTRUCTION_SET') : runnable[0]);
  if (runnable.includes(wanted)) return wanted;
  throw new InputError(
    'ERR_INVALID_VALUE',
    `This CPU cannot run the instruction set ${wanted}; it runs ${runnable.join(', ')}`,
  );
}

export function createRuntime({
  threads,
  instructionSet,
  signal,
  memoryMb,
}: CallOptions & { threads?: number; memoryMb?: number }): Runtime {
  threads ??= Math.min(usableCores(), affordableThreads());
  return { threads, instructionSet: chooseInstructionSet(instructionSet), signal, memoryMb };
}

/** A runtime on the instruction set of earlier work, unless the caller forces another or this CPU lacks it. */
export function pinnedTo(earlier: InstructionSet, given: Parameters<typeof createRuntime>[0]): Runtime {
  const isFree = !given.instructionSet && !process.env.KRILLCAST_INSTRUCTION_SET;
  return createRuntime(
    isFree && runnableInstructionSets().includes(earlier) ? { ...given, instructionSet: earlier } : given,
  );
}

let poolOwner = threadId;

/** For a helper thread, whose fits count against the threads of the one that it helps. */
export function sharePoolsOf(owner: number): void {
  poolOwner = owner;
}

/** Calls with the same thread count share a pool, so together they use no more than that count. */
function poolOf({ threads, isUrgent }: Runtime): Handle<'pool'> {
  const key = isUrgent ? 'urgent' : threads;
  const pool = pools.get(key) ?? addon().createPool(isUrgent ? 1 : threads, isUrgent ? undefined : poolOwner);
  pools.set(key, pool);
  return pool;
}

/** Runs a job on the runtime's pool. An abort, or a throw in `onProgress`, stops it and rejects at once. */
export async function runJob<Result>(
  runtime: Runtime,
  start: (pool: Handle<'pool'>) => Job<Result>,
  onProgress?: (completed: number) => void,
): Promise<Result> {
  const { signal } = runtime;
  throwIfAborted(signal);
  const job = start(poolOf(runtime));
  let timer: NodeJS.Timeout | undefined;
  let stopListening = (): void => undefined;
  try {
    const result = await new Promise<Result>((resolve, reject) => {
      job.done.then(resolve, (cause: unknown) => reject(new SystemError('ERR_NATIVE', messageOf(cause), cause)));
      if (signal) stopListening = onAbort(signal, () => reject(new AbortError(signal)));
      if (!onProgress) return;
      timer = setInterval(() => {
        try {
          onProgress(job.completed());
        } catch (error) {
          reject(error instanceof Error ? error : new Error(messageOf(error), { cause: error }));
        }
      }, PROGRESS_PERIOD_MS);
    });
    if (!runtime.isUrgent) await pace();
    onProgress?.(job.completed());
    return result;
  } finally {
    job.stop();
    clearInterval(timer);
    stopListening();
  }
}
