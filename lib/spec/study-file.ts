// Study files and presets.
import { existsSync, readdirSync } from 'node:fs';
import { dirname, isAbsolute, join, parse as parsePath, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse as parseYaml } from 'yaml';
import { InputError, messageOf } from '../core/errors';
import { readWholeFile } from '../core/files';
import { packageRoot } from '../core/package';
import { isRecord, options, parse, text } from '../core/schema';
import { invalid } from '../core/wording';
import { withPath } from '../data/source';
import { fingerprintOf, isUserCode, moduleFingerprints } from './functions';

/** A study that has been read but not yet checked. */
export interface StudyFile {
  name: string;
  /** What its paths are relative to. */
  folder: string;
  isPreset: boolean;
  study: Record<string, unknown>;
}

const PRESETS = join(packageRoot(), 'presets');

export function presetNames(): string[] {
  return readdirSync(PRESETS).map((file) => parsePath(file).name);
}

/** JSON is YAML too. */
export function parseYamlText(source: string, place: string): unknown {
  try {
    return parseYaml(source, { logLevel: 'error', merge: true });
  } catch (cause) {
    const [reason] = messageOf(cause).split(':\n');
    throw new InputError('ERR_BAD_FILE', `${place} is not valid YAML or JSON: ${reason}`, { cause });
  }
}

export async function readStudyFile(fileOrPreset: string): Promise<StudyFile> {
  const isPreset = presetNames().includes(fileOrPreset);
  if (!isPreset && !existsSync(fileOrPreset)) {
    throw new InputError(
      'ERR_BAD_FILE',
      `${fileOrPreset} is neither a file nor a preset (${presetNames().join(', ')})`,
    );
  }
  const path = isPreset ? join(PRESETS, `${fileOrPreset}.yaml`) : fileOrPreset;
  const study = parseYamlText((await readWholeFile(path)).toString(), path);
  if (!isRecord(study)) throw invalid(path, 'a study, with keys such as data, targets and models', study);
  // A preset's own data lies beside it, but paths that the user sets are relative to the working directory.
  if (isPreset && Array.isArray(study.data)) study.data = study.data.map((file) => join(PRESETS, String(file)));
  return { name: parsePath(path).name, folder: isPreset ? '.' : dirname(path), isPreset, study };
}

export async function importModule(path: string, place: string): Promise<Record<string, unknown>> {
  try {
    return (await import(pathToFileURL(path).href)) as Record<string, unknown>;
  } catch (cause) {
    throw new InputError('ERR_BAD_FILE', `${place}: cannot load ${path}: ${messageOf(cause)}`, { cause });
  }
}

const SHAPES: Partial<Record<string, string>> = { model: '{ name, fit, predict }', rule: '{ name, space, positions }' };

/** A model or a rule may also be the module itself, with its parts among the exports. */
async function importCode(reference: unknown, key: string, folder: string, place: string): Promise<unknown> {
  const path = resolve(folder, parse(options({ module: text }), reference, place).module);
  const module = await importModule(path, place);
  const shape = SHAPES[key];
  const exported = shape && isUserCode(module) ? module : module.default;
  if (!shape && typeof exported === 'function') return exported;
  if (shape && isUserCode(exported)) {
    moduleFingerprints.set(exported, fingerprintOf((await readWholeFile(path)).toString()));
    return exported;
  }
  throw invalid(`${place}: the default export of ${path}`, shape ?? 'a function', exported);
}

/** In each entry of a list, and in its sweep, replaces a `{ module }` under `key` by that module's function. */
async function withFunctions(entries: unknown, key: string, folder: string, place: string): Promise<unknown> {
  function link(value: unknown, at: string, depth = 0): unknown {
    if (Array.isArray(value) && depth < 2) return Promise.all(value.map((one) => link(one, at, depth + 1)));
    return isRecord(value) && !isUserCode(value) ? importCode(value, key, folder, at) : value;
  }
  const linkKey = async (entry: unknown, at: string): Promise<unknown> =>
    isRecord(entry) && key in entry ? { ...entry, [key]: await link(entry[key], `${at}.${key}`) } : entry;
  async function linkEntry(given: unknown, i: number): Promise<unknown> {
    const entry = await linkKey(given, `${place}[${i}]`);
    if (!isRecord(entry) || !('sweep' in entry)) return entry;
    return { ...entry, sweep: await linkKey(entry.sweep, `${place}[${i}].sweep`) };
  }
  return Array.isArray(entries) ? await Promise.all(entries.map(linkEntry)) : entries;
}

async function linkFeatures(features: unknown, folder: string): Promise<unknown> {
  if (!isRecord(features)) return features;
  const linked = Object.entries(features).map(async ([name, own]) => {
    if (!isRecord(own) || !isRecord(own.compute)) return [name, own] as const;
    return [
      name,
      { ...own, compute: await importCode(own.compute, 'compute', folder, `study.features.${name}.compute`) },
    ] as const;
  });
  return Object.fromEntries(await Promise.all(linked));
}

/** Loads the user's own models and rules, which gives them their names. */
export async function linkModels({ study, folder }: StudyFile): Promise<Record<string, unknown>> {
  const models = await withFunctions(study.models, 'model', folder, 'study.models');
  return { ...study, models: await withFunctions(models, 'rule', folder, 'study.models') };
}

/** Makes the file's paths usable from the working directory, and loads the user's functions. */
export async function linkStudy(file: StudyFile): Promise<Record<string, unknown>> {
  const [study, { folder }] = [await linkModels(file), file];
  const locate = (entry: unknown): unknown =>
    withPath(entry, (path) => (path === '' || isAbsolute(path) ? path : join(folder, path)));
  const { data, models, pool } = study;
  return {
    ...study,
    data: Array.isArray(data) ? data.map(locate) : locate(data),
    models: await withFunctions(models, 'fitness', folder, 'study.models'),
    features: await linkFeatures(study.features, folder),
    pool: isRecord(pool)
      ? { ...pool, custom: await withFunctions(pool.custom, 'predict', folder, 'study.pool.custom') }
      : pool,
  };
}
