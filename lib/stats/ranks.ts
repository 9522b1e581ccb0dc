// Compares several methods over several cases by their ranks, as Demšar (2006) and Derrac and others (2011) advise.
import { indexOfSmallest, isList, isSmaller, requireRoomFor } from '../core/arrays';
import { InputError } from '../core/errors';
import { isRecord } from '../core/schema';
import { count, invalid } from '../core/wording';
import { sum } from './moments';
import { type TestResult, testResult, twoSidedNormal, undefinedTest, upperChiSquare } from './test-result';

/** Wilcoxon's two-sided signed-rank test of two methods. */
export interface RankedPair {
  /** The one with the better mean rank. */
  better: string;
  worse: string;
  /** The cases in which `better` had the lower value, and those in which `worse` had. */
  wins: number;
  losses: number;
  /** The smaller of the two sums of ranks. */
  statistic: number;
  pValue: number;
  /** The p-value after Holm's correction for all pairs. */
  holm: number;
}

/** Methods in the order of their mean rank over some cases, and whether that order is more than chance. */
export interface Ranking {
  cases: number;
  /** Best first. Rank 1 is the lowest value of a case, and equals share their ranks. */
  ranks: { name: string; meanRank: number }[];
  friedman: TestResult;
  /** All pairs, or with more than 50 methods those of the best. */
  pairs: RankedPair[];
}

const MOST_PAIRED = 50;

/** From 1, with NaN last. `ties` is the sum of t³ - t over the groups of t equal values. */
export function ranksOf(values: ArrayLike<number>): { ranks: Float64Array; ties: number } {
  const order = Uint32Array.from(values, (_, i) => i).sort(
    (a, b) => Number(isSmaller(values[b], values[a])) - Number(isSmaller(values[a], values[b])),
  );
  const ranks = new Float64Array(order.length);
  let ties = 0;
  for (let first = 0, end = 1; first < order.length; first = end++) {
    while (end < order.length && !isSmaller(values[order[first]], values[order[end]])) end++;
    for (let i = first; i < end; i++) ranks[order[i]] = (first + end + 1) / 2;
    ties += (end - first) ** 3 - (end - first);
  }
  return { ranks, ties };
}

/** The chance that ranks with random signs give a positive sum of `most` or less. Ranks are whole or halves. */
function exactTail(ranks: Float64Array, most: number): number {
  const ways = new Float64Array(2 * most + 1);
  ways[0] = 1;
  for (const rank of ranks)
    for (let total = 2 * most; total >= 2 * rank; total--) ways[total] += ways[total - 2 * rank];
  return sum(ways) / 2 ** ranks.length;
}

/** Equal cases are left out. As in SciPy, it is exact for up to 50 cases, or 13 if there are ties. */
function wilcoxon(a: Float64Array, b: Float64Array): Pick<RankedPair, 'wins' | 'losses' | 'statistic' | 'pValue'> {
  const gains = a
    .map((own, i) => (Number(isSmaller(own, b[i])) - Number(isSmaller(b[i], own))) * (Math.abs(own - b[i]) || Infinity))
    .filter((gain) => gain > 0 || gain < 0);
  const n = gains.length;
  const { ranks, ties } = ranksOf(gains.map(Math.abs));
  const won = ranks.filter((_, i) => gains[i] > 0);
  const statistic = Math.min(sum(won), (n * (n + 1)) / 2 - sum(won));
  const isExact = n === 0 || a.length <= (ties === 0 && n === a.length ? 50 : 13);
  const spread = Math.sqrt((n * (n + 1) * (2 * n + 1) - ties / 2) / 24);
  const pValue = isExact ? 2 * exactTail(ranks, statistic) : twoSidedNormal((statistic - (n * (n + 1)) / 4) / spread);
  return { wins: won.length, losses: n - won.length, statistic, pValue: Math.min(1, pValue) };
}

