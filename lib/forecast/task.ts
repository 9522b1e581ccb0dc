// A history with its coming steps: their dates, and what is known ahead of them.
import { InputError } from '../core/errors';
import type { SeriesNotes } from '../core/notes';
import { count } from '../core/wording';
import { timesOn } from '../data/timing/calendar';
import type { HolidayCounter } from '../data/timing/holidays';
import { restates } from '../stats/restating';
import type { Chosen, Column } from './columns';
import { type Dating, endOf, type History, requireUsable } from './history';
import { MOST_STEPS } from './options';

export interface Task extends History {
  /** Of the steps. */
  dates?: string[];
  /** Each step's slot, counted from the end of the history. Absent if they are the first slots. */
  slots?: number[];
  /** For the history and the steps: the columns, and then the holidays. */
  known: Float64Array[];
}

/** The same for all series of one dating. */
interface Steps {
  /** Of the slots of the history, and of those up to the last step. */
  times: Float64Array;
  dates: string[];
  slots?: number[];
  holidays?: Float64Array;
}

const LAST_TIME = Date.UTC(10_000, 0);
/** Coming rows are looked for in this many slots more than there are steps. */
const MOST_CLOSED = 1000;

/** For each time of the grid, the nearest row if it is within half a step, or else -1. */
function rowsAt(times: Float64Array, grid: Float64Array, step: number): Int32Array {
  let row = 0;
  return Int32Array.from(grid, (time) => {
    while (Math.abs(times[row + 1] - time) <= Math.abs(times[row] - time)) row++;
    return Math.abs(times[row] - time) < step / 2 ? row : -1;
  });
}

/**
 * The times of the grid for up to `most` slots after the history, and which of those slots have a row in the data. Such a
 * row knows its date better than the calendar does.
 */
function comingRows({ axis, calendar, times, placing }: Dating, most: number): { grid: Float64Array; slots: number[] } {
  const last = times[times.length - 1];
  const later = axis.times.filter((time) => time > last);
  const reach = calendar.isRagged ? later.length : Math.ceil(((later.at(-1) ?? last) - last) / calendar.step);
  const grid = timesOn(calendar, times, placing, Math.min(most, reach));
  const coming = grid.subarray(placing.length);
  if (calendar.isRagged) coming.set(later.subarray(0, coming.length));
  const rows = rowsAt(later, coming, calendar.step);
  const slots = [...rows.keys()].filter((slot) => rows[slot] >= 0);
  for (const slot of slots) coming[slot] = later[rows[slot]];
  return { grid, slots };
}

/** How many coming rows there are, up to the last in which the column has a value. */
export function comingSteps({ dating }: History, target: Column, known: Column): number {
  if (!dating) return endOf(known.values) - endOf(target.values);
  const { grid, slots } = comingRows(dating, MOST_STEPS + MOST_CLOSED);
  const end = known.axis?.times[endOf(known.values) - 1] ?? NaN;
  return slots.filter((slot) => grid[dating.placing.length + slot] <= end).length;
}

/** With enough coming rows, those are the steps, and a slot without one is closed. Otherwise the calendar gives them. */
function stepsOf(dating: Dating, steps: number, followsRows: boolean): Steps {
  const { axis, calendar, times, placing } = dating;
  const coming = followsRows ? comingRows(dating, steps + MOST_CLOSED) : undefined;
  if (coming && coming.slots.length >= steps) {
    const slots = coming.slots.slice(0, steps);
    const grid = coming.grid.subarray(0, placing.length + slots[steps - 1] + 1);
    return { times: grid, slots, dates: slots.map((slot) => axis.stampOf(grid[placing.length + slot])) };
  }
  const grid = timesOn(calendar, times, placing, steps);
  const isDatable = grid[grid.length - 1] < LAST_TIME;
  return { times: grid, dates: isDatable ? Array.from(grid.subarray(placing.length), axis.stampOf) : [] };
}

export class Tasks {
  private readonly byDating = new WeakMap<Dating, Steps>();

  constructor(
    private readonly steps: number,
    private readonly holidays: HolidayCounter | undefined,
    private readonly notes: SeriesNotes,
  ) {}

  of(history: History, { target, known }: Chosen): Task {
    known.forEach(requireUsable);
    const end = endOf(target.values);
    const task = history.dating ? this.dated(history, history.dating, known) : this.undated(history, end, known);
    for (const [i, { header }] of known.entries()) this.check(task, task.known[i], header, end);
    return task;
  }

  private undated(history: History, end: number, known: Column[]): Task {
    const first = end - history.values.length;
    const onRows = ({ values }: Column): Float64Array =>
      new Float64Array(history.values.length + this.steps).map((_, row) => values[first + row] ?? NaN);
    return { ...history, known: known.map(onRows) };
  }

  private dated(history: History, dating: Dating, known: Column[]): Task {
    const steps = this.byDating.get(dating) ?? stepsOf(dating, this.steps, known.length > 0);
    this.byDating.set(dating, steps);
    const { times, dates, slots } = steps;
    if (dates.length === 0)
      throw new InputError(
        'ERR_TOO_LARGE',
        `${count(this.steps, 'step')} of ${history.name} would pass the year 9999. Lower steps.`,
      );
    const columns = known.map(({ values, axis = dating.axis }): Float64Array =>
      Float64Array.from(rowsAt(axis.times, times, dating.calendar.step), (row) => values[row] ?? NaN),
    );
    if (this.holidays) columns.push((steps.holidays ??= this.holidays(times)));
    return { ...history, dates, slots, known: columns };
  }

  /** Requires the coming values of a known column. `end` is the row after the target's last. */
  private check({ name, values, dates, slots }: Task, column: Float64Array, header: string, end: number): void {
    const coming = column.subarray(values.length);
    const step = slots ? slots.findIndex((slot) => Number.isNaN(coming[slot])) : coming.findIndex(Number.isNaN);
    if (step >= 0)
      throw new InputError(
        'ERR_TOO_FEW_ROWS',
        `${header} is known ahead, but has no value ${dates ? `on ${dates[step]}` : `in row ${end + step}`}, which is ` +
          `step ${step + 1} of ${this.steps} for ${name}. Give it in a row where ${name} is blank${step > 0 ? ', or lower steps' : ''}.`,
      );
    const note = (remark: string): void => this.notes.add(name, remark);
    if (restates(column, values))
      note(
        `Warning: ${header} is declared known ahead, but restates the target, so these forecasts are in doubt. Leave it out unless it is really known before the target is.`,
      );
    const blanks = values.filter((value, slot) => !Number.isNaN(value) && Number.isNaN(column[slot])).length;
    if (blanks > 0) note(`${header} is blank on ${count(blanks, 'past row')}, and has no effect there.`);
  }
}
