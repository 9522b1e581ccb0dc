// A study's series as the path engine reads it: levels on an even grid, so that a season keeps its length where rows are
// absent. Point 0 is the level before the first row, and point i the level that row i - 1 ends at.
import { timeOf } from '../../data/dates';
import { accumulate } from '../../data/outcomes';
import { type Series, valueAtLevel } from '../../data/series';
import type { Calendar } from '../../data/timing/calendar';
import type { PathSeries } from '../../native/paths';

export interface Grid extends PathSeries {
  /** The row of the series that follows point 0. */
  from: number;
  /** Of each point, and of those that are still to come. They never fall. */
  slots: Int32Array;
}

/** What is known ahead of the rows from the grid's first on, given their times. */
export type KnownInput = (times: Float64Array) => Float64Array;

/** A longer hole loses whole weeks or seasons, so that one stray date cannot fill the memory. */
const LONGEST_HOLE = 1000;
/** A price that is forecast to vanish has no log return, so it keeps this share. */
const LEAST_SHARE = 0.01;

export const timesOf = (dates: string[]): Float64Array => Float64Array.from(dates, timeOf);

/** Of the rows from `from` on and of `horizon` more. Where the data lacks their dates, the calendar gives them. */
function timesAhead({ dates, ahead }: Series, from: number, horizon: number, calendar: Calendar): Float64Array {
  const given = timesOf([...dates.slice(from), ...(ahead?.dates.slice(0, horizon) ?? [])]);
  const times = new Float64Array(dates.length - from + horizon);
  times.set(given);
  for (let i = given.length; i < times.length; i++)
    times[i] = calendar.after(given[given.length - 1], i + 1 - given.length) || times[i - 1] + calendar.step;
  return times;
}

/** A row at a closed time, or in a slot that is taken, shares the slot of the row before it and is not read. */
function slotsOn(calendar: Calendar, times: Float64Array): Int32Array {
  const own = calendar.slotsOf(times);
  const cycle = calendar.week ?? calendar.seasons.at(-1) ?? 1;
  const slots = new Int32Array(times.length + 1);
  let last = (own.find((slot) => !Number.isNaN(slot)) ?? 0) - 1;
  for (let row = 0; row < own.length; row++) {
    const jump = own[row] > last ? own[row] - last : 0;
    slots[row + 1] = slots[row] + (jump > LONGEST_HOLE ? LONGEST_HOLE + ((jump - LONGEST_HOLE) % cycle) : jump);
    last += jump;
  }
  return slots;
}

function spread(points: Float64Array, slots: Int32Array): Float64Array {
  const values = new Float64Array(slots[points.length - 1] + 1).fill(NaN);
  for (let i = points.length - 1; i >= 0; i--) values[slots[i]] = points[i];
  return values;
}

/** Without a calendar, the rows are counted. */
export function gridOf(
  series: Series,
  { from, horizon, seasons }: { from: number; horizon: number; seasons: number[] },
  calendar?: Calendar,
  inputs: KnownInput[] = [],
): Grid {
  const levels = series.levels.subarray(from);
  if (!calendar)
    return { from, seasons, values: levels, slots: new Int32Array(levels.length + horizon).map((_, i) => i) };
  const times = timesAhead(series, from, horizon, calendar);
  const slots = slotsOn(calendar, times);
  const known = inputs.map((input) => {
    const points = new Float64Array(slots.length).fill(NaN);
    points.set(input(times), 1);
    return spread(points, slots);
  });
  const values = spread(levels, slots);
  // Point 0 has no date, and so no inputs to explain it.
  if (known.length > 0 && values.length > 1) values[0] = NaN;
  return { from, seasons, values, slots, known };
}

/** How many of the grid's values are known at the origin of `row`. */
export const knownAt = ({ slots, from }: Grid, row: number): number => slots[row - from] + 1;

/** `paths` has `steps` levels for each origin of the grid from that of row `first` on. */
export function outcomesOn(
  grid: Grid,
  { paths, steps, first }: { paths: Float64Array; steps: number; first: number },
  series: Series,
  horizon: number,
): Float64Array {
  const period = grid.seasons[0] <= steps ? grid.seasons[0] : 1;
  function levelAt(row: number, later: number): number {
    const wanted = Math.max(1, knownAt(grid, row + later) - knownAt(grid, row));
    // Beyond the path, its last season comes again.
    const step = wanted - period * Math.max(0, Math.ceil((wanted - steps) / period));
    const level = paths[(knownAt(grid, row) - knownAt(grid, first)) * steps + step - 1];
    return Number.isNaN(level) ? series.levels[row] : level;
  }
  return new Float64Array(series.values.length + 1 - first).map((_, i) => {
    const row = first + i;
    if (series.transform === 'change') return accumulate('change', horizon, (step) => levelAt(row, step + 1));
    const least = series.transform === 'log-return' ? LEAST_SHARE * series.levels[row] : -Infinity;
    return valueAtLevel(series, row, Math.max(least, levelAt(row, horizon)));
  });
}
