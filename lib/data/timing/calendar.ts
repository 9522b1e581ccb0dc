// Puts dated rows on an even grid, so that a season is a fixed number of slots whatever rows are absent. Times that are
// always closed, such as weekends, have no slots.
import { DAY_MS, usualGap } from '../dates';
import { LONGEST_CLOSURE_MS, slowStepsOf, WEEK_MS, YEAR_MS } from './dates-ahead';
import { modulo, openPositions } from './opening';

export interface Calendar {
  /** The time between two slots, where nothing is closed between them. */
  step: number;
  /** In slots, shortest first: the day and the week of intraday rows, the week and the year of daily ones, or the year. */
  seasons: number[];
  /** How many slots a week has, if that is a season. */
  week?: number;
  /** Whether the rows keep no even step, so that they are merely counted. */
  isRagged?: boolean;
  /** Ascending whole numbers from any start, or NaN for a row at a closed time. */
  slotsOf(times: Float64Array): Float64Array;
  /** The time of the slot that lies `slots` after a row's. */
  after(time: number, slots: number): number;
}

const MINUTE_MS = 60_000;
const A_MONDAY = 4 * DAY_MS;
/** The step is that of the latest rows, as a long history may have been slower at first. */
const RECENT_ROWS = 500;
/** A calendar fits if this share of the rows lies within a quarter of a step of a slot of its own. */
const LEAST_FIT = 0.8;
/** A logger's stamps waver about one of these. */
const USUAL_STEPS = [1, 2, 5, 10, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720, 1440].map((own) => own * MINUTE_MS);

const isNearWhole = (value: number): boolean => Math.abs(value - Math.round(value)) <= 0.25;
const gapsOf = (times: Float64Array): Float64Array => times.subarray(1).map((time, row) => time - times[row]);

/** The usual gap, or a shorter one that is common and divides it, as when many rows are absent. */
function stepOf(times: Float64Array): number {
  const gaps = gapsOf(times).sort();
  const [usual, short] = [usualGap(times), gaps[Math.floor(gaps.length / 10)]];
  const step = usual > 1.75 * short && usual < 4.5 * short && isNearWhole(usual / short) ? short : usual;
  // Such as Monday, Wednesday and Friday.
  if (step > DAY_MS && step < WEEK_MS && gaps.some((gap) => gap % step !== 0)) return DAY_MS;
  return DAY_MS % step === 0 ? step : (USUAL_STEPS.find((own) => Math.abs(step / own - 1) < 0.1) ?? step);
}

function byWeek(times: Float64Array, step: number): Calendar | undefined {
  if (step < MINUTE_MS || DAY_MS % step !== 0) return undefined;
  const phases = times.subarray(-RECENT_ROWS).map((time) => modulo(time + step / 4, step));
  const start = A_MONDAY + modulo(phases.sort()[phases.length >> 1] - step / 4, step);
  const indexOf = (time: number): number => Math.round((time - start) / step);
  const indices = times.map(indexOf);
  const fitting = times.filter((time, row) => isNearWhole((time - start) / step) && indices[row] !== indices[row - 1]);
  if (fitting.length < LEAST_FIT * times.length) return undefined;

  const [open, perWeek] = [openPositions(indices, step), WEEK_MS / step];
  const ranks = new Float64Array(perWeek).fill(NaN);
  for (const [rank, at] of open.entries()) ranks[at] = rank;
  const slotOf = (index: number): number => Math.floor(index / perWeek) * open.length + ranks[modulo(index, perWeek)];
  const week = open.length;
  const day = new Set(open.map((at) => at % (perWeek / 7))).size;
  // Where the days differ in length, only the week repeats.
  const seasons =
    step === DAY_MS ? [week, Math.round((week * YEAR_MS) / WEEK_MS)] : week % day === 0 ? [day, week] : [week];
  return {
    step,
    seasons: [...new Set(seasons)].filter((season) => season > 1),
    week,
    slotsOf: (own) => own.map((time) => slotOf(indexOf(time))),
    after(time, slots) {
      const slot = slotOf(indexOf(time)) + slots;
      return start + step * (Math.floor(slot / week) * perWeek + open[modulo(slot, week)]);
    },
  };
}

/** Each gap is rounded by itself, so months of unequal length and a drifting clock add up to no error. */
function byGaps(times: Float64Array, usual: number): Calendar | undefined {
  const slow = usual > LONGEST_CLOSURE_MS ? slowStepsOf(times, usual) : undefined;
  const step = slow?.step ?? usual;
  const gaps = gapsOf(times.subarray(-RECENT_ROWS));
  // A holiday moves a week's row by a day or two.
  const fits = (gap: number): boolean => gap > step / 2 && (isNearWhole(gap / step) || Math.abs(gap / step - 1) < 0.3);
  if (gaps.filter(fits).length < LEAST_FIT * gaps.length) return undefined;
  const perYear = Math.round(YEAR_MS / step);
  return {
    step,
    seasons: slow && perYear > 1 && Math.abs((perYear * step) / YEAR_MS - 1) < 0.02 ? [perYear] : [],
    slotsOf(own) {
      let slot = 0;
      return own.map((time, row) => (slot += row === 0 ? 0 : Math.max(1, Math.round((time - own[row - 1]) / step))));
    },
    after: (time, slots) => slow?.after(time, slots) ?? time + slots * step,
  };
}

/** `times` ascend, on the clock that the seasons follow. A lone row is taken for a month if it starts one, else for a day. */
export function calendarOf(times: Float64Array): Calendar {
  const lone = new Date(times[0]).getUTCDate() === 1 ? 31 * DAY_MS : DAY_MS;
  const step = times.length > 1 ? stepOf(times.subarray(-RECENT_ROWS)) : lone;
  const usual = usualGap(times);
  return (
    byWeek(times, step) ??
    byGaps(times, step) ?? {
      step: usual,
      seasons: [],
      isRagged: true,
      slotsOf: (own) => own.map((_, row) => row),
      after: (time, slots) => time + slots * usual,
    }
  );
}

/** Where the rows of a series lie on a grid that starts with its first slot. */
export interface Placing {
  /** By row, or -1 for a row that is left out. Of two rows in one slot, the later counts. */
  slots: Int32Array;
  length: number;
}

/** One stray date must not make a grid of millions of empty slots. */
export const mostSlots = (rows: number): number => 20 * rows + 1000;

/** Leaves out the rows at closed times, and any that lie too far before the rest. */
export function placeOn(calendar: Calendar, times: Float64Array): Placing {
  const own = calendar.slotsOf(times);
  const last = own.findLast((slot) => !Number.isNaN(slot)) ?? NaN;
  const first = own.find((slot) => last - slot < mostSlots(times.length)) ?? NaN;
  const slots = new Int32Array(times.length);
  for (let row = 0; row < slots.length; row++) slots[row] = own[row] >= first ? own[row] - first : -1;
  return { slots, length: last - first + 1 || 0 };
}

/** The time of each slot of the grid, and of `steps` slots after it. */
export function timesOn(calendar: Calendar, times: Float64Array, { slots, length }: Placing, steps = 0): Float64Array {
  const all = new Float64Array(length + steps).fill(NaN);
  for (let row = 0; row < slots.length; row++) if (slots[row] >= 0) all[slots[row]] = times[row];
  for (let slot = 0, known = 0; slot < all.length; slot++) {
    if (Number.isNaN(all[slot])) all[slot] = calendar.after(all[known], slot - known);
    else known = slot;
  }
  return all;
}
