// Warnings about a series that reads well but may be wrong: splits, bad ticks, long gaps and codes for missing values. Nothing is changed.
import { count } from '../core/wording';
import { DAY_MS, timeOf, usualGap } from './dates';
import { setting } from './read/read-options';
import type { Observations } from './series';

/** Moves on each side that show how much the series usually moves. */
const NEIGHBOURS = 15;
// Each is a least log change, and a least multiple of the usual move.
const SPLIT = { size: Math.log(1.4), times: 12 };
const BAD_TICK = { size: 0.035, times: 7 };
/** Taken as the usual move of a series that mostly stands still. */
const STILL_MOVE = 0.02;
const MOST_OF_A_KIND = 5;

/** The median size of the moves around those from `first` to `last`. Infinite where there are too few to tell. */
function usualMove(moves: Float64Array, first: number, last: number): number {
  const sizes: number[] = [];
  for (let row = Math.max(1, first - NEIGHBOURS); row <= last + NEIGHBOURS && row < moves.length; row++)
    if (row < first || row > last) sizes.push(Math.abs(moves[row]));
  const median = sizes.sort((a, b) => a - b).at(sizes.length >> 1) ?? Infinity;
  if (median > 0) return median;
  return sizes.length < NEIGHBOURS ? Infinity : STILL_MOVE;
}

function jumps({ name, dates, levels }: Observations): string[] {
  // A series that often touches 0 is no price, and its ratios mean nothing.
  const unpriced = levels.reduce((total, level) => total + Number(level <= 0), 0);
  if (unpriced > Math.max(1, levels.length / 100)) return [];
  const sizeOf = (level: number): number => Math.log(Math.max(level, Number.MIN_VALUE));
  const moves = levels.map((level, row) => (row === 0 ? 0 : sizeOf(level) - sizeOf(levels[row - 1])));
  const found: string[] = [];
  for (let row = 1; row < moves.length; row++) {
    const size = Math.abs(moves[row]);
    if (size < BAD_TICK.size) continue;
    const [before, level, after] = [row - 1, row, row + 1].map((own) => Number(levels.at(own)?.toPrecision(7)));
    const isUndone = Math.abs(moves[row] + moves[row + 1]) < size / 4;
    if (isUndone && size > BAD_TICK.times * usualMove(moves, row, row + 1)) {
      found.push(`${name} is ${level} on ${dates[row]}, between ${before} and ${after}. That may be a bad tick.`);
      row++;
    } else if (size > SPLIT.size && size > SPLIT.times * usualMove(moves, row, row)) {
      found.push(`${name} jumps from ${before} to ${level} on ${dates[row]}. That may be a split or a wrong price.`);
    }
  }
  return found;
}

function gaps({ name, dates }: Observations, times: Float64Array): string[] {
  const usual = usualGap(times);
  // Markets close for long weekends, and a few for a week.
  const longest = usual < DAY_MS / 2 ? 5 * DAY_MS : Math.max(10 * DAY_MS, 2.5 * usual);
  const found: string[] = [];
  for (let row = 1; row < times.length; row++) {
    const gap = times[row] - times[row - 1];
    if (gap > longest)
      found.push(`${name} has a gap of ${Math.round(gap / DAY_MS)} days, from ${dates[row - 1]} to ${dates[row]}.`);
  }
  return found;
}

/** Runs of nines or eights, the limits of 16 bits, and numbers that no quantity reaches. */
const looksLikeCode = (value: number): boolean =>
  Math.abs(value) >= 1e20 || /^(-?(9{2,}|8{3,})(\.(9+|8+|25))?|-9|-?9\.9+|-?3276[78])$/.test(String(value));

/** A repeated value such as -99.99 or 9999 that lies far from all others. A file may use several. */
export function missingCodeIn(levels: Float64Array): number | undefined {
  const endsOf = (values: Float64Array): number[] =>
    [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));
  const codes: number[] = [];
  let others = levels;
  for (
    let found = endsOf(others).filter(looksLikeCode);
    found.length > 0 && codes.length < 6;
    found = endsOf(others).filter(looksLikeCode)
  ) {
    codes.push(...found);
    others = others.filter((level) => !codes.includes(level));
  }
  if (codes.length === 0 || others.length < 2) return undefined;
  const [least, most] = endsOf(others);
  const isFar = (code: number): boolean =>
    (code < 0 && least > 0) || Math.max(least - code, code - most) > (most - least) / 2;
  return codes.find((code) => isFar(code) && levels.indexOf(code) < levels.lastIndexOf(code));
}

export function missingCodeWarnings({ name, levels }: Observations): string[] {
  const code = missingCodeIn(levels);
  if (code === undefined) return [];
  const rows = count(levels.filter((level) => level === code).length, 'row');
  return [
    `Warning: ${name} is ${code} on ${rows}, far from its other values. If that stands for a missing value, set ${setting('missing')} to ${code}.`,
  ];
}

/** The first few, and how many more there are. */
export function firstWarnings(found: string[], most: number, noun: string): string[] {
  return found.length > most ? [...found.slice(0, most), `Warning: and ${count(found.length - most, noun)}.`] : found;
}

export function oddities(
  series: Observations,
  times: Float64Array = Float64Array.from(series.dates, timeOf),
): string[] {
  const warn = (found: string[], noun: string): string[] =>
    firstWarnings(
      found.map((oddity) => `Warning: ${oddity}`),
      MOST_OF_A_KIND,
      noun,
    );
  return [
    ...missingCodeWarnings(series),
    ...warn(jumps(series), 'more jump'),
    ...warn(gaps(series, times), 'more gap'),
  ];
}
