// The forecasters of a results folder: one file for each target and model, fitted on first use and fed ever after.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../core/errors';
import { contentHash } from '../core/hash';
import { isRecord } from '../core/schema';
import { suggest } from '../core/wording';
import { type ReadOptions, setting } from '../data/read/read-options';
import { type DataSource, isDataFile, withOptions } from '../data/source';
import { type ForecasterSpec, forecasterSpecOf } from '../spec/forecaster-spec';
import { withCode } from '../spec/functions';
import type { ResolvedModel } from '../spec/schema';
import { restoreStudy } from '../spec/stored-study';
import { readSummary } from '../store/read-results';
import { SharedFiles } from '../store/shared-files';
import type { FitnessFunction } from '../trading/fitness';
import { expandData } from '../walk/patterns';
import { loadData, type LoadedStudy } from '../walk/prepare';
import { bookWeigher, weighsForecasts } from './book-weights';
import { choose, fitLoaded, type ForecasterOptions } from './fit';
import type { Forecast, Forecaster } from './forecaster';
import type { PeerHolding } from './live-walk';
import { loadLiveWalk } from './load';
import { needsPeers, PeerHistory, withLogs } from './peer-history';

export interface FolderRequest extends Pick<ForecasterOptions, 'target' | 'model' | 'exercise' | 'seed' | 'threads'> {
  data: string[];
  /** They win over those of the study. */
  read: ReadOptions;
  functions: unknown[];
  /** Re-tunes those that are due. */
  retune?: boolean;
  /** Replaces the saved forecasters by new ones. */
  refit?: boolean;
}

/** The hash keeps apart labels that are spelt alike, and the forecasters of a study that has been replaced. */
function pathOf(folder: string, study: unknown, { target, model, exercise, seed }: ForecasterOptions): string {
  const readable = `${target}-${model}`.replace(/[^\w.=-]+/g, '_').slice(0, 80);
  return join(
    folder,
    'forecasters',
    `${readable}-${contentHash(study, target, model, exercise, seed).slice(0, 8)}.json`,
  );
}

/** Each file is read as the study read the one of its name, or else the one in its place, but to its end. */
async function filesAsInStudy({ data, read }: FolderRequest, studied: unknown): Promise<DataSource[]> {
  const earlier: unknown[] = [studied].flat();
  const paths = (await expandData(data)).map(String);
  return paths.map((path, i) => {
    const namesake = earlier.find((entry) => (isDataFile(entry) ? entry.file : entry) === basename(path));
    const model = namesake ?? (earlier.length === paths.length ? earlier[i] : undefined);
    return withOptions(isDataFile(model) ? { ...model, file: path, lastLine: undefined } : path, read) as DataSource;
  });
}

/** An instrument often goes by its file's name, and a fresh download may have another. */
function requireTarget(target: string, { catalogue }: LoadedStudy): void {
  if (catalogue.find(target)) return;
  throw new InputError(
    'ERR_UNKNOWN_NAME',
    `The results are for ${target}, and the data has no series of that name. ${suggest(target, catalogue.mainNames())} ` +
      `If it is the same instrument, set ${setting('ticker')} to ${target}.`,
  );
}

function ownFitnesses({ settings }: ResolvedModel): FitnessFunction[] {
  const choices: unknown[] = isRecord(settings) ? [settings.fitness].flat() : [];
  return choices.filter((choice) => typeof choice === 'function') as FitnessFunction[];
}

/** The saved forecaster brought up to the data, or else why the two do not go together. */
async function fed(
  path: string,
  entry: ResolvedModel,
  loaded: LoadedStudy,
  request: FolderRequest,
  { target, peers }: { target: string; peers?: Required<PeerHolding> },
): Promise<Forecaster | string> {
  const { study, catalogue } = loaded;
  const forecaster = await loadLiveWalk(
    path,
    {
      custom: study.pool.custom,
      fitness: ownFitnesses(entry),
      model: entry.user,
      features: study.features,
      threads: request.threads,
    },
    peers,
  );
  const { dates, values } = catalogue.get(target, 'The study');
  const [reached, offered] = [
    forecaster.forecast().after,
    dates.findLast((_, row) => !Number.isNaN(values[row])) ?? '',
  ];
  if (offered < reached) return `The saved forecaster is at ${reached}, later than this data.`;
  try {
    await forecaster.feed(Promise.resolve(catalogue));
    return forecaster;
  } catch (error) {
    if (error instanceof InputError && error.code === 'ERR_DUPLICATE_DATE') return error.message;
    throw error;
  }
}

