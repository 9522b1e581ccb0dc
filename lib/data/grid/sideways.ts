// A table on its side has a column for each date, as statistical offices write it.
import { InputError } from '../../core/errors';
import { isYear, toCount } from './dates/date-numbers';
import { isDateText } from './dates/date-text';
import { type Cell, cellsOf, type Grid, placeOf, range } from './grid';

const ROWS_LOOKED_AT = 20;
const CELLS_LOOKED_AT = 200;

function runsThroughDates(row: Cell[]): boolean {
  const cells = row.slice(0, CELLS_LOOKED_AT).filter((cell) => cell !== '');
  const years = cells.map(toCount).filter((count) => Number.isInteger(count) && isYear(count));
  // Prices can look like years, but do not rise by one from cell to cell.
  const areYears = years.every((year, i) => i === 0 || Math.abs(year - years[i - 1]) === 1);
  const dates = Math.max(new Set(cells.filter(isDateText)).size, areYears ? years.length : 0);
  return dates >= 3 && dates > cells.length / 2;
}

/** What to throw for a grid that gave no table. If it lies on its side, that is the real cause. */
export function explainFailure(grid: Grid, error: unknown): unknown {
  if (!(error instanceof InputError) || !['ERR_INVALID_VALUE', 'ERR_BAD_FILE'].includes(error.code)) return error;
  const row = range(0, Math.min(grid.rows - 1, ROWS_LOOKED_AT)).find((at) => runsThroughDates(cellsOf(grid, at)));
  // An upright table with several columns of dates has them on the next row too.
  if (row === undefined || cellsOf(grid, row + 1).some(isDateText)) return error;
  return new InputError(
    error.code,
    `${placeOf(grid, row)} has the dates running across the columns. Transpose the table, so that each date has a row.`,
    { cause: error },
  );
}
