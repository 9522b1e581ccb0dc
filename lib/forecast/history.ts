// Lays each target's past on an even grid.
import { InputError } from '../core/errors';
import type { SeriesNotes } from '../core/notes';
import { count } from '../core/wording';
import { missingCodeIn } from '../data/oddities';
import { setting } from '../data/read/read-options';
import { type Calendar, calendarOf, placeOn, type Placing, timesOn } from '../data/timing/calendar';
import { WEEK_MS } from '../data/timing/dates-ahead';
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

/** Series with the same rows share one. */
export interface Dating {
  axis: Axis;
  calendar: Calendar;
  /** Of the rows that have a value. */
  times: Float64Array;
  placing: Placing;
  /** Whether each slot is a row. */
  isDense: boolean;
}

/** Leaves room to sum fourth powers of values. */
const LARGEST_VALUE = 1e50;

export function requireUsable({ name, values, axis, fault }: Column): void {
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
export const endOf = (values: Float64Array): number => values.findLastIndex((value) => !Number.isNaN(value)) + 1;

export class Histories {
  /** Of the series without gaps, by their rows. */
  private readonly datings = new WeakMap<Axis, Map<string, Dating>>();

  constructor(
    private readonly settings: { season?: number[]; hasComingRows: boolean },
    private readonly notes: SeriesNotes,
  ) {}

  of(column: Column): History {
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
}

const shownDates = new WeakMap<Dating, string[]>();

/** Of the last `slots` of a history. */
export function datesOf(dating: Dating, slots: number): string[] {
  const { calendar, times, placing, axis } = dating;
  const known = shownDates.get(dating);
  if (known?.length === slots) return known;
  const dates = Array.from(timesOn(calendar, times, placing).subarray(-slots), axis.stampOf);
  shownDates.set(dating, dates);
  return dates;
}
