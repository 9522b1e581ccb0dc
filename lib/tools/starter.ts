// A first study, for data that comes without one.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, join, relative, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { stringify } from 'yaml';
import { groupBy } from '../core/arrays';
import { InputError } from '../core/errors';
import { parse } from '../core/schema';
import { count, listed } from '../core/wording';
import { Catalogue } from '../data/catalogue';
import { requireOneTarget } from '../data/default-target';
import {
  isDataFile,
  readSource,
  type SourceContent,
  sourceSchema,
  stemOf,
  withOptions,
  withPath,
} from '../data/source';
import { FORECASTING, kindOf, type SeriesKind } from './series-kind';

const NAIVE_MODELS = ['zero', 'mean', 'naive'];

type Draft = Record<string, unknown>;

export interface Starter {
  name: string;
  study: Draft;
  /** What was picked, in words. */
  summary: string;
}

const FEWEST_ROWS = 40;
const MOST_ROWS = { train: 750, test: 250 };

interface Found {
  name: string;
  content: SourceContent;
  /** Of the rows that have a value. */
  dates: string[];
  kind: SeriesKind;
  /** Above 0, and the same throughout. */
  isPegged: boolean;
}

function find(name: string, content: SourceContent, isCoded: boolean): Found {
  const values = content.series.get(name) ?? new Float64Array(0);
  const dates = content.dates.filter((_, row) => !Number.isNaN(values[row]));
  const isHeadedAsPrice =
    name === content.defaultSeries ? content.isHeadedAsPrice : content.series.has(`${name}.close`);
  const levels = values.filter((value) => !Number.isNaN(value));
  const isPegged = levels[0] > 0 && levels.every((level) => level === levels[0]);
  return { name, content, dates, isPegged, kind: kindOf(levels, dates, { isHeadedAsPrice, isCoded }) };
}

interface Layout {
  train: number;
  validate: number;
  lags: number;
  test: string[];
}

function layoutFor({ name, content, dates }: Found): Layout {
  if (dates.length <= FEWEST_ROWS)
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${content.source} has ${count(dates.length, 'value')} of ${name}, and a study needs more than ${FEWEST_ROWS}`,
    );
  const rows = dates.length - 1;
  const validate = Math.min(MOST_ROWS.test, Math.floor(rows / 5));
  const lags = Math.min(10, Math.floor(rows / 20));
  const train = Math.min(MOST_ROWS.train, rows - 2 * validate - lags);
  return { train, validate, lags, test: [dates[dates.length - validate], dates[rows]] };
}

function fitsSplit({ dates }: Found, { train, validate, test }: Layout): boolean {
  const before = dates.filter((date) => date < test[0]).length;
  const tested = dates.filter((date) => date >= test[0] && date <= test[1]).length;
  return before > train + validate && Math.abs(tested - validate) <= validate / 2;
}

/** The series of another file is a target too if it is like the first and fits its split, and else an input if it can be. */
function roleOf(other: Found, first: Found, layout: Layout): 'target' | 'input' | 'unused' {
  const { train, validate, test } = layout;
  const isAlike = other.kind.transform === first.kind.transform && other.kind.isTraded === first.kind.isTraded;
  if (isAlike && fitsSplit(other, layout)) return 'target';
  const isTested = other.dates.some((date) => date >= test[0] && date <= test[1]);
  const halfway = first.dates[first.dates.length - 2 * validate - Math.ceil(train / 2)];
  return isTested && other.dates[2] <= halfway ? 'input' : 'unused';
}

/** One name if they agree, and else one for each target. */
function transformsOf(targets: Found[]): unknown {
  const isOne = targets.every(({ kind }) => kind.transform === targets[0].kind.transform);
  return isOne
    ? targets[0].kind.transform
    : Object.fromEntries(targets.map(({ name, kind }) => [name, kind.transform]));
}

function describeTargets(targets: Found[]): string[] {
  const [{ name, kind, content }] = targets;
  if (targets.length > 1)
    return [
      ...groupBy(targets, (own) => own.kind.description).map(
        (alike) =>
          `${count(alike.length, 'target')} taken for ${alike[0].kind.description}, forecasting ${FORECASTING[alike[0].kind.transform]}: ` +
          `${listed(
            alike.map((own) => own.name),
            5,
          )}.`,
      ),
      'If that is wrong, use --set transform=NAME.',
    ];
  const column =
    name === content.defaultSeries && name !== content.defaultColumn ? ` (column ${content.defaultColumn})` : '';
  return [
    `Target: ${name}${column}, forecasting ${FORECASTING[kind.transform]}. For another, use --column.`,
    `It is taken for ${kind.description}. If that is wrong, use --set transform=NAME.`,
  ];
}

/** `given` are the targets of the user or the default one. `others` are the series of the other files. */
function draftFor(given: Found[], others: Found[], hasPortfolio: boolean): { draft: Draft; picks: string[] } {
  // A pegged rate shows no kind of its own.
  const price = given.find(({ kind }) => kind.isTraded);
  const asked = given.map((own) => (own.isPegged && price ? { ...own, kind: price.kind } : own));
  const tested = asked.filter(({ dates }) => dates.length > FEWEST_ROWS);
  const first = tested.at(0) ?? asked[0];
  const layout = layoutFor(first);
  const { train, validate, test } = layout;
  const lags = tested.reduce((least, own) => Math.min(least, layoutFor(own).lags), layout.lags);
  const isSplitShared = hasPortfolio || asked.every((own) => fitsSplit(own, layout));
  const [more, columns, unused] = (['target', 'input', 'unused'] as const).map((role) =>
    others.filter((other) => roleOf(other, first, layout) === role),
  );
  const namesOf = (found: Found[]): string[] => found.map(({ name }) => name);
  const targets = [...asked, ...more];
  const mayTrade = [...tested, ...more].every(({ kind }) => kind.transform === 'log-return');
  // To trade a quantity would give a skill that nobody can earn.
  const isTraded = mayTrade && tested.every(({ kind }) => kind.isTraded);
  const learners = [
    { model: 'ar', p: [1, lags] },
    {
      model: 'ga-svr',
      inputs: { ...(targets.length === 1 && { columns: [first.name] }), lags },
      population: 20,
      generations: 20,
    },
    columns.length > 0 ? { model: 'auto', columns: namesOf(columns) } : 'auto',
  ];
  return {
    draft: {
      targets: namesOf(targets),
      transform: transformsOf(targets),
      exercises: [{ name: 'latest', ...(isSplitShared && { train, validate, test }) }],
      models: [...NAIVE_MODELS, ...learners],
      trading: isTraded && { costPerSide: 0 },
      seeds: [1],
    },
    picks: [
      ...describeTargets(asked),
      more.length > 0 && `More targets, of the same kind: ${listed(namesOf(more))}.`,
      columns.length > 0 &&
        `Inputs of auto, as they are of another kind or cover other dates: ${listed(namesOf(columns))}.`,
      unused.length > 0 && `Left out, as they cover too few of the target's dates: ${listed(namesOf(unused))}.`,
      isSplitShared
        ? `Split: ${train} rows to train, ${validate} to validate, and the last ${validate} to test, ${test.join(' to ')}.`
        : `Split: each target is tested on the last fifth of its own rows, or on ${MOST_ROWS.test} if that is fewer.`,
      `Models: ${[...NAIVE_MODELS, 'auto'].join(', ')}, and ar and a small ga-svr on up to ${lags} lags.`,
      isTraded
        ? 'Trading: free of costs. For a cost, use --set trading.costPerSide=0.0001.'
        : `Trading: none, as ${targets.length > 1 ? 'not every target is' : 'it is not'} taken for a market price.${mayTrade ? " To trade it, use --set 'trading={}'." : ''}`,
    ].filter((pick) => pick !== false),
  };
}

