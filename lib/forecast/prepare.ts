// Lays a target and the columns that are known ahead of it on one even grid, which goes on for the coming steps.
import { InputError } from '../core/errors';
import type { SeriesNotes } from '../core/notes';
import { count } from '../core/wording';
import { missingCodeIn } from '../data/oddities';
import { setting } from '../data/read/read-options';
import { type Calendar, calendarOf, placeOn, type Placing, timesOn } from '../data/timing/calendar';
import { WEEK_MS } from '../data/timing/dates-ahead';
import type { HolidayCounter } from '../data/timing/holidays';
import { restates } from '../stats/restating';
import type { Axis } from './axis';
import type { Column } from './columns';

/** A target's history on its grid. */
export interface History {
  name: string;
  /** NaN where a slot has no value. */
  values: Float64Array;
  seasons: number[];
  dating?: Dating;
}

interface Dating {
  axis: Axis;
  calendar: Calendar;
  /** Of the rows that have a value. */
  times: Float64Array;
  placing: Placing;
  /** Whether each slot is a row. */
  isDense: boolean;
  /** What series with the same rows have in common. */
  ahead?: Float64Array;
  dates?: string[];
  shown?: string[];
  holidays?: Float64Array;
}

/** With the coming steps. */
export interface Task extends History {
  /** Of the steps. */
  dates?: string[];
  /** For the history and the steps: the columns, and then the holidays. */
  known: Float64Array[];
}

/** Leaves room to sum fourth powers of values. */
const LARGEST_VALUE = 1e50;

function requireUsable({ name, values, axis, fault }: Column): void {
  if (fault) throw fault;
  for (let row = 0; row < values.length; row++) {
    if (!(Math.abs(values[row]) > LARGEST_VALUE)) continue;
    const place = axis ? `on ${axis.stampOf(axis.times[row])}` : `in row ${row}`;
    throw new InputError(
      'ERR_INVALID_VALUE',
      `${name} is ${values[row]} ${place}, and must be within ±${LARGEST_VALUE}, or NaN for a missing value`,
    );
  }
}

/** A few rows cannot show their own step, nor which days are closed, so they take those of the whole table. */
function calendarFor(times: Float64Array, { whole }: Axis): Calendar {
  const own = calendarOf(times);
  const isBrief = own.week !== undefined && times[times.length - 1] - times[0] < 3 * WEEK_MS;
  if (times.length > 2 && !own.isRagged && !isBrief) return own;
  const shared = whole();
  const isBetter = times.length <= 2 || own.isRagged === true || shared.step === own.step;
  return isBetter && !shared.isRagged && !shared.slotsOf(times).includes(NaN) ? shared : own;
}

/** The row after the last that has a value. */
const endOf = (values: Float64Array): number => values.findLastIndex((value) => !Number.isNaN(value)) + 1;

export class Preparation {
  /** Of the series without gaps, by their rows. */
  private readonly datings = new WeakMap<Axis, Map<string, Dating>>();

  constructor(
    private readonly settings: { season?: number[]; hasComingRows: boolean; holidays?: HolidayCounter },
    private readonly notes: SeriesNotes,
  ) {}

  historyOf(column: Column): History {
    requireUsable(column);
    const { name, values, axis } = column;
    const [first, end] = [values.findIndex((value) => !Number.isNaN(value)), endOf(values)];
    if (first < 0) throw new InputError('ERR_TOO_FEW_ROWS', `${name} has no values, and a forecast needs one`);
    // Without dates, nothing else would say which rows the steps are.
    const own = values.subarray(first, axis || this.settings.hasComingRows ? end : values.length);
    const isWhole = !own.includes(NaN);
    const present = isWhole ? own : own.filter((value) => !Number.isNaN(value));
    const dating = axis && this.datingOf(axis, own, first, isWhole);
    const history = { name, values: own, seasons: this.seasonsOf(dating?.calendar), dating };
    if (dating && !(isWhole && dating.isDense)) {
      history.values = new Float64Array(dating.placing.length).fill(NaN);
      for (const [row, slot] of dating.placing.slots.entries()) if (slot >= 0) history.values[slot] = present[row];
    }
    this.review(history, present);
    return history;
  }

  /** `known` are the columns that are known ahead. */
  taskOf(history: History, target: Column, known: Column[], steps: number): Task {
    const { name, values, dating } = history;
    known.forEach(requireUsable);
    const task: Task = { ...history, known: [] };
    if (dating) {
      const { axis, calendar, times, placing } = dating;
      const grid = (dating.ahead ??= timesOn(calendar, times, placing, steps));
      requireDatable(name, grid[grid.length - 1], steps);
      const rows = known.map((column) => rowsAt(column.axis?.times ?? axis.times, grid, calendar.step));
      task.known = known.map((column, i) => Float64Array.from(rows[i], (row) => column.values[row] ?? NaN));
      dating.dates ??= Array.from(grid.subarray(values.length), axis.stampOf);
      // The coming rows know their dates better than the calendar does.
      task.dates = dating.dates.map((date, step) => {
        const time = known.at(0)?.axis?.times[rows[0][values.length + step]];
        return time === undefined ? date : axis.stampOf(time);
      });
    } else {
      const first = endOf(target.values) - values.length;
      const rows = new Float64Array(known.length > 0 ? values.length + steps : 0);
      task.known = known.map((column) => rows.map((_, row) => column.values[first + row] ?? NaN));
    }
    for (const [i, column] of known.entries()) this.check(task.known[i], column.header, task, endOf(target.values));
    const { holidays } = this.settings;
    if (holidays && dating?.ahead) task.known.push((dating.holidays ??= holidays(dating.ahead)));
    return task;
  }

