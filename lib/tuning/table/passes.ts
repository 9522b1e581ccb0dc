// Which rows each fit of a least-squares SVR reads, and which it predicts.
import type { MemberTask } from '../../native/experts';
import { rowsFrom } from '../splitter';
import type { TableJob } from './job';
import { SMALL_ROWS } from './recipes';
import { shuffled } from './sampling';

/** The steering rows choose the scales and warps. */
export type Pass = Pick<MemberTask, 'steering' | 'fitted' | 'tested' | 'keepsModel'>;

const PARTS = 4;

/**
 * The fits on all rows, whose mean is the model. A small table has several, each steered by most of the rows and tested
 * on the others, so that scales which fit the noise neither look good nor count for much.
 */
function lastPasses({ table, division, tests, settings }: TableJob): Pass[] {
  const all = rowsFrom(0, table.x.rows);
  const whole = { fitted: all, keepsModel: true };
  if (all.length > SMALL_ROWS || division.units.length < PARTS)
    return [{ ...whole, steering: all.filter((row) => !division.unseen[row]), tested: tests.rows }];
  const partOf = new Uint8Array(all.length);
  shuffled(rowsFrom(0, division.units.length), settings.seed, 'steering').forEach((unit, i) => {
    for (const row of division.units[unit]) partOf[row] = i % PARTS;
  });
  return Array.from({ length: PARTS }, (_, part) => ({
    ...whole,
    steering: all.filter((row) => partOf[row] !== part),
    tested: tests.rows.filter((row) => partOf[row] === part),
  }));
}

/** `testing` gives every tested row its out-of-fold prediction. Where it keeps its models, it is `last` itself. */
export function passesOf(job: TableJob): { testing: Pass[]; last: Pass[] } {
  const { table, division, tests, settings } = job;
  const last = lastPasses(job);
  // Leaving one row out would leave in its group, its future, or its part in a category's mean.
  const needsFolds =
    division.isForward || settings.groups !== undefined || (table.categories.length > 0 && table.x.rows <= SMALL_ROWS);
  if (!needsFolds) return { testing: last, last };
  return {
    testing: division.folds.map(({ train }, fold) => ({
      steering: train,
      fitted: train,
      tested: tests.folds[fold].test,
      keepsModel: false,
    })),
    last,
  };
}
