// The forecaster as users see it. live-walk.ts does the work.
import type { Choice } from '../models/choice';
import type { SavedForecaster } from '../store/saved-forecaster';
import type { RunLabels } from '../walk/labels';
import type { NewData } from './bars';

/** A range that should hold the outcome with the chance `coverage`. */
export interface ForecastInterval {
  coverage: number;
  /** In the units of the study's transform. */
  lower: number;
  upper: number;
  /** In the series' own units. */
  lowerValue: number;
  upperValue: number;
}

/** What a forecaster says of one horizon. */
export interface HorizonForecast extends Pick<Forecast, 'forecast' | 'position' | 'variance'> {
  /** Rows after the last bar. */
  horizon: number;
  /** The date that is forecast, going by the spacing of the bars. A holiday can make the real one later. */
  date: string;
  /** The forecast in the series' own units, such as a price. Null for a model that gives a position only. */
  value: number | null;
  /** One for each coverage of the study. Absent without them. */
  intervals?: ForecastInterval[];
}

/** What a forecaster says after its last bar. Its own fields are those of the study's first horizon. */
export interface Forecast extends RunLabels {
  /** The date of that last bar. */
  after: string;
  /** In the units of the study's transform. Null for a model that gives a position only. */
  forecast: number | null;
  /** To hold until the next bar, under the study's trading rules. Null when the target is not traded and the model has no positions of its own. */
  position: number | null;
  /** Null for a model that gives none. */
  variance: number | null;
  /** True from the bar at which a backtest would fit the model again, until `retune` is called. */
  retuneDue: boolean;
  /** What the fit or the update behind this forecast has to tell. */
  notes: string[];
  /** These three are as in `HorizonForecast`. */
  date?: string;
  value?: number | null;
  intervals?: ForecastInterval[];
  /** From `krillcast forecast`, for a study with a portfolio: the target's share of the book. The book holds `weight` times `position`, which is 1 under rank weights. */
  weight?: number;
  /** One for each horizon of the study, in its order. A forecaster always gives it, and `date` and `value` too. */
  horizons?: HorizonForecast[];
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
  /** What the last fit chose, for the first horizon. */
  readonly choice: Choice;
  /** The forecast after the last bar. It is already computed. */
  forecast(): Forecast;
  /** Adds bars, and gives the new forecast. Bars that it already has are passed over, but the last can be revised. */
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
