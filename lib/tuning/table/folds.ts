import { groupBy, isList, requireRoomFor } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { pace } from '../../core/pace';
import { count, invalid } from '../../core/wording';
import { assignedFolds, blockFolds, type Fold, forwardFolds, rowsFrom } from '../splitter';
import type { TuneSettings } from './options';
import { sampleOf, shuffled } from './sampling';
import type { TrainingTable } from './training-table';

function tooFew(have: string, folds: number): InputError {
  return new InputError('ERR_TOO_FEW_ROWS', `${have}, too few for ${folds} folds. Give more, or lower options.folds.`);
}

/** Rows of neighbouring targets are dealt out to different folds, so each fold has its share of a class or a tail. */
function shuffledFolds({ y }: TrainingTable, { folds, seed }: TuneSettings): Fold[] {
  const byTarget = shuffled(rowsFrom(0, y.length), seed, 'folds').sort((a, b) => y[a] - y[b]);
  const foldOf = new Uint32Array(y.length);
  const dealt = new Uint32Array(Math.ceil(y.length / folds));
  for (const row of shuffled(rowsFrom(0, y.length), seed, 'hands')) {
    const hand = Math.floor(row / folds);
    foldOf[byTarget[row]] = dealt[hand]++;
  }
  return assignedFolds(foldOf, folds);
}

/** The largest groups go first, each to the fold with the fewest rows. */
function groupFolds({ rowNumbers, givenRows }: TrainingTable, { folds, groups }: TuneSettings): Fold[] {
  if (!isList(groups)) throw invalid('options.groups', 'a list of numbers or names', groups);
  if (groups.length !== givenRows) {
    throw new InputError(
      'ERR_LENGTH_MISMATCH',
      `options.groups has ${count(groups.length, 'value')}, but x has ${count(givenRows, 'row')}`,
    );
  }
  const members = groupBy([...rowNumbers.keys()], (row) => {
    const group = groups[rowNumbers[row]];
    if (typeof group === 'string' || Number.isFinite(group)) return group;
    throw invalid(`options.groups row ${rowNumbers[row]}`, 'a finite number or a name', group);
  });
  if (members.length < folds) throw tooFew(`options.groups has ${count(members.length, 'group')}`, folds);
  const foldOf = new Uint32Array(rowNumbers.length);
  const sizes = new Array<number>(folds).fill(0);
  for (const rows of members.sort((a, b) => b.length - a.length)) {
    const fold = sizes.indexOf(Math.min(...sizes));
    sizes[fold] += rows.length;
    for (const row of rows) foldOf[row] = fold;
  }
  return assignedFolds(foldOf, folds);
}

function wholeFolds(table: TrainingTable, settings: TuneSettings): Fold[] {
  const { folds, forward, gap, groups, shuffle = true } = settings;
  const rows = table.y.length;
  if (forward && groups !== undefined)
    throw new InputError('ERR_INVALID_VALUE', 'options.forward and options.groups each decide the folds. Give one.');
  if (!forward && gap !== undefined)
    throw new InputError('ERR_INVALID_VALUE', 'options.gap is for folds in time order. Add forward: true.');
  const have = `x has ${count(rows, 'row')}${rows < table.givenRows ? ' of positive weight' : ''}`;
  if (rows < folds + Number(forward)) throw tooFew(have, folds);
  requireRoomFor(8 * rows * folds, 'The folds');
  if (groups !== undefined) return groupFolds(table, settings);
  if (!forward) return shuffle ? shuffledFolds(table, settings) : blockFolds(folds)(rows);
  // As in scikit-learn, the blocks are equal, and the rows that only train take the odd ones.
  const first = rows - folds * Math.floor(rows / (folds + 1));
  if (first - (gap ?? 0) < 2) {
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${have}, so the first of ${folds} forward folds has ${first} before it. It needs 2 to fit, and ${gap ?? 0} for options.gap.`,
    );
  }
  return forwardFolds(folds, first, gap)(rows);
}

/** The folds are cut on all rows and thinned afterwards, so that groups and gaps keep their meaning. */
export async function foldsOf(table: TrainingTable, settings: TuneSettings, searchRows: number): Promise<Fold[]> {
  const { y, classes } = table;
  const thinned = (rows: Uint32Array, ...labels: (string | number)[]): Uint32Array =>
    sampleOf(rows, Math.ceil((rows.length * searchRows) / y.length), classes && y, settings.seed, ...labels);
  const folds: Fold[] = [];
  for (const [index, { train, test }] of wholeFolds(table, settings).entries()) {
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
