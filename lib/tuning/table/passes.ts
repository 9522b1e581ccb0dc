// Which rows each fit of a least-squares SVR reads, and which it predicts.
import type { MemberTask } from '../../native/experts';
import { rowsFrom } from '../splitter';
import type { TableJob } from './job';
import { SMALL_ROWS } from './recipes';
import { shuffled } from './sampling';
import { rowByRow } from './units';

/** The steering rows choose the scales and warps. */
export interface Pass extends Pick<MemberTask, 'steering' | 'fitted' | 'tested' | 'keepsModel'> {
  /** In a fold, the rows whose targets may code the categories. */
  known?: Uint32Array;
}

export interface Passes {
  /** They give every tested row its out-of-fold prediction. Where they keep their models, this is `last` itself. */
  testing: Pass[];
  /** The model is their mean. */
  last: Pass[];
}

/** Each draw keeps other rows. */
type Thinning = (rows: Uint32Array, draw: number) => Uint32Array;

const PARTS = 4;
/** The commonest class is thinned to this many times the others' rows, where that at least halves it. */
const COMMON_TO_RARE = 4;
const FEWEST_COMMON_ROWS = 100;
const FEWEST_THINNED_ROWS = 10;

/** Leaving one row out would leave in its group, its future, or its part in a category's mean. */
const needsFolds = ({ table, division, settings }: TableJob): boolean =>
  division.isForward || settings.groups !== undefined || (table.categories.length > 0 && table.x.rows <= SMALL_ROWS);

/** Where one class has nearly all rows, squared errors shape a fit to the single rows of the others, and it ranks badly. */
function thinningOf(job: TableJob): Thinning | undefined {
  const {
    table: { actual, classes },
    division,
    settings,
  } = job;
  if (!classes) return undefined;
  const counts = classes.map(() => 0);
  for (const own of actual) counts[own]++;
  const common = counts.indexOf(Math.max(...counts));
  const share = Math.max(FEWEST_COMMON_ROWS, COMMON_TO_RARE * (actual.length - counts[common])) / counts[common];
  if (share > 0.5) return undefined;
  // Outside folds, a row that is dropped must take its repeats along, or they would give its label away.
  const units = (needsFolds(job) ? rowByRow(actual.length) : division.units).filter((rows) =>
    rows.every((row) => actual[row] === common),
  );
  return (rows, draw) => {
    const isDropped = new Uint8Array(actual.length);
    for (const unit of shuffled(rowsFrom(0, units.length), settings.seed, 'thinning', draw).subarray(
      Math.ceil(share * units.length),
    ))
      for (const row of units[unit]) isDropped[row] = 1;
    const kept = rows.filter((row) => !isDropped[row]);
    return kept.length < FEWEST_THINNED_ROWS ? rows : kept;
  };
}

/**
 * A small table has several, each steered by most of the rows and tested on the others, so that scales which fit the
 * noise neither look good nor count for much.
 */
function lastPasses({ table, division, tests, settings }: TableJob, thinned: Thinning): Pass[] {
  const all = rowsFrom(0, table.x.rows);
  const passOf = (fitted: Uint32Array, steers: (row: number) => boolean, tested: Uint32Array): Pass => ({
    ...{ fitted, tested, keepsModel: true },
    steering: fitted.some(steers) ? fitted.filter(steers) : fitted,
  });
  const first = thinned(all, 0);
  if (first.length > SMALL_ROWS || division.units.length < PARTS)
    return [passOf(first, (row) => !division.unseen[row], tests.rows)];
  const partOf = new Uint8Array(all.length);
  shuffled(rowsFrom(0, division.units.length), settings.seed, 'steering').forEach((unit, i) => {
    for (const row of division.units[unit]) partOf[row] = i % PARTS;
  });
  return Array.from({ length: PARTS }, (_, part) =>
    passOf(
      thinned(all, part),
      (row) => partOf[row] !== part,
      tests.rows.filter((row) => partOf[row] === part),
    ),
  );
}

/** Those on all rows, and for a rare class also those on fewer of the common one. */
export function passesOf(job: TableJob): Passes[] {
  const thinning = thinningOf(job);
  return [(rows: Uint32Array): Uint32Array => rows, ...(thinning ? [thinning] : [])].map((thinned: Thinning) => {
    const last = lastPasses(job, thinned);
    if (!needsFolds(job)) return { testing: last, last };
    const testing = job.division.folds.map(({ train }, fold) => {
      const fitted = thinned(train, fold);
      return { steering: fitted, fitted, known: train, tested: job.tests.folds[fold].test, keepsModel: false };
    });
    return { testing, last };
  });
}
