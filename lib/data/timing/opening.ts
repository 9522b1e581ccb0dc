// Which days or times of a week have rows. A shop that shuts on Sundays has none then, and that is no gap in its data.
import { DAY_MS } from '../dates';

/** A habit shows in this many of the latest cycles, so that a change of the opening hours is followed. */
const RECENT_CYCLES = 12;
/** A position that has rows less often than this share of the usual one's is closed. */
const RARE = 1 / 4;
/** The chance that rows which are absent at random make any position look closed. */
const FALSE_CLOSURE = 0.05;

export const modulo = (value: number, period: number): number => value - period * Math.floor(value / period);

interface Tally {
  /** By position in the cycle: how many rows it has, and how many it could have. */
  rows: Int32Array;
  chances: Int32Array;
}

function tallyOf(all: Float64Array, period: number): Tally {
  const rows = new Int32Array(period);
  let positions = 0;
  for (const index of all) if (rows[modulo(index, period)]++ === 0) positions++;
  const recent = all.subarray(-RECENT_CYCLES * positions);
  rows.fill(0);
  for (const index of recent) rows[modulo(index, period)]++;
  const [first, last] = [recent[0], recent[recent.length - 1]];
  const chances = rows.map((_, at) => Math.floor((last - at) / period) - Math.ceil((first - at) / period) + 1);
  return { rows, chances };
}

function closedIn({ rows, chances }: Tally): boolean[] {
  const shares = Float64Array.from(rows, (own, at) => own / chances[at]);
  const seen = shares.filter((share) => share > 0).sort();
  const isRare = (at: number): boolean => shares[at] <= RARE * seen[seen.length >> 1];
  let [absent, possible] = [1, 2];
  for (let at = 0; at < rows.length; at++) {
    if (isRare(at)) continue;
    absent += chances[at] - rows[at];
    possible += chances[at];
  }
  const byChance = (at: number): number => rows.length * (absent / possible) ** (chances[at] - 2 * rows[at]);
  return Array.from(rows, (_, at) => isRare(at) && byChance(at) < FALSE_CLOSURE);
}

/** The same rows, numbered as if the days without any were not there. */
function withoutEmptyDays(indices: Float64Array, perDay: number): Float64Array {
  let [days, lastDay] = [0, NaN];
  return indices.map((index) => {
    const day = Math.floor(index / perDay);
    if (day !== lastDay) [days, lastDay] = [days + 1, day];
    return days * perDay + modulo(index, perDay);
  });
}

/**
 * The positions of a week that are open, ascending. `indices` count the steps of each row from a Monday's midnight. One
 * or two weeks cannot show a weekly habit, so nights and weekends are also looked for by themselves.
 */
export function openPositions(indices: Float64Array, step: number): number[] {
  const perDay = DAY_MS / step;
  const week = tallyOf(indices, 7 * perDay);
  const byWeek = closedIn(week);
  const byDay = perDay > 1 ? closedIn(tallyOf(withoutEmptyDays(indices, perDay), perDay)) : [false];
  const isFree = [0, 1, 2, 3, 4, 5, 6].map((day) => {
    const [rows, chances] = [week.rows, week.chances].map((own) => own.subarray(day * perDay, (day + 1) * perDay));
    return day >= 5 && chances.every(Boolean) && !rows.some(Boolean);
  });
  const isClosed = (at: number): boolean =>
    byWeek[at] || isFree[Math.floor(at / perDay)] || (byDay[at % perDay] && week.rows[at] === 0);
  return [...byWeek.keys()].filter((at) => !isClosed(at));
}
