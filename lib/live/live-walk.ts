import { writeAtomically } from '../core/draft';
import { locate, throwIfAborted } from '../core/errors';
import { abortSignal, callable, options, parse, text } from '../core/schema';
import { Catalogue } from '../data/catalogue';
import { unchangedOn } from '../data/series';
import type { Memory } from '../features/pool/predictor';
import type { Choice } from '../models/choice';
import type { Runtime } from '../native/runtime';
import type { ForecasterSpec } from '../spec/forecaster-spec';
import { type ForecasterProgress, type SavedForecaster, sealForecaster } from '../store/saved-forecaster';
import { latestPosition } from '../trading/strategy';
import { windowAt } from '../tuning/splitter';
import { labelsOf, placeOf, placeOfWindow, type Run } from '../walk/plan';
import { keptPools, PoolCache } from '../walk/pool-cache';
import { checkedOutputs, fitWindow } from '../walk/unit';
import { type NewData, sourcesOf } from './bars';
import type { Forecast, Forecaster, RetuneOptions } from './forecaster';
import { extendHistory, type History } from './history';

export const retuneShape = {
  signal: abortSignal.optional(),
  onProgress: callable<(progress: { fraction: number }) => void>().optional(),
};

/** A backtest whose test rows start after the first history, and arrive one by one. */
export class LiveWalk implements Forecaster {
  private readonly pools = keptPools();
  private memory: Memory = new Map();
  private turn: Promise<unknown> = Promise.resolve();
  private latest!: Forecast;

  /** `start` or `resume` must follow. */
  constructor(
    private readonly spec: ForecasterSpec,
    private readonly runtime: Runtime,
    private history: History,
    private progress: ForecasterProgress,
  ) {}

  get choice(): Choice {
    return structuredClone(this.progress.choice);
  }

  start(given: RetuneOptions, notes: Iterable<string>): Promise<Forecast> {
    return this.fit(0, given, notes);
  }

  resume(notes: Iterable<string>): Promise<Forecast> {
    return this.advance(this.history, this.progress, notes);
  }

  forecast(): Forecast {
    return { ...this.latest, notes: [...this.latest.notes] };
  }

  update(bars: NewData): Promise<Forecast> {
    const { standIns } = this.spec;
    const others = new Map(Object.entries(standIns ?? {}));
    const names = this.history.tracks.flatMap(({ name }) => [name, ...(others.get(name) ?? [])]);
    const read = async (): Promise<Catalogue> =>
      Catalogue.read({ standIns, data: sourcesOf(bars, names) }, new Set(), { place: 'bars' });
    return this.feed(read()); // At once, since the caller may go on to reuse its objects.
  }

  feed(offered: Promise<Catalogue>): Promise<Forecast> {
    offered.catch(() => undefined); // It is heard when its turn comes.
    return this.inTurn(async () => {
      const { notes, ...history } = extendHistory(this.history, await offered, this.spec);
      return this.advance(history, this.progress, notes);
    });
  }

  retune(given: RetuneOptions = {}): Promise<Forecast> {
    return this.inTurn(() => this.fit(this.progress.window + 1, parse(options(retuneShape), given, 'options'), []));
  }

  save(path: string): Promise<void> {
    return this.inTurn(() => writeAtomically(parse(text, path, 'path'), `${JSON.stringify(this)}\n`));
  }

  toJSON(): SavedForecaster {
    return sealForecaster(this.spec, this.runtime, this.history, this.progress);
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }

  private runOn({ series }: History): Run {
    const { exercise, entry, seed } = this.spec;
    const { trading, split, firstTrainRow } = this.progress;
    return { series, exercise, entry, seed, trading, split, firstTrainRow };
  }

  private async fit(index: number, { signal, onProgress }: RetuneOptions, notes: Iterable<string>): Promise<Forecast> {
    throwIfAborted(signal);
    const run = this.runOn(this.history);
    const fittedAt = run.series.values.length;
    const window = windowAt(run, index, fittedAt, fittedAt + 1);
    const runtime = { ...this.runtime, signal };
    const pools = new PoolCache(this.spec.pool, runtime, this.pools);
    const fitted = await fitWindow(run, window, {
      runtime,
      pools,
      progress: (fraction) => onProgress?.({ fraction }),
    }).catch((error: unknown) => {
      throw locate(error, placeOfWindow(run, window));
    });
    throwIfAborted(signal);
    onProgress?.({ fraction: 1 });
    const { state, choice } = fitted;
    this.memory = new Map();
    return this.advance(this.history, { ...this.progress, window: index, fittedAt, state, choice }, [
      ...notes,
      ...fitted.poolNotes,
      ...fitted.notes,
    ]);
  }

  /** Forecasts each row that is new, or else the last one again, and only then takes on the new state. */
  private async advance(
    history: History,
    progress: ForecasterProgress,
    earlierNotes: Iterable<string>,
  ): Promise<Forecast> {
    const run = this.runOn(history);
    const { series, entry, trading } = run;
    const [known, rows] = [this.history.series.values.length, series.values.length];
    const first = Math.min(known + 1, rows);
    const notes = new Set(earlierNotes);
    const context = {
      runtime: { ...this.runtime, isUrgent: true },
      custom: this.spec.pool.custom,
      memory: this.memory,
      note: (message: string) => notes.add(message),
    };
    try {
      const outputs = checkedOutputs(
        await entry.model.forecast(progress.state, series, first, context),
        rows + 1 - first,
        (i) => `the row after ${series.dates[first + i - 1]}`,
      );
      const { forecasts, variances } = outputs;
      const earlier = first > known ? progress.wanted : progress.wanted.slice(0, -1);
      const { wanted, position } = latestPosition(earlier, outputs, unchangedOn(series, first, rows + 1), trading);
      this.latest = {
        ...labelsOf(run),
        after: series.dates[rows - 1],
        forecast: forecasts?.at(-1) ?? null,
        position,
        variance: variances?.at(-1) ?? null,
        retuneDue: rows - progress.fittedAt >= (entry.retuneEvery ?? Infinity),
        notes: [...notes],
      };
      [this.history, this.progress] = [history, { ...progress, wanted }];
      return this.forecast();
    } catch (error) {
      this.memory = new Map();
      throw locate(error, placeOf(run));
    }
  }
}
