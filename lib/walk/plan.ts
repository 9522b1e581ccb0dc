// Expands a study into units of work, and refuses what cannot run before any of it starts.
import { groupBy } from '../core/arrays';
import { InputError, locate } from '../core/errors';
import { atHorizon, count } from '../core/wording';
import type { Catalogue } from '../data/catalogue';
import type { Series } from '../data/series';
import type { FeatureDefinitions } from '../features/derived/definitions';
import { needsOfPool, type PoolSettings } from '../features/pool/families';
import { isGlobal, pathsOf } from '../models/model';
import type { ResolvedExercise, ResolvedModel, ResolvedStudy } from '../spec/schema';
import type { TradingRules } from '../trading/ledger';
import { firstWindowOf, type Split, type Walk, type WalkWindow, windowsOf } from '../tuning/splitter';
import { closeApart, requireEnoughToRank, requireRankable } from './across-targets';
import { CALIBRATION, calibrationWindow } from './calibration';
import { knownColumnsOf, requireKnown } from './known-ahead';
import type { RunLabels } from './labels';
import { droppedRowsNote, globNotes, latestInput } from './late-inputs';
import { needsOf, requireNeeds } from './needs';
import { Peers } from './peers';
import { isTooFewRows, lateSplit, onSplit } from './splits';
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
  /** The index of the window whose fit also forecasts the steps after the last row. One run of a model and horizon has it. */
  lastFit?: number;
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
  /** Under rank weights, whether the study's targets close at different times of a date. */
  closesApart?: boolean;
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

const MOST_RUNS = 1_000_000;
const MOST_UNITS = 1_000_000_000;

type WalkRequest = Pick<
  Run,
  'series' | 'entry' | 'trading' | 'split' | 'lead' | 'isExpanding' | 'fullTrain' | 'horizon' | 'coverages'
> & {
  /** The study did not ask for these sizes, so it is no news that lags take some of their rows. */
  isChosen?: boolean;
};

