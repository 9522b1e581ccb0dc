// Expands a study into units of work, and refuses what cannot run before any of it starts.
import { InputError, locate } from '../core/errors';
import { count } from '../core/wording';
import { isUpTo, timeOf } from '../data/dates';
import { inputValues, type Series } from '../data/series';
import type { Needs } from '../features/context';
import { needsOfPool, type PoolSettings } from '../features/pool/families';
import type { ResolvedExercise, ResolvedModel, ResolvedStudy } from '../spec/schema';
import type { TradingRules } from '../trading/ledger';
import { tradingRulesFor } from './trading-rules';

/** Which run a row belongs to. */
export interface RunLabels {
  target: string;
  exercise: string;
  /** The label if there is one. */
  model: string;
  seed: number;
}

/** Row numbers of the series. Each range ends where the next begins, and `testTo` is not included. */
export interface Split {
  trainFrom: number;
  validateFrom: number;
  testFrom: number;
  testTo: number;
}

/** One model and seed, walked over the test rows of one target and exercise. */
export interface Walk {
  series: Series;
  exercise: string;
  entry: ResolvedModel;
  seed: number;
  trading: TradingRules | undefined;
  /** The exercise as a whole. */
  split: Split;
  windows: Split[];
  effort: number;
  /** From 1 up, on the shuffled series of a null test. */
  resample?: number;
}

/** One fit, and the forecasts of one window. */
export interface Unit {
  walk: Walk;
  window: number;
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
  return { trainFrom: testFrom - validate - train, validateFrom: testFrom - validate, testFrom, testTo };
}

/** An input that starts later than the target pushes the first usable row back. */
function needsOf({ model, settings }: ResolvedModel, pool: PoolSettings, series: Series): Needs {
  const own = model.needs(settings);
  const unknownRows = (own.columns ?? []).map(
    (input) => (inputValues(series, input)?.findLastIndex(Number.isNaN) ?? -1) + 1,
  );
  const { lags, trainRows } = own.pool ? needsOfPool(pool) : own;
  return {
    ...own,
    lags: Math.max(own.lags + Math.max(0, ...unknownRows), lags),
    trainRows: Math.max(own.trainRows, trainRows),
  };
}

/** The training and validation rows slide along with the test rows. */
function windowsOf(split: Split, size: number, lags: number): Split[] {
  return Array.from({ length: Math.ceil((split.testTo - split.testFrom) / size) }, (_, i) => ({
    trainFrom: Math.max(lags, split.trainFrom + i * size),
    validateFrom: split.validateFrom + i * size,
    testFrom: split.testFrom + i * size,
    testTo: Math.min(split.testTo, split.testFrom + (i + 1) * size),
  }));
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

export function planExercise(
  study: ResolvedStudy,
  series: Series,
  exercise: string,
  split: Split,
  note: (message: string) => void,
): Walk[] {
  const trading = tradingRulesFor(study.trading, series, split, note);
  return study.models.flatMap((entry) => {
    const needs = needsOf(entry, study.pool, series);
    const windows = windowsOf(split, entry.retuneEvery ?? split.testTo - split.testFrom, needs.lags);
    requireNeeds(entry.label, needs, windows[0], trading !== undefined);
    const dropped = windows[0].trainFrom - split.trainFrom;
    if (dropped > 0)
      note(`${entry.label} drops its first ${count(dropped, 'training row')}, whose lags lie before the data.`);
    return study.seeds.map((seed) => ({
      series,
      exercise,
      entry,
      seed,
      trading,
      split,
      windows,
      effort: needs.effort ?? 1,
    }));
  });
}

/** In the order of the results: by target, exercise, model and seed. */
export function planStudy(study: ResolvedStudy, targets: Series[], notes: Set<string>): Walk[] {
  const runs = targets.length * study.exercises.length * study.models.length * study.seeds.length;
  if (runs > MOST_RUNS) {
    throw new InputError(
      'ERR_TOO_LARGE',
      `The study has ${runs} combinations of target, exercise, model and seed; the limit is ${MOST_RUNS}. Split it.`,
    );
  }
  return targets.flatMap((series) =>
    study.exercises.flatMap((exercise) => {
      const place = `${series.name}, exercise ${exercise.name}`;
      try {
        const note = (message: string): unknown => notes.add(`${place}: ${message}`);
        return planExercise(study, series, exercise.name, splitFor(series, exercise, note), note);
      } catch (error) {
        throw locate(error, place);
      }
    }),
  );
}

export function placeOf({ series, exercise, entry }: Walk): string {
  return `${series.name}, exercise ${exercise}, ${entry.label}`;
}

export function placeOfUnit({ walk, window }: Unit): string {
  const { testFrom } = walk.windows[window];
  const { dates } = walk.series;
  return `${placeOf(walk)}, window ${testFrom < dates.length ? `from ${dates[testFrom]}` : `after ${dates[testFrom - 1]}`}`;
}

export function labelsOf({ series, exercise, entry, seed }: Walk): RunLabels {
  return { target: series.name, exercise, model: entry.label, seed };
}

export function countUnits(walks: readonly Walk[]): number {
  return walks.reduce((total, { windows }) => total + windows.length, 0);
}
