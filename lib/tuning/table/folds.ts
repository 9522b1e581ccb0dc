import { groupBy, requireRoomFor } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { pace } from '../../core/pace';
import { count } from '../../core/wording';
import { assignedFolds, blockFolds, type Fold, forwardFolds, rowsFrom, rowsWhere } from '../splitter';
import type { Names } from './names';
import type { TuneSettings } from './options';
import { sampleOf, shuffled } from './sampling';
import type { Tests } from './scores';
import type { TrainingTable } from './training-table';
import { groupsBy, labelsOf, linked, repeatsIn, rowByRow, unitOfEachRow, type Units } from './units';

interface Cut {
  /** No fold has rows of one unit on both sides. For forward folds they are in time order. */
  units: Units;
  folds: Fold[];
}

/** How a table's rows are held out. */
export interface Division extends Cut {
  isForward: boolean;
  /** 1 for the rows whose errors steer no search, and so can tell how good its result is. They are fitted like the others. */
  unseen: Uint8Array;
}

const UNSEEN_ONE_IN = 5;
const FEWEST_TO_SET_ASIDE = 25;

/** Turns folds of units into folds of their rows. */
function ofRows(units: Units, folds: Fold[]): Cut {
  const unitOf = unitOfEachRow(
    units,
    units.reduce((rows, { length }) => rows + length, 0),
  );
  function rowsIn(own: Uint32Array): Uint32Array {
    const isIn = new Uint8Array(units.length);
    for (const unit of own) isIn[unit] = 1;
    return rowsWhere(unitOf.length, (row) => isIn[unitOf[row]] === 1);
  }
  return { units, folds: folds.map(({ train, test }) => ({ train: rowsIn(train), test: rowsIn(test) })) };
}

/** Units of neighbouring targets are dealt out to different folds, so each fold has its share of a class or a tail. */
function shuffledFolds(units: Units, { actual }: TrainingTable, folds: number, ...labels: (string | number)[]): Fold[] {
  const all = rowsFrom(0, units.length);
  const targets = new Float64Array(all.length).map((_, unit) => actual[units[unit][0]]);
  const byTarget = shuffled(all, ...labels, 'folds').sort((a, b) => targets[a] - targets[b]);
  const foldOf = new Uint32Array(all.length);
  const dealt = new Uint32Array(Math.ceil(all.length / folds));
  for (const place of shuffled(all, ...labels, 'hands')) foldOf[byTarget[place]] = dealt[Math.floor(place / folds)]++;
  return assignedFolds(foldOf, folds);
}

/** The largest groups go first, each to the fold with the fewest rows. */
function groupFolds(groups: Units, folds: number): Fold[] {
  const foldOf = new Uint32Array(groups.length);
  const sizes = new Array<number>(folds).fill(0);
  for (const group of [...groups.keys()].sort((a, b) => groups[b].length - groups[a].length)) {
    foldOf[group] = sizes.indexOf(Math.min(...sizes));
    sizes[foldOf[group]] += groups[group].length;
  }
  return assignedFolds(foldOf, folds);
}

function byGroups(groups: Units, repeats: Units, rows: number, folds: number): Cut {
  const joined = linked(groups, repeats, rows);
  // Where coarse inputs recur in many groups, they would chain most rows into one fold.
  const units = joined.length >= folds && joined.every(({ length }) => length <= rows / 2) ? joined : groups;
  return ofRows(units, groupFolds(units, folds));
}

/** Numbers and dates that begin with the year tell their own order. Other labels take that of the rows. */
function inTimeOrder(labels: (number | string)[]): Units {
  const groups = groupsBy(labels);
  const areOrdered =
    labels.every((label) => typeof label === 'number') || labels.every((label) => /^\d{4}-\d\d/.test(String(label)));
  return areOrdered ? groups.sort(([a], [b]) => (labels[a] < labels[b] ? -1 : 1)) : groups;
}

