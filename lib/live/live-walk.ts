import { writeAtomically } from '../core/draft';
import { locate, throwIfAborted } from '../core/errors';
import { abortSignal, callable, options, parse, text } from '../core/schema';
import { Catalogue } from '../data/catalogue';
import { unchangedOn } from '../data/series';
import type { Memory } from '../features/pool/predictor';
import type { Choice } from '../models/choice';
import type { Runtime } from '../native/runtime';
import type { ResolvedStudy } from '../spec/schema';
import { type Progress, type SavedForecaster, sealForecaster } from '../store/saved-forecaster';
import { latestPosition } from '../trading/strategy';
import { placeOf, placeOfUnit, type Split, type Walk } from '../walk/plan';
import { keptPools, PoolStage } from '../walk/pool-cache';
import { checkedOutputs, fitUnit } from '../walk/unit';
import { type NewData, sourcesOf } from './bars';
import type { Forecast, Forecaster, RetuneOptions } from './forecaster';
import { extendHistory, type History } from './history';

export const retuneShape = {
  signal: abortSignal.optional(),
  onProgress: callable<(progress: { fraction: number }) => void>().optional(),
};

function shifted({ trainFrom, validateFrom, testFrom, testTo }: Split, rows: number, lags: number): Split {
  return {
    trainFrom: Math.max(lags, trainFrom + rows),
    validateFrom: validateFrom + rows,
    testFrom: testFrom + rows,
    testTo: testTo + rows,
  };
}

/** A backtest whose test rows start after the first history, and arrive one by one. */
export class LiveWalk implements Forecaster {
  private readonly pools = keptPools();
  private memory: Memory = new Map();
  private turn: Promise<unknown> = Promise.resolve();
  private latest!: Forecast;

  /** `study` has one of everything. `start` or `resume` must follow. */
  constructor(
    private readonly study: ResolvedStudy,
    private readonly runtime: Runtime,
    private history: History,
    private progress: Progress,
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
    const { study } = this;
    const standIns = new Map(Object.entries(study.standIns ?? {}));
    const names = this.history.tracks.flatMap(({ name }) => [name, ...(standIns.get(name) ?? [])]);
    const read = async (): Promise<Catalogue> =>
      Catalogue.read({ ...study, data: sourcesOf(bars, names) }, new Set(), { place: 'bars' });
    return this.feed(read()); // At once, since the caller may go on to reuse its objects.
  }

  feed(offered: Promise<Catalogue>): Promise<Forecast> {
    offered.catch(() => undefined); // It is heard when its turn comes.
    return this.inTurn(async () => {
      const { notes, ...history } = extendHistory(this.history, await offered, this.study);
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
    return sealForecaster(this.study, this.runtime, this.history.tracks, this.progress);
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => undefined);
    return result;
  }

  private walkOn({ series }: History, windows: Split[] = []): Walk {
    const { exercises, models, seeds } = this.study;
    const { trading, split } = this.progress;
    return {
      series,
      exercise: exercises[0].name,
      entry: models[0],
      seed: seeds[0],
      trading,
      split,
      windows,
      effort: 1,
    };
  }

  private async fit(window: number, { signal, onProgress }: RetuneOptions, notes: Iterable<string>): Promise<Forecast> {
    throwIfAborted(signal);
    const { split, firstTrainRow } = this.progress;
    const fittedAt = this.history.series.values.length;
    const windows = new Array<Split>(window).fill(shifted(split, 0, firstTrainRow));
    const unit = {
      walk: this.walkOn(this.history, [...windows, shifted(split, fittedAt - split.testFrom, firstTrainRow)]),
      window,
    };
    const runtime = { ...this.runtime, signal };
    const pools = new PoolStage(this.study.pool, runtime, this.pools);
    const fitted = await fitUnit(unit, { runtime, pools, progress: (fraction) => onProgress?.({ fraction }) }).catch(
      (error: unknown) => {
        throw locate(error, placeOfUnit(unit));
      },
    );
    throwIfAborted(signal);
    onProgress?.({ fraction: 1 });
    const { state, choice } = fitted;
    this.memory = new Map();
    return this.advance(this.history, { ...this.progress, window, fittedAt, state, choice }, [
      ...notes,
      ...fitted.poolNotes,
      ...fitted.notes,
    ]);
  }

  /** Forecasts each row that is new, or else the last one again, and only then takes on the new state. */
  private async advance(history: History, progress: Progress, earlierNotes: Iterable<string>): Promise<Forecast> {
    const walk = this.walkOn(history);
    const { series, entry, trading } = walk;
    const [known, rows] = [this.history.series.values.length, series.values.length];
    const first = Math.min(known + 1, rows);
    const notes = new Set(earlierNotes);
    const context = {
      runtime: { ...this.runtime, isUrgent: true },
      custom: this.study.pool.custom,
      memory: this.memory,
      note: (message: string) => notes.add(message),
    };
    try {
      const outputs = checkedOutputs(
        await entry.model.forecast(progress.state, series, first, context),
        (i) => `the row after ${series.dates[first + i - 1]}`,
      );
      const { forecasts, variances } = outputs;
      const earlier = first > known ? progress.wanted : progress.wanted.slice(0, -1);
      const { wanted, position } = latestPosition(earlier, outputs, unchangedOn(series, first, rows + 1), trading);
      this.latest = {
        ...{ target: series.name, exercise: walk.exercise, model: entry.label, seed: walk.seed },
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
      throw locate(error, placeOf(walk));
    }
  }
}
