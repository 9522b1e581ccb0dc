// Globs among a study's files and targets. A file or series of exactly that name always wins.
import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import picomatch from 'picomatch';
import { glob } from 'tinyglobby';
import { InputError, type InputErrorCode } from '../core/errors';
import type { Catalogue } from '../data/catalogue';
import { isIntricate, timeLimited } from '../data/glob-matcher';
import { isPattern } from '../data/globs';
import { type DataSource, isDataFile, withPath } from '../data/source';
import type { ResolvedStudy } from '../spec/schema';
import { planStudy } from './plan';
import { targetsOf } from './targets';

/** Folders that exist are taken as they are spelt, whatever marks their names hold. */
function existingFolderOf(path: string): string {
  const parent = dirname(path);
  return existsSync(parent) || parent === path ? parent : existingFolderOf(parent);
}

/** The walk cannot be timed, so for an intricate glob it lists every file that is deep enough, to be matched after. */
async function filesIn(cwd: string, pattern: string): Promise<string[]> {
  const parts = pattern.split('/');
  if (!parts.some(isIntricate)) return glob(pattern, { cwd, expandDirectories: false });
  const all = await glob('**', { cwd, dot: true, deep: pattern.includes('**') ? Infinity : parts.length });
  const matches = picomatch(pattern, { posix: true });
  return all.filter(timeLimited(pattern, (file) => matches(file)));
}

async function filesMatching(pattern: string, place: string): Promise<string[]> {
  const cwd = existingFolderOf(pattern);
  const found = await filesIn(cwd, relative(cwd, pattern).replaceAll('\\', '/'));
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

/** A match that has too few rows, or values that the transform cannot take, is left out with a note. Any wide sweep has some. */
export function expandTargets(loaded: {
  study: ResolvedStudy;
  catalogue: Catalogue;
  notes: Set<string>;
}): ResolvedStudy {
  const { study, catalogue, notes } = loaded;
  const targets = new Set<string>();
  const faults: InputError[] = [];
  function isUsable(target: string): boolean {
    const trial = { ...study, targets: [target], seeds: study.seeds.slice(0, 1) };
    let forgiven: InputErrorCode = 'ERR_INVALID_VALUE';
    try {
      const series = targetsOf(trial, catalogue, new Set(), { withGlobs: false });
      forgiven = 'ERR_TOO_FEW_ROWS';
      return planStudy(trial, series, catalogue, new Set()).length > 0;
    } catch (error) {
      if (!(error instanceof InputError) || error.code !== forgiven) throw error;
      faults.push(error);
      notes.add(`Left out ${target}. ${error.message}`);
      return false;
    }
  }
  for (const entry of study.targets)
    for (const name of catalogue.requireMatching(entry, 'study.targets')?.filter(isUsable) ?? [entry])
      targets.add(name);
  if (targets.size === 0) throw faults[0];
  return { ...study, targets: [...targets] };
}
