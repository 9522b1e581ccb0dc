// From a study as written to its checked plan. Nothing is fitted yet.
import { pace } from '../core/pace';
import { Catalogue } from '../data/catalogue';
import { hashOf } from '../data/series';
import type { DataSource } from '../data/source';
import { type ResolvedStudy, resolveStudy, shrinkStudy } from '../spec/schema';
import { describeStudy } from '../spec/stored-study';
import { expandData, expandTargets } from './patterns';
import { planStudy, type Walk } from './plan';
import { targetsOf } from './targets';

export interface LoadedStudy {
  /** With its patterns spelt out. */
  study: ResolvedStudy;
  catalogue: Catalogue;
  notes: Set<string>;
}

/** What tells the results of one study from another's. */
export interface Identity {
  study: Record<string, unknown>;
  dataHash: string;
}

export interface PreparedStudy extends Omit<LoadedStudy, 'catalogue'> {
  walks: Walk[];
  identity: Identity;
}

const QUICK_NOTE = 'A quick run: smaller searches, a thinner pool and less frequent re-tuning than the study asks for.';

/** Checks the study and reads its data. The targets may still be patterns. */
export async function loadStudy(given: unknown, quick: boolean): Promise<LoadedStudy> {
  await pace();
  const resolved = quick ? shrinkStudy(resolveStudy(given)) : resolveStudy(given);
  const matched = new Set<DataSource>();
  const study = { ...resolved, data: await expandData(resolved.data, matched) };
  const notes = new Set(quick ? [QUICK_NOTE] : []);
  return { study, catalogue: await Catalogue.read(study, notes, { mayBeEmpty: matched }), notes };
}

export async function prepareStudy(given: unknown, quick: boolean): Promise<PreparedStudy> {
  const loaded = await loadStudy(given, quick);
  const { catalogue, notes } = loaded;
  await pace();
  const study = expandTargets(loaded);
  const targets = targetsOf(study, catalogue, notes);
  const walks = planStudy(study, targets, notes);
  return { study, notes, walks, identity: { study: describeStudy(study), dataHash: hashOf(targets) } };
}
