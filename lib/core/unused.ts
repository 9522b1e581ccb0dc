// Settings that are accepted but change nothing. They get a note and not an error, as released programs may have them.
import { isRecord } from './schema';

/** The reason, by key. `herd.grip` is the key `grip` under `herd`. */
export type UnusedSettings = Record<string, string>;

export function allUnused(keys: string[], reason: string): UnusedSettings {
  return Object.fromEntries(keys.map((key) => [key, reason]));
}

export function settingAt(settings: unknown, key: string): unknown {
  return key.split('.').reduce((owner, step) => (isRecord(owner) ? owner[step] : undefined), settings);
}

/** The keys and reasons of those that were given. */
export function unusedAmong(given: unknown, unused: UnusedSettings): [key: string, reason: string][] {
  return Object.entries(unused).filter(([key]) => settingAt(given, key) !== undefined);
}

export function unusedNote(setting: string, reason: string): string {
  return `${setting} has no effect, because ${reason}.`;
}
