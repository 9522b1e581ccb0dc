// A global model learns from all series at once. One such fit serves the windows of every target that begin while it is the latest.
import { groupBy } from '../core/arrays';
import { locate } from '../core/errors';
import { deriveSeed } from '../core/hash';
import { between } from '../data/series';
import type { PoolSettings } from '../features/pool/families';
import type { KnownRows } from '../models/model';
import type { WalkWindow } from '../tuning/splitter';
import { CALIBRATION } from './calibration';
import { latestInput } from './late-inputs';
import { needsOf } from './needs';
import type { Peers } from './peers';
import { fitsOf, type PlannedRun, type Run, type Shared, type Unit } from './plan';
import { reachOf, rowsFor } from './reach';
import type { UnitServices } from './unit';

export const originOf = ({ run, window }: Unit<Run>): string => run.series.dates[window.testFrom - 1];

const lastOriginOf = ({ run, window }: Unit): string => run.series.dates[window.testTo - 2];

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** Of one model, exercise, horizon and seed. Of windows that begin together, the first to end comes first. */
function inTimeOrder(runs: PlannedRun[]): Unit[] {
  return runs
    .flatMap((run) => fitsOf(run).map((window) => ({ run, window })))
    .sort((a, b) => compare(originOf(a), originOf(b)) || compare(lastOriginOf(a), lastOriginOf(b)));
}

interface Sharers {
  units: Unit[];
  /** The last origin that may join. */
  until: string;
  /** Whether that is the end of a whole window. A run's last window may have been cut short. */
  isSettled: boolean;
}

function admit(group: Sharers, unit: Unit): void {
  group.units.push(unit);
  if (group.isSettled) return;
  group.isSettled = unit.window.index !== CALIBRATION && unit.window !== unit.run.windows.at(-1);
  if (group.isSettled || originOf(unit) === originOf(group.units[0])) group.until = lastOriginOf(unit);
}

/**
 * The units that each shared fit serves, oldest fit first. It is made at the origin of the first, and serves those on the same
 * clock that begin before the first whole window ends. So it knows nothing that any of them could not, and the fits keep the
 * pace of the target with the fewest days off.
 */
export function sharersOf(runs: PlannedRun[], peers: Peers): Unit[][] {
  const groups: Sharers[] = [];
  for (const own of groupBy(runs, ({ entry, exercise, horizon, seed }) => [entry.label, exercise, horizon, seed])) {
    const latest = new Map<string, Sharers>();
    for (const unit of inTimeOrder(own)) {
      const kind = [unit.window.index === CALIBRATION, peers.clockAt(unit.run.series.name, originOf(unit))].join();
      const open = latest.get(kind);
      const group = open && originOf(unit) <= open.until ? open : { units: [], until: '', isSettled: false };
      if (group !== open) groups.push(group);
      admit(group, unit);
      latest.set(kind, group);
    }
  }
  return groups.map(({ units }) => units);
}

/** Copies of what was known of each series at the unit's origin. One that has too few rows for the model is left out. */
function knownRowsAt(unit: Unit<Run>, peers: Peers, pool: PoolSettings): KnownRows[] {
  const { run } = unit;
  const { entry, horizon, sharedRows = Infinity } = run;
  const [own, reach] = [entry.model.needs(entry.settings), reachOf(run, pool)];
  return peers.rowsKnownAt(run.series.name, originOf(unit)).flatMap((end, i) => {
    const first = Math.max(0, end - sharedRows);
    const base = Math.max(0, first - reach);
    const series = between(peers.series[i], base, end, horizon);
    const { lags, trainRows } = needsOf(own, latestInput(series, own, first - base).rows, pool, horizon);
    const trainFrom = Math.max(lags, first - base);
    if (end - base - trainFrom < trainRows) return [];
    return { series: rowsFor({ ...run, series }, pool, [0, trainFrom, end - base]), trainFrom };
  });
}

/** All that a shared fit is made from, as plain data. */
export interface SharedUnit {
  run: Omit<Run, 'series'>;
  window: Pick<WalkWindow, 'index'>;
  origin: string;
  targets: KnownRows[];
}

export const sharedUnitOf = (unit: Unit<Run>, peers: Peers, pool: PoolSettings): SharedUnit => ({
  ...unit,
  origin: originOf(unit),
  targets: knownRowsAt(unit, peers, pool),
});

export const placeOfShared = ({ run, origin }: SharedUnit): string =>
  `All targets, exercise ${run.exercise}, ${run.entry.label}, fit on ${origin}`;

/** A pure function of its unit. */
export async function fitShared(unit: SharedUnit, { runtime, pools, progress }: UnitServices): Promise<Shared> {
  const { entry, exercise, seed, horizon, horizons } = unit.run;
  const notes: string[] = [];
  try {
    const state = await entry.model.fitShared?.(entry.settings, {
      ...{ targets: unit.targets, horizon, horizons, runtime, progress, custom: pools.settings.custom },
      seed: deriveSeed(seed, 'all targets', exercise, entry.label, unit.window.index),
      note: (message) => notes.push(message),
    });
    return { state, notes };
  } catch (error) {
    throw locate(error, placeOfShared(unit));
  }
}
