import type { FlatMatrix } from '../../core/arrays';
import type { Runtime } from '../../native/runtime';
import type { TableBudget } from './budget';
import type { Division } from './folds';
import type { TuneSettings } from './options';
import type { Scores, Tests } from './scores';
import type { TrainingTable } from './training-table';

/** What the stages of one call share. */
export interface TableJob {
  /** Its categories are coded by their means. */
  table: TrainingTable;
  /** All rows of x, with the categories coded by the targets of some rows alone. */
  codedBy(rows: Uint32Array): FlatMatrix;
  settings: TuneSettings;
  budget: TableBudget;
  division: Division;
  tests: Tests;
  scores: Scores;
  runtime: Runtime;
}
