import { requireRoomFor } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { pace } from '../../core/pace';
import { count } from '../../core/wording';
import { assignedFolds, blockFolds, type Fold, forwardFolds, rowsFrom } from '../splitter';
import type { TuneSettings } from './options';
import { sampleOf, shuffled } from './sampling';
import type { TrainingTable } from './training-table';
import { groupsBy, labelsOf, linked, repeatsIn, rowByRow, unitOfEachRow, type Units } from './units';

/** How a table's rows are held out. */
export interface Division {
  /** No fold has rows of one unit on both sides. */
  units: Units;
  folds: Fold[];
}

function tooFew(have: string, folds: number): InputError {
  return new InputError('ERR_TOO_FEW_ROWS', `${have}, too few for ${folds} folds. Give more, or lower options.folds.`);
}

/** Turns folds of units into folds of their rows. */
function ofRows(units: Units, folds: Fold[]): Division {
  const rowsIn = (own: Uint32Array): Uint32Array => Uint32Array.from([...own].flatMap((unit) => units[unit])).sort();
  return { units, folds: folds.map(({ train, test }) => ({ train: rowsIn(train), test: rowsIn(test) })) };
}

/** Units of neighbouring targets are dealt out to different folds, so each fold has its share of a class or a tail. */
function shuffledFolds(units: Units, { y }: TrainingTable, { folds, seed }: TuneSettings): Fold[] {
  const all = rowsFrom(0, units.length);
  const byTarget = shuffled(all, seed, 'folds').sort((a, b) => y[units[a][0]] - y[units[b][0]]);
  const foldOf = new Uint32Array(all.length);
  const dealt = new Uint32Array(Math.ceil(all.length / folds));
  for (const place of shuffled(all, seed, 'hands')) foldOf[byTarget[place]] = dealt[Math.floor(place / folds)]++;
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

function byGroups(groups: Units, repeats: Units, rows: number, folds: number): Division {
  if (groups.length < folds) throw tooFew(`options.groups has ${count(groups.length, 'group')}`, folds);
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

function forwardInTime(times: Units, have: string, { folds, gap = 0 }: TuneSettings): Division {
  if (times.length <= folds) throw tooFew(have, folds);
  // As in scikit-learn, the blocks are equal, and the rows that only train take the odd ones.
  const first = times.length - folds * Math.floor(times.length / (folds + 1));
  if (times.slice(0, Math.max(0, first - gap)).flat().length < 2) {
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${have}, so the first of ${folds} forward folds has ${first} before it. It needs 2 to fit, and ${gap} for options.gap.`,
    );
  }
  return ofRows(times, forwardFolds(folds, first, gap)(times.length));
}

/** No row may move in time, so one that repeats a training row goes untested. */
function withoutRepeats({ units, folds }: Division, unitOf: Uint32Array): Division {
  const fresh = folds.flatMap(({ train, test }) => {
    const seen = new Set(train.map((row) => unitOf[row]));
    const unseen = test.filter((row) => !seen.has(unitOf[row]));
    return unseen.length > 0 ? [{ train, test: unseen }] : [];
  });
  return { units, folds: fresh.length > 0 ? fresh : folds };
}

export function divide(table: TrainingTable, settings: TuneSettings): Division {
  const { folds, forward, gap, groups, shuffle = true } = settings;
  const rows = table.y.length;
  if (!forward && gap !== undefined)
    throw new InputError('ERR_INVALID_VALUE', 'options.gap is for folds in time order. Add forward: true.');
  const have = `x has ${count(rows, 'row')}${rows < table.givenRows ? ' of positive weight' : ''}`;
  if (rows < folds) throw tooFew(have, folds);
  requireRoomFor(8 * rows * folds, 'The folds');
  const labels = groups === undefined ? undefined : labelsOf(table, groups);
  // A grid on the data as given matches scikit-learn, which takes no notice of repeats.
  const repeats = settings.grid && !settings.scale ? rowByRow(rows) : repeatsIn(table);
  if (forward) {
    const times = labels ? inTimeOrder(labels) : rowByRow(rows);
    const division = forwardInTime(
      times,
      labels ? `options.groups has ${count(times.length, 'group')}` : have,
      settings,
    );
    return withoutRepeats(division, unitOfEachRow(repeats, rows));
  }
  if (labels) return byGroups(groupsBy(labels), repeats, rows, folds);
  const units = repeats.length < folds ? rowByRow(rows) : repeats;
  return ofRows(units, shuffle ? shuffledFolds(units, table, settings) : blockFolds(folds)(units.length));
}

/** The folds are cut on all rows and thinned afterwards, so that groups and gaps keep their meaning. */
export async function thinnedFolds(
  whole: Fold[],
  table: TrainingTable,
  settings: TuneSettings,
  searchRows: number,
): Promise<Fold[]> {
  const { y, classes } = table;
  const thinned = (rows: Uint32Array, ...labels: (string | number)[]): Uint32Array =>
    sampleOf(rows, Math.ceil((rows.length * searchRows) / y.length), classes && y, settings.seed, ...labels);
  const folds: Fold[] = [];
  for (const [index, { train, test }] of whole.entries()) {
    await pace();
    folds.push({ train: thinned(train, 'train', index), test: thinned(test, 'test', index) });
  }
  return folds;
}

export function notesOnFolds({ y, classes }: TrainingTable, folds: Fold[]): string[] {
  if (!classes || classes[0] === classes[1]) return [];
  const alike = folds.filter(({ train }) => train.every((row) => y[row] === y[train[0]])).length;
  if (alike === 0) return [];
  return [
    `In ${alike} of the ${folds.length} folds the rows to fit hold one class, so every trial predicts that class there.`,
  ];
}
