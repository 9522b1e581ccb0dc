// The study as results and checkpoints store it.
import { isRecord } from '../core/schema';
import { describeSource } from '../data/source';
import { describePool } from '../features/pool/families';
import { type ResolvedStudy, resolveStudy } from './schema';

/** The study as JSON, with every default spelt out. Files go by their names and functions by their source. */
export function describeStudy(study: ResolvedStudy): Record<string, unknown> {
  const described = {
    ...study,
    pool: describePool(study.pool),
    data: study.data.map(describeSource),
    models: study.models.map(({ name: model, label, retuneEvery, settings }) => ({
      model,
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

/** A stored description with the defaults of keys that came later, so that it compares with today's. */
export function redescribe(stored: Record<string, unknown>): Record<string, unknown> {
  const revive = (_: string, value: unknown): unknown =>
    isRecord(value) && typeof value.function === 'string'
      ? Object.assign(() => NaN, { toString: () => value.function })
      : value;
  try {
    return describeStudy(resolveStudy(JSON.parse(JSON.stringify(stored), revive)));
  } catch {
    return stored;
  }
}
