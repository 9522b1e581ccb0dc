// The user's functions never travel. A hash of each one's source stands in, and the other side finds it again by that.
import { InputError } from '../core/errors';
import { contentHash } from '../core/hash';
import { isRecord } from '../core/schema';

export function fingerprintOf(source: string): string {
  return contentHash(source.replaceAll('\r\n', '\n'));
}

/** The key that holds a function, and the object that has the key. */
interface Slot {
  key: string;
  owner: Record<string, unknown>;
}

export function replaceFunctions(
  described: unknown,
  replace: (fingerprint: string, slot: Slot) => unknown,
  slot?: Slot,
): unknown {
  if (Array.isArray(described)) return described.map((item) => replaceFunctions(item, replace, slot));
  if (!isRecord(described)) return described;
  if (slot?.key === 'fitness' || slot?.key === 'predict') {
    if (typeof described.function === 'string') return replace(fingerprintOf(described.function), slot);
    if (typeof described.fingerprint === 'string') return replace(described.fingerprint, slot);
  }
  return Object.fromEntries(
    Object.entries(described).map(([key, value]) => [key, replaceFunctions(value, replace, { key, owner: described })]),
  );
}

/** `described` is a part of what `describeStudy` gives. */
export function withoutCode(described: unknown): unknown {
  return replaceFunctions(described, (fingerprint) => ({ fingerprint }));
}

export function fingerprintsIn(described: unknown): string[] {
  const found: string[] = [];
  replaceFunctions(described, (fingerprint) => found.push(fingerprint));
  return found;
}

/** `remedy` says how to supply a function that is not among `functions`. */
export function withCode(described: unknown, functions: readonly unknown[], remedy: string): unknown {
  return replaceFunctions(described, (fingerprint, { key }) => {
    const found = new Set(functions.filter((candidate) => fingerprintOf(String(candidate)) === fingerprint));
    if (found.size === 1) return [...found][0];
    const fault = found.size === 0 ? 'none has the same source' : 'several have the same source';
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `The study has a ${key} function of its own, and of the functions given ${fault}. ${remedy}`,
    );
  });
}

/** Closures of one factory share their source, so the other side would take one for the other. */
export function requireDistinctSources(functions: readonly unknown[]): void {
  const distinct = new Set(functions.filter((candidate) => typeof candidate === 'function'));
  if (new Set(Array.from(distinct, String)).size === distinct.size) return;
  throw new InputError(
    'ERR_INVALID_VALUE',
    'Two functions of the study have the same source, which is all that a worker knows them by. Write each one out.',
  );
}
