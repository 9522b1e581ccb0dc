// Expands a study into units of work, and refuses what cannot run before any of it starts.
import { groupBy } from '../core/arrays';
import { InputError, locate } from '../core/errors';
import { atHorizon, count } from '../core/wording';
import type { Catalogue } from '../data/catalogue';
import { isUpTo, timeOf } from '../data/dates';
import type { Series } from '../data/series';
import type { FeatureDefinitions } from '../features/derived/definitions';
import { needsOfPool, type PoolSettings } from '../features/pool/families';
import { isGlobal, pathsOf } from '../models/model';
import type { ResolvedExercise, ResolvedModel, ResolvedStudy } from '../spec/schema';
import type { TradingRules } from '../trading/ledger';
import { firstWindowOf, type Split, splitBefore, type Walk, type WalkWindow, windowsOf } from '../tuning/splitter';
import { CALIBRATION, calibrationWindow } from './calibration';
import type { RunLabels } from './labels';
import { droppedRowsNote, globNotes, latestInput } from './late-inputs';
import { needsOf, requireNeeds } from './needs';
import { Peers } from './peers';
import { requireTraded, tradingRulesFor } from './trading-rules';

/** One model and seed, walked forward over one target and exercise. */
export interface Run extends Walk {
  series: Series;
  exercise: string;
  entry: ResolvedModel;
  seed: number;
  trading: TradingRules | undefined;
  horizon: number;
  /** All that its fits serve. The run of the longest makes those fits, and the others have its windows. */
  horizons: number[];
  /** As results give it: absent if the study names none. */
  namedHorizon?: number;
  /** Of its intervals. Absent if it has none. */
  coverages?: number[];
  /** Present if its first fit is also measured on its own rows. */
  inSample?: true;
  /** How many of each series' last rows a global model learns from. Default: all. */
  sharedRows?: number;
}

/** A run of a backtest, whose windows are all known before it starts. */
export interface PlannedRun extends Run {
  windows: WalkWindow[];
  /** Present if it has intervals. */
  calibration?: WalkWindow;
  /** Roughly how many SVR fits one window costs. */
  effort: number;
  /** From 1 up, on the shuffled series of a null test. */
  resample?: number;
  /** The study's, which a null test works out again. */
  features?: FeatureDefinitions;
  /** Present for a global model. */
  peers?: Peers;
}

/** What a global model has learnt from all series. */
export interface Shared {
  state: unknown;
  notes: string[];
}

/** One fit, and the forecasts of one window at each horizon that it serves. */
export interface Unit<Of extends Run = PlannedRun> {
  run: Of;
  window: WalkWindow;
  /** A global model's unit gets it before it runs. */
  shared?: Shared;
}

const LONGEST_CLOSURE_MS = 7 * 86_400_000;
const MOST_RUNS = 1_000_000;
const MOST_UNITS = 1_000_000_000;

function splitFor(
  { dates }: Series,
  { train, validate, test: [first, last] }: ResolvedExercise,
  note: (message: string) => void,
): Split {
  const testFrom = dates.findIndex((date) => date >= first);
  const testTo = dates.findLastIndex((date) => isUpTo(date, last)) + 1;
  if (testFrom < 0 || testTo <= testFrom) {
    const known =
      dates.length > 0
        ? `The rows read run from ${dates[0]} to ${dates[dates.length - 1]}.`
        : 'There are none before either.';
    throw new InputError('ERR_TOO_FEW_ROWS', `there are no rows from ${first} to ${last}. ${known}`);
  }
  if (testFrom < train + validate) {
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `train + validate is ${train + validate} rows, but the data has ${testFrom} before ${first}, not counting its first value, which has no change. Shorten them, or test later.`,
    );
  }
  const end = timeOf(dates[testTo - 1]);
  const lastGap = end - timeOf(dates[testTo - 2]);
  if (timeOf(last) - end > Math.max(LONGEST_CLOSURE_MS, 1.5 * lastGap))
    note(`The data ends on ${dates[testTo - 1]}, before ${last}.`);
  return splitBefore(testFrom, testTo, { train, validate });
}

