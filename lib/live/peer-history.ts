// What a forecaster keeps of all the targets: for the next shared fit of a global model, and to rank features.
import { count, listed } from '../core/wording';
import type { Catalogue, Column, Track } from '../data/catalogue';
import { type GlobMatch, globsOf } from '../data/globs';
import { inputValues, type Series } from '../data/series';
import { isGlobal } from '../models/model';
import type { ForecasterSpec } from '../spec/forecaster-spec';
import type { StoredPeers } from '../store/saved-forecaster';
import { knownAheadOf } from '../walk/known-ahead';
import { hasRanks, isRanked } from '../walk/across-targets';
import { Peers } from '../walk/peers';
import type { Run, Shared, Unit } from '../walk/plan';
import { reachOf } from '../walk/reach';
import { fitShared, originOf, sharedUnitOf } from '../walk/shared-fit';
import { seriesOf } from '../walk/targets';
import { transformOf } from '../walk/transforms';
import type { UnitServices } from '../walk/unit';
import { featureRowsOf } from './forget';
import { JOINED_ROWS, joinedInputs, plannedIn, spareRowsFor, tracksOf } from './history';
import { isLate } from './remarks';
import { additionTo, catalogueOf, trackOf, trackFrom, withAddition, withPlans } from './tracks';

function globsIn(series: Series[]): GlobMatch[] {
  const all = series.flatMap(globsOf);
  return [...new Set(all.map(({ pattern }) => pattern))].map((pattern) => ({
    pattern,
    columns: [...new Set(all.flatMap((own) => (own.pattern === pattern ? own.columns : [])))],
  }));
}

/** A target's value that has no log return would stop every later fit, of all targets. It is noted if dated `from` or later. */
export function withLogs(
  own: Column,
  { transform }: ForecasterSpec,
  note: (remark: string) => void,
  from = '',
): Column {
  if (transformOf(transform, own.name) !== 'log-return') return own;
  const refused = own.dates.filter((date, row) => date >= from && own.values[row] <= 0);
  if (refused.length > 0)
    note(`Left out ${own.name} on ${listed(refused)}, as a value of 0 or less has no log return.`);
  return { ...own, values: own.values.map((value) => (value > 0 ? value : NaN)) };
}

/** Whether its forecaster reads the other targets. */
export const needsPeers = ({ entry, features }: ForecasterSpec): boolean => isGlobal(entry) || hasRanks(features);

/** It never changes, so several forecasters may have the same one, and then share its fits. */
export class PeerHistory {
  private made?: { series: Series[]; peers: Peers };
  private readonly fits = new Map<string, Shared>();

  constructor(
    private readonly spec: ForecasterSpec,
    readonly stored: StoredPeers,
  ) {}

  static of(spec: ForecasterSpec, targets: string[], catalogue: Catalogue): PeerHistory {
    const series = seriesOf({ ...spec, targets, models: [spec.entry] }, catalogue, new Set(), { withFeatures: false });
    return new PeerHistory(spec, { targets, tracks: tracksOf(series, catalogue), globs: globsIn(series) });
  }

  /** A value on or after `lastDate` may be revised. */
  extendedBy(offered: Catalogue, lastDate: string, note: (remark: string) => void): PeerHistory {
    const targets = new Set(this.stored.targets);
    const headers = knownAheadOf(this.spec.entry);
    const isPlanned = (name: string): boolean =>
      !targets.has(name) && headers.some((header) => name === header || name.endsWith(`.${header}`));
    const tracks = this.stored.tracks.map((track) => {
      const found = offered.find(track.name);
      if (!found) return track;
      if (isPlanned(track.name)) return withPlans(track, trackOf(found), lastDate);
      const given = targets.has(track.name) ? withLogs(found, this.spec, note, track.dates.at(-1)) : found;
      return withAddition(track, additionTo(track, trackOf(given), lastDate));
    });
    return new PeerHistory(this.spec, { ...this.stored, tracks });
  }

  async sharedFit(unit: Unit<Run>, services: UnitServices): Promise<Shared> {
    const { run, window } = unit;
    const [{ peers }, origin] = [this.madeOnce(), originOf(unit)];
    const key = [run.horizon, window.index, origin, peers.clockAt(run.series.name, origin)].join();
    const shared = this.fits.get(key) ?? (await fitShared(sharedUnitOf(unit, peers, this.spec.pool), services));
    this.fits.set(key, shared);
    return shared;
  }

  /** The forecaster's own series, with its ranked features ranked. */
  ranking(series: Series): Series {
    if (!hasRanks(this.spec.features)) return series;
    const ranked = this.madeOnce().series.find(({ name }) => name === series.name) as Series;
    const rowOf = new Map(ranked.dates.map((date, row) => [date, row]));
    const inputs = series.inputs.map((own) => {
      const ranks = isRanked(own, this.spec.features) && inputValues(ranked, own.input);
      return ranks ? { ...own, values: Float64Array.from(series.dates, (date) => ranks[rowOf.get(date) ?? -1]) } : own;
    });
    return { ...series, inputs };
  }

  /** A target that has ended looks the same as one whose bars were never given. */
  remarksAt(date: string): string[] {
    const targets = new Set(this.stored.targets);
    const late = this.stored.tracks.filter((track) => targets.has(track.name) && isLate(track, date));
    if (late.length === 0) return [];
    const reader = isGlobal(this.spec.entry) ? 'The shared fit has' : 'The ranks have';
    const names = listed(late.map(({ name }) => name));
    return [`${reader} no recent rows of ${count(late.length, 'target')}: ${names}.`];
  }

  /** Without the rows that no later fit of the run will read. */
  forgetting(run: Run): PeerHistory {
    const { series } = this.madeOnce();
    const sharedRows = isGlobal(run.entry) ? (run.sharedRows ?? Infinity) : 0;
    const rankedRows = hasRanks(this.spec.features) ? run.series.values.length : 0;
    const kept =
      Math.max(sharedRows, rankedRows) +
      reachOf(run, this.spec.pool) +
      featureRowsOf(this.spec, run.series) +
      JOINED_ROWS;
    const starts = series.flatMap(({ dates }) => dates.slice(-kept).slice(0, 1));
    const earliest = starts.reduce((a, b) => (a < b ? a : b));
    const inputs = new Set([
      ...series.flatMap(joinedInputs).map(({ input }) => input.column),
      ...series.flatMap(plannedIn),
    ]);
    const firstKept = ({ name, dates }: Track): number =>
      inputs.has(name)
        ? dates.findLastIndex((date) => date <= earliest) - spareRowsFor(run.series)
        : dates.length - kept;
    const tracks = this.stored.tracks.map((track) => trackFrom(track, Math.max(0, firstKept(track))));
    return new PeerHistory(this.spec, { ...this.stored, tracks });
  }

  private madeOnce(): { series: Series[]; peers: Peers } {
    if (this.made) return this.made;
    const { spec, stored } = this;
    const catalogue = catalogueOf(stored.tracks, stored.globs);
    const series = seriesOf({ ...spec, targets: stored.targets, models: [spec.entry] }, catalogue, new Set());
    return (this.made = { series, peers: Peers.of(series, catalogue, spec.timing) });
  }
}
