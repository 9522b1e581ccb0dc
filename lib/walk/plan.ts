// Expands a study into units of work, and refuses what cannot run before any of it starts.
import { InputError, locate } from '../core/errors';
import { count } from '../core/wording';
import { isUpTo, timeOf } from '../data/dates';
import type { Series } from '../data/series';
import type { Needs } from '../features/context';
import { needsOfPool, type PoolSettings } from '../features/pool/families';
import type { ResolvedExercise, ResolvedModel, ResolvedStudy } from '../spec/schema';
import type { TradingRules } from '../trading/ledger';
import { firstWindowOf, type Split, splitBefore, type Walk, type WalkWindow, windowsOf } from '../tuning/splitter';
import type { RunLabels } from './labels';
import { droppedRowsNote, globNotes, latestInput } from './late-inputs';
import { tradingRulesFor } from './trading-rules';

/** One model and seed, walked forward over one target and exercise. */
export interface Run extends Walk {
  series: Series;
  exercise: string;
  entry: ResolvedModel;
  seed: number;
  trading: TradingRules | undefined;
}

/** A run of a backtest, whose windows are all known before it starts. */
export interface PlannedRun extends Run {
  windows: WalkWindow[];
  /** Roughly how many SVR fits one window costs. */
  effort: number;
  /** From 1 up, on the shuffled series of a null test. */
  resample?: number;
}

/** One fit, and the forecasts of one window. */
export interface Unit {
  run: PlannedRun;
  window: WalkWindow;
}

const LONGEST_CLOSURE_MS = 7 * 86_400_000;
const MOST_RUNS = 1_000_000;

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
      `train + validate is ${train + validate} rows, but the data has ${testFrom} before ${first}. Shorten them, or test later.`,
    );
  }
  const end = timeOf(dates[testTo - 1]);
  const lastGap = end - timeOf(dates[testTo - 2]);
  if (timeOf(last) - end > Math.max(LONGEST_CLOSURE_MS, 1.5 * lastGap))
    note(`The data ends on ${dates[testTo - 1]}, before ${last}.`);
  return splitBefore(testFrom, testTo, { train, validate });
}

/** An input that starts later than the target pushes the first usable row back. */
function needsOf(own: Needs, unknownRows: number, pool: PoolSettings): Needs {
  const { lags, trainRows } = own.pool ? needsOfPool(pool) : own;
  return { ...own, lags: Math.max(own.lags + unknownRows, lags), trainRows: Math.max(own.trainRows, trainRows) };
}

function requireNeeds(
  label: string,
  needs: Needs,
  { trainFrom, validateFrom, testFrom }: Split,
  isTraded: boolean,
): void {
  if (validateFrom - trainFrom < needs.trainRows) {
    const lags = needs.lags > 0 ? ` after ${count(needs.lags, 'row')} of lags` : '';
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${label} needs ${count(needs.trainRows, 'training row')}${lags}, and has ${Math.max(0, validateFrom - trainFrom)}. ` +
        `Raise train, or lower the orders${needs.pool ? ' in pool' : ''}.`,
    );
  }
  if (needs.validateRows && testFrom - validateFrom < needs.validateRows) {
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${label} needs validate to be at least ${needs.validateRows}, got ${testFrom - validateFrom}`,
    );
  }
  if (needs.trading && !isTraded) {
    throw new InputError(
      'ERR_INVALID_VALUE',
      `${label} is scored by trading return, but the target is not traded (trading is false, or a value is 0 or less). ` +
        'Score it by error instead: fitness inverse-rmse for an SVR, or best-rmse for the best predictor.',
    );
  }
}

/** Refuses a model that the rows or the trading rules do not suit. */
export function planWalk(
  { series, entry, trading, split }: Pick<Run, 'series' | 'entry' | 'trading' | 'split'>,
  pool: PoolSettings,
  note: (message: string) => void,
): Walk {
  const own = entry.model.needs(entry.settings);
  const latest = latestInput(series, own, split);
  const needs = needsOf(own, latest.rows, pool);
  const walk = { split, firstTrainRow: Math.max(needs.lags, split.trainFrom) };
  requireNeeds(entry.label, needs, firstWindowOf(walk), trading !== undefined);
  const dropped = walk.firstTrainRow - split.trainFrom;
  const isLate = latest.rows > 0 && own.lags + latest.rows === walk.firstTrainRow;
  if (dropped > 0) note(droppedRowsNote(entry.label, dropped, isLate ? latest.column : undefined));
  const readers = [[entry.label, own] as const, ...(own.pool ? [['The pool', needsOfPool(pool)] as const] : [])];
  for (const [reader, { columns = [], lags }] of readers)
    for (const message of globNotes(reader, series, columns, walk.firstTrainRow - lags, split)) note(message);
  return walk;
}

function planExercise(
  study: ResolvedStudy,
  series: Series,
  exercise: ResolvedExercise,
  note: (message: string) => void,
): PlannedRun[] {
  const split = splitFor(series, exercise, note);
  const trading = tradingRulesFor(study.trading, series, split, note);
  return study.models.flatMap((entry) => {
    const walk = planWalk({ series, entry, trading, split }, study.pool, note);
    const windows = windowsOf(walk, entry.retuneEvery);
    const { effort = 1 } = entry.model.needs(entry.settings);
    return study.seeds.map((seed) => ({
      series,
      exercise: exercise.name,
      entry,
      seed,
      trading,
      windows,
      effort,
      ...walk,
    }));
  });
}

/** In the order of the results: by target, exercise, model and seed. */
export function planStudy(study: ResolvedStudy, targets: Series[], notes: Set<string>): PlannedRun[] {
  const combinations = targets.length * study.exercises.length * study.models.length * study.seeds.length;
  if (combinations > MOST_RUNS) {
    throw new InputError(
      'ERR_TOO_LARGE',
      `The study has ${combinations} combinations of target, exercise, model and seed; the limit is ${MOST_RUNS}. Split it.`,
    );
  }
  return targets.flatMap((series) =>
    study.exercises.flatMap((exercise) => {
      const place = `${series.name}, exercise ${exercise.name}`;
      try {
        const note = (message: string): unknown => notes.add(`${place}: ${message}`);
        return planExercise(study, series, exercise, note);
      } catch (error) {
        throw locate(error, place);
      }
    }),
  );
}

export function placeOf({ series, exercise, entry }: Run): string {
  return `${series.name}, exercise ${exercise}, ${entry.label}`;
}

export function placeOfWindow(run: Run, { testFrom }: WalkWindow): string {
  const { dates } = run.series;
  return `${placeOf(run)}, window ${testFrom < dates.length ? `from ${dates[testFrom]}` : `after ${dates[testFrom - 1]}`}`;
}

export function labelsOf({ series, exercise, entry, seed }: Run): RunLabels {
  return { target: series.name, exercise, model: entry.label, seed };
}

export function countUnits(runs: readonly PlannedRun[]): number {
  return runs.reduce((total, { windows }) => total + windows.length, 0);
}
