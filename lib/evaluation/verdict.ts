// Skill or luck, per target, over all its exercises.
import { count } from '../core/wording';
import type { Runtime } from '../native/runtime';
import { type Losses, spaOfLosses, type SpaResult } from '../stats/many-models';
import { lossesOf } from '../stats/pairwise';
import { overSeeds, type Panel } from './panel';

/** Whether some model beat every benchmark of one kind. */
export interface Evidence {
  /** The largest of the tests' p-values, since a model must beat them all. */
  pValue: number;
  /** The benchmark that gave it, and the model that did best against that one. */
  hardest: string;
  best: string | null;
  /** By benchmark. */
  tests: Record<string, SpaResult>;
}

/** The whole study, repeated on shuffled data. */
export interface NullTest {
  resamples: number;
  /** The share of runs, the real one counted, whose best model was as accurate as the real best. A p-value. */
  accuracyShare: number | null;
  /** The same for the best information ratio after costs. */
  tradingShare: number | null;
  verdict: Verdict['verdict'];
}

/** The answer for one target. */
export interface Verdict {
  target: string;
  verdict: 'skill' | 'some evidence' | 'no evidence' | 'not tested';
  /** The answer in plain words. */
  summary: string;
  /** Test rows, over all exercises. */
  rows: number;
  accuracy: Evidence | null;
  trading: Evidence | null;
  nullTest: NullTest | null;
}

export const RESAMPLING = { draws: 2000, blockSize: 10, seed: 1 };
const LEVEL = 0.05;

/** Skill needs every question answered yes. One of two must clear half the level, for having had two chances. */
export function verdictFrom(pValues: (number | null | undefined)[]): Verdict['verdict'] {
  const known = pValues.filter((pValue) => typeof pValue === 'number');
  if (known.length === 0) return 'not tested';
  if (known.every((pValue) => pValue <= LEVEL)) return 'skill';
  return Math.min(...known) <= LEVEL / known.length ? 'some evidence' : 'no evidence';
}

/** Joins the exercises' series by name, counting each date once. A series that some exercise lacks is left out. */
export function pooled(panels: Panel[], seriesOf: (panel: Panel) => Losses): Losses {
  const seen = new Set<string>();
  const parts = panels.map((panel) => ({
    isNew: panel.dates.map((date) => !seen.has(date) && Boolean(seen.add(date))),
    byName: new Map(seriesOf(panel)),
  }));
  return [...parts[0].byName.keys()]
    .filter((name) => parts.every(({ byName }) => byName.has(name)))
    .map((name) => [
      name,
      Float64Array.from(parts.flatMap(({ isNew, byName }) => [...(byName.get(name) ?? [])].filter((_, t) => isNew[t]))),
    ]);
}

const testedRuns = (panel: Panel): Panel['runs'] => panel.runs.filter(({ isBaseline }) => !isBaseline);
const negated = (returns: Float64Array): Float64Array => returns.map((value) => -value);

export const modelErrors = (panel: Panel): Losses =>
  overSeeds(testedRuns(panel), ({ forecasts }) => forecasts && lossesOf(panel.actual, forecasts, 'squared'));
export const modelShortfalls = (panel: Panel): Losses =>
  overSeeds(testedRuns(panel), ({ ledger }) => ledger && negated(ledger.netReturns));

/** Where the training rows are unknown, the mean is that of the outcomes so far. */
function meanForecasts({ actual, unchanged, inSample }: Panel): Losses {
  if (!inSample) {
    let total = 0;
    return [['the mean so far', actual.map((_, t) => (t === 0 ? unchanged[0] : (total += actual[t - 1]) / t))]];
  }
  return [
    ['the in-sample mean', actual.map(() => inSample.mean)],
    ['the in-sample drift', unchanged.map((value) => value + inSample.meanChange)],
  ];
}

export function naiveErrors(panel: Panel): Losses {
  const forecasts: Losses = [
    ['no change', panel.unchanged],
    ['the last value', panel.repeated],
    ...meanForecasts(panel),
  ];
  return forecasts.map(([name, forecast]) => [name, lossesOf(panel.actual, forecast, 'squared')]);
}

