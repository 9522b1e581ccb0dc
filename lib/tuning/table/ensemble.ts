import { isSmaller } from '../../core/arrays';
import { throwIfAborted } from '../../core/errors';
import { pace } from '../../core/pace';
import type { LossOf } from './scores';
import type { TableTrial } from './search';

/** Picks among more trials than this would mostly fit the noise of the folds. */
const MOST_CONTENDERS = 128;

export interface Ensemble {
  /** The share of each trial, most of them 0. */
  shares: number[];
  /** The members' mean, laid out as a trial's. */
  values: Float64Array;
}

/**
 * Starts from the best trial, and keeps adding the one that gives the mean the least loss, even if it is there already
 * (Caruana and others, 2004). That favours trials whose errors differ. `trials` has the best first.
 */
export async function pickEnsemble(
  trials: TableTrial[],
  size: number,
  lossOf: LossOf,
  signal?: AbortSignal,
): Promise<Ensemble> {
  const contenders = trials
    .slice(0, MOST_CONTENDERS)
    .flatMap(({ loss, values }) => (values && !Number.isNaN(loss) ? [values] : []));
  const counts = trials.map((_, index) => Number(index === 0));
  const values = contenders[0].slice();
  const joined = new Float64Array(values.length);
  function join(added: Float64Array, picks: number): Float64Array {
    for (let row = 0; row < values.length; row++) joined[row] = values[row] + (added[row] - values[row]) / picks;
    return joined;
  }
  for (let picks = 2; picks <= size; picks++) {
    let [best, least] = [0, NaN];
    for (const [index, contender] of contenders.entries()) {
      await pace();
      throwIfAborted(signal);
      const loss = lossOf(join(contender, picks));
      if (isSmaller(loss, least)) [best, least] = [index, loss];
    }
    values.set(join(contenders[best], picks));
    counts[best]++;
  }
  return { shares: counts.map((picks) => picks / size), values };
}
