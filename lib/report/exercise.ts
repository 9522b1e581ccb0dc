import { count } from '../core/wording';
import type { RunResult } from '../evaluation/results';

interface Placed {
  target: string;
  exercise: string;
}

/** The rows that belong to one target and exercise. */
export function rowsAt<Row extends Placed>({ target, exercise }: Placed, rows: Row[]): Row[] {
  return rows.filter((row) => row.target === target && row.exercise === exercise);
}

export function describeTestRows({ rows, windows }: RunResult): string {
  return `${count(rows, 'forecast')}, ${windows[0].test[0]} to ${windows[windows.length - 1].test[1]}`;
}
