// A first study, for data that comes without one.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join, relative, resolve } from 'node:path';
import { stringify } from 'yaml';
import { InputError } from '../core/errors';
import { parse } from '../core/schema';
import { settingAt } from '../core/unused';
import { count } from '../core/wording';
import type { Transform } from '../data/series';
import { isDataFile, readSource, type SourceContent, sourceSchema, stemOf, withPath } from '../data/source';
import { BASELINES } from '../models/baselines';
import { correlation } from '../stats/moments';
import { readManifest } from '../store/checkpoint';
import { readSummary } from '../store/read-results';

type Draft = Record<string, unknown>;

export interface Starter {
  name: string;
  study: Draft;
  /** What was picked, in words. */
  summary: string;
}

const FEWEST_ROWS = 40;
const MOST_ROWS = { train: 750, test: 250 };

/** With the reason, in words. */
function pickTransform(levels: Float64Array, isCoded: boolean): [Transform, string] {
  if (isCoded) return ['level', 'it as its code left it'];
  if (levels.every((level) => level > 0)) return ['log-return', 'its log return'];
  const persists = correlation(levels.subarray(1), levels.subarray(0, -1)) > 0.5;
  return persists
    ? ['difference', 'its change, as it is not always above 0']
    : ['level', 'it as it is, as it looks like a series of changes'];
}

function draftFor(
  target: string,
  values: Float64Array,
  { source, dates, defaultSeries, defaultColumn }: SourceContent,
  { isCoded, added }: { isCoded: boolean; added: string[] },
): { draft: Draft; picks: string[] } {
  const levels = values.filter((value) => !Number.isNaN(value));
  if (levels.length <= FEWEST_ROWS)
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${source} has ${count(levels.length, 'value')} of ${target}, and a study needs more than ${FEWEST_ROWS}`,
    );
  const known = dates.filter((_, row) => !Number.isNaN(values[row])).slice(1);
  const validate = Math.min(MOST_ROWS.test, Math.floor(known.length / 5));
  const lags = Math.min(10, Math.floor(known.length / 20));
  const train = Math.min(MOST_ROWS.train, known.length - 2 * validate - lags);
  const test = [known[known.length - validate], known[known.length - 1]];
  const [transform, reason] = pickTransform(levels, isCoded);
  const learners = [
    { model: 'ar', p: [1, lags] },
    { model: 'ga-svr', inputs: { columns: [target], lags }, population: 20, generations: 20 },
  ];
  const column = target === defaultSeries && target !== defaultColumn ? ` (column ${defaultColumn})` : '';
  const isTraded = transform === 'log-return';
  return {
    draft: {
      targets: [target],
      transform,
      exercises: [{ name: 'latest', train, validate, test }],
      models: [...BASELINES, ...learners, ...added],
      trading: isTraded && { costPerSide: 0 },
      seeds: [1],
    },
    picks: [
      `Target: ${target}${column}, forecasting ${reason}. For another, use --column.`,
      `Split: ${train} rows to train, ${validate} to validate, and the last ${validate} to test, ${test.join(' to ')}.`,
      `Models: ${[...BASELINES, ...added].join(', ')}, and ar and a small ga-svr on up to ${lags} lags.`,
      isTraded
        ? 'Trading: free of costs. For a cost, use --set trading.costPerSide=0.0001.'
        : 'Trading: none, as it is no price.',
    ],
  };
}

/** Whether the folder holds a run, ended or not, of a study without `auto`, as the starter of 0.2.0 was. */
export async function holdsRunWithoutAuto(folder: string): Promise<boolean> {
  const stored = await readManifest(folder)
    .then<unknown>((manifest) => manifest ?? readSummary(folder))
    .catch(() => undefined);
  const models = settingAt(stored, 'study.models');
  return Array.isArray(models) && !models.some((entry) => settingAt(entry, 'model') === 'auto');
}

/** `adjust` applies the user's own settings. */
export async function startStudy(
  data: unknown[],
  adjust: (study: Draft) => Draft,
  withAuto: boolean,
): Promise<Starter> {
  const kind = { isCoded: data.some((entry) => isDataFile(entry) && entry.codes), added: withAuto ? ['auto'] : [] };
  const contents = await Promise.all(data.map((entry) => readSource(parse(sourceSchema, entry, '--data'), '--data')));
  const [first] = contents;
  const pickFor = (target: string): ReturnType<typeof draftFor> | undefined => {
    const content = contents.find(({ series }) => series.has(target));
    const values = content?.series.get(target);
    return content && values && draftFor(target, values, content, kind);
  };
  // The split must fit the target that the user asks for. One that the data lacks is refused when the study runs.
  const blank = {
    targets: [first.defaultSeries],
    exercises: [{ name: 'latest' }],
    models: [...BASELINES, 'ar', 'ga-svr', ...kind.added],
  };
  const asked = String([adjust(blank).targets].flat()[0]);
  const { draft, picks } = pickFor(asked) ?? pickFor(first.defaultSeries) ?? { draft: {}, picks: [] };
  const study = adjust({ data, ...draft });
  const isAdjusted = JSON.stringify(study) !== JSON.stringify({ data, ...draft });
  return {
    name: stemOf(first.source),
    study,
    summary: [
      `No study was given, so krillcast picked one${isAdjusted ? ', which --set then changed' : ''}.`,
      ...picks,
      ...(withAuto ? [] : ['The folder was made without the model auto, and goes on so. To add it, use --overwrite.']),
    ].join('\n  '),
  };
}

/** Writes the study into `folder` and says so. A study that is already there may have been edited, and is kept. */
export async function saveStarter({ study }: Starter, folder: string): Promise<string> {
  const data = [study.data].flat().map((entry) => withPath(entry, (path) => relative(folder, resolve(path))));
  const text = stringify({ ...study, data });
  await mkdir(folder, { recursive: true });
  for (let copy = 1; ; copy++) {
    const path = join(folder, copy === 1 ? 'study.yaml' : `study-${copy}.yaml`);
    const present = await readFile(path, 'utf8').catch(() => undefined);
    if (present === undefined) await writeFile(path, text, { flag: 'wx' });
    else if (present !== text) continue;
    return `Saved the study as ${path}. Edit it, then: krillcast run ${path} --out ${folder} --overwrite`;
  }
}
