// One horizon of a forecaster: its fits, and what it says after each new row. Each step gives a new progress.
import { locate } from '../core/errors';
import { levelAfter } from '../data/outcomes';
import type { Series } from '../data/series';
import { dateAhead } from '../data/timing/dates-ahead';
import type { ForecastContext } from '../features/context';
import type { PoolSettings } from '../features/pool/families';
import type { ForecasterSpec } from '../spec/forecaster-spec';
import {
  boundsAround,
  calibrate,
  type Calibration,
  type IntervalRows,
  type Reaches,
  reachesAround,
  type Said,
  withTails,
} from '../stats/conformal';
import { widenWithHorizon } from '../stats/widening';
import type { ForecasterProgress } from '../store/saved-forecaster';
import { latestPosition, type Outputs } from '../trading/strategy';
import { type WalkWindow, windowAt } from '../tuning/splitter';
import { atEachHorizon, coveragesOf, placeOf, placeOfWindow, type Run, type Shared, type Unit } from '../walk/plan';
import { requireKnown } from '../walk/known-ahead';
import { forecastFrom, type Standing } from '../walk/reach';
import { checkedOutputs, fitWindow, runUnit, type UnitServices } from '../walk/unit';
import type { ForecastInterval, HorizonForecast } from './forecaster';

/** `place` is the horizon's among those of the spec. */
export function runOf(spec: ForecasterSpec, place: number, series: Series, progress: ForecasterProgress): Run {
  const { exercise, entry, seed } = spec;
  const { trading, split, firstTrainRow, isExpanding, fullTrain, sharedRows } = progress;
  const horizon = spec.horizon[place];
  return {
    ...{ series, exercise, entry, seed, trading, split, firstTrainRow, isExpanding, fullTrain, sharedRows },
    ...{ horizon, horizons: entry.model.forecastPath ? spec.horizon : [horizon] },
    namedHorizon: spec.namesHorizon ? horizon : undefined,
    coverages: coveragesOf(entry, spec),
  };
}

const intervalRowsOf = ({ series, horizon, coverages = [] }: Run): IntervalRows => ({ series, horizon, coverages });

export interface FitServices extends UnitServices {
  /** Undefined unless the model is global. */
  sharedFit(unit: Unit<Run>): Promise<Shared | undefined>;
}

/** For each of the run's `horizons`. */
export async function calibrated(
  run: Run,
  window: WalkWindow,
  services: FitServices,
): Promise<ForecasterProgress['calibration'][]> {
  const results = await runUnit({ run, window, shared: await services.sharedFit({ run, window }) }, services);
  return atEachHorizon(run).map((own, place) => {
    const { forecasts, variances } = results[place].outputs;
    return (
      forecasts && calibrate({ forecasts, variances }, [window.testFrom, run.series.values.length], intervalRowsOf(own))
    );
  });
}

/** Every fit then reads the pool of the first, whose rows a forecaster does not keep. */
export const keepsPool = ({ entry: { model, settings } }: Run, { refit }: PoolSettings): boolean =>
  refit === 'exercise' && model.needs(settings).pool === true;

export function withFit(progress: ForecasterProgress, fit: Partial<ForecasterProgress>): ForecasterProgress {
  const [calibration, earlierCalibration] = [progress.calibration, progress.earlierCalibration].map(
    (own) => own && withTails(own),
  );
  return { ...progress, calibration, earlierCalibration, ...fit };
}

export async function refitted(
  run: Run,
  progress: ForecasterProgress,
  index: number,
  services: FitServices,
): Promise<{ fit: Partial<ForecasterProgress>; notes: string[] }> {
  const rows = run.series.values.length;
  const window = windowAt(run, index, rows, rows + 1);
  const { settings } = services.pools;
  const shared = await services.sharedFit({ run, window });
  try {
    const pool = keepsPool(run, settings) ? (progress.pool ?? (await services.pools.poolFor(run, window))) : undefined;
    const pools = pool ? { settings, poolFor: () => Promise.resolve(pool) } : services.pools;
    const { standing, choice, notes, poolNotes } = await fitWindow({ run, window, shared }, { ...services, pools });
    return { fit: { ...standing, window: index, choice, pool }, notes: [...poolNotes, ...notes] };
  } catch (error) {
    throw locate(error, placeOfWindow(run, window));
  }
}

