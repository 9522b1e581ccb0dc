// Chooses the members of a table's ensemble among the trials.
import { indexOfSmallest } from '../../core/arrays';
import { throwIfAborted } from '../../core/errors';
import { pace } from '../../core/pace';
import { pickMembers } from '../../native/ensemble';
import type { Runtime } from '../../native/runtime';
import type { LossOf, Scoring } from './scores';
import type { TableTrial } from './search';

/** Picks among more trials than this would mostly fit the noise of the folds. */
const MOST_CONTENDERS = 128;

/** As `pickMembers`, for a score that only JavaScript can give. */
async function pickByOwnScore(
  contenders: Float64Array[],
  size: number,
  lossOf: LossOf,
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

/** `trials` has the best first. Gives the share of each, most of them 0, and the members' mean. */
export async function pickEnsemble(
  trials: TableTrial[],
  size: number,
  { rows, lossOf }: Scoring,
  runtime: Runtime,
): Promise<{ shares: number[]; values: Float64Array }> {
  const contenders = trials
    .slice(0, MOST_CONTENDERS)
    .flatMap(({ loss, values }) => (values && !Number.isNaN(loss) ? [values] : []));
  const [counts] = rows
    ? await pickMembers(contenders, [rows], size, runtime)
    : [await pickByOwnScore(contenders, size, lossOf, runtime)];
  const shares = trials.map((_, i) => (counts.at(i) ?? 0) / size);
  const values = new Float64Array(contenders[0].length);
  for (const [i, own] of contenders.entries())
    if (shares[i] > 0) own.forEach((value, row) => (values[row] += shares[i] * value));
  return { shares, values };
}
