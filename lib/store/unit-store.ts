import { contentHash } from '../core/hash';
import type { Unit } from '../walk/plan';
import type { UnitResult } from '../walk/unit';

/** Where finished units wait for the write-up. */
export interface UnitStore {
  /** Undefined for a unit that has yet to run. */
  read(unit: Unit): Promise<UnitResult | undefined>;
  write(unit: Unit, result: UnitResult): Promise<void>;
}

/** Tells the units of one study apart. Checkpoints name their files by it, so it must not change. */
export function keyOfUnit({ walk, window }: Unit): string {
  const { resample = 0, series, exercise, entry, seed } = walk;
  return contentHash(resample, series.name, exercise, entry.label, seed, window).slice(0, 32);
}

export function memoryStore(): UnitStore {
  const results = new Map<string, UnitResult>();
  return {
    read: (unit) => Promise.resolve(results.get(keyOfUnit(unit))),
    write: (unit, result) => Promise.resolve(void results.set(keyOfUnit(unit), result)),
  };
}

/** Undefined unless every window has finished. */
export async function resultsOf(walk: Unit['walk'], store: UnitStore): Promise<UnitResult[] | undefined> {
  const results: UnitResult[] = [];
  for (const window of walk.windows.keys()) {
    const result = await store.read({ walk, window });
    if (!result) return undefined;
    results.push(result);
  }
  return results;
}
