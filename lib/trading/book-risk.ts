// The volatility that a book's holdings would have, from the rows up to a date. It needs no record of the book's past, so a
// backtest and a forecast size it alike.
import type { Series } from '../data/series';
import { standardDeviation } from '../stats/moments';

/**
 * Holdings are often chosen for their latest moves, and would seem to move together on those rows. So how the targets move
 * together is read from earlier rows, and from the changes of their returns, in which a longer trend leaves no trace.
 */
const TOGETHER = { rows: 120, skipped: 20, least: 10 };

export class BookRisk {
  private readonly places: Map<string, number>;
  /** Of each target, on each date of any. 0 where it has no row. */
  private readonly returns: Float64Array[];

  constructor(series: Pick<Series, 'dates' | 'levels'>[]) {
    const all = new Set<string>();
    for (const { dates } of series) for (const date of dates) all.add(date);
    this.places = new Map([...all].sort().map((date, at) => [date, at]));
    this.returns = series.map(({ dates, levels }) => {
      const returns = new Float64Array(all.size);
      for (const [row, date] of dates.entries())
        returns[this.places.get(date) ?? 0] = levels[row + 1] / levels[row] - 1;
      return returns;
    });
  }

  /** From the rows before `date`, or from all. It is in the units of `volatilities`, which are the targets' recent ones. */
  volatilityOf(weights: Float64Array, volatilities: Float64Array, date?: string): number {
    const known = this.places.get(date ?? '') ?? this.places.size;
    const to = Math.max(0, known - TOGETHER.skipped);
    const from = Math.max(1, to - TOGETHER.rows);
    const book = new Float64Array(Math.max(0, to - from));
    let [apart, recentApart, inStep] = [0, 0, 0];
    for (const [i, weight] of weights.entries()) {
      if (weight === 0) continue;
      const returns = this.returns[i];
      for (let at = from; at < to; at++) {
        const change = weight * (returns[at] - returns[at - 1]);
        book[at - from] += change;
        apart += change * change;
      }
      recentApart += (weight * volatilities[i]) ** 2;
      inStep += Math.abs(weight) * volatilities[i];
    }
    // Without such rows, the targets are taken to move as one.
    if (book.length < TOGETHER.least || apart === 0) return inStep;
    return standardDeviation(book) * Math.sqrt((recentApart * book.length) / apart);
  }
}
