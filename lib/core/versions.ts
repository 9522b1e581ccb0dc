// How anything that users store is brought from the version that wrote it to today's.

export interface Versioned {
  /** Today's, from 1. */
  version: number;
  /** By the version that each starts from. It gives the form of the next version. */
  migrations?: Record<number, (stored: unknown) => unknown>;
}

/** Whether `version` is today's or an earlier one. */
export function isKnownVersion(format: Versioned, version: unknown): version is number {
  return typeof version === 'number' && Number.isInteger(version) && version >= 1 && version <= format.version;
}

export function migrate(format: Versioned, stored: unknown, from: number): unknown {
  if (from === format.version) return stored;
  const step = format.migrations?.[from];
  if (!step) throw new Error(`there is no migration from version ${from} to ${from + 1}`);
  return migrate(format, step(stored), from + 1);
}
