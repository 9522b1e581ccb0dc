import { dirname } from 'node:path';
import type { z } from 'zod';
import { InputError, messageOf } from '../core/errors';
import { readWholeFile } from '../core/files';
import { packageVersion } from '../core/package';
import { byShape, callable, listOrEmpty, options, parse, satisfying } from '../core/schema';
import { settingAt } from '../core/unused';
import { invalid } from '../core/wording';
import { definitionOf, featuresSchema } from '../features/derived/definitions';
import { type CustomPredictor, customSchema } from '../features/pool/custom';
import type { Rule } from '../models/rule/rule';
import type { RuleFitness } from '../models/rule/settings';
import type { UserModel } from '../models/user-model';
import { type CallOptions, instructionSetSchema, pinnedTo, threadsSchema } from '../native/runtime';
import type { ForecasterSpec } from '../spec/forecaster-spec';
import { fingerprintOfCode, isUserCode, replaceFunctions, type Slot, type UserCode } from '../spec/functions';
import {
  damaged,
  restoreProgress,
  restoreSpec,
  type SavedForecaster,
  unsealForecaster,
} from '../store/saved-forecaster';
import { SharedFiles } from '../store/shared-files';
import type { FeatureOptions } from '../spec/study';
import type { FitnessFunction } from '../trading/fitness';
import { type Forecaster, publicFaceOf } from './forecaster';
import { historyOf } from './history';
import { LiveWalk, type PeerHolding } from './live-walk';
import { needsPeers, PeerHistory } from './peer-history';
import { catalogueOf } from './tracks';

/** Options of `loadForecaster`. A saved forecaster holds no code, so your own functions are given again. */
export interface LoadForecasterOptions extends Pick<CallOptions, 'instructionSet'> {
  /** The study's `pool.custom`, matched by name. */
  custom?: readonly CustomPredictor[];
  /** The model's own fitness function, or all of them in their order. Only `retune` needs it. */
  fitness?: FitnessFunction | readonly FitnessFunction[] | Exclude<RuleFitness, string>;
  /** The forecaster's model, if it is your own. */
  model?: UserModel | Rule<never>;
  /** The forecaster's rule. */
  rule?: Rule<never>;
  /** The study's `features`, if any that the model reads is a function. */
  features?: Record<string, FeatureOptions>;
  /** For `retune`. Default: one per core. */
  threads?: number;
}

const fitnessFunction = callable<FitnessFunction>();

const loadSchema = options({
  instructionSet: instructionSetSchema.optional(),
  threads: threadsSchema,
  custom: customSchema.default([]),
  model: satisfying<UserCode>('{ name, fit, predict }', isUserCode).optional(),
  rule: satisfying<UserCode>('{ name, space, positions }', isUserCode).optional(),
  features: featuresSchema.default({}),
  fitness: byShape((value) =>
    Array.isArray(value) ? listOrEmpty(fitnessFunction) : fitnessFunction.transform((only) => [only]),
  ).default([]),
});

type Given = z.output<typeof loadSchema>;

function lacking(what: string): InputError {
  return new InputError('ERR_UNKNOWN_NAME', `The forecaster holds no code, and needs ${what}.`);
}

/** Keeps the saved fingerprint, so that saving again changes nothing. */
function absentFitness(fingerprint: string): FitnessFunction {
  const refuse = (): never => {
    throw lacking('its fitness function to re-tune. Load it with options.fitness');
  };
  return Object.assign(refuse, { toJSON: () => ({ fingerprint }) });
}

/** A bundler rewrites a function's source, so another source is worth a note and no more. */
function linked(
  described: unknown,
  { custom, fitness, model, rule, features }: Given,
  notes: Set<string>,
): ForecasterSpec {
  const unused = [...fitness];
  function lookUp({ key, owner, ownerKey = '' }: Slot): [given: unknown, name: string, option: string] {
    if (key === 'fitness') return [unused.shift(), 'fitness function', key];
    const kind = 'space' in owner ? 'rule' : key;
    if (key === 'model') return [(kind === 'rule' && rule) || model, `${kind} ${String(owner.label)}`, kind];
    if (key === 'compute') return [settingAt(definitionOf(features, ownerKey), key), `feature ${ownerKey}`, 'features'];
    return [
      settingAt(
        custom.find(({ name }) => name === owner.name),
        key,
      ),
      `predictor ${String(owner.name)}`,
      'custom',
    ];
  }
  return restoreSpec(
    replaceFunctions(described, (fingerprint, slot) => {
      const [given, name, option] = lookUp(slot);
      if (!given && option === 'fitness') return absentFitness(fingerprint);
      if (!given) throw lacking(`the ${name}. Give it in options.${option}`);
      if (fingerprintOfCode(given) !== fingerprint) notes.add(`The ${name} has another source than when it was saved.`);
      return given;
    }),
  );
}

/**
 * Restores a forecaster from a file that `save` wrote, from its `toJSON()`, or from the JSON text of that.
 * @example
 * const forecaster = await loadForecaster('forecaster.json');
 * const next = await forecaster.update({ date: '2024-12-03', EURUSD: 1.0509 });
 * if (next.retuneDue) await forecaster.retune();
 * @throws `InputError` when the file is cut, altered or of a later format.
 */
export function loadForecaster(
  source: string | SavedForecaster,
  loadOptions: LoadForecasterOptions = {},
): Promise<Forecaster> {
  return loadLiveWalk(source, loadOptions).then(publicFaceOf);
}

export async function loadLiveWalk(
  source: unknown,
  loadOptions: LoadForecasterOptions,
  lent?: Required<PeerHolding>,
): Promise<LiveWalk> {
  const settings = parse(loadSchema, loadOptions, 'options');
  if (source instanceof URL)
    throw invalid('The saved forecaster', 'a path, JSON text or the result of toJSON()', source.href);
  const isPath = typeof source === 'string' && !/^\s*\{\s*"/.test(source);
  const place = isPath ? source : 'The saved forecaster';
  const stored = isPath ? await readWholeFile(source) : source;
  const files = lent?.files ?? (isPath ? new SharedFiles(dirname(source)) : undefined);
  const sealed = Buffer.isBuffer(stored) ? stored.toString() : stored;
  const content = await unsealForecaster(sealed, place, { files, skipsPeers: lent !== undefined });
  const runtime = pinnedTo(content.instructionSet, settings);
  const notes = new Set<string>();
  if (content.instructionSet !== runtime.instructionSet || content.version !== packageVersion()) {
    notes.add(
      `Saved by krillcast ${content.version} on ${content.instructionSet}. Here, on ${runtime.instructionSet}, the last digits of a forecast may differ.`,
    );
  }
  try {
    const spec = linked(content.study, settings, notes);
    if (needsPeers(spec) && !lent && !content.peers) throw new Error('it lacks the other targets of its global model');
    const progress = restoreProgress(content, spec, place);
    files?.markAgain({ progress: progress[0], laterProgress: progress.slice(1) }, content.shared ?? []);
    const forecaster = new LiveWalk(
      spec,
      runtime,
      historyOf(spec, catalogueOf(content.tracks, content.globs)),
      progress,
      lent ?? (content.peers && { history: new PeerHistory(spec, content.peers) }),
    );
    await forecaster.resume(notes);
    return forecaster;
  } catch (error) {
    throw error instanceof InputError ? error : damaged(place, messageOf(error), error);
  }
}
