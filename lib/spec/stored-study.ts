// The study as results, checkpoints and forecasters store it.
import { isRecord } from '../core/schema';
import { settingAt } from '../core/unused';
import { describeSource } from '../data/source';
import { describePool, families } from '../features/pool/families';
import { describeUserCode, moduleFingerprints } from './functions';
import { migrateStudy } from './migrations';
import { type ResolvedModel, type ResolvedStudy, resolveStudy } from './schema';

/** A stored model has it as a key. */
const moduleFingerprintOf = (user: object): unknown =>
  moduleFingerprints.get(user) ?? settingAt(user, 'moduleFingerprint');

/** The study as JSON, with every default spelt out. Files go by their names and functions by their source. */
export function describeStudy(study: ResolvedStudy): Record<string, unknown> {
  const described = {
    ...study,
    horizon: study.namesHorizon ? study.horizon : undefined,
    namesHorizon: undefined,
    pool: describePool(study.pool),
    data: study.data.map(describeSource),
    models: study.models.map(({ name, user, label, retuneEvery, settings }) => ({
      model: user ? { ...describeUserCode(user), moduleFingerprint: moduleFingerprintOf(user) } : name,
      label,
      retuneEvery,
      ...(settings as object),
    })),
  };
  const json = JSON.stringify(described, (_, value: unknown) =>
    typeof value === 'function' ? { function: String(value) } : value,
  );
  return JSON.parse(json) as Record<string, unknown>;
}

/**
 * A stored study as it was meant. It spells out every setting of its time, so what it lacks came later or was off, and
 * must not take today's default. Its functions must have been put back.
 */
export function restoreStudy(stored: unknown): ResolvedStudy {
  if (!isRecord(stored) || !Array.isArray(stored.models) || !isRecord(stored.pool)) return resolveStudy(stored);
  const { pool } = stored;
  const chosen = Object.keys(families).map((name) => [name, pool[name] ?? false] as const);
  const study = resolveStudy(
    migrateStudy({ ...stored, models: stored.models, pool: { ...pool, ...Object.fromEntries(chosen) } }),
  );
  const asStored = (entry: ResolvedModel): ResolvedModel =>
    entry.given.retuneEvery === undefined ? { ...entry, retuneEvery: undefined } : entry;
  return { ...study, models: study.models.map(asStored) };
}

/** A stored description with the settings that came later, so that it compares with today's. */
export function redescribe(stored: Record<string, unknown>): Record<string, unknown> {
  const revive = (_: string, value: unknown): unknown =>
    isRecord(value) && typeof value.function === 'string'
      ? Object.assign(() => NaN, { toString: () => value.function })
      : value;
  try {
    return describeStudy(restoreStudy(JSON.parse(JSON.stringify(stored), revive)));
  } catch {
    return stored;
  }
}
