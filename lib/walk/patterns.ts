// Globs among a study's files and targets. A file or series of exactly that name always wins.
import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { glob } from 'tinyglobby';
import { InputError } from '../core/errors';
import { isRecord } from '../core/schema';
import type { Catalogue } from '../data/catalogue';
import { requireSimpleGlob } from '../data/glob-matcher';
import { isPattern } from '../data/globs';
import { type DataSource, isDataFile, withPath } from '../data/source';
import { isGlobal } from '../models/model';
import type { ResolvedStudy } from '../spec/schema';
import { planTargets } from './plan';
import { lastDateOf, targetsOf } from './targets';
import { settleTransform } from './transforms';

/** Folders that exist are taken as they are spelt, whatever marks their names hold. */
function existingFolderOf(path: string): string {
  const parent = dirname(path);
  return existsSync(parent) || parent === path ? parent : existingFolderOf(parent);
}

async function filesMatching(pattern: string, place: string): Promise<string[]> {
  const cwd = existingFolderOf(pattern);
  const own = relative(cwd, pattern).replaceAll('\\', '/');
  requireSimpleGlob(own);
  const found = await glob(own, { cwd, expandDirectories: false });
  if (found.length === 0) throw new InputError('ERR_BAD_FILE', `${place}: no file matches ${pattern}`);
  return found.sort().map((file) => join(cwd, file));
}

/** `matched` gets the entries that came from a glob. */
export async function expandData(data: DataSource[], matched = new Set<DataSource>()): Promise<DataSource[]> {
  const expanded = data.map(async (entry, i): Promise<DataSource[]> => {
    const path = isDataFile(entry) ? entry.file : entry;
    if (typeof path !== 'string' || !isPattern(path) || existsSync(path)) return [entry];
    const files = await filesMatching(path, `study.data[${i}]`);
    const entries = files.map((file) => withPath(entry, () => file) as DataSource);
    for (const own of entries) matched.add(own);
    return entries;
  });
  return (await Promise.all(expanded)).flat();
}

/**
 * The study with its targets and their transforms spelt out. A match that has too few rows, or values that the transform cannot
 * take, is left out with a note. Any wide sweep has some.
 */
export function settleTargets(loaded: {
  study: ResolvedStudy;
  catalogue: Catalogue;
  notes: Set<string>;
}): ResolvedStudy {
  const { study, catalogue, notes } = loaded;
  if (isRecord(study.transform))
    for (const name of Object.keys(study.transform)) catalogue.get(name, 'study.transform');
  const settled = (targets: string[], told: Set<string>): ResolvedStudy => ({
    ...study,
    targets,
    transform: settleTransform({ ...study, targets }, catalogue, told, lastDateOf(study)),
  });
  const names = [
    ...new Set(study.targets.flatMap((entry) => catalogue.requireMatching(entry, 'study.targets') ?? entry)),
  ];
  const named = new Set(study.targets);
  if (names.every((name) => named.has(name))) return settled(names, notes);

  const trial = { ...settled(names, new Set()), seeds: study.seeds.slice(0, 1) };
  const faults = new Map<string, InputError>();
  const series = names.flatMap((name) => {
    try {
      return targetsOf({ ...trial, targets: [name] }, catalogue, new Set(), { withGlobs: false });
    } catch (error) {
      if (named.has(name) || !(error instanceof InputError) || error.code !== 'ERR_INVALID_VALUE') throw error;
      faults.set(name, error);
      return [];
    }
  });
  // A global model learns from a series that is too short to be tested, or that ends before the test.
  if (!study.models.some(isGlobal))
    for (const [name, error] of planTargets(trial, series, catalogue, new Set()).untested)
      if (!named.has(name)) faults.set(name, error);
  if (faults.size === names.length) throw faults.get(names[0]) as InputError;
  for (const [name, { message }] of faults) notes.add(`Left out ${name}. ${message}`);
  return settled(
    names.filter((name) => !faults.has(name)),
    notes,
  );
}
