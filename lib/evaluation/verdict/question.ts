// One question of the verdict: did some one model beat every benchmark?
import { normal, studentt } from 'jstat';
import type { Runtime } from '../../native/runtime';
import {
  LEAST_ROWS,
  type Losses,
  spaOfLosses,
  type SpaResult,
  type SpaTest,
  type SpaStanding,
} from '../../stats/many-models';
import { mean, shapeOf, standardDeviation } from '../../stats/moments';
import { cosineTest } from '../../stats/overlap';

export const LEVEL = 0.05;

/** A model's standing against the benchmark that was hardest for it. */
export interface Answer extends SpaStanding {
  model: string;
  hardest: string;
}

export interface Question {
  /** By model. */
  answers: Map<string, Answer>;
  /** By benchmark. */
  tests: Record<string, SpaResult>;
}

export interface Rules {
  /** How many rows in a row share a part of their outcome. */
  overlap: number;
  /** The benchmark that a model cannot pass whatever its mean loss, if there is one. */
  barOf?: (model: string) => string | undefined;
  /** The losses are those of trading, which may gain a little often and lose much seldom. */
  areReturns?: boolean;
}

/** With fewer than ten outcomes that share no row, the bootstrap has too few blocks. */
export const rowsNeededFor = (overlap: number): number => Math.max(LEAST_ROWS, 10 * overlap);

/** The best length grows with the cube root of the rows. A longer block leaves a short test too few of them. */
const blockSizeFor = (rows: number, overlap: number): number =>
  Math.max(Math.min(10, Math.round(Math.cbrt(rows) / 1.5)), 2 * overlap - 1);

/** Market returns seldom lean further than this. */
const USUAL_SKEWNESS = -2;

/** A sample with too few of its rare losses has both too high a mean and too low a spread. Hall (1992) corrects for that. */
function allowingForSkew(statistic: number, gains: Float64Array): number {
  const { skewness } = shapeOf(gains);
  if (statistic <= 0 || !(skewness < USUAL_SKEWNESS)) return statistic;
  const lean = skewness / 3 / Math.sqrt(gains.length);
  return Math.min(statistic, statistic + lean * statistic ** 2 + (lean ** 2 * statistic ** 3) / 3 + lean / 2);
}

/**
 * The bootstrap takes a standard error as known, though few blocks give a poor one, and chance makes it too small as
 * often as too large. So the statistic is no more than independent rows would give, and is read as Student's t. Where
 * rows overlap, blocks make it too small on the whole, and the slowest cosines set the bound.
 */
function cautious(statistic: number, gains: Float64Array, blockSize: number, overlap: number): number {
  const plain = (mean(gains) / standardDeviation(gains)) * Math.sqrt(gains.length);
  const least = Math.min(statistic, plain, overlap > 1 ? cosineTest(gains, overlap).statistic : Infinity);
  const tail = studentt.cdf(-least, gains.length / blockSize - 1);
  // Beyond 7 the tail has no digits left, and only the order matters.
  return tail > 1e-12 ? -normal.inv(tail, 0, 1) : Math.sqrt(49 + least);
}

/** A gain below this share of the benchmark's losses is rounding, as when one forecast is worked out in two ways. */
const ROUNDING = 1e-9;

function testAgainst(benchmarks: Losses, models: Losses, rules: Rules, runtime: Runtime): Promise<SpaTest[]> {
  const losses = benchmarks.map(([, own]) => own);
  const sizes = losses.map((own) => mean(own.map(Math.abs)));
  const blockSize = blockSizeFor(losses[0].length, rules.overlap);
  function adjust(statistic: number, benchmark: number, model: number): number {
    if (statistic <= 0) return statistic;
    const gains = losses[benchmark].map((loss, t) => loss - models[model][1][t]);
    if (mean(gains) < ROUNDING * sizes[benchmark]) return 0;
    const bounded = cautious(statistic, gains, blockSize, rules.overlap);
    return rules.areReturns ? allowingForSkew(bounded, gains) : bounded;
  }
  return spaOfLosses(losses, models, { draws: 2000, blockSize, seed: 1, studentised: true, adjust }, runtime);
}

function atUnitRisk([name, losses]: Losses[0]): Losses[0] {
  const risk = standardDeviation(losses) || 1;
  return [name, losses.map((loss) => loss / risk)];
}

const everLoses = ([, losses]: Losses[0]): boolean => losses.some((loss) => loss > 0);

/**
 * Returns are compared at equal risk, or leverage alone would win. A benchmark that never loses, such as a rate of
 * interest, has no risk to match, and only needs to be out-earned. That cannot be done by leverage without losses.
 */
async function testReturns(benchmarks: Losses, models: Losses, rules: Rules, runtime: Runtime): Promise<SpaTest[]> {
  const isSafe = (own: Losses[0]): boolean => mean(own[1]) < 0 && !everLoses(own) && models.some(everLoses);
  const scaled = await testAgainst(benchmarks.map(atUnitRisk), models.map(atUnitRisk), rules, runtime);
  if (!benchmarks.some(isSafe)) return scaled;
  const plain = await testAgainst(benchmarks, models, rules, runtime);
  return benchmarks.map((own, b) => (isSafe(own) ? plain[b] : scaled[b]));
}

/** Undefined if there is nothing to compare, or too little. */
export async function askQuestion(
  benchmarks: Losses,
  models: Losses,
  rules: Rules,
  runtime: Runtime,
): Promise<Question | undefined> {
  const rows = benchmarks.at(0)?.[1].length ?? 0;
  if (models.length === 0 || rows < rowsNeededFor(rules.overlap)) return undefined;
  const tests = await (rules.areReturns ? testReturns : testAgainst)(benchmarks, models, rules, runtime);
  const answers = models.map(([model], k): Answer => {
    const own = tests.map(({ standings }, b) => ({ ...standings[k], model, hardest: benchmarks[b][0] }));
    const [hardest] = own.sort((a, b) => b.pValue - a.pValue || a.statistic - b.statistic);
    const bar = hardest.pValue <= LEVEL ? rules.barOf?.(model) : undefined;
    return bar === undefined ? hardest : { ...hardest, pValue: 1, hardest: bar };
  });
  return {
    answers: new Map(answers.map((answer) => [answer.model, answer])),
    tests: Object.fromEntries(tests.map(({ result }, b) => [benchmarks[b][0], result])),
  };
}