function forwardInTime(times: Units, have: string, names: Names, { folds, gap = 0 }: TuneSettings): Cut {
  // As in scikit-learn, the blocks are equal, and the rows that only train take the odd ones.
  const first = times.length - folds * Math.floor(times.length / (folds + 1));
  if (times.slice(0, Math.max(0, first - gap)).flat().length < 2) {
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${have}, so the first of ${folds} forward folds has ${first} before it. It needs 2 to fit, and ${gap} for ${names.option('gap')}.`,
    );
  }
  return ofRows(times, forwardFolds(folds, first, gap)(times.length));
}

/** No row may move in time, so one that repeats a training row goes untested. */
function withoutRepeats({ units, folds }: Cut, unitOf: Uint32Array): Cut {
  const fresh = folds.flatMap(({ train, test }) => {
    const seen = new Set(train.map((row) => unitOf[row]));
    const unseen = test.filter((row) => !seen.has(unitOf[row]));
    return unseen.length > 0 ? [{ train, test: unseen }] : [];
  });
  return { units, folds: fresh.length > 0 ? fresh : folds };
}

async function cut(table: TrainingTable, settings: TuneSettings): Promise<Cut & { repeats: Units }> {
  const { folds, forward, gap, groups, shuffle = true } = settings;
  const { names } = table;
  const { rows } = table.x;
  if (!forward && gap !== undefined)
    throw new InputError(
      'ERR_INVALID_VALUE',
      `${names.option('gap')} is for folds in time order. Add ${names.turnedOn('forward')}.`,
    );
  const labels = groups === undefined ? undefined : labelsOf(table, groups);
  const units = labels && (forward ? inTimeOrder(labels) : groupsBy(labels));
  const have = units
    ? `${names.option('groups')} has ${count(units.length, 'group')}`
    : `${names.x} has ${count(rows, 'row')}${rows < table.givenRows ? ' of positive weight' : ''}`;
  if ((units?.length ?? rows) < folds + Number(forward))
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${have}, too few for ${folds} folds. Give more, or lower ${names.option('folds')}.`,
    );
  requireRoomFor(8 * rows * folds, 'The folds');
  // A grid on the data as given matches scikit-learn, which takes no notice of repeats.
  const repeats = settings.grid && !settings.scale ? rowByRow(rows) : repeatsIn(table);
  await pace();
  if (forward)
    return {
      ...withoutRepeats(forwardInTime(units ?? rowByRow(rows), have, names, settings), unitOfEachRow(repeats, rows)),
      repeats,
    };
  if (units) return { ...byGroups(units, repeats, rows, folds), repeats };
  const own = repeats.length < folds ? rowByRow(rows) : repeats;
  return {
    ...ofRows(own, shuffle ? shuffledFolds(own, table, folds, settings.seed) : blockFolds(folds)(own.length)),
    repeats,
  };
}

export async function divide(table: TrainingTable, settings: TuneSettings): Promise<Division> {
  await pace();
  const { units, folds, repeats } = await cut(table, settings);
  await pace();
  const unseen = new Uint8Array(table.x.rows);
  // A few groups are too coarse to set some aside, and a few rows too precious.
  const own = [units, repeats].find(({ length }) => length >= FEWEST_TO_SET_ASIDE);
  if (own)
    for (const unit of shuffledFolds(own, table, UNSEEN_ONE_IN, settings.seed, 'unseen')[0].test)
      for (const row of own[unit]) unseen[row] = 1;
  return { units, folds, unseen, isForward: settings.forward };
}

/** A sample of a fold's test rows, with the number of rows that each stands for. A rare class gets more than its share. */
function sampleOfTests(
  test: Uint32Array,
  size: number,
  { actual, classes }: TrainingTable,
  ...labels: (string | number)[]
): [number, number][] {
  const strata = classes && size < test.length ? groupBy([...test], (row) => actual[row]) : [[...test]];
  return strata
    .flatMap((rows) => {
      const wanted = Math.max(Math.round((size * rows.length) / test.length), Math.ceil(size / (4 * strata.length)));
      const sample = sampleOf(Uint32Array.from(rows), wanted, undefined, ...labels);
      return Array.from(sample, (row): [number, number] => [row, rows.length / sample.length]);
    })
    .sort(([a], [b]) => a - b);
}

/** The folds are cut on all rows and thinned afterwards, so that groups and gaps keep their meaning. */
export async function testsOf(
  division: Division,
  table: TrainingTable,
  { seed }: TuneSettings,
  searchRows: number,
): Promise<Tests> {
  const { actual, classes, weights } = table;
  const sizeOf = ({ length }: Uint32Array): number => Math.ceil((length * searchRows) / actual.length);
  const folds: Fold[] = [];
  const tested: [number, number][][] = [];
  for (const [index, { train, test }] of division.folds.entries()) {
    await pace();
    tested.push(sampleOfTests(test, sizeOf(test), table, seed, 'test', index));
    folds.push({
      train: sampleOf(train, sizeOf(train), classes && actual, seed, 'train', index),
      test: Uint32Array.from(tested[index], ([row]) => row),
    });
  }
  const all = tested.flat();
  return {
    folds,
    rows: Uint32Array.from(all, ([row]) => row),
    weights: Float64Array.from(all, ([row, stands]) => stands * (weights?.[row] ?? 1)),
    unseen: Uint8Array.from(all, ([row]) => division.unseen[row]),
  };
}
