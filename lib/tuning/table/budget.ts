import type { FlatMatrix } from '../../core/arrays';
import type { TuneSettings } from './options';

/** How much work a table gets. It follows from the table's size alone, never from the clock or the machine. */
export interface TableBudget {
  evaluations: number;
  searchRows: number;
  refitRows: number;
}

export const POPULATION = 16;

const GENERATIONS = { most: 16, fewest: 4 };
/** A fit costs about rows² × (columns + this), and a search may cost as much as 8 generations on 3,000 rows of 40. */
const COLUMNS_WORTH_A_SOLVE = 60;
const COST_OF_SEARCH = 8 * 3000 ** 2 * (40 + COLUMNS_WORTH_A_SOLVE);

export function budgetFor({ rows, columns }: FlatMatrix, settings: TuneSettings): TableBudget {
  // A grid is an exact request, so it is sampled only on demand.
  const byDefault = (mostRows: number, mostCells: number): number =>
    settings.grid ? rows : Math.min(mostRows, Math.max(500, Math.floor(mostCells / columns)));
  const searchRows = Math.min(rows, settings.searchRows ?? byDefault(3000, 1e6));
  const refitRows = Math.min(rows, settings.refitRows ?? byDefault(20_000, 1e6));
  const affordable = Math.floor(COST_OF_SEARCH / (searchRows ** 2 * (columns + COLUMNS_WORTH_A_SOLVE)));
  const generations = Math.min(GENERATIONS.most, Math.max(GENERATIONS.fewest, affordable));
  return { evaluations: settings.evaluations ?? POPULATION * generations, searchRows, refitRows };
}

export function notesOnSampling({ searchRows, refitRows }: TableBudget, rows: number, members: number): string[] {
  const refitted =
    members === 1 ? 'The model was refitted on a' : `Each of the ${members} members was refitted on its own`;
  return [
    ...(searchRows < rows
      ? [`The search used a subsample of about ${searchRows} of the ${rows} rows. options.searchRows sets its size.`]
      : []),
    ...(refitRows < rows
      ? [`${refitted} subsample of ${refitRows} of the ${rows} rows. options.refitRows sets its size.`]
      : []),
  ];
}