  private datingOf(axis: Axis, own: Float64Array, first: number, isWhole: boolean): Dating {
    const shared = this.datings.get(axis) ?? new Map<string, Dating>();
    this.datings.set(axis, shared);
    const key = `${first} ${own.length}`;
    const found = isWhole ? shared.get(key) : undefined;
    if (found) return found;
    const span = axis.times.subarray(first, first + own.length);
    const times = isWhole ? span : span.filter((_, row) => !Number.isNaN(own[row]));
    const calendar = calendarFor(times, axis);
    const placing = placeOn(calendar, times);
    const dating = { axis, calendar, times, placing, isDense: placing.slots.every((slot, row) => slot === row) };
    if (isWhole) shared.set(key, dating);
    return dating;
  }

  private seasonsOf(calendar: Calendar | undefined): number[] {
    const { season } = this.settings;
    if (!season) return calendar?.seasons ?? [];
    // Whoever says 7 means the week, also of a shop that opens on six days.
    const inSlots = (rows: number): number =>
      calendar?.week && rows * calendar.step === WEEK_MS ? calendar.week : Math.round(rows);
    return [...new Set(season.map(inSlots))].filter((own) => own > 1).sort((a, b) => a - b);
  }

  private review({ name, values, dating }: History, present: Float64Array): void {
    const note = (remark: string): void => this.notes.add(name, remark);
    let gaps = 0;
    for (const value of values) gaps += Number(Number.isNaN(value));
    if (gaps > 0)
      note(`No value for ${gaps} of ${count(values.length, 'step')}. A gap counts as unknown, and not as 0.`);
    const code = missingCodeIn(present);
    if (code !== undefined)
      note(`Warning: ${code} lies far from the other values. If it means missing, set ${setting('missing')}.`);
    if (!dating) return;
    const { calendar, times, axis } = dating;
    const leftOut = times.length - (values.length - gaps);
    if (leftOut > 0)
      note(
        `Left out ${count(leftOut, 'row')} that fell at a closed time, on the step of another, or long before the rest.`,
      );
    if (calendar.isRagged) note('Warning: The dates keep no even step, so the rows are taken as evenly spaced.');
    const last = times[times.length - 1];
    if (!this.settings.hasComingRows && axis.end - last > 0.9 * calendar.step && calendar.after(last, 1) <= axis.end)
      note(`The steps follow the last value, on ${axis.stampOf(last)}, though the data goes on.`);
  }

  /** Requires the coming values of a known column. `end` is the row after the target's last. */
  private check(column: Float64Array, header: string, { name, values, dates }: Task, end: number): void {
    const steps = column.length - values.length;
    const step = column.subarray(values.length).findIndex(Number.isNaN);
    if (step >= 0)
      throw new InputError(
        'ERR_TOO_FEW_ROWS',
        `${header} is known ahead, but has no value ${dates ? `on ${dates[step]}` : `in row ${end + step}`}, which is ` +
          `step ${step + 1} of ${steps} for ${name}. Give it in a row where ${name} is blank${step > 0 ? ', or lower steps' : ''}.`,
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

const LAST_TIME = Date.UTC(10_000, 0);

function requireDatable(name: string, time: number, steps: number): void {
  if (!(time < LAST_TIME))
    throw new InputError('ERR_TOO_LARGE', `${count(steps, 'step')} of ${name} would pass the year 9999. Lower steps.`);
}

/** For each time of the grid, the nearest row if it is within half a step, or else -1. */
function rowsAt(times: Float64Array, grid: Float64Array, step: number): Int32Array {
  let row = 0;
  return Int32Array.from(grid, (time) => {
    while (Math.abs(times[row + 1] - time) <= Math.abs(times[row] - time)) row++;
    return Math.abs(times[row] - time) < step / 2 ? row : -1;
  });
}

/** How many steps follow the history in which the column has a value. */
export function comingRows({ dating }: History, target: Column, known: Column): number {
  const last = dating?.times.at(-1);
  if (last === undefined) return endOf(known.values) - endOf(target.values);
  return known.values.filter((value, row) => !Number.isNaN(value) && (known.axis?.times[row] ?? NaN) > last).length;
}

/** Of the last `slots` of a dated history, which must be as many at every call. */
export function datesOf({ values, dating }: History, slots: number): string[] {
  if (!dating?.ahead) return [];
  return (dating.shown ??= Array.from(
    dating.ahead.subarray(values.length - slots, values.length),
    dating.axis.stampOf,
  ));
}
