import { annualisedReturn } from './performance';

/** The trading result of one calendar month. */
export interface MonthResult {
  /** `YYYY-MM` */
  month: string;
  rows: number;
  annualisedReturn: number;
  /** The change from the month before, over that month's size: below 0 is worse. Null when there is none to divide by. */
  decay: number | null;
}

export function monthlyResults(dates: string[], returns: Float64Array, periodsPerYear: number): MonthResult[] {
  const results: MonthResult[] = [];
  for (let from = 0, to = 0; from < returns.length; from = to) {
    const month = dates[from].slice(0, 7);
    while (to < returns.length && dates[to].startsWith(month)) to++;
    const earned = annualisedReturn(returns.subarray(from, to), periodsPerYear);
    const previous = results.at(-1)?.annualisedReturn;
    results.push({
      month,
      rows: to - from,
      annualisedReturn: earned,
      decay: previous ? (earned - previous) / Math.abs(previous) : null,
    });
  }
  return results;
}

export function meanDecay(months: MonthResult[]): number | null {
  const decays = months.flatMap(({ decay }) => decay ?? []);
  return decays.length === 0 ? null : decays.reduce((total, decay) => total + decay) / decays.length;
}
