// Sorts one target's forecasts by how far ahead of their origins they look.
import { groupBy } from '../../core/arrays';
import { DAY_MS, isStamp, timeOf } from '../../data/dates';
import { LEAST_ROWS } from '../../stats/many-models';
import { quantile } from '../../stats/moments';
import type { ForecastRecord } from './forecast-file';

export interface HorizonGroup {
  horizon: number;
  /** Whether the file states no horizon and all its forecasts look one row ahead, so that the results name none. */
  isImplied?: boolean;
  records: ForecastRecord[];
  /** The usual time between two rows of the series, as far as the file shows. */
  usualStep?: number;
}

/** The typical number of rows from an origin to its outcome, among those whose origin is a row too. */
function usualDistance(records: ForecastRecord[], rowOf: Map<string, number>): number {
  const distances = Float64Array.from(
    records,
    ({ date, origin = '' }) => (rowOf.get(date) ?? NaN) - (rowOf.get(origin) ?? NaN),
  );
  const known = distances.filter((distance) => distance > 0);
  return known.length > 0 ? Math.round(quantile(known, 0.5)) : 1;
}

/** Each list holds the dates that were forecast from one origin, which follow each other. */
function usualStepIn(lists: string[][]): number {
  const steps = lists.flatMap((dates) => dates.slice(1).map((date, i) => timeOf(date) - timeOf(dates[i])));
  return quantile(Float64Array.from(steps), 0.5);
}

/** The records are oldest first. Unless they state their horizons, an origin's dates are its horizons 1, 2 and so on. */
export function byHorizon(records: ForecastRecord[]): HorizonGroup[] {
  if (records[0].origin === undefined && records[0].horizon === undefined)
    return [{ horizon: 1, isImplied: true, records }];
  const rowOf = new Map([...new Set(records.map(({ date }) => date))].map((date, row) => [date, row]));
  if (records[0].horizon !== undefined) {
    // A file may count in other units than rows. If the rows give more, the outcomes overlap by that much.
    const stated = groupBy(records, ({ horizon }) => horizon).map((own) => ({
      horizon: Math.max(Number(own[0].horizon), usualDistance(own, rowOf)),
      records: own,
    }));
    return stated.sort((a, b) => a.horizon - b.horizon);
  }
  const byOrigin = groupBy(records, ({ origin }) => origin).map((own) => groupBy(own, ({ date }) => date));
  if (byOrigin.every((dates) => dates.length === 1)) {
    const horizon = usualDistance(records, rowOf);
    return [{ horizon, isImplied: horizon === 1, records }];
  }
  const usualStep = usualStepIn(byOrigin.map((dates) => dates.map(([{ date }]) => date)));
  const placed = byOrigin.flatMap((dates) =>
    dates.flatMap((own, rank) => own.map((record) => ({ record, rank: rank + 1 }))),
  );
  return groupBy(placed, ({ rank }) => rank)
    .sort(([a], [b]) => a.rank - b.rank)
    .map((own) => {
      const ofRank = own.map(({ record }) => record);
      // Only some horizons may have been kept.
      return { horizon: Math.max(own[0].rank, usualDistance(ofRank, rowOf)), records: ofRank, usualStep };
    });
}

const weekdayOf = (date: string): number => new Date(timeOf(date)).getUTCDay();
const FRIDAY = 5;

/**
 * For each of the dates, the row of its forecasts' origin, or -1. Prophet's cutoffs may fall on a weekend. Such an origin
 * goes to the row before it, unless there may be another between that the file lacks.
 */
export function originRows({ horizon, records, usualStep = 0 }: HorizonGroup, dates: string[]): number[] {
  if (records[0].origin === undefined) return dates.map((_, row) => Math.max(-1, row - horizon));
  const rowOf = new Map(dates.map((date, row) => [date, row]));
  const originOf = new Map(records.map(({ date, origin = '' }) => [date, origin]));
  const skipsWeekends = usualStep === DAY_MS && dates.every((date) => weekdayOf(date) % 6 !== 0);
  const areNeighbours = (earlier: string, later: string): boolean =>
    timeOf(later) - timeOf(earlier) < (skipsWeekends && weekdayOf(earlier) === FRIDAY ? 3.5 : 1.5) * usualStep;
  return dates.map((date, row) => {
    const origin = originOf.get(date) ?? '';
    const [earlier, later] = [dates[row - horizon], dates[row - horizon + 1]];
    const isBetween = isStamp(origin) && row >= horizon && earlier < origin && origin < later;
    return rowOf.get(origin) ?? (isBetween && areNeighbours(earlier, later) ? row - horizon : -1);
  });
}

/** How many forecasts in a row share a part of their outcome. `rows` are theirs, among the target's outcomes. */
export function overlapAt(horizon: number, rows: number[]): number {
  const steps = Float64Array.from(rows.slice(1), (row, i) => row - rows[i]);
  return steps.length > 0 ? Math.ceil(horizon / quantile(steps, 0.5)) : 1;
}

/** More horizons than this are pooled, if each alone has too few forecasts to test. */
const MOST_UNTESTED = 12;
/** More than this are pooled in any case, as no one would read so many tables. */
const MOST_HORIZONS = 60;
/** Each band reaches three times as far as the one before. */
const BAND_ENDS = [1 / 27, 1 / 9, 1 / 3, 1];

/** The horizons, alone or in a few bands. The groups are in rising order. */
export function inBands(groups: HorizonGroup[]): HorizonGroup[][] {
  const forecasts = Float64Array.from(groups, ({ records }) => new Set(records.map(({ date }) => date)).size);
  const isPooled = groups.length > (quantile(forecasts, 0.5) < LEAST_ROWS ? MOST_UNTESTED : MOST_HORIZONS);
  if (!isPooled) return groups.map((group) => [group]);
  const longest = groups[groups.length - 1].horizon;
  return groupBy(groups, ({ horizon }) => BAND_ENDS.findIndex((end) => horizon <= Math.ceil(end * longest)));
}

/** Whether a step of the horizons takes much longer in some of them than in others. */
export function areUneven(groups: HorizonGroup[]): boolean {
  const steps = groups.map(({ horizon, records }) => {
    const spans = Float64Array.from(records, ({ date, origin = '' }) => timeOf(date) - timeOf(origin));
    return quantile(spans, 0.5) / horizon;
  });
  return groups[0].records[0].horizon === undefined && steps.some((step) => step > 2 * steps[0]);
}