/** The series that the entries of `targets` stand for. A name that the data lacks is refused when the study runs. */
function findAll(entries: string[], contents: SourceContent[], isCoded: boolean): Found[] {
  const columns = contents.flatMap(({ source, dates, series }) =>
    Array.from(series, ([name, values]) => ({ name, source, dates, values })),
  );
  const catalogue = new Catalogue(columns, new Map(), new Set());
  return [...new Set(entries.flatMap((entry) => catalogue.matching(entry) ?? entry))].flatMap((name) => {
    const home = contents.find(({ series }) => series.has(name));
    return home ? find(name, home, isCoded) : [];
  });
}

const isShared = ({ defaultSeries }: SourceContent, all: SourceContent[]): boolean =>
  all.filter(({ series }) => series.has(defaultSeries)).length > 1;

/** Where files give their series one name, such as `value`, each goes by its file's name instead. */
async function readNamed(given: unknown[]): Promise<{ data: unknown[]; contents: SourceContent[] }> {
  const read = (entry: unknown): Promise<SourceContent> => readSource(parse(sourceSchema, entry, '--data'), '--data');
  const plain = await Promise.all(given.map(read));
  const data = given.map((entry, i) =>
    isShared(plain[i], plain) ? withOptions(entry, { ticker: stemOf(plain[i].source) }) : entry,
  );
  const contents = data.map(async (entry, i) =>
    entry === given[i] ? plain[i] : { ...(await read(entry)), isHeadedAsPrice: plain[i].isHeadedAsPrice },
  );
  return { data, contents: await Promise.all(contents) };
}

/** `adjust` applies the user's own settings. */
export async function startStudy(given: unknown[], adjust: (study: Draft) => Draft): Promise<Starter> {
  const isCoded = given.some((entry) => isDataFile(entry) && entry.codes);
  const { data, contents } = await readNamed(given);
  // The split and the transforms must fit the targets that the user asks for.
  const blank = {
    targets: [''],
    exercises: [{ name: 'latest' }],
    models: [...NAIVE_MODELS, 'ar', 'ga-svr', 'auto'],
  };
  const wishes = adjust(blank);
  const entries = [wishes.targets].flat().map(String);
  if (entries[0] === '') requireOneTarget(contents[0].candidates, contents[0].source, '--column');
  const found = findAll(entries, contents, isCoded);
  const asked = found.length > 0 ? found : [find(contents[0].defaultSeries, contents[0], isCoded)];
  const rest = contents.filter((content) => !asked.some((own) => own.content === content));
  const others = rest
    .filter((content) => !isShared(content, contents))
    .map((content) => find(content.defaultSeries, content, isCoded));
  const { draft, picks } = draftFor(asked, others, wishes.portfolio !== undefined);
  const clashing = rest.filter((content) => isShared(content, contents)).map(({ source }) => basename(source));
  const study = adjust({ data, ...draft });
  const isAdjusted = JSON.stringify(study) !== JSON.stringify({ data, ...draft });
  return {
    name: stemOf(contents[0].source),
    study,
    summary: [
      `No study was given, so krillcast picked one${isAdjusted ? ', which your flags then changed' : ''}.`,
      ...picks.filter((pick) => !pick.startsWith('Models:') || isDeepStrictEqual(study.models, draft.models)),
      ...(clashing.length > 0 ? [`Left out, as another file has a series of the same name: ${listed(clashing)}.`] : []),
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
