// Where an exercise cuts the rows of one target, and how many rows would be enough.
import { InputError } from '../core/errors';
import { count } from '../core/wording';
import { isUpTo, timeOf } from '../data/dates';
import type { Series } from '../data/series';
import type { ResolvedExercise, ResolvedStudy } from '../spec/schema';
import { type Split, splitBefore, type SplitSizes, type Walk } from '../tuning/splitter';
import { latestInput } from './late-inputs';
import { needsOf } from './needs';

type Note = (message: string) => void;
type Sizes = Partial<SplitSizes>;

/** What decides whether a split has enough rows. */
export interface Demands extends Pick<ResolvedStudy, 'models' | 'pool' | 'horizon'> {
  series: Series;
  /** A forecaster's first origin is its last row. A backtest's lies earlier, by its horizon. */
  isLive?: boolean;
}

const LONGEST_CLOSURE_MS = 7 * 86_400_000;
/** Of the sizes that an exercise leaves open. */
const MOST_ROWS = { train: 750, validate: 250, test: 250 };
/** A target that starts late joins the test with this share of its training rows. */
const LEAST_TRAIN_SHARE = 0.25;
/** A longer horizon than this needs as many rows, which bounds the work that it can ask for. */
export const ANY_HISTORY_HORIZON = 100;
/** No search for enough rows goes further. */
const BEYOND_ANY_DATA = 2 ** 24;

const testRowsOf = (rows: number): number => Math.max(1, Math.min(MOST_ROWS.test, Math.floor(rows / 5)));

/** With `rows` before the test. */
export function sizesFor(given: Sizes, rows: number): SplitSizes {
  const spare = Math.max(0, rows - (given.train ?? 0));
  const { validate = Math.min(MOST_ROWS.validate, Math.floor(rows / 4), spare) } = given;
  const { train = Math.max(1, Math.min(MOST_ROWS.train, rows - validate)) } = given;
  return { train, validate };
}

function testOf({ dates }: Series, { test }: ResolvedExercise): [from: number, to: number] {
  if (!test) return [Math.max(0, dates.length - testRowsOf(dates.length)), dates.length];
  const [first, last] = test;
  const [from, to] = [dates.findIndex((date) => date >= first), dates.findLastIndex((date) => isUpTo(date, last)) + 1];
  if (from >= 0 && from < to) return [from, to];
  const known =
    dates.length > 0
      ? `The rows read run from ${dates[0]} to ${dates[dates.length - 1]}.`
      : 'There are none before either.';
  throw new InputError('ERR_TOO_FEW_ROWS', `there are no rows from ${first} to ${last}. ${known}`);
}

function noteEnd({ dates }: Series, { test }: ResolvedExercise, testTo: number, note: Note): void {
  const end = timeOf(dates[testTo - 1]);
  const lastGap = end - timeOf(dates[testTo - 2]);
  if (test && timeOf(test[1]) - end > Math.max(LONGEST_CLOSURE_MS, 1.5 * lastGap))
    note(`The data ends on ${dates[testTo - 1]}, before ${test[1]}.`);
}

/** Whether every model can be fitted at every horizon on these sizes, when `rows` come before the test. */
function suffices({ series, models, pool, horizon, isLive }: Demands, rows: number, sizes: SplitSizes): boolean {
  const longest = Math.max(...horizon);
  const validateFrom = rows - sizes.validate - (isLive ? 0 : longest - 1);
  const trainFrom = Math.max(0, validateFrom - sizes.train);
  return (
    longest <= Math.max(rows, isLive ? ANY_HISTORY_HORIZON : 0) &&
    models.every(({ model, settings }) => {
      const own = model.needs(settings);
      const {
        lags,
        trainRows,
        validateRows = 0,
      } = needsOf(own, latestInput(series, own, trainFrom).rows, pool, longest);
      return validateFrom - Math.max(lags, trainFrom) >= trainRows && sizes.validate >= validateRows;
    })
  );
}

/** The least number from `low` to `high` that passes, given that all above it do. */
function leastThat(passes: (number: number) => boolean, low: number, high = BEYOND_ANY_DATA): number | undefined {
  if (low > high || !passes(high)) return undefined;
  let [from, to] = [low, high];
  while (from < to) {
    const middle = Math.floor((from + to) / 2);
    if (passes(middle)) to = middle;
    else from = middle + 1;
  }
  return to;
}

/** Shares of the rows are rounded, so a few rows more can leave a part one row shorter. */
const ROUNDED_ROWS = [0, 1, 2, 3, 4];

/**
 * An error for too few rows, with one answer for all models and horizons. Any other is left as it is. `sizesAt` gives the sizes
 * for a series of some rows, and how many of those come before its test.
 */
