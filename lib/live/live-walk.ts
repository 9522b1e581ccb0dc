import { pick } from '../core/arrays';
import { writeAtomically } from '../core/draft';
import { throwIfAborted } from '../core/errors';
import { abortSignal, callable, isRecord, options, parse, text } from '../core/schema';
import { Catalogue } from '../data/catalogue';
import type { Memory } from '../features/pool/predictor';
import type { Choice } from '../models/choice';
import { isGlobal, pathsOf } from '../models/model';
import type { Runtime } from '../native/runtime';
import type { ForecasterSpec } from '../spec/forecaster-spec';
import { contentOf, type ForecasterProgress, type SavedForecaster, sealForecaster } from '../store/saved-forecaster';
import type { SharedFiles } from '../store/shared-files';
import type { WalkWindow } from '../tuning/splitter';
import { knownAheadOf } from '../walk/known-ahead';
import type { RunLabels } from '../walk/labels';
import { labelsOf } from '../walk/plan';
import { PoolCache } from '../walk/pool-cache';
import { sourcesOf } from './bars';
import { forgetOldRows } from './forget';
import type { Forecast, Forecaster, HorizonForecast, RetuneOptions } from './forecaster';
import { extendHistory, type History } from './history';
import {
  advanced,
  calibrated,
  type FitServices,
  forecastAfter,
  refitted,
  runOf,
  withFit,
  withIntervals,
} from './horizon';
import type { PeerHistory } from './peer-history';

export const retuneShape = {
  signal: abortSignal.optional(),
  onProgress: callable<(progress: { fraction: number }) => void>().optional(),
};

export interface PeerHolding {
  history: PeerHistory;
  /** Present in a results folder, which keeps one history up to date for all its forecasters, and stores it here. */
  files?: SharedFiles;
}

/** The places of the horizons that each fit serves. A path that a release fitted a horizon at a time has a fit for each. */
function placesByFit({ entry }: ForecasterSpec, progress: ForecasterProgress[]): number[][] {
  const places = [...progress.keys()];
  const isOne = entry.model.forecastPath && progress.every(({ state }) => state === progress[0].state);
  return isOne ? [places] : places.map((place) => [place]);
}

/** A backtest whose test rows start after the first history, and arrive one by one. */
export class LiveWalk implements Forecaster {
  private memory: Memory = new Map();
  private turn: Promise<unknown> = Promise.resolve();
  private latest!: Pick<Forecast, 'after' | 'retuneDue' | 'notes'> & { labels: RunLabels; horizons: HorizonForecast[] };

  /** `progress` has an entry for each horizon. `start` or `resume` must follow. */
  constructor(
    private readonly spec: ForecasterSpec,
    private readonly runtime: Runtime,
    private history: History,
    private progress: ForecasterProgress[],
    private peers?: PeerHolding,
  ) {}

  get choice(): Choice {
    return structuredClone(this.progress[0].choice);
  }

  /** `calibrations` go by the longest horizon of each path. */
  start(given: RetuneOptions, notes: Iterable<string>, calibrations: Map<number, WalkWindow>): Promise<Forecast> {
    return this.fit(0, given, notes, calibrations);
  }

  resume(notes: Iterable<string>): Promise<Forecast> {
    return this.advance(this.history, this.progress, notes);
  }

  forecast(): Forecast {
    const { labels, after, retuneDue, notes, horizons } = this.latest;
    const copies = horizons.map((own) => ({
      ...own,
      ...(own.intervals && { intervals: own.intervals.map((one) => ({ ...one })) }),
    }));
    const { date, forecast, value, position, variance, intervals } = copies[0];
    const first = { date, forecast, value, position, variance, ...(intervals && { intervals }) };
    return { ...labels, after, ...first, retuneDue, notes: [...notes], horizons: copies };
  }

  update(bars: unknown): Promise<Forecast> {
    const { standIns, entry } = this.spec;
    const tracks = [...this.history.tracks, ...(this.peers?.history.stored.tracks ?? [])];
    const read = async (): Promise<Catalogue> =>
      Catalogue.read({ standIns, data: sourcesOf(bars, tracks, this.spec) }, new Set(), {
        place: 'bars',
        planned: knownAheadOf(entry),
      });
    return this.feed(read()); // At once, since the caller may go on to reuse its objects.
  }

  feed(offered: Promise<Catalogue>): Promise<Forecast> {
    offered.catch(() => undefined); // It is heard when its turn comes.
    return this.inTurn(async () => {
      const isForming = this.progress[0].fittedAt < this.history.series.values.length;
      const [catalogue, own] = [await offered, this.ownPeers()];
      const others = own?.stored.tracks.map(({ name }) => name);
      const { history, notes, isRevised } = extendHistory(this.history, catalogue, this.spec, { isForming, others });
      const peers = own?.extendedBy(catalogue, this.latest.after, (remark) => notes.push(remark));
      const forecast = await this.advance(history, this.progress, notes, isRevised, peers);
      if (peers) this.peers = { history: peers };
      return forecast;
    });
  }

