// What a container's memory limit allows. Beyond it the process is killed without a word.
import { InputError } from '../core/errors';

const MB = 2 ** 20;
const MOST_BY_DEFAULT_MB = 1024;
/** The rest is for Node, the data, the other fits and the caller's own program. */
const KERNEL_SHARE = 1 / 8;
/** A thread has working arrays of its own, and may have a helper thread of up to 100 MB. */
const MB_PER_THREAD = 256;

/** Where there is no limit, Node gives 0, undefined or a huge number. */
const limitMb = (): number => (process.constrainedMemory() || Infinity) / MB;

/** What the kernel values of a call may take, unless the caller says. */
export const defaultMemoryMb = (): number => Math.min(MOST_BY_DEFAULT_MB, KERNEL_SHARE * limitMb());

export const affordableThreads = (): number => Math.max(1, Math.floor(limitMb() / MB_PER_THREAD));

export function requireMemory(work: string, bytes: number, remedy: string): void {
  const [needed, limit] = [Math.ceil(bytes / MB), Math.floor(limitMb())];
  if (needed <= limit) return;
  throw new InputError(
    'ERR_TOO_LARGE',
    `${work} needs about ${needed} MB of memory, and this process is limited to ${limit} MB. ${remedy}`,
  );
}