function intervalOf(series: Series, reaches: Reaches, coverage: number, place: number): ForecastInterval {
  const {
    lower: [lower],
    upper: [upper],
  } = boundsAround(reaches, place);
  // A percentage of a level below 0 turns the ends round.
  const ends = [lower, upper].map((end) => levelAfter(series, series.values.length, end));
  return { coverage, lower, upper, lowerValue: Math.min(...ends), upperValue: Math.max(...ends) };
}

type Calibrations = Pick<ForecasterProgress, 'calibration' | 'earlierCalibration'>;

/** How far the intervals reach around the last of `forecasts`, which are those of the rows from `first` on. */
function withReaches(
  run: Run,
  { forecasts, variances }: Said,
  first: number,
  start: Calibration,
  earlier: Calibration | undefined,
): Calibrations & { reaches: Reaches } {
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
    reaches,
  };
}

export interface Change {
  /** The rows that the series had. */
  known: number;
  isRevised: boolean;
  pool: PoolSettings;
}

/** Each row that is new is forecast, or else the last one again. A revised last bar is forecast from again first. */
const firstAsked = ({ series }: Run, { known, isRevised }: Change): number =>
  isRevised ? known : Math.min(known + 1, series.values.length);

/** `runs` are those that share the fit of `progress`. */
export async function forecastAfter(
  runs: Run[],
  { state, fittedAt, base = 0, slid = 0 }: ForecasterProgress,
  change: Change,
  context: Omit<ForecastContext, 'horizon'>,
): ReturnType<typeof forecastFrom> {
  const horizons = runs.map(({ horizon }) => horizon);
  const run = runs[horizons.indexOf(Math.max(...horizons))];
  const span = { first: firstAsked(run, change), last: run.series.values.length, isLive: true };
  try {
    requireKnown(run.series, run.entry, span.last, span.last + run.horizon);
    const asked = { ...context, horizon: run.horizon, horizons };
    return await forecastFrom(run, { state, fittedAt, base, slid }, span, change.pool, asked);
  } catch (error) {
    throw locate(error, placeOf(run));
  }
}

interface Step {
  progress: ForecasterProgress;
  said: HorizonForecast;
  reaches?: Reaches;
}

/** What the steps of all horizons say, with their intervals. */
export function withIntervals({ series, coverages = [] }: Run, steps: Step[]): HorizonForecast[] {
  widenWithHorizon(steps.flatMap(({ reaches }) => reaches ?? []));
  return steps.map(({ said, reaches }) => ({
    ...said,
    ...(reaches && { intervals: coverages.map((coverage, k) => intervalOf(series, reaches, coverage, k)) }),
  }));
}

/** What one horizon makes of its part of `forecastAfter`. */
export function advanced(
  run: Run,
  progress: ForecasterProgress,
  change: Change,
  { pieces, standing }: { pieces: Outputs[]; standing: Standing },
  context: Pick<ForecastContext, 'note'>,
): Step {
  const { series, trading, horizon } = run;
  const { slid = 0, calibration, earlierCalibration } = progress;
  const { known, isRevised } = change;
  const [first, rows] = [firstAsked(run, change), series.values.length];
  try {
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
    const { reaches, ...calibrations } =
      forecasts && start ? withReaches(run, { forecasts, variances }, first, start, earlierCalibration) : {};
    return {
      progress: { ...progress, ...(standing.slid > slid && standing), wanted, ...calibrations },
      said: {
        horizon,
        date: series.ahead?.dates[horizon - 1] ?? dateAhead(series.dates, horizon),
        forecast,
        value: forecast === null ? null : levelAfter(series, rows, forecast),
        position,
        variance: variances?.at(-1) ?? null,
      },
      reaches,
    };
  } catch (error) {
    throw locate(error, placeOf(run));
  }
}
