// Sorts one target's forecasts by how far ahead of their origins they look.
import { groupBy } from '../core/arrays';
import { quantile } from '../stats/moments';
import type { ForecastRecord } from './forecast-file';

export interface HorizonGroup {
  /** Absent if all forecasts look one row ahead. */
  horizon?: number;
  records: ForecastRecord[];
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

/** The records are oldest first. Where an origin has several dates, they are its horizons 1, 2 and so on. */
export function byHorizon(records: ForecastRecord[]): HorizonGroup[] {
  if (records[0].origin === undefined) return [{ records }];
  const rowOf = new Map([...new Set(records.map(({ date }) => date))].map((date, row) => [date, row]));
  const byOrigin = groupBy(records, ({ origin }) => origin).map((own) => groupBy(own, ({ date }) => date));
  if (byOrigin.every((dates) => dates.length === 1)) {
    const horizon = usualDistance(records, rowOf);
    return [{ ...(horizon > 1 && { horizon }), records }];
  }
  const placed = byOrigin.flatMap((dates) =>
    dates.flatMap((own, rank) => own.map((record) => ({ record, rank: rank + 1 }))),
  );
  return groupBy(placed, ({ rank }) => rank)
    .sort(([a], [b]) => a.rank - b.rank)
    .map((own) => {
      const ofRank = own.map(({ record }) => record);
      // Only some horizons may have been kept.
      return { horizon: Math.max(own[0].rank, usualDistance(ofRank, rowOf)), records: ofRank };
    });
}

/** How many forecasts in a row share a part of their outcome. `rows` are theirs, among the target's outcomes. */
export function overlapAt(horizon: number, rows: number[]): number {
  const steps = Float64Array.from(rows.slice(1), (row, i) => row - rows[i]);
  return steps.length > 0 ? Math.ceil(horizon / quantile(steps, 0.5)) : 1;
}