function passiveShortfalls({ market }: Panel): Losses {
  return market
    ? [
        ['buy-and-hold', negated(market.buyAndHold)],
        ['cash', new Float64Array(market.buyAndHold.length)],
      ]
    : [];
}

async function testAgainstBenchmarks(benchmarks: Losses, models: Losses, runtime: Runtime): Promise<Evidence | null> {
  if (benchmarks.length === 0 || models.length === 0) return null;
  const tests = await Promise.all(
    benchmarks.map(
      async ([name, losses]) =>
        [name, await spaOfLosses(losses, models, { ...RESAMPLING, studentised: true }, runtime)] as const,
    ),
  );
  const [hardest, { pValue, best }] = tests.reduce((a, b) => ((b[1].pValue ?? 1) > (a[1].pValue ?? 1) ? b : a));
  return pValue === null ? null : { pValue, hardest, best, tests: Object.fromEntries(tests) };
}

export function formatPValue(pValue: number): string {
  return pValue < 0.001 ? '<0.001' : pValue.toFixed(3);
}

function answer(evidence: Evidence | null, benchmarks: string): string[] {
  if (!evidence) return [];
  const { pValue, best, hardest } = evidence;
  const odds = `p ${pValue < 0.001 ? '< 0.001' : `= ${formatPValue(pValue)}`} against ${hardest}`;
  return [
    pValue <= LEVEL
      ? `${best ?? 'A model'} beat ${benchmarks} (${odds}).`
      : `No model beat ${benchmarks} by more than luck would (${odds}).`,
  ];
}

function nullSentences({ resamples, accuracyShare, tradingShare }: NullTest): string[] {
  const shares = Object.entries({ accuracy: accuracyShare, trading: tradingShare }).flatMap(([kind, share]) =>
    share === null ? [] : [`${(100 * share).toFixed(0)}% in ${kind}`],
  );
  return shares.length === 0
    ? []
    : [`With ${count(resamples, 'run')} on shuffled data, the share that did as well was ${shares.join(' and ')}.`];
}

function whyUntested(panels: Panel[]): string {
  const models = panels.flatMap(testedRuns);
  if (models.length === 0) return 'There are only naive forecasts.';
  if (!models.some(({ forecasts, ledger }) => forecasts ?? ledger))
    return 'The models give directions only and are not traded. See their Pesaran-Timmermann tests.';
  return 'There is too little to test: it takes 20 rows.';
}

/** `panels` are those of one target, which is one of `targets` that were tried. */
export async function judgeTarget(
  panels: Panel[],
  targets: number,
  nullTest: NullTest | null,
  runtime: Runtime,
): Promise<Verdict> {
  const accuracy = await testAgainstBenchmarks(pooled(panels, naiveErrors), pooled(panels, modelErrors), runtime);
  const trading = await testAgainstBenchmarks(
    pooled(panels, passiveShortfalls),
    pooled(panels, modelShortfalls),
    runtime,
  );
  const rows = new Set(panels.flatMap(({ dates }) => dates)).size;
  const tested = verdictFrom([accuracy?.pValue, trading?.pValue]);
  const sentences = [
    ...answer(accuracy, 'the naive forecasts'),
    ...answer(trading, 'buy-and-hold and cash after costs'),
  ];
  if (tested === 'not tested') sentences.push(whyUntested(panels));
  if (nullTest) sentences.push(...nullSentences(nullTest));
  const isOneOfMany = tested === 'skill' && Math.max(accuracy?.pValue ?? 0, trading?.pValue ?? 0) > LEVEL / targets;
  if (isOneOfMany) sentences.push(`Among ${targets} targets, luck could well give one such result.`);
  const isDoubted = isOneOfMany || (tested === 'skill' && nullTest !== null && nullTest.verdict !== 'skill');
  return {
    target: panels[0].target,
    verdict: isDoubted ? 'some evidence' : tested,
    summary: sentences.join(' '),
    rows,
    accuracy,
    trading,
    nullTest,
  };
}
