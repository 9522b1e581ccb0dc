// One horizon of a forecaster: its fits, and what it says after each new row. Each step gives a new progress.
import { locate } from '../core/errors';
import { levelAfter } from '../data/outcomes';
import type { Series } from '../data/series';
import { dateAhead } from '../data/timing/dates-ahead';
import type { ForecastContext } from '../features/context';
import type { PoolSettings } from '../features/pool/families';
import type { ForecasterSpec } from '../spec/forecaster-spec';
import {
  boundsOf,
  calibrate,
  type Calibration,
  type IntervalRows,
  type Reaches,
  reachesAround,
  type Said,
  withTails,
} from '../stats/conformal';
import type { ForecasterProgress } from '../store/saved-forecaster';
import { latestPosition } from '../trading/strategy';
import { type WalkWindow, windowAt } from '../tuning/splitter';
import { coveragesOf, placeOf, placeOfWindow, type Run } from '../walk/plan';
import { forecastFrom } from '../walk/reach';
import { checkedOutputs, fitWindow, runUnit, type UnitServices } from '../walk/unit';
import type { ForecastInterval, HorizonForecast } from './forecaster';

/** `place` is the horizon's among those of the spec. */
export function runOf(spec: ForecasterSpec, place: number, series: Series, progress: ForecasterProgress): Run {
  const { exercise, entry, seed } = spec;
  const { trading, split, firstTrainRow, isExpanding } = progress;
  const [horizon, coverages] = [spec.horizon[place], coveragesOf(entry, spec)];
  const namedHorizon = spec.namesHorizon ? horizon : undefined;
  return {
    series,
    exercise,
    entry,
    seed,
    trading,
    split,
    firstTrainRow,
    isExpanding,
    horizon,
    namedHorizon,
    coverages,
  };
}

const intervalRowsOf = ({ series, horizon, coverages = [] }: Run): IntervalRows => ({ series, horizon, coverages });

export async function calibrated(
  run: Run,
  window: WalkWindow,
  services: UnitServices,
): Promise<ForecasterProgress['calibration']> {
  const { forecasts, variances } = (await runUnit({ run, window }, services)).outputs;
  return (
    forecasts && calibrate({ forecasts, variances }, [window.testFrom, run.series.values.length], intervalRowsOf(run))
  );
}

/** Every fit then reads the pool of the first, whose rows a forecaster does not keep. */
export const keepsPool = ({ entry: { model, settings } }: Run, { refit }: PoolSettings): boolean =>
  refit === 'exercise' && model.needs(settings).pool === true;

export async function refitted(
  run: Run,
  progress: ForecasterProgress,
  index: number,
  services: UnitServices,
): Promise<{ progress: ForecasterProgress; notes: string[] }> {
  const rows = run.series.values.length;
  const window = windowAt(run, index, rows, rows + 1);
  const { settings } = services.pools;
  try {
    const pool = keepsPool(run, settings) ? (progress.pool ?? (await services.pools.poolFor(run, window))) : undefined;
    const pools = pool ? { settings, poolFor: () => Promise.resolve(pool) } : services.pools;
    const { standing, choice, notes, poolNotes } = await fitWindow(run, window, { ...services, pools });
    const [calibration, earlierCalibration] = [progress.calibration, progress.earlierCalibration].map(
      (own) => own && withTails(own),
    );
    return {
      progress: { ...progress, ...standing, window: index, choice, pool, calibration, earlierCalibration },
      notes: [...poolNotes, ...notes],
    };
  } catch (error) {
    throw locate(error, placeOfWindow(run, window));
  }
}

function intervalOf(series: Series, reaches: Reaches, coverage: number, place: number): ForecastInterval {
  const {
    lower: [lower],
    upper: [upper],
  } = boundsOf(reaches, place);
  // A percentage of a level below 0 turns the ends round.
  const ends = [lower, upper].map((end) => levelAfter(series, series.values.length, end));
  return { coverage, lower, upper, lowerValue: Math.min(...ends), upperValue: Math.max(...ends) };
}

type Calibrations = Pick<ForecasterProgress, 'calibration' | 'earlierCalibration'>;

/** The intervals around the last of `forecasts`, which are those of the rows from `first` on. */
function withIntervals(
  run: Run,
  { forecasts, variances }: Said,
  first: number,
  start: Calibration,
  earlier: Calibration | undefined,
): Calibrations & { intervals: ForecastInterval[] } {
  const [rows, last] = [intervalRowsOf(run), forecasts.length - 1];
  const part = (from: number, to?: number): Said => ({
    forecasts: forecasts.subarray(from, to),
    variances: variances?.subarray(from, to),
  });
  const before = last > 0 ? reachesAround(part(0, last), first, start, rows).calibration : start;
  const { reaches, calibration } = reachesAround(part(last), first + last, before, rows);
  return {
    calibration,
    earlierCalibration: before.row < calibration.row ? before : earlier,
    intervals: rows.coverages.map((coverage, k) => intervalOf(run.series, reaches, coverage, k)),
  };
}

/**
 * Forecasts each row that is new since the series had `known`, or else the last one again. A revised last bar is
 * forecast from again first.
 */
export async function advanced(
  run: Run,
  progress: ForecasterProgress,
  { known, isRevised, pool }: { known: number; isRevised: boolean; pool: PoolSettings },
  context: Omit<ForecastContext, 'horizon'>,
): Promise<{ progress: ForecasterProgress; said: HorizonForecast }> {
  const { series, trading, horizon } = run;
  const { state, fittedAt, base = 0, slid = 0, calibration, earlierCalibration } = progress;
  const rows = series.values.length;
  const first = isRevised ? known : Math.min(known + 1, rows);
  try {
    const span = { first, last: rows, isLive: true };
    const { pieces, standing } = await forecastFrom(run, { state, fittedAt, base, slid }, span, pool, {
      ...context,
      horizon,
    });
    const outputs = checkedOutputs(pieces, rows + 1 - first, (i) => `the row after ${series.dates[first + i - 1]}`);
    const { forecasts, variances } = outputs;
    const earlier = first > known ? progress.wanted : progress.wanted.slice(0, -1);
    const { wanted, position } = latestPosition(
      earlier,
      outputs,
      { series, first, firstOrigin: run.split.testFrom },
      trading,
      horizon,
    );
    if (trading && wanted.length < horizon)
      context.note(
        `At a horizon of ${horizon} the position builds up over ${horizon} bars, as each forecast opens one slice.`,
      );
    const forecast = forecasts?.at(-1) ?? null;
    const start = (isRevised && earlierCalibration) || calibration;
    const { intervals, ...calibrations } =
      forecasts && start ? withIntervals(run, { forecasts, variances }, first, start, earlierCalibration) : {};
    return {
      progress: { ...progress, ...(standing.slid > slid && standing), wanted, ...calibrations },
      said: {
        horizon,
        date: dateAhead(series.dates, horizon),
        forecast,
        value: forecast === null ? null : levelAfter(series, rows, forecast),
        position,
        variance: variances?.at(-1) ?? null,
        ...(intervals && { intervals }),
      },
    };
  } catch (error) {
    throw locate(error, placeOf(run));
  }
}
