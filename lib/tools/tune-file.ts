// What `krillcast tune` does with a file.
import { readPlainTable } from '../data/read/plain-table';
import { flagOf, type ReadOptions } from '../data/read/read-options';
import type { ModelFile } from '../store/model-file';
import type { TuneOptions } from '../tuning/table/options';
import type { ScoreName } from '../tuning/table/scores';
import { type Fit, fitOf } from './table-fit';
import { type ColumnImportance, importanceOf } from './table-model';
import { type ColumnRoles, tunePlain } from './tune-plain';

export interface TunedFile {
  model: Required<ModelFile>;
  rows: number;
  /** The target on those rows. Labels of text count from 0. */
  actual: Float64Array;
  /** Of a classifier: the probability of each row's out-of-fold label. */
  confidence?: Float64Array;
  /** The trials were those of the user's grid. */
  isGrid: boolean;
  /** What the model's `expectedError` is in. */
  score: ScoreName;
  /** Of the ensemble's out-of-fold predictions, which the search chose by. */
  fit: Fit;
  importance: ColumnImportance[];
  notes: string[];
}

export async function tuneFile(
  path: string,
  roles: ColumnRoles,
  read: ReadOptions,
  tuneOptions: TuneOptions,
): Promise<TunedFile> {
  const table = await readPlainTable(path, read, roles.target === undefined ? [] : [roles.target]);
  const { model, actual, confidence, weights } = await tunePlain(table, roles, read, tuneOptions, {
    option: flagOf,
    turnedOn: flagOf,
  });
  const { outOfFold, classes } = model.tuned;
  return {
    ...{
      model,
      rows: actual.length,
      actual,
      confidence,
      isGrid: tuneOptions.grid !== undefined,
      notes: [...model.table.notes, ...model.tuned.notes],
      importance: importanceOf(model),
    },
    score: typeof tuneOptions.score === 'string' ? tuneOptions.score : classes ? 'error' : 'mse',
    fit: fitOf(outOfFold, actual, classes !== undefined, weights),
  };
}
