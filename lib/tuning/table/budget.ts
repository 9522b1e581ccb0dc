import type { TuneSettings } from './options';
import { hasLeastSquares, MOST_COLUMNS, SMALL_ROWS } from './recipes';
import type { TrainingTable } from './training-table';

/** How much work a table gets. It follows from the table's size alone, never from the clock or the machine. */
export interface TableBudget {
  evaluations: number;
  searchRows: number;
  refitRows: number;
}

export const POPULATION = 16;

const OUTPUTS_AT_FULL_SIZE = 4;
const GENERATIONS = { most: 16, fewest: 4, beside: 6 };
const ROWS_PER_COLUMN = 15;
/** A fit costs about rows² × (columns + this), and a search may cost as much as 8 generations on 3,000 rows of 40. */
const COLUMNS_WORTH_A_SOLVE = 60;
const COST_OF_SEARCH = 8 * 3000 ** 2 * (40 + COLUMNS_WORTH_A_SOLVE);

/**
 * Beside least-squares SVRs that read every column, a long search mostly fits the noise of its folds, and then wins
 * their share of the ensemble. A label tells little, and in a large table they have many times the search's rows.
 */
function mostTrials(table: TrainingTable, settings: TuneSettings): number {
  const { rows, columns } = table.x;
  if (!hasLeastSquares(table, settings) || settings.algorithm || columns > MOST_COLUMNS) return Infinity;
  return table.classes || rows > SMALL_ROWS || rows < ROWS_PER_COLUMN * columns ? 1 : POPULATION * GENERATIONS.beside;
}

export function budgetFor(table: TrainingTable, settings: TuneSettings): TableBudget {
  const {
    x: { rows, columns },
    outputs,
  } = table;
  // Each output has a machine of its own, so many classes get fewer rows and generations for the same cost.
  const machines = Math.max(1, outputs / OUTPUTS_AT_FULL_SIZE);
  // A grid is an exact request, so it is sampled only on demand.
  const byDefault = (mostRows: number, mostCells: number): number =>
    settings.grid ? rows : Math.max(500, Math.floor(Math.min(mostRows / Math.sqrt(machines), mostCells / columns)));
  const searchRows = Math.min(rows, settings.searchRows ?? byDefault(3000, 1e6));
  const refitRows = Math.min(rows, settings.refitRows ?? byDefault(20_000, 1e6));
  const affordable = Math.floor(COST_OF_SEARCH / (outputs * searchRows ** 2 * (columns + COLUMNS_WORTH_A_SOLVE)));
  const generations = Math.ceil(Math.min(GENERATIONS.most, Math.max(GENERATIONS.fewest, affordable)) / machines);
  return {
    evaluations: settings.evaluations ?? Math.min(mostTrials(table, settings), POPULATION * generations),
    searchRows,
    refitRows,
  };
}
