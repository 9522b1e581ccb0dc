// Chooses the members of a table's ensemble among the contenders.
import { indexOfSmallest } from '../../core/arrays';
import { throwIfAborted } from '../../core/errors';
import { pace } from '../../core/pace';
import { calibrate, pickMembers } from '../../native/ensemble';
import type { Runtime } from '../../native/runtime';
import { mapped } from './classes';
import type { Contender } from './contenders';
import { expectedErrorOf } from './expected-error';
import type { TableJob } from './job';
import { trustIn } from './luck';
import { scoredRows, type Scoring } from './scores';

/** Picks among more than this would mostly fit the noise of the folds. */
const MOST_CONTENDERS = 128;

export interface Blend {
  /** Of each contender. Most are 0, and all are if `trust` is. */
  shares: number[];
  /** The model is this share of the members' mean, and for the rest the constant. */
  trust: number;
  /** What is known without x, for each output. */
  constant: Float64Array;
  /** The model's out-of-fold predictions. */
  values: Float64Array;
  expectedError: number;
  /** How many times larger errors will be on new rows than those of `values`. */
  widening: number;
}

/** As `pickMembers`, for a score that only JavaScript can give. The first contender is the best. */
async function pickByOwnScore(
  contenders: Float64Array[],
  size: number,
  { lossOf }: Scoring,
  { signal }: Runtime,
): Promise<Uint32Array> {
  const counts = new Uint32Array(contenders.length);
  counts[0] = 1;
  let [mean] = contenders;
  for (let picks = 2; picks <= size; picks++) {
    const joined = (added: Float64Array): Float64Array => mean.map((value, i) => value + (added[i] - value) / picks);
    const losses: number[] = [];
    for (const contender of contenders) {
      await pace();
      throwIfAborted(signal);
      losses.push(lossOf(joined(contender)));
    }
    const best = indexOfSmallest(losses);
    mean = joined(contenders[best]);
    counts[best]++;
  }
  return counts;
}

/** How often each is picked by all rows, for the model, and by the seen rows alone, to be tested on the others. */
async function picksAmong(contenders: Float64Array[], { settings, scores, runtime }: TableJob): Promise<Uint32Array[]> {
  const { ensemble: size, grid } = settings;
  // One pick from a search is its best trial.
  const scorings = [scores.aim(size === 1 && !grid ? 'seen' : 'all'), scores.aim('seen')];
  const tasks = scorings.flatMap(({ rows }) => rows ?? []);
  if (tasks.length > 0) return pickMembers(contenders, tasks, size, runtime);
  const counts = await pickByOwnScore(contenders, size, scorings[grid ? 0 : 1], runtime);
  return [counts, counts];
}

function meanOf(all: Float64Array[], counts: ArrayLike<number>): Float64Array {
  const total = Array.from(counts).reduce((sum, count) => sum + count, 0);
  const mean = new Float64Array(all[0].length);
  for (const [i, own] of all.entries())
    if (counts[i] > 0) for (let row = 0; row < own.length; row++) mean[row] += (counts[i] / total) * own[row];
  return mean;
}

function constantOf({ table, tests, scores }: TableJob): Float64Array {
  const { y, outputs, weights, actual } = table;
  if (scores.areLogits)
    return calibrate(scoredRows('log-loss', table, tests, 'all'), new Float64Array(tests.rows.length * outputs))
      .offsets;
  const weight = weights?.reduce((total, own) => total + own) ?? actual.length;
  // About the first row, so that a constant target keeps its bits.
  return y
    .slice(0, outputs)
    .map(
      (first, k) =>
        actual.reduce((mean, _, row) => mean + ((weights?.[row] ?? 1) / weight) * (y[row * outputs + k] - first), 0) +
        first,
    );
}

export async function blendOf(job: TableJob, contenders: Contender[]): Promise<Blend> {
  const { settings } = job;
  const usable = contenders
    .flatMap(({ judged, isUnchosen }, place) =>
      judged && !Number.isNaN(judged.aim) ? [{ ...judged, isUnchosen, place }] : [],
    )
    .sort((a, b) => a.aim - b.aim);
  const best = usable.slice(0, MOST_CONTENDERS).map(({ values }) => values);
  const counts = await picksAmong(best, job);
  const [chosen, tested] = counts.map((own) => meanOf(best, own));
  const first = usable.filter(({ isUnchosen }) => isUnchosen).map(({ values }) => values);
  const unchosen =
    first.length > 0
      ? meanOf(
          first,
          first.map(() => 1),
        )
      : tested;

  // A grid is an exact request.
  const trust = settings.grid ? 1 : trustIn({ chosen, tested, unchosen }, job);
  const constant = constantOf(job);
  const shrunk = (values: Float64Array): Float64Array =>
    mapped(values, { slope: trust, offsets: constant.map((own) => (1 - trust) * own) });
  const shares = contenders.map(() => 0);
  if (trust > 0) counts[0].forEach((count, i) => (shares[usable[i].place] = count / settings.ensemble));
  const values = shrunk(chosen);
  const expected =
    settings.grid && usable.length === 1
      ? { expectedError: usable[0].loss, widening: 1 }
      : expectedErrorOf({ chosen: values, tested: shrunk(tested), unchosen: shrunk(unchosen) }, job);
  return { shares, trust, constant, values, ...expected };
}
