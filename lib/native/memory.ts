const MOST_BY_DEFAULT_MB = 1024;
/** The rest of a container's memory is for Node, the data, the other fits and the caller's own program. */
const SHARE_OF_LIMIT = 1 / 8;

/** What the kernel values of a call may take, unless the caller says. */
export function defaultMemoryMb(): number {
  const limit = process.constrainedMemory() || Infinity; // Where there is none, Node gives 0 or undefined.
  return Math.min(MOST_BY_DEFAULT_MB, (SHARE_OF_LIMIT * limit) / 2 ** 20);
}
