// Which row of an input was the last one known when each of a target's forecasts was made.
import { DAY_MS } from '../dates';
import type { Periods } from './periods';
import { isStated, type Timing } from './timing';

export interface Join {
  /** For each of the target's rows, the input's, or -1. */
  rows: number[];
  /** Completes "known", for a note. */
  rule: string;
  /** Whether the stamps, if they are believed, leave no doubt of which came first. */
  isSettled: boolean;
  /** Whether the user has settled that. */
  isStated: boolean;
  /** Whether the two clocks' offsets were used, so that a later date may be an earlier instant. */
  usesOffsets: boolean;
  /** Whether the target's rows read a faster input up to a later day than their dates say. */
  readsToPeriodEnd: boolean;
}

interface Known extends Pick<Join, 'rule' | 'isSettled'> {
  /** On the input's own clock. */
  instants: Float64Array;
}

/** The day on which each of a target's values was observed, at the earliest. */
function originDays({ days, times, periods, stated }: Timing): Float64Array {
  // A stamp with a time of its own looks like an observation, even on the 1st.
  if (!periods?.isNamedByStart || (times && stated.time === undefined && !stated.dated)) return days;
  const { lastDays } = periods;
  const isWhole = (day: number, row: number): boolean =>
    (stated.dated !== undefined || new Date(day).getUTCDate() === 1) && !(days[row + 1] <= lastDays[row]);
  return days.map((day, row) => (isWhole(day, row) ? lastDays[row] : day));
}

const isFaster = (input: Timing, target: Timing): boolean => input.step < target.step / 1.5;

function lastWeekday(day: number): number {
  return day - [2, 0, 0, 0, 0, 0, 1][new Date(day).getUTCDay()] * DAY_MS;
}

function originsOf(target: Timing, input: Timing): Float64Array {
  const { times, periods, step, stated } = target;
  const length = !periods && stated.dated === 'start' ? step : 0;
  // A week or a month that ends on a weekend may have closed on the Friday, while the input traded on.
  const mayCloseEarly =
    target.step >= 7 * DAY_MS && !times && !stated.dated && isFaster(input, target) && input.step < 27 * DAY_MS;
  return originDays(target).map(
    (day, row) => (mayCloseEarly ? lastWeekday(day) : day) + ((times?.[row] ?? 0) || 0) + length,
  );
}

function readsToPeriodEnd(input: Timing, target: Timing): boolean {
  return isFaster(input, target) && !target.stated.dated && originDays(target)[0] > target.days[0];
}

/** A stamp may be a bar's start, so a longer bar than the target's is known later by the difference. */
function knownBars(input: Timing, target: Timing, isOneFile: boolean): Known {
  const { days, times, step, stated } = input;
  const areAlike = !target.periods && !stated.dated;
  const shared = areAlike && target.stated.dated !== 'start' ? Math.min(step, target.step) : 0;
  const delay = stated.dated === 'end' ? 0 : step - shared;
  return {
    instants: days.map((day, row) => day + (times?.[row] ?? 0) + delay),
    rule:
      stated.dated === 'end'
        ? 'at its stamp'
        : areAlike
          ? "when its bar has ended, if it is stamped at the same end as the target's"
          : 'one bar after its stamp',
    isSettled: isOneFile || (!areAlike && target.times !== undefined && haveOffsets(input, target)),
  };
}

const haveOffsets = (input: Timing, target: Timing): boolean => Boolean(input.offsets && target.offsets);

/** By row: the day of the target's value for the same period, where both have periods of one kind and share the date. */
function sharedDays({ days, periods, stated }: Timing, target: Timing): (number | undefined)[] {
  if (stated.dated ?? (periods?.name === 'day' || periods?.name !== target.periods?.name)) return [];
  const origins = originDays(target);
  const byDay = new Map(Array.from(target.days, (day, row) => [day, origins[row]]));
  return Array.from(days, (day) => byDay.get(day));
}

/** A day's stamp may be its open, and then the day's own bars must not see its close. */
const waitsForDayEnd = (input: Timing, target: Timing): boolean => !target.periods && !isStated(input);

