// The forecaster as users see it. live-walk.ts does the work.
import type { Choice } from '../models/choice';
import type { SavedForecaster } from '../store/saved-forecaster';
import type { RunLabels } from '../walk/labels';
import type { NewData } from './bars';

/** What a forecaster says of the period after its last bar. */
export interface Forecast extends RunLabels {
  /** The date of that last bar. */
  after: string;
  /** In the units of the study's transform. Null for a model that gives a position only. */
  forecast: number | null;
  /** To hold over the period, under the study's trading rules. Null when the target is not traded and the model has no positions of its own. */
  position: number | null;
  /** Null for a model that gives none. */
  variance: number | null;
  /** True from the bar at which a backtest would fit the model again, until `retune` is called. */
  retuneDue: boolean;
  /** What the fit or the update behind this forecast has to tell. */
  notes: string[];
}

/** Options of a fit. */
export interface RetuneOptions {
  /** Rejects the call with an `AbortError`. */
  signal?: AbortSignal;
  /** `fraction` goes from 0 to 1. */
  onProgress?: (progress: { fraction: number }) => void;
}

/** A fitted model with its history. Calls take effect in the order made, and one that fails changes nothing. */
export interface Forecaster {
  /** What the last fit chose. */
  readonly choice: Choice;
  /** The forecast for the period after the last bar. It is already computed. */
  forecast(): Forecast;
  /** Adds bars, and gives the new forecast. Bars that it already has are passed over. */
  update(bars: NewData): Promise<Forecast>;
  /** Fits again on the latest rows, as a backtest does at the start of each window. */
  retune(options?: RetuneOptions): Promise<Forecast>;
  /** Writes `toJSON()` to a file, whole or not at all. */
  save(path: string): Promise<void>;
  /** Plain data for `loadForecaster`. */
  toJSON(): SavedForecaster;
}

/** Only the methods that are promised, and safe to pass around unbound. */
export function publicFaceOf(walk: Forecaster): Forecaster {
  return {
    get choice() {
      return walk.choice;
    },
    forecast: () => walk.forecast(),
    update: (bars) => walk.update(bars),
    retune: (options) => walk.retune(options),
    save: (path) => walk.save(path),
    toJSON: () => walk.toJSON(),
  };
}