/** Refuses a model that the rows or the trading rules do not suit. */
export function planWalk(
  { series, entry, trading, split, lead = 0, isExpanding, fullTrain, horizon, coverages, isChosen }: WalkRequest,
  pool: PoolSettings,
  note: (message: string) => void,
): Walk & Pick<PlannedRun, 'calibration'> {
  const { label } = entry;
  const own = entry.model.needs(entry.settings);
  const trainFrom = Math.max(0, split.trainFrom - lead);
  const latest = latestInput(series, own, trainFrom);
  const needs = needsOf(own, latest.rows, pool, horizon);
  const firstTrainRow = Math.max(needs.lags, trainFrom);
  const walk = {
    split,
    firstTrainRow,
    ...(lead > 0 && { lead }),
    ...(isExpanding && { isExpanding }),
    ...(fullTrain && { fullTrain }),
  };
  const first = firstWindowOf(walk);
  requireNeeds(label, needs, first, { horizon, isTraded: trading !== undefined });
  const dropped = firstTrainRow - trainFrom;
  const isLate = latest.rows > 0 && own.lags + latest.rows === firstTrainRow;
  if (dropped > 0 && (isLate || !isChosen)) note(droppedRowsNote(label, dropped, isLate ? latest.column : undefined));
  for (const { column, values } of knownColumnsOf(series, entry))
    if (Number.isNaN(values[firstTrainRow])) note(`${column} starts late, and earlier rows take its first value.`);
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
  window === 'expanding' || train === undefined ? undefined : train + (validate ?? 0);

function planExercise(
  study: ResolvedStudy,
  series: Series,
  exercise: ResolvedExercise,
  { split, fullTrain, peers }: Pick<Walk, 'split' | 'fullTrain'> & { peers: Peers },
  note: (message: string) => void,
): PlannedRun[] {
  const isChosen = fullTrain !== undefined || exercise.train === undefined;
  const earliest = Math.max(0, split.trainFrom - Math.max(...study.horizon) + 1);
  const trading = tradingRulesFor(study.trading, series, { ...split, trainFrom: earliest }, note);
  if (study.portfolio) requireTraded(series, trading);
  const isExpanding = exercise.window === 'expanding';
  const leads = new Map(
    study.horizon.map((horizon) => [horizon, leadFor(horizon, series, split, isChosen ? () => undefined : note)]),
  );

  function planPath(entry: ResolvedModel, horizons: number[]): PlannedRun[] {
    const [shortest, longest] = [Math.min(...horizons), Math.max(...horizons)];
    const common = { series, entry, trading, coverages: coveragesOf(entry, study) };
    const request = { ...common, horizon: longest, split, lead: leads.get(longest), isExpanding, fullTrain, isChosen };
    const walk = planWalk(request, study.pool, note);
    requireKnown(series, entry, split.testFrom, split.testTo);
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

interface Attempt {
  runs: PlannedRun[];
  notes: string[];
  shortfall?: InputError;
}

function attempt(place: string, plan: (note: (message: string) => void) => PlannedRun[]): Attempt {
  const notes: string[] = [];
  try {
    return { runs: plan((message) => notes.push(`${place}: ${message}`)), notes };
  } catch (error) {
    const placed = locate(error, place);
    if (!isTooFewRows(placed)) throw placed;
    return { runs: [], notes: [], shortfall: placed };
  }
}

/** For each target. Once one has the rows that the exercise asks for, the others may start late. */
function planEach(study: ResolvedStudy, targets: Series[], exercise: ResolvedExercise, peers: Peers): Attempt[] {
  const placeOfTarget = ({ name }: Series): string => `${name}, exercise ${exercise.name}`;
  const attempts = targets.map((series) =>
    attempt(placeOfTarget(series), (note) =>
      onSplit({ ...study, series }, exercise, note, (split) =>
        planExercise(study, series, exercise, { split, peers }, note),
      ),
    ),
  );
  if (attempts.every(({ shortfall }) => shortfall)) return attempts;
  return targets.map((series, i) => {
    if (!attempts[i].shortfall) return attempts[i];
    const late = attempt(placeOfTarget(series), (note) => {
      const walk = lateSplit({ ...study, series }, exercise, note);
      return walk ? planExercise(study, series, exercise, { ...walk, peers }, note) : [];
    });
    return late.runs.length > 0 ? late : attempts[i];
  });
}

/** `untested` are the targets that have too few rows for every exercise, or for one that no target can take. */
export function planTargets(
  study: ResolvedStudy,
  targets: Series[],
  catalogue: Catalogue,
  notes: Set<string>,
): { runs: PlannedRun[]; untested: Map<string, InputError> } {
  const peers = Peers.of(targets, catalogue, study.timing);
  const byExercise = study.exercises.map((exercise) => planEach(study, targets, exercise, peers));
  const hopeless = byExercise.find((attempts) => attempts.every(({ shortfall }) => shortfall));
  const untested = new Map<string, InputError>();
  const runs = targets.flatMap(({ name }, i) => {
    const attempts = byExercise.map((all) => all[i]);
    const { shortfall } = hopeless?.[i] ?? attempts[0];
    if (shortfall && (hopeless || attempts.every((own) => own.shortfall))) untested.set(name, shortfall);
    for (const own of attempts)
      for (const note of own.shortfall ? [`Not tested: ${own.shortfall.message}`] : own.notes) notes.add(note);
    return hopeless ? [] : attempts.flatMap((own) => own.runs);
  });
  return { runs, untested };
}

/** Of each target, the exercise that ends last goes on to the coming steps. */
function markLastFits(runs: PlannedRun[], firstSeed: number): void {
  for (const own of groupBy(runs, ({ series }) => series.name)) {
    const { exercise } = own.reduce((latest, run) => (run.split.testTo >= latest.split.testTo ? run : latest));
    for (const run of own)
      if (run.exercise === exercise && run.seed === firstSeed) run.lastFit = run.windows.length - 1;
  }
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
  const { runs, untested } = planTargets(study, targets, catalogue, notes);
  // A market has assets that are gone before the test, or too new for it.
  const isMarket = study.portfolio !== undefined || study.models.some(isGlobal);
  for (const shortfall of untested.values()) if (!isMarket || runs.length === 0) throw shortfall;
  requireRankable(study.features, targets.length);
  requireEnoughToRank(study, runs);
  if (study.portfolio?.weights === 'rank' && closeApart(targets, catalogue, study.timing))
    for (const run of runs) run.closesApart = true;
  markLastFits(runs, study.seeds[0]);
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