export function withEnoughRows(
  error: unknown,
  demands: Demands,
  given: Sizes,
  rows: number,
  sizesAt: (rows: number) => SplitSizes & { before: number },
): unknown {
  if (!isTooFewRows(error)) return error;
  const needs = 'For all its models and horizons, the study needs';
  const where = demands.isLive ? '' : ' before the test';
  const passesAt = (own: number): boolean =>
    ROUNDED_ROWS.map((more) => sizesAt(own + more)).every((at) => suffices(demands, at.before, at));
  // Advice on sizes would not help where the study states none.
  const total = given.train === undefined ? leastThat(passesAt, rows + 1) : undefined;
  if (total !== undefined) {
    const values = `${count(total + 1, 'value')}${sizesAt(total).before < total ? '' : where}`;
    return new InputError(error.code, `there are too few rows. ${needs} ${values}, and has ${rows + 1}.`);
  }

  const { before, ...sizes } = sizesAt(rows);
  const passes = (own: SplitSizes): boolean => suffices(demands, Math.max(before, own.train + own.validate), own);
  const leastValidate = leastThat((validate) => passes({ train: BEYOND_ANY_DATA, validate }), 0) ?? 0;
  const validate = sizes.train + sizes.validate > before ? leastValidate : Math.max(leastValidate, sizes.validate);
  const train = leastThat((own) => passes({ train: own, validate }), 1) ?? BEYOND_ANY_DATA;
  const lacking = train + validate > before ? `, which takes ${count(train + validate + 1, 'value')}${where}` : '';
  const remedy = `${needs} at least train ${train} with validate ${validate}${lacking}.`;
  return new InputError(error.code, `${error.message.replace(/\.?$/, '.')} ${remedy}`);
}

export const isTooFewRows = (error: unknown): error is InputError =>
  error instanceof InputError && error.code === 'ERR_TOO_FEW_ROWS';

/** Gives `plan` the split as the exercise has it. */
export function onSplit<Result>(
  demands: Demands,
  exercise: ResolvedExercise,
  note: Note,
  plan: (split: Split) => Result,
): Result {
  const { series } = demands;
  const [testFrom, testTo] = testOf(series, exercise);
  const { train, validate } = sizesFor(exercise, testFrom);
  try {
    if (testFrom < train + validate) {
      throw new InputError(
        'ERR_TOO_FEW_ROWS',
        `train + validate is ${count(train + validate, 'row')}, but the data has ${testFrom} before ${exercise.test?.[0] ?? 'its test'}, not counting its first value, which has no change. Shorten them, or test later.`,
      );
    }
    noteEnd(series, exercise, testTo, note);
    return plan(splitBefore(testFrom, testTo, { train, validate }));
  } catch (error) {
    throw withEnoughRows(error, demands, exercise, exercise.test ? testFrom : testTo, (rows) => {
      const before = exercise.test ? rows : Math.max(0, rows - testRowsOf(rows));
      return { ...sizesFor(exercise, before), before };
    });
  }
}

/** The sizes with which a target of so few `rows` can start, if it can. Its training rows then grow to their full number. */
export function earlySizes(
  demands: Demands,
  given: Sizes,
  rows: number,
): (SplitSizes & Pick<Walk, 'fullTrain'>) | undefined {
  const { train: fullTrain, validate } = sizesFor(given, rows);
  const sizes = { train: Math.min(fullTrain, rows - validate), validate };
  const least = LEAST_TRAIN_SHARE * (given.train ?? MOST_ROWS.validate);
  return sizes.train >= least && suffices(demands, rows, sizes)
    ? { ...sizes, fullTrain: given.train ?? MOST_ROWS.train }
    : undefined;
}

/** For a target that starts too late for the exercise: the split from the first test row on which it can be forecast. */
export function lateSplit(
  demands: Demands,
  exercise: ResolvedExercise,
  note: Note,
): Pick<Walk, 'split' | 'fullTrain'> | undefined {
  const { series } = demands;
  const [first, testTo] = testOf(series, exercise);
  const sizesAt = (rows: number): ReturnType<typeof earlySizes> => earlySizes(demands, exercise, rows);
  const testFrom = leastThat((rows) => sizesAt(rows) !== undefined, first, exercise.test ? testTo - 1 : first);
  const sizes = testFrom === undefined ? undefined : sizesAt(testFrom);
  if (testFrom === undefined || !sizes) return undefined;
  note(
    `It starts late, and is tested from ${series.dates[testFrom]}, at first with ${count(sizes.train, 'training row')}.`,
  );
  noteEnd(series, exercise, testTo, note);
  return { split: splitBefore(testFrom, testTo, sizes), fullTrain: sizes.fullTrain };
}