type WalkRequest = Pick<
  Run,
  'series' | 'entry' | 'trading' | 'split' | 'lead' | 'isExpanding' | 'horizon' | 'coverages'
>;

/** Refuses a model that the rows or the trading rules do not suit. */
export function planWalk(
  { series, entry, trading, split, lead = 0, isExpanding, horizon, coverages }: WalkRequest,
  pool: PoolSettings,
  note: (message: string) => void,
): Walk & Pick<PlannedRun, 'calibration'> {
  const { label } = entry;
  const own = entry.model.needs(entry.settings);
  const trainFrom = Math.max(0, split.trainFrom - lead);
  const latest = latestInput(series, own, trainFrom);
  const needs = needsOf(own, latest.rows, pool, horizon);
  const firstTrainRow = Math.max(needs.lags, trainFrom);
  const walk = { split, firstTrainRow, ...(lead > 0 && { lead }), ...(isExpanding && { isExpanding }) };
  const first = firstWindowOf(walk);
  requireNeeds(label, needs, first, { horizon, isTraded: trading !== undefined });
  const dropped = firstTrainRow - trainFrom;
  const isLate = latest.rows > 0 && own.lags + latest.rows === firstTrainRow;
  if (dropped > 0) note(droppedRowsNote(label, dropped, isLate ? latest.column : undefined));
  const readers = [[label, own] as const, ...(own.pool ? [['The pool', needsOfPool(pool)] as const] : [])];
  for (const [reader, { columns = [], lags }] of readers)
    for (const message of globNotes(reader, series, columns, firstTrainRow - lags, first)) note(message);
  return { ...walk, ...(coverages && { calibration: calibrationWindow(first, { needs, horizon, coverages }) }) };
}

/** A model that gives no size has no intervals. */
export const coveragesOf = (
  { model }: ResolvedModel,
  { intervals }: Pick<ResolvedStudy, 'intervals'>,
): number[] | undefined => (model.isClassifier ? undefined : intervals);

/** The first origin lies `horizon` rows before the first test row, and the first window ends there. */
function leadFor(
  horizon: number,
  { dates }: Series,
  { trainFrom, validateFrom, testFrom }: Split,
  note: (message: string) => void,
): number {
  const lead = horizon - 1;
  if (lead >= validateFrom) {
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `a horizon of ${horizon} needs at least ${horizon + testFrom - validateFrom} rows before ${dates[testFrom]}, and the data has ${testFrom}. Shorten the horizon, or test later.`,
    );
  }
  if (lead > trainFrom)
    note(
      `At a horizon of ${horizon} the first window ends earlier, and the data lacks ${count(lead - trainFrom, 'row')} of its train.`,
    );
  return lead;
}

export const sharedRowsOf = ({ train, validate, window }: Omit<ResolvedExercise, 'test'>): number | undefined =>
  window === 'expanding' ? undefined : train + validate;

function planExercise(
  study: ResolvedStudy,
  series: Series,
  exercise: ResolvedExercise,
  peers: Peers,
  note: (message: string) => void,
): PlannedRun[] {
  const split = splitFor(series, exercise, note);
  const earliest = Math.max(0, split.trainFrom - Math.max(...study.horizon) + 1);
  const trading = tradingRulesFor(study.trading, series, { ...split, trainFrom: earliest }, note);
  if (study.portfolio) requireTraded(series, trading);
  const isExpanding = exercise.window === 'expanding';
  const leads = new Map(study.horizon.map((horizon) => [horizon, leadFor(horizon, series, split, note)]));

  function planPath(entry: ResolvedModel, horizons: number[]): PlannedRun[] {
    const [shortest, longest] = [Math.min(...horizons), Math.max(...horizons)];
    const common = { series, entry, trading, coverages: coveragesOf(entry, study) };
    const request = { ...common, horizon: longest, split, lead: leads.get(longest), isExpanding };
    const walk = planWalk(request, study.pool, note);
    // The last rows are traded on forecasts whose outcomes lie after the test.
    const windows = windowsOf(walk, entry.retuneEvery, trading ? split.testTo : split.testTo - (shortest - 1));
    const { effort = 1 } = entry.model.needs(entry.settings);
    return horizons.flatMap((horizon) =>
      study.seeds.map((seed) => ({
        ...{ ...common, ...walk, exercise: exercise.name, seed, windows, effort, features: study.features },
        ...{ horizon, horizons, lead: leads.get(horizon), ...(study.namesHorizon && { namedHorizon: horizon }) },
        ...(study.inSample && { inSample: true as const }),
        ...(isGlobal(entry) && { peers, sharedRows: sharedRowsOf(exercise) }),
      })),
    );
  }
  const runs = study.models.flatMap((entry) =>
    pathsOf(entry.model, study.horizon).flatMap((horizons) => planPath(entry, horizons)),
  );
  return groupBy(runs, ({ horizon }) => horizon).flat();
}