function ruleOfPeriods(input: Timing, periods: Periods, target: Timing, isShared: boolean): string {
  const { time, zone } = input.stated;
  const day = isShared
    ? `on the same day as the target's value for that ${periods.name}`
    : periods.isDatedAtEnd
      ? 'on its date'
      : `on the last day of the ${periods.name} that its date starts`;
  if (!input.times || waitsForDayEnd(input, target))
    return `${day}, ${target.times ? 'once that day is over' : 'with no time of day'}`;
  const clock =
    time === undefined ? 'at the time of its stamp' : `at ${time}${zone === undefined ? '' : ` in ${zone}`}`;
  return `${day}, ${clock}${target.times ? '' : ', and used a day later, as the target has no time of day'}`;
}

/** No market closes after midnight UTC, but a day of unknown zone may end after the target's does. */
function dayLength(input: Timing, target: Timing): number {
  if (!target.times) return 0;
  return DAY_MS + (input.offsets ? 0 : (target.offsets?.reduce((a, b) => Math.max(a, b), 0) ?? 0));
}

/** Midnight in New York and in Europe, in summer and winter, as hours of UTC. */
const MIDNIGHTS = [4, 5, 22, 23];

/** A date that was written as its midnight, and then moved to UTC, says nothing of the time of its value. */
function mayBeMidnight({ times, offsets }: Timing, target: Timing): boolean {
  const hour = (times?.at(-1) ?? NaN) / 3_600_000;
  return offsets?.at(-1) === 0 && (MIDNIGHTS.includes(hour) || (hour < 9 && times?.at(-1) === target.times?.at(-1)));
}

function knownPeriods(input: Timing, periods: Periods, target: Timing): Known {
  const { days, times, stated } = input;
  const shared = sharedDays(input, target);
  const isShared = 2 * shared.filter((day) => day !== undefined).length > days.length;
  const wholeDay = times ? DAY_MS : dayLength(input, target);
  const waits = waitsForDayEnd(input, target);
  const instants = periods.lastDays.map((lastDay, row) => {
    const [day, time] = [shared[row] ?? lastDay + (periods.overrun ?? 0), times?.[row] ?? NaN];
    if (Number.isNaN(time)) return day + wholeDay;
    if (waits && periods.isDatedAtEnd) return day + DAY_MS;
    // A period that starts at its stamp's time ends at that time too.
    const isEnd = stated.time !== undefined || shared[row] !== undefined || (periods.isDatedAtEnd && day === days[row]);
    return day + time + (isEnd ? 0 : DAY_MS);
  });
  const isGuessed = periods.name !== 'day' && (periods.isDatedAtEnd || isShared);
  return {
    instants,
    rule: ruleOfPeriods(input, periods, target, isShared),
    isSettled:
      Boolean(times && target.times) &&
      haveOffsets(input, target) &&
      !isGuessed &&
      !waits &&
      !mayBeMidnight(input, target),
  };
}

/** In UTC if `offsets` are given. No row is later than the rows after it, so an odd one delays no other. */
function inOrder(instants: Float64Array, offsets: Float64Array | undefined): Float64Array {
  const ordered = instants.map((instant, row) => instant - (offsets?.[row] ?? 0));
  for (let row = ordered.length - 2; row >= 0; row--) ordered[row] = Math.min(ordered[row], ordered[row + 1]);
  return ordered;
}

export function joinOf(input: Timing, target: Timing, isOneFile: boolean): Join {
  const { instants, rule, isSettled } = input.periods
    ? knownPeriods(input, input.periods, target)
    : knownBars(input, target, isOneFile);
  const usesOffsets = haveOffsets(input, target);
  const known = inOrder(instants, usesOffsets ? input.offsets : undefined);
  let row = -1;
  const rows = Array.from(inOrder(originsOf(target, input), usesOffsets ? target.offsets : undefined), (origin) => {
    while (row + 1 < known.length && known[row + 1] <= origin) row++;
    return row;
  });
  const isUnplaced = !usesOffsets && !isOneFile && input.times && target.times;
  return {
    rows,
    rule: isUnplaced ? `${rule}, on what is taken to be the target's clock` : rule,
    isSettled,
    // A time in a zone cannot be set against a time in none.
    isStated: isStated(input) && !(input.times && target.times && Boolean(input.offsets) !== Boolean(target.offsets)),
    usesOffsets,
    readsToPeriodEnd: readsToPeriodEnd(input, target),
  };
}