  retune(given: RetuneOptions = {}): Promise<Forecast> {
    return this.inTurn(() => this.fit(this.progress[0].window + 1, parse(options(retuneShape), given, 'options'), []));
  }

  save(path: string): Promise<void> {
    return this.inTurn(async () => {
      const content = this.content();
      const own = (await this.peers?.files?.split(content)) ?? content;
      await writeAtomically(parse(text, path, 'path'), `${JSON.stringify(sealForecaster(own))}\n`);
    });
  }

  toJSON(): SavedForecaster {
    return sealForecaster(this.content());
  }

  private content(): object {
    return contentOf(this.spec, this.runtime, this.history, this.progress, this.peers?.history.stored);
  }

  private ownPeers(): PeerHistory | undefined {
    return this.peers?.files ? undefined : this.peers?.history;
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }

  private async fit(
    index: number,
    { signal, onProgress }: RetuneOptions,
    earlierNotes: Iterable<string>,
    calibrations = new Map<number, WalkWindow>(),
  ): Promise<Forecast> {
    throwIfAborted(signal);
    const { spec, history } = this;
    const peers = this.peers?.history;
    const runtime = { ...this.runtime, signal };
    const paths = pathsOf(spec.entry.model, spec.horizon);
    const fits = paths.length + calibrations.size;
    let done = 0;
    const services: FitServices = {
      runtime,
      pools: new PoolCache(spec.pool, runtime),
      progress: (share) => onProgress?.({ fraction: (done + share) / fits }),
      sharedFit: async (unit) => {
        if (!isGlobal(spec.entry)) return undefined;
        const shared = await peers?.sharedFit(unit, { ...services, progress: () => undefined });
        // A target's state holds the shared one, or its parts.
        if (isRecord(shared?.state))
          for (const part of [shared.state, ...Object.values(shared.state)]) this.peers?.files?.mark(part);
        return shared;
      },
    };
    const [progress, allNotes] = [[...this.progress], [...earlierNotes]];
    for (const horizons of paths) {
      const longest = spec.horizon.indexOf(Math.max(...horizons));
      const run = runOf(spec, longest, peers?.ranking(history.series) ?? history.series, progress[longest]);
      const window = calibrations.get(run.horizon);
      // In the order of time, as a user's model is promised.
      const errors = window && (await calibrated(run, window, services));
      if (errors) done++;
      const { fit, notes } = await refitted(run, progress[longest], index, services);
      done++;
      for (const [i, place] of horizons.map((horizon) => spec.horizon.indexOf(horizon)).entries())
        progress[place] = withFit(progress[place], { ...fit, ...(errors && { calibration: errors[i] }) });
      allNotes.push(...notes);
    }
    throwIfAborted(signal);
    onProgress?.({ fraction: 1 });
    this.memory = new Map();
    const remarks = peers?.remarksAt(history.series.dates[history.series.dates.length - 1]) ?? [];
    const forecast = await this.advance(history, progress, [...allNotes, ...remarks]);
    const kept = this.ownPeers()?.forgetting(runOf(spec, 0, history.series, progress[0]));
    if (kept) this.peers = { history: kept };
    return forecast;
  }

  /** Takes on the new history and progress only once every horizon has been forecast. */
  private async advance(
    history: History,
    progress: ForecasterProgress[],
    earlierNotes: Iterable<string>,
    isRevised = false,
    peers = this.peers?.history,
  ): Promise<Forecast> {
    const series = peers?.ranking(history.series) ?? history.series;
    const notes = new Set(earlierNotes);
    const context = {
      runtime: { ...this.runtime, isUrgent: true },
      custom: this.spec.pool.custom,
      memory: this.memory,
      note: (message: string) => notes.add(message),
    };
    const runs = progress.map((own, place) => runOf(this.spec, place, series, own));
    const change = { known: this.history.series.values.length, isRevised, pool: this.spec.pool };
    const steps = [];
    if (isRevised) this.memory.clear();
    try {
      for (const places of placesByFit(this.spec, progress)) {
        const { pieces, standing } = await forecastAfter(pick(runs, places), progress[places[0]], change, context);
        for (const [i, place] of places.entries())
          steps.push(advanced(runs[place], progress[place], change, { pieces: pieces[i], standing }, context));
      }
    } catch (error) {
      this.memory = new Map();
      throw error;
    }
    this.latest = {
      labels: labelsOf(runs[0]),
      after: series.dates[series.dates.length - 1],
      retuneDue: series.values.length - progress[0].fittedAt >= (this.spec.entry.retuneEvery ?? Infinity),
      notes: [...notes],
      horizons: withIntervals(runs[0], steps),
    };
    [this.history, this.progress] = forgetOldRows(
      this.spec,
      history,
      steps.map((step) => step.progress),
    );
    return this.forecast();
  }
}
