// The path engine in a study or a forecaster. It forecasts a target's levels, whatever the transform.
import { z } from 'zod';
import { integer, listOf, options, rowNumber } from '../../core/schema';
import { invalid } from '../../core/wording';
import type { Series } from '../../data/series';
import { type Calendar, calendarOf } from '../../data/timing/calendar';
import { holidaysSchema } from '../../data/timing/holidays';
import { ownPathsSchema, type PathMember, type SharedPaths, sharedPathsSchema } from '../../native/path-fits';
import { fitPaths, fitSharedPaths, forecastPaths, pathReach, runPaths } from '../../native/paths';
import { mean, standardDeviation } from '../../stats/moments';
import { type FitContext, knownAheadSchema, type KnownRows, type PathContext, type SharedContext } from '../model';
import { type Grid, gridOf, knownAt, outcomesOn, timesOf } from './grid';
import { knownInputs, type KnownSettings, namesOfKnown } from './known';

export const seasonsSchema = listOf(integer(1, 100_000), 10);

export const pathStateSchema = options({
  /** The first row that a forecast reads. */
  origin: rowNumber,
  /** The rows from the origin up to this one give the calendar. Without it, rows are counted. */
  calendarTo: rowNumber.optional(),
  seasons: z.array(integer(2, 2 ** 31)).max(10),
  knownAhead: knownAheadSchema.optional(),
  holidays: holidaysSchema.optional(),
  own: ownPathsSchema,
  shared: sharedPathsSchema.optional(),
}).refine(({ origin, calendarTo = Infinity }) => origin < calendarTo, 'must have rows for its calendar');

export type PathState = z.output<typeof pathStateSchema>;

export interface PathOptions extends KnownSettings {
  members?: PathMember[];
  /** Default: those of the dates. */
  seasons?: number[];
}

export interface SharedFit {
  steps: number;
  pools: SharedPaths;
}

/** A season that swings by less than this share of a row's usual move is not worth following through absent rows. */
const FAINT_SEASON = 0.3;
const WORKING_DAYS = 5;
/** The calendar is read from at least this many of the latest rows. */
const CALENDAR_ROWS = 500;
/** With more slots than this for each row, the dates say little of the seasons. */
const MOST_SLOTS_PER_ROW = 20;

/** A path is made longer by a season of up to this many steps. */
const LONGEST_REPEAT = 48;

const calendarOn = ({ dates }: Series, from: number, to: number): Calendar =>
  calendarOf(timesOf(dates.slice(from, to)));

/** The training rows on their calendar. */
function placed(
  { series, trainFrom: from }: KnownRows,
  settings: PathOptions,
  horizon: number,
): { grid: Grid; origin: number; isDated: boolean } {
  const end = series.values.length;
  const seasonsBy = (calendar: Calendar): number[] =>
    [...new Set(settings.seasons ?? calendar.seasons)].filter((period) => period > 1).sort((a, b) => a - b);
  const recent = Math.max(from, end - CALENDAR_ROWS);
  const first = calendarOn(series, recent, end);
  const origin = Math.max(from, Math.min(recent, end - pathReach(seasonsBy(first))));
  const calendar = origin < recent ? calendarOn(series, origin, end) : first;
  const shape = { from, horizon, seasons: seasonsBy(calendar) };
  const inputs = knownInputs(settings, series, from);
  const grid = gridOf(series, shape, calendar, inputs);
  const isDated = inputs.length > 0 || grid.values.length <= MOST_SLOTS_PER_ROW * (end + 1 - from);
  return { grid: isDated ? grid : gridOf(series, shape), origin, isDated };
}

/** Where rows are absent, `horizon` rows span more slots than that. A season more gives every place in it. */
const stepsFor = ({ values, seasons }: Grid, horizon: number): number =>
  horizon + (values.subarray(1).some(Number.isNaN) ? Math.min(seasons.at(0) ?? 0, LONGEST_REPEAT) : 0);

/** One kernel member for all targets. */
export async function fitSharedPath(settings: PathOptions, context: SharedContext): Promise<SharedFit> {
  const { targets, horizon, seed, runtime } = context;
  const grids: Grid[] = [];
  for (const target of targets) grids.push(placed(target, settings, horizon).grid);
  const steps = grids.reduce((most, grid) => Math.max(most, stepsFor(grid, horizon)), horizon);
  return { steps, pools: await fitSharedPaths(grids, { steps, seed }, runtime) };
}

