// What a tuned model says of how it came about.
import { count, listed } from '../../core/wording';
import type { Blend } from './blend';
import type { Contender } from './contenders';
import type { TableJob } from './job';
import type { Preparation } from './preparation';

const LUCK = 'Warning: the trials predicted';

export const isLuckWarning = (note: string): boolean => note.startsWith(LUCK);

export function notesOnLuck({ table: { actual, classes, names } }: TableJob, { trust }: Blend): string[] {
  if (trust === 1 || actual.every((value) => value === actual[0])) return [];
  const constant = classes ? "the classes' shares" : `the mean of ${names.y}`;
  return [
    trust === 0
      ? `${LUCK} no better than chance allows, so any gain may be luck. The model is ${constant}.`
      : `${LUCK} little better than chance allows, so their gain may be luck. The model is pulled ${Math.ceil(100 * (1 - trust))}% of the way to ${constant}.`,
  ];
}

export function notesOnColumns({ table: { names } }: TableJob, { constant, isScaled }: Preparation): string[] {
  if (!isScaled || constant.length === 0) return [];
  const own = [...new Set(constant.map((column) => names.column(column).replace(/^column (?=\d+$)/, '')))];
  return [
    `The model ignores ${count(own.length, 'column')} of ${names.x} with one value in all rows fitted: ${listed(own)}.`,
  ];
}

export function notesOnFolds({ table: { actual, classes }, tests: { folds } }: TableJob): string[] {
  if (!classes || classes[0] === classes[1]) return [];
  const alike = folds.filter(({ train }) => train.every((row) => actual[row] === actual[train[0]])).length;
  if (alike === 0) return [];
  return [
    `In ${alike} of the ${folds.length} folds the rows to fit hold one class, so every trial predicts that class there.`,
  ];
}

/** A search bounds its solves on purpose, but a grid's losses are meant to be exact. */
export function notesOnTrials({ settings }: TableJob, trials: Contender[]): string[] {
  const overflowed = trials.filter(({ judged }) => !judged).length;
  const stopped = settings.grid ? trials.filter(({ judged, converged }) => judged && !converged).length : 0;
  return [
    ...(overflowed > 0 ? [`${overflowed} of the ${trials.length} trials overflowed, and got a loss of NaN.`] : []),
    ...(stopped > 0 ? [`In ${stopped} of the ${trials.length} trials the solver stopped short of its tolerance.`] : []),
  ];
}

/** `members` counts the SVRs among them. */
export function notesOnSampling(
  { budget: { searchRows, refitRows }, table: { x, names } }: TableJob,
  members: number,
): string[] {
  const refitted = members === 1 ? 'One SVR was refitted on a' : `Each of ${members} SVRs was refitted on its own`;
  return [
    ...(searchRows < x.rows
      ? [
          `The search used a subsample of about ${searchRows} of the ${x.rows} rows. ${names.option('searchRows')} sets its size.`,
        ]
      : []),
    ...(refitRows < x.rows && members > 0
      ? [`${refitted} subsample of ${refitRows} of the ${x.rows} rows. ${names.option('refitRows')} sets its size.`]
      : []),
  ];
}
