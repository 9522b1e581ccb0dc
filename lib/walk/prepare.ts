// From a study as written to its checked plan. Nothing is fitted yet.
import { pace } from '../core/pace';
import { isRecord } from '../core/schema';
import { unusedNote } from '../core/unused';
import { Catalogue } from '../data/catalogue';
import { hashOf } from '../data/series';
import type { DataSource } from '../data/source';
import { holidayCounter } from '../data/timing/holidays';
import { columnsRead } from '../spec/columns-read';
import { type ResolvedStudy, resolveStudy, shrinkStudy, type UndatedStudy } from '../spec/schema';
import { describeStudy } from '../spec/stored-study';
import { unusedSettingNotes } from '../spec/unused-settings';
import { knownAheadOf } from './known-ahead';
import { expandData, settleTargets } from './patterns';
import { type PlannedRun, planStudy } from './plan';
import { targetsOf } from './targets';

export interface LoadedStudy<Study = ResolvedStudy> {
  /** With its files spelt out. The targets may still be patterns. */
  study: Study;
  catalogue: Catalogue;
  notes: Set<string>;
}

/** What tells the results of one study from another's. */
export interface Identity {
  study: Record<string, unknown>;
  dataHash: string;
}

export interface PreparedStudy extends Omit<LoadedStudy, 'catalogue'> {
  runs: PlannedRun[];
  identity: Identity;
}

const QUICK_NOTE = 'A quick run: smaller searches, a thinner pool and less frequent re-tuning than the study asks for.';

/** Reads the data of a checked study. */
export async function loadData<Study extends UndatedStudy>(
  resolved: Study,
  quick: boolean,
  earlierNotes: string[] = [],
): Promise<LoadedStudy<Study>> {
  // An unknown country would otherwise show only once its model is fitted.
  for (const [i, { settings }] of resolved.models.entries())
    if (isRecord(settings) && typeof settings.holidays === 'string')
      holidayCounter(settings.holidays, `study.models[${i}].holidays`);
  const matched = new Set<DataSource>();
  const study = { ...(quick ? shrinkStudy(resolved) : resolved), data: await expandData(resolved.data, matched) };
  const notes = new Set([...(quick ? [QUICK_NOTE] : []), ...earlierNotes]);
  const planned = study.models.flatMap(knownAheadOf);
  const catalogue = await Catalogue.read(study, notes, { mayBeEmpty: matched, planned });
  for (const name of Object.keys(study.timing ?? {}))
    if (!catalogue.requireMatching(name, 'study.timing')) catalogue.get(name, 'study.timing');
  return { study, catalogue, notes };
}

export async function loadStudy(given: unknown, quick: boolean): Promise<LoadedStudy> {
  await pace();
  const study = resolveStudy(given);
  const read = new Set(columnsRead(study).map(({ column }) => column));
  const unread = Object.keys(study.features ?? {}).filter((name) => !read.has(name));
  const ofFeatures = unread.map((name) => unusedNote(`The feature ${name}`, 'no model names it among its columns'));
  return loadData(study, quick, [...unusedSettingNotes(study), ...ofFeatures]);
}

export async function prepareStudy(given: unknown, quick: boolean): Promise<PreparedStudy> {
  const loaded = await loadStudy(given, quick);
  const { catalogue, notes } = loaded;
  await pace();
  const study = settleTargets(loaded);
  const targets = targetsOf(study, catalogue, notes);
  const runs = planStudy(study, targets, catalogue, notes);
  return { study, notes, runs, identity: { study: describeStudy(study), dataHash: hashOf(targets) } };
}