export interface PathFitter {
  /** By name, how far each season and known input moves the series, in its standard deviations. */
  effects: { seasons: [number, number][]; known: [string, number][] };
  /** Working days with no weekly habit, and nothing known ahead. */
  isPrice: boolean;
  fit(): Promise<PathState>;
  /** For each horizon, the forecasts of the rows from `first` on, by a fit on the rows before it. */
  holdOut(first: number): Promise<Float64Array[]>;
}

async function forecastOn(
  grid: Grid,
  { own, shared }: Pick<PathState, 'own' | 'shared'>,
  series: Series,
  first: number,
  { horizons, runtime }: PathContext,
): Promise<Float64Array[]> {
  const paths = await runPaths(own, shared, grid, knownAt(grid, first), runtime);
  return horizons.map((horizon) => outcomesOn(grid, { paths, steps: own.steps, first }, series, horizon));
}

export async function pathFitter(
  settings: PathOptions,
  context: FitContext,
  sharedFit?: SharedFit,
): Promise<PathFitter> {
  const { series, trainFrom: from, horizon, seed, runtime } = context;
  const { members, knownAhead, holidays } = settings;
  const { grid: dated, origin, isDated } = placed(context, settings, horizon);
  const [found] = await forecastPaths(
    [dated],
    { steps: 1, global: false, members: ['theta'], quantiles: [], seed },
    runtime,
  );

  const levels = series.levels.subarray(origin);
  const usualMove = mean(levels.subarray(1).map((level, row) => Math.abs(level - levels[row])));
  const isClear = ({ size }: { size: number }): boolean => size > FAINT_SEASON * usualMove;
  // Working days with no weekly habit are prices, and a few years of a random walk can pass for a season.
  const isPrice = dated.seasons[0] === WORKING_DAYS && !found.seasons.slice(0, 1).some(isClear);
  const shown = found.seasons.filter(({ size }, i) => i === 0 || settings.seasons || (size > 0 && !isPrice));
  const seasons = settings.seasons
    ? dated.seasons
    : [...new Set([...dated.seasons.slice(0, 1), ...shown.map(({ period }) => period)])];
  const followsDates = isDated && (shown.some(isClear) || found.known.length > 0);
  const grid = followsDates ? { ...dated, seasons } : gridOf(series, { from, horizon, seasons });
  const { steps, pools: shared } = sharedFit ?? { steps: stepsFor(grid, horizon) };
  const fitOn = (values: Float64Array): Promise<PathState['own']> =>
    fitPaths({ ...grid, values }, { steps, members, seed, shared }, runtime);
  const inSpreads = (size: number): number => Number((size / standardDeviation(levels) || 0).toFixed(3));

  return {
    isPrice: isPrice && !followsDates,
    effects: {
      seasons: shown.map(({ period, size }) => [period, inSpreads(size)]),
      known: namesOfKnown(settings).map((name, i) => [name, inSpreads(found.known.at(i)?.size ?? 0)]),
    },
    fit: async () => ({
      ...{ origin, ...(followsDates && { calendarTo: series.values.length }), seasons },
      ...{ ...(knownAhead && { knownAhead }), ...(holidays && { holidays }), ...(shared && { shared }) },
      own: await fitOn(grid.values),
    }),
    async holdOut(first) {
      const own = await fitOn(grid.values.subarray(0, knownAt(grid, first)));
      return forecastOn(grid, { own, shared }, series, first, context);
    },
  };
}

/** For each horizon, the forecasts of the rows from `first` up to the row after the series. */
export async function forecastByPath(
  state: PathState,
  series: Series,
  first: number,
  context: PathContext,
): Promise<Float64Array[]> {
  const { origin, calendarTo, seasons } = state;
  if (calendarTo !== undefined && calendarTo > series.dates.length)
    throw invalid('The rows of its calendar', `at most ${series.dates.length}`, calendarTo);
  const from = Math.min(origin, first);
  const calendar = calendarTo === undefined ? undefined : calendarOn(series, origin, calendarTo);
  const inputs = knownInputs(state, series, from);
  const grid = gridOf(series, { from, horizon: context.horizon, seasons }, calendar, inputs);
  return forecastOn(grid, state, series, first, context);
}
