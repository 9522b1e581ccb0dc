// What the models of a study say of the steps after a target's last row, in its own units.
import { groupBy } from '../core/arrays';
import { levelAfter } from '../data/outcomes';
import { dateAhead } from '../data/timing/dates-ahead';
import { boundsAround, type Reaches } from '../stats/conformal';
import type { PlannedRun } from '../walk/plan';
import type { UnitResult } from '../walk/unit';
import { reachesOfAll } from './intervals';

/** One model's forecast at one horizon after the last row, in the series' own units. */
export interface OutlookStep {
  model: string;
  horizon: number;
  /** The likely date of that row. */
  date: string;
  value: number;
  /** Empty unless the study has `intervals`. */
  intervals: { coverage: number; lower: number; upper: number }[];
}

/** A target's latest values, and what the last fit of each model's first seed forecasts after them. */
export interface Outlook {
  target: string;
  /** The last of the rows that the study read. */
  dates: string[];
  values: number[];
  steps: OutlookStep[];
  /** The models that could not forecast beyond the data, as for want of a known input. */
  missing: { model: string; reason: string }[];
}

interface WholeRun {
  run: PlannedRun;
  units: UnitResult[];
}

/** So many past rows go with that many steps, which then stay wide enough to read in a chart. */
export const historyRowsFor = (steps: number): number => Math.min(2000, Math.max(100, 12 * steps));

function stepOf(run: PlannedRun, forecast: number, reaches: Reaches | undefined): OutlookStep {
  const { series, entry, horizon, coverages = [] } = run;
  const inOwnUnits = (outcome = NaN): number => levelAfter(series, series.values.length, outcome);
  const intervals = coverages.flatMap((coverage, place) => {
    if (!reaches) return [];
    const { lower, upper } = boundsAround(reaches, place);
    // A percentage of a level below 0 turns the ends round.
    const ends = [lower.at(-1), upper.at(-1)].map(inOwnUnits);
    return ends.every(Number.isFinite) ? { coverage, lower: Math.min(...ends), upper: Math.max(...ends) } : [];
  });
  const date = series.ahead?.dates[horizon - 1] ?? dateAhead(series.dates, horizon);
  return { model: entry.label, horizon, date, value: inOwnUnits(forecast), intervals };
}

/** `all` are the runs of one target. */
export function outlookOf(all: WholeRun[]): Outlook {
  const lasts = all.flatMap((own) =>
    own.run.lastFit === undefined ? [] : { ...own, last: own.units[own.units.length - 1] },
  );
  const going = lasts.flatMap(({ run, units, last }) => {
    const forecast = last.coming?.forecasts?.at(-1);
    if (!last.coming || forecast === undefined) return [];
    return { run, forecast, units: [...units, { ...last, outputs: last.coming }] };
  });
  const reaches = reachesOfAll(going);
  const failed = lasts.flatMap(({ run, last }) =>
    last.whyNoComing === undefined ? [] : { model: run.entry.label, reason: last.whyNoComing },
  );
  const { name, dates, levels } = all[0].run.series;
  const rows = Math.min(dates.length, historyRowsFor(Math.max(1, ...going.map(({ run }) => run.horizon))));
  return {
    target: name,
    dates: dates.slice(-rows),
    values: [...levels.subarray(-rows)],
    steps: going
      .map(({ run, forecast }, i) => stepOf(run, forecast, reaches[i]))
      .filter(({ value }) => Number.isFinite(value)),
    missing: groupBy(failed, ({ model }) => model).map(([first]) => first),
  };
}
