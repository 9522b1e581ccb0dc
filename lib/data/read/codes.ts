// FRED-MD's and FRED-QD's row of codes, which says how to make each series stationary (McCracken and Ng, 2016).
import { InputError } from '../../core/errors';
import { invalid, listed } from '../../core/wording';
import type { DatedRows } from '../grid/dated-rows';
import { placeOf, range, rowName } from '../grid/grid';
import { readNumeral } from '../grid/numerals';
import type { Table } from '../table';
import { setting } from './read-options';

type Step = (values: Float64Array) => Float64Array;

const logs: Step = (values) => values.map(Math.log);
const changes: Step = (values) => values.map((value, row) => value - values[row - 1]);
const growth: Step = (values) => values.map((value, row) => value / values[row - 1] - 1);

const STEPS = new Map<number | undefined, Step[]>([
  [1, []],
  [2, [changes]],
  [3, [changes, changes]],
  [4, [logs]],
  [5, [logs, changes]],
  [6, [logs, changes, changes]],
  [7, [growth, changes]],
]);

export function rowOfCodes({ grid, layout }: DatedRows): number | undefined {
  return range(0, layout.rows[0]).find((row) =>
    /^(transform|t-?code)s?:?$/i.test(String(grid.cell(row, layout.dateColumn))),
  );
}

/** Each step reads a row and those before it, so no value moves back in time. */
export function applyCodes(table: Table, rows: DatedRows): void {
  const { grid, layout } = rows;
  const row = rowOfCodes(rows);
  if (row === undefined) {
    throw new InputError(
      'ERR_BAD_FILE',
      `${setting('codes')} needs a row that starts with "Transform:" above the data, and ${grid.source} has none.`,
    );
  }
  const spoilt = new Set<string>();
  for (const name of Object.keys(table.columns)) {
    const cell = grid.cell(row, layout.headers.includes(name) ? layout.headers.indexOf(name) : layout.dateColumn);
    const steps = STEPS.get(readNumeral(cell)?.value);
    if (!steps) throw invalid(`${placeOf(grid, row, name)}: the code`, 'a whole number from 1 to 7', cell);
    for (const step of steps) {
      const given = table.columns[name];
      if (step === logs ? given.some((value) => value <= 0) : step === growth && given.includes(0)) spoilt.add(name);
      table.columns[name] = step(given).map((value) => (Number.isFinite(value) ? value : NaN));
    }
  }
  table.notes = [
    ...table.notes.filter((note) => !note.startsWith(`Left out ${rowName(grid, row)} `)),
    `Each column is transformed by its code on ${rowName(grid, row)}. To forecast it as it now is, a study needs transform: level, or change if the code made it a change.`,
    ...(spoilt.size > 0 ? [`Values that their column's code cannot take are missing in ${listed([...spoilt])}.`] : []),
  ];
}