function peersIn({ study, catalogue, notes }: LoadedStudy, spec: ForecasterSpec): PeerHistory {
  const present = new Set(study.targets.filter((name) => catalogue.find(name)));
  const usable = catalogue.altered((column) =>
    present.has(column.name) ? withLogs(column, spec, (remark) => notes.add(remark)) : column,
  );
  return PeerHistory.of(spec, [...present], usable);
}

export async function forecastFolder(folder: string, request: FolderRequest): Promise<Forecast[]> {
  const { study: stored, runs, failures = [] } = await readSummary(folder);
  const linked = withCode(stored, request.functions, 'Name its module with --module FILE.') as object;
  const loaded = await loadData(restoreStudy({ ...linked, data: await filesAsInStudy(request, stored.data) }), false);
  const { models, exercises, seeds } = loaded.study;
  const chosen = <Item>(kind: string, items: Item[], names: string[], wanted?: string): Item[] =>
    wanted === undefined ? items : [items[choose(kind, names, wanted)]];
  const labels = models.map(({ label }) => label);

  const files = new SharedFiles(join(folder, 'forecasters'));
  const histories = new Map<ResolvedModel, PeerHistory>();
  /** The forecasters of a global model share one history of all targets, and so its fits. */
  function peersFor(
    entry: ResolvedModel,
    own: Pick<ForecasterSpec, 'target' | 'exercise' | 'seed'>,
  ): Required<PeerHolding> | undefined {
    const spec = forecasterSpecOf(loaded.study, { ...own, entry });
    if (!needsPeers(spec)) return undefined;
    const history = histories.get(entry) ?? peersIn(loaded, spec);
    histories.set(entry, history);
    files.mark(history.stored);
    return { history, files };
  }

  async function forecastOne(target: string, entry: ResolvedModel): Promise<Forecast> {
    requireTarget(target, loaded);
    const { exercise = exercises[exercises.length - 1].name, seed = seeds[0], threads } = request;
    const wanted = { target, model: entry.label, exercise, seed, threads };
    const peers = peersFor(entry, wanted);
    const path = pathOf(folder, stored, wanted);
    const saved =
      existsSync(path) && !request.refit ? await fed(path, entry, loaded, request, { target, peers }) : undefined;
    const forecaster = typeof saved === 'object' ? saved : await fitLoaded(loaded, wanted, peers);
    const next = forecaster.forecast();
    if (request.retune && next.retuneDue) {
      const retuned = await forecaster.retune();
      Object.assign(next, retuned, { notes: [...next.notes, ...retuned.notes] });
    }
    if (typeof saved === 'string')
      next.notes.push(`${saved} This forecast is from a new fit, which --refit would keep.`);
    else await forecaster.save(path);
    return next;
  }

  // A global model's other targets are there to be learnt from.
  const tested = [...new Set([...runs, ...failures].map(({ target }) => target))];
  const wanted = chosen('target', tested, tested, request.target);
  const weighed = bookWeigher(loaded, tested);
  const byModel: Forecast[][] = [];
  for (const entry of chosen('model', models, labels, request.model)) {
    const own: Forecast[] = [];
    for (const target of weighsForecasts(loaded) ? tested : wanted) own.push(await forecastOne(target, entry));
    byModel.push(weighed(own).filter(({ target }) => wanted.includes(target)));
  }
  await files.sweep();
  return wanted.flatMap((_, i) => byModel.map((own) => own[i]));
}
