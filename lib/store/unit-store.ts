import { contentHash } from '../core/hash';
import { sealToText, unseal } from '../core/sealed';
import { atEachHorizon, fitsOf, type PlannedRun, type Unit } from '../walk/plan';
import type { UnitResult } from '../walk/unit';
import { UNIT_FORMAT } from './formats';

/** Where finished units wait for the summary, each of their horizons apart. */
export interface UnitStore {
  /** Undefined for a unit that has yet to run. */
  read(unit: Unit): Promise<UnitResult | undefined>;
  write(unit: Unit, result: UnitResult): Promise<void>;
}

/** Tells the units of one study apart. Checkpoints name their files by it, so it must not change. */
export function keyOfUnit({ run, window }: Unit): string {
  const { resample = 0, series, exercise, entry, seed, horizon, horizons } = run;
  const { revision = 1 } = entry.model;
  return contentHash(
    resample,
    series.name,
    exercise,
    entry.label,
    seed,
    window.index,
    ...(horizon > 1 ? [horizon] : []),
    ...(horizons.length > 1 ? ['path'] : []),
    ...(revision > 1 ? [{ revision }] : []),
  ).slice(0, 32);
}

/** The format's key for the build is `maker`. */
export function sealUnit({ build, ...result }: UnitResult): string {
  return sealToText(UNIT_FORMAT, { ...result, maker: build });
}

export function unsealUnit(text: string, place: string): UnitResult {
  const { maker, ...result } = unseal(UNIT_FORMAT, text, place) as Omit<UnitResult, 'build'> & { maker: string };
  return { ...result, build: maker };
}

export function memoryStore(): UnitStore {
  const results = new Map<string, UnitResult>();
  return {
    read: (unit) => Promise.resolve(results.get(keyOfUnit(unit))),
    write: (unit, result) => Promise.resolve(void results.set(keyOfUnit(unit), result)),
  };
}

export async function isStored({ run, window }: Unit, store: UnitStore): Promise<boolean> {
  for (const own of atEachHorizon(run)) if (!(await store.read({ run: own, window }))) return false;
  return true;
}

export async function storeResults({ run, window }: Unit, results: UnitResult[], store: UnitStore): Promise<void> {
  for (const [place, own] of atEachHorizon(run).entries()) await store.write({ run: own, window }, results[place]);
}

/** In the order of `fitsOf`. Undefined unless every window has finished. */
export async function resultsOf(run: PlannedRun, store: UnitStore): Promise<UnitResult[] | undefined> {
  const results: UnitResult[] = [];
  for (const window of fitsOf(run)) {
    const result = await store.read({ run, window });
    if (!result) return undefined;
    results.push(result);
  }
  return results;
}
