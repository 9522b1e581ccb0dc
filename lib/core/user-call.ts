// Calls a function of the user's, which may throw, or give a promise that never settles.
import { onAbort } from './abort';
import { AbortError, InputError, messageOf, throwIfAborted } from './errors';
import { pace } from './pace';
import { satisfying } from './schema';
import { count } from './wording';

export interface Patience {
  signal: AbortSignal | undefined;
  seconds: number;
}

export const timeoutSchema = satisfying<number>(
  'a number of seconds, above 0 and at most 1000000',
  (value) => typeof value === 'number' && value > 0 && value <= 1e6,
);

function settled(answer: PromiseLike<unknown>, what: string, { signal, seconds }: Patience): Promise<unknown> {
  let release = (): void => undefined;
  return new Promise((resolve, reject) => {
    answer.then(resolve, reject);
    const timer = setTimeout(
      () => reject(new Error(`it gave no answer in ${count(seconds, 'second')}, its timeout`)),
      1000 * seconds,
    );
    const abort = (): void => signal && reject(new AbortError(signal, what));
    const stopListening = onAbort(signal, abort);
    if (signal?.aborted) abort();
    release = () => {
      clearTimeout(timer);
      stopListening();
    };
  }).finally(() => release());
}

export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';

/** `what` names the function and its date. */
export async function callUser(what: string, work: () => unknown, patience: Patience): Promise<unknown> {
  await pace();
  throwIfAborted(patience.signal);
  try {
    const answer = work();
    return isPromise(answer) ? await settled(answer, what, patience) : answer;
  } catch (cause) {
    if (cause instanceof AbortError && patience.signal?.aborted) throw cause;
    throw new InputError('ERR_INVALID_VALUE', `${what} failed: ${messageOf(cause)}`, { cause });
  }
}
