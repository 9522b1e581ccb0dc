// The user's functions never travel. A hash of each one's source stands in, and the other side finds it again by that.
import { InputError } from '../core/errors';
import { contentHash } from '../core/hash';
import { isRecord } from '../core/schema';
import { settingAt } from '../core/unused';
import { isRule, type Rule, type RuleParameters } from '../models/rule/rule';
import { isUserModel, USER_FUNCTIONS, type UserModel } from '../models/user-model';

export function fingerprintOf(source: string): string {
  return contentHash(source.replaceAll('\r\n', '\n'));
}

/** By model, the fingerprint of the file that it came from. Its constants and helpers are in no function's source. */
export const moduleFingerprints = new WeakMap<object, string>();

/** What stands under an entry's `model`, where that is no name. */
export type UserCode = UserModel | Rule<RuleParameters>;

export const isUserCode = (value: unknown): value is UserCode => isUserModel(value) || isRule(value);

const functionKeysOf = (code: object): readonly string[] =>
  isRule(code) ? ['positions', 'constraints'] : USER_FUNCTIONS;

/** Its name and functions, whatever else it holds and wherever it inherits them from. A rule's space is among its settings. */
export function describeUserCode(code: UserCode): Record<string, unknown> {
  const parts = code as unknown as Record<string, unknown>;
  return Object.fromEntries(['name', ...functionKeysOf(code)].map((key) => [key, parts[key]]));
}

/** Of a function, a model or a rule of the user's. */
export function fingerprintOfCode(code: unknown): string {
  return fingerprintOf(isUserCode(code) ? Object.values(describeUserCode(code)).flat().join('\n') : String(code));
}

function fingerprintOfDescribed(described: Record<string, unknown>, key: string): string | undefined {
  if (!['fitness', 'predict', 'compute', 'model'].includes(key)) return undefined;
  if (typeof described.fingerprint === 'string') return described.fingerprint;
  if (typeof described.function === 'string') return fingerprintOf(described.function);
  if (key !== 'model' || !isRecord(described.fit ?? described.positions)) return undefined;
  const functions = functionKeysOf(described).flatMap((own) => described[own]);
  return fingerprintOf([described.name, ...functions.map((own) => settingAt(own, 'function'))].join('\n'));
}

/** The key that holds a function, the object that has the key, and that object's own key. */
export interface Slot {
  key: string;
  owner: Record<string, unknown>;
  ownerKey?: string;
}

export function replaceFunctions(
  described: unknown,
  replace: (fingerprint: string, slot: Slot) => unknown,
  slot?: Slot,
): unknown {
  if (Array.isArray(described)) return described.map((item) => replaceFunctions(item, replace, slot));
  if (!isRecord(described)) return described;
  const fingerprint = slot && fingerprintOfDescribed(described, slot.key);
  if (fingerprint) return replace(fingerprint, slot);
  return Object.fromEntries(
    Object.entries(described).map(([key, value]) => [
      key,
      replaceFunctions(value, replace, { key, owner: described, ownerKey: slot?.key }),
    ]),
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
    const found = new Set(functions.filter((candidate) => fingerprintOfCode(candidate) === fingerprint));
    if (found.size === 1) return [...found][0];
    const fault = found.size === 0 ? 'none has the same source' : 'several have the same source';
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `The study has a ${key === 'model' ? key : `${key} function`} of its own, and of the ${key === 'model' ? 'models' : 'functions'} given ${fault}. ${remedy}`,
    );
  });
}

/** Closures of one factory share their source, so the other side would take one for the other. */
export function requireDistinctSources(functions: readonly unknown[]): void {
  const distinct = new Set(functions.filter((candidate) => typeof candidate === 'function' || isUserCode(candidate)));
  if (new Set(Array.from(distinct, fingerprintOfCode)).size === distinct.size) return;
  throw new InputError(
    'ERR_INVALID_VALUE',
    'Two functions of the study have the same source, which is all that a worker knows them by. Write each one out.',
  );
}