/** `tests` may be more than those given. The others then count as the least significant, which errs on the safe side. */
function holm(pValues: number[], tests: number): number[] {
  const adjusted = [...pValues];
  let highest = 0;
  for (const [passed, i] of [...pValues.keys()].sort((a, b) => pValues[a] - pValues[b]).entries())
    adjusted[i] = highest = Math.max(highest, Math.min(1, (tests - passed) * pValues[i]));
  return adjusted;
}

const FRIEDMAN = {
  test: 'Friedman',
  nullHypothesis: 'Every order of the methods is as likely as any other',
  varianceEstimator: 'of ranks, corrected for ties',
};

function friedman(meanRanks: Float64Array, cases: number, ties: number): TestResult {
  const k = meanRanks.length;
  if (k < 2 || cases < 2) return undefinedTest(FRIEDMAN, 'it needs two methods and two cases');
  const squares = sum(meanRanks.map((rank) => (rank - (k + 1) / 2) ** 2));
  const statistic = (12 * cases * squares) / (k * (k + 1)) / (1 - ties / (cases * (k ** 3 - k)));
  return testResult(FRIEDMAN, statistic, upperChiSquare(k - 1));
}

/** Each method has a value for each case, and lower is better. */
export function rankMethods(methods: [name: string, values: Float64Array][]): Ranking {
  const cases = methods[0][1].length;
  const totals = new Float64Array(methods.length);
  let ties = 0;
  for (let i = 0; i < cases; i++) {
    const own = ranksOf(methods.map(([, values]) => values[i]));
    own.ranks.forEach((rank, method) => (totals[method] += rank));
    ties += own.ties;
  }
  const meanRanks = totals.map((total) => total / cases);
  const order = [...methods.keys()].sort((a, b) => meanRanks[a] - meanRanks[b]);
  const leaders = order.length > MOST_PAIRED ? [indexOfSmallest(meanRanks)] : order;
  const pairs = leaders.flatMap((a, place) =>
    order
      .slice(place + 1)
      .map((b) => ({ better: methods[a][0], worse: methods[b][0], ...wilcoxon(methods[a][1], methods[b][1]) })),
  );
  const adjusted = holm(
    pairs.map(({ pValue }) => pValue),
    (order.length * (order.length - 1)) / 2,
  );
  return {
    cases,
    ranks: order.map((method) => ({ name: methods[method][0], meanRank: meanRanks[method] })),
    friedman: friedman(meanRanks, cases, ties),
    pairs: pairs.map((pair, i) => ({ ...pair, holm: adjusted[i] })),
  };
}

/**
 * Ranks methods over cases, with Friedman's test of all and Wilcoxon's of each pair, corrected by Holm's method. Each
 * method has one value for each case. Lower is better, and NaN ranks last. The tests take the cases as independent.
 * @example compareRanks({ a: [0.1, 0.4, 0.2], b: [0.3, 0.5, 0.1], c: [0.5, 0.6, 0.4] }).ranks
 */
export function compareRanks(values: Readonly<Record<string, ArrayLike<number>>>): Ranking {
  const given = isRecord(values) && !isList(values) ? Object.entries<unknown>(values) : [];
  if (given.length < 2)
    throw invalid('values', 'an object with a list of numbers for each of two or more methods', values);
  let cases: number | undefined;
  return rankMethods(
    given.map(([name, own]) => {
      if (!isList(own) || own.length === 0) throw invalid(`values.${name}`, 'a list of numbers', own);
      if (own.length !== (cases ??= own.length))
        throw new InputError(
          'ERR_LENGTH_MISMATCH',
          `values.${name} has ${count(own.length, 'value')}, but values.${given[0][0]} has ${cases}`,
        );
      requireRoomFor(own.length * given.length, 'values');
      const checked = (value: unknown, i: number): number => {
        if (typeof value === 'number') return value;
        throw invalid(`values.${name}[${i}]`, 'a number', value);
      };
      return [name, Float64Array.from(own, checked)];
    }),
  );
}
