// Which rows a fit and its forecasts read. A backtest and a forecaster both go by this, so a window costs the same
// however long the history is, and a forecaster may drop all earlier rows.
import { outcomeAtZero } from '../data/outcomes';
import { between, type Series } from '../data/series';
import type { Needs } from '../features/context';
import { requireFeatures } from '../features/derived/derive';
import { needsOfPool, type PoolSettings } from '../features/pool/families';
import type { PathContext } from '../models/model';
import { columnsRead } from '../spec/columns-read';
import { volatilityRowsOf } from '../trading/sizing';
import type { Outputs } from '../trading/strategy';
import { firstWindowOf, type WalkWindow } from '../tuning/splitter';
import { CALIBRATION } from './calibration';
import { withoutGaps } from './known-ahead';
import type { Run } from './plan';

/** The recursions of a pool start at most this many rows before a window's. */
const POOL_LEAD = 1500;

/**
 * After a fit, the series slides on in steps, and keeps at least `kept` rows beyond those that the fit had. A recursion has
 * by then forgotten where it began.
 */
const SLIDES = { usual: { kept: 1000, step: 500 }, ofLags: { kept: 32, step: 32 } };

function allNeeds({ entry: { model, settings } }: Run, pool: PoolSettings): Needs[] {
  const own = model.needs(settings);
  return own.pool ? [own, needsOfPool(pool)] : [own];
}

const lagsOf = (run: Run, pool: PoolSettings): number => Math.max(...allNeeds(run, pool).map(({ lags }) => lags));

/** How many rows before its training rows a fit reads. Infinity where a predictor of the user's gets the whole past. */
export function reachOf(run: Run, pool: PoolSettings): number {
  const warmUps = allNeeds(run, pool).map(({ warmUp = 0 }) => warmUp);
  return 1 + lagsOf(run, pool) + Math.max(...warmUps, run.trading?.sizing ? volatilityRowsOf(run.trading) : 0);
}

/** The window whose training rows the pool is fitted on. Windows only move forward from the first, so they end in time. */
export function poolWindowOf(run: Run, window: WalkWindow, { refit }: PoolSettings): WalkWindow {
  return refit === 'window' || window.index === CALIBRATION ? window : firstWindowOf(run);
}

/** The first row that a window's fit reads, and the row at which the recursions of its pool start. */
export function startOf(run: Run, window: WalkWindow, pool: PoolSettings): { base: number; poolOrigin: number } {
  const { trainFrom } = window;
  const hasPool = allNeeds(run, pool).length > 1;
  const poolOrigin = hasPool ? Math.max(poolWindowOf(run, window, pool).trainFrom, trainFrom - POOL_LEAD) : trainFrom;
  return { base: Math.max(0, poolOrigin - reachOf(run, pool)), poolOrigin };
}

/** The rows from `from` up to `to`, for a model that reads features from the lags of row `first` on. */
export function rowsFor(run: Run, pool: PoolSettings, [from, first, to]: [number, number, number]): Series {
  const { ahead, ...series } = between(run.series, from, to, run.horizon);
  requireFeatures(series, columnsRead({ models: [run.entry], pool }), first - from - lagsOf(run, pool));
  return { ...series, ahead: ahead && withoutGaps(ahead, to - from + run.horizon) };
}

/** A fit, and where it stands in the run's series. */
export interface Standing {
  state: unknown;
  /** The first row that the fit did not know. */
  fittedAt: number;
  /** The row that its state counts as row 0. */
  base: number;
  /** How far that has moved since the fit. */
  slid: number;
}

/** Until the rows that the model reads have a level below 0, no forecast of the rows from `first` on ends there. */
function notBelowZero(outputs: Outputs, series: Series, first: number): Outputs {
  const negative = series.levels.findIndex((level) => level < 0);
  const forecasts = outputs.forecasts?.map((forecast, i) =>
    Number.isFinite(forecast) && (negative < 0 || negative > first + i)
      ? Math.max(forecast, outcomeAtZero(series, first + i))
      : forecast,
  );
  return { ...outputs, forecasts };
}

/** The outputs for the rows from `first` to `last`, in pieces by horizon. A backtest need not slide where it changes nothing. */
export async function forecastFrom(
  run: Run,
  given: Standing,
  { first, last, isLive }: { first: number; last: number; isLive: boolean },
  pool: PoolSettings,
  context: PathContext,
): Promise<{ pieces: Outputs[][]; standing: Standing }> {
  const { model, settings } = run.entry;
  const { readsLagsOnly } = model.needs(settings);
  const { kept, step } = readsLagsOnly ? SLIDES.ofLags : SLIDES.usual;
  const slides = Number.isFinite(reachOf(run, pool)) && (isLive || !readsLagsOnly);
  let { state, base, slid } = given;
  const pieces = context.horizons.map((): Outputs[] => []);
  for (let row = first; row <= last;) {
    const due = slides ? step * Math.floor(Math.max(0, row - given.fittedAt - kept) / step) : 0;
    if (due > slid) {
      if (model.slide) state = await model.slide(state, between(run.series, base, row), due - slid, context);
      [base, slid] = [base + due - slid, due];
      context.memory?.clear();
    }
    const end = slides ? Math.min(last, given.fittedAt + kept + due + step - 1) : last;
    const asked = [state, rowsFor(run, pool, [base, row, end]), row - base, context] as const;
    const path = model.forecastPath ? await model.forecastPath(...asked) : [await model.forecast(...asked)];
    for (const [place, own] of pieces.entries()) own.push(notBelowZero(path[place], asked[1], row - base));
    row = end + 1;
  }
  return { pieces, standing: { state, fittedAt: given.fittedAt, base, slid } };
}