/** In the order of the results: by target, exercise, horizon, model and seed. */
export function planStudy(
  study: ResolvedStudy,
  targets: Series[],
  catalogue: Catalogue,
  notes: Set<string>,
): PlannedRun[] {
  const combinations =
    targets.length * study.exercises.length * study.models.length * study.seeds.length * study.horizon.length;
  if (combinations > MOST_RUNS) {
    throw new InputError(
      'ERR_TOO_LARGE',
      `The study has ${combinations} combinations of target, exercise, model and seed; the limit is ${MOST_RUNS}. Split it.`,
    );
  }
  const peers = Peers.of(targets, catalogue, study.timing);
  const runs = targets.flatMap((series) =>
    study.exercises.flatMap((exercise) => {
      const place = `${series.name}, exercise ${exercise.name}`;
      try {
        const note = (message: string): unknown => notes.add(`${place}: ${message}`);
        return planExercise(study, series, exercise, peers, note);
      } catch (error) {
        throw locate(error, place);
      }
    }),
  );
  const units = countUnits(runs, 1 + (study.nullTest || 0));
  if (units > MOST_UNITS) {
    throw new InputError(
      'ERR_TOO_LARGE',
      `The study has ${units} units; the limit is ${MOST_UNITS}. Raise retuneEvery, or lower nullTest or the number of seeds.`,
    );
  }
  return runs;
}

export function placeOf({ series, exercise, namedHorizon, entry }: Run): string {
  return `${series.name}, exercise ${exercise}${atHorizon(namedHorizon)}, ${entry.label}`;
}

export function placeOfWindow(run: Run, { testFrom, index }: WalkWindow): string {
  const { dates } = run.series;
  const start = testFrom < dates.length ? `from ${dates[testFrom]}` : `after ${dates[testFrom - 1]}`;
  return `${placeOf(run)}, ${index === CALIBRATION ? 'calibration ' : ''}window ${start}`;
}

export function labelsOf({ series, exercise, entry, seed, namedHorizon: horizon }: Run): RunLabels {
  return { target: series.name, exercise, model: entry.label, seed, ...(horizon && { horizon }) };
}

/** Whether it has units of its own. */
export const makesFits = ({ horizon, horizons }: Run): boolean => horizons.every((other) => other <= horizon);

/** The run with the labels of each horizon that its fits serve. */
export function atEachHorizon<Of extends Run>(run: Of): Of[] {
  if (run.horizons.length === 1) return [run];
  return run.horizons.map((horizon) => ({ ...run, horizon, namedHorizon: horizon }));
}

/** Every window that a run fits, in time order. */
export function fitsOf({ calibration, windows }: Pick<PlannedRun, 'calibration' | 'windows'>): WalkWindow[] {
  return calibration ? [calibration, ...windows] : windows;
}

/** The resamples of a null test have no intervals. */
const unitsIn = (run: PlannedRun, repeats: number): number =>
  makesFits(run) ? repeats * run.windows.length + (run.calibration ? 1 : 0) : 0;

/** `repeats` counts the real data and each resample of a null test. */
export function countUnits(runs: readonly PlannedRun[], repeats = 1): number {
  return runs.reduce((total, run) => total + unitsIn(run, repeats), 0);
}

export function effortOf(runs: readonly PlannedRun[], repeats = 1): number {
  return runs.reduce((total, run) => total + unitsIn(run, repeats) * run.effort, 0);
}
