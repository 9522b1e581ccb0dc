// The naive forecasts. They are rules on a series' levels, so they are the same whatever the transform.
import { isStamp, nearestCalendar, timeOf } from '../data/dates';
import { accumulate } from '../data/outcomes';
import { placesInSeason, seasonOf } from '../data/season';
import { type StudyTransform, valuesWherePossible } from '../data/series';
import { hasSeason, slotMeans, slotTest } from '../stats/seasons';

/** The rows that the rules go by. Step i is the move from `levels[i]` to `levels[i + 1]`. */
export interface NaiveRows {
  /** Under `change`, the running total of the values. */
  levels: Float64Array;
  /** Of the steps. They may be labels that are no dates. */
  dates: string[];
  transform: StudyTransform;
  /** The steps that the first fit knew. Absent where the training rows are unknown. */
  trainSteps?: number;
  calendar: NaiveCalendar;
}

export interface NaiveCalendar {
  /** Absent without a season. */
  period?: number;
  /** Days go by their weekday, since a holiday would shift a count of rows. */
  areDays: boolean;
  /** False where the rows are too few to show whether the calendar's season is there. */
  showsSeason: boolean;
  /** Whether each value may be the mean of a period. */
  mayBeMeans: boolean;
}

export interface NaiveRule {
  name: string;
  /** The level at `end`, from the levels up to `origin`. NaN where those are too few. */
  levelAt: (origin: number, end: number) => number;
  /** A rule that repeats the latest move, or one that stands for rows that are unknown and so reads later ones. */
  kind?: 'latest' | 'hindsight';
}

/** Means of a random walk over periods are a moving average of its news, with this weight (Working, 1960). */
const AVERAGING_WEIGHT = 2 - Math.sqrt(3);
const USUAL_PERIODS = [4, 5, 7, 12, 24, 52];
const SEASON_LEVEL = 0.01;
const CYCLES_TO_TELL = 4;

export function runningTotal(values: Float64Array): Float64Array {
  const totals = new Float64Array(values.length + 1);
  for (const [row, value] of values.entries()) totals[row + 1] = totals[row] + value;
  return totals;
}

const isDated = (dates: string[]): boolean => dates.length > 1 && isStamp(dates[0]);
const canGrow = ({ levels, transform }: Pick<NaiveRows, 'levels' | 'transform'>): boolean =>
  transform !== 'change' && levels.every((level) => level > 0);

/** Each step's place in the season. */
function slotsOf(dates: string[], period: number, areDays: boolean): Int32Array {
  const season = !areDays && isDated(dates) ? placesInSeason(dates) : undefined;
  if (season?.period === period) return season.places;
  return Int32Array.from(dates, (date, step) =>
    areDays ? (new Date(timeOf(date)).getUTCDay() + 6) % 7 : step % period,
  );
}

/** `periodsPerYear` speaks for rows without dates. Without either, the usual seasons are tried. */
export function naiveCalendarOf(
  past: Pick<NaiveRows, 'levels' | 'dates' | 'transform'>,
  periodsPerYear?: number,
): NaiveCalendar {
  const { dates, transform } = past;
  const perYear = isDated(dates) ? nearestCalendar(dates) : periodsPerYear;
  const levels = canGrow(past) ? past.levels.map(Math.log) : past.levels;
  const steps = valuesWherePossible(levels, 'difference');
  const season = isDated(dates) ? seasonOf(dates) : undefined;
  const areDays = season?.slots === 'weekday';
  const known = season?.period ?? (perYear && perYear <= 52 && Math.round(perYear));
  const periods = (typeof known === 'number' ? [known] : USUAL_PERIODS).filter((period) => period >= 2);
  const shown = periods
    .map((period) => ({ period, ...slotTest(steps, slotsOf(dates, period, areDays)) }))
    .filter(
      ({ period, pValue }) =>
        pValue < SEASON_LEVEL / periods.length || hasSeason(levels, period) || hasSeason(steps, period),
    )
    .sort((a, b) => b.statistic - a.statistic)
    .at(0);
  const isUntold = periods.length === 1 && steps.length < CYCLES_TO_TELL * periods[0];
  return {
    period: shown?.period ?? (isUntold ? periods[0] : undefined),
    areDays,
    showsSeason: shown !== undefined,
    mayBeMeans: perYear === undefined ? transform === 'level' : perYear <= 53,
  };
}

/** The expected value at an index, as seen from an origin, before which the values are known. */
type Expectation = (origin: number, index: number) => number;

interface Seasons {
  slots: Int32Array;
  /** The latest index before the origin that has the slot of `index`, or -1. */
  latestLike: Expectation;
}

function seasonsOf(slots: Int32Array, period: number): Seasons {
  const last = slots.length - 1;
  return {
    slots,
    latestLike(origin, index) {
      const slot = index <= last ? slots[index] : (slots[last] + index - last) % period;
      let like = period <= 7 ? origin - 1 : index - period * Math.ceil((index - origin + 1) / period);
      if (like >= 0 && slots[like] !== slot) like = origin - 1; // Some rows are absent.
      while (like >= 0 && slots[like] !== slot) like--;
      return Math.max(-1, like);
    },
  };
}

const noSeasons = (length: number): Seasons => ({ slots: new Int32Array(length), latestLike: (origin) => origin - 1 });

function meanSoFar(values: Float64Array, { slots, latestLike } = noSeasons(values.length)): Expectation {
  const running = new Map<number, { total: number; count: number }>();
  const means = values.map((value, index) => {
    const { total, count } = running.get(slots[index]) ?? { total: 0, count: 0 };
    running.set(slots[index], { total: total + value, count: count + 1 });
    return (total + value) / (count + 1);
  });
  return (origin, index) => means[latestLike(origin, index)] ?? NaN;
}

/**
 * Another tool knows a mean from training rows that its file lacks, so the mean of all rows stands in. Its errors are
 * too small for having seen their own row, and are stretched to the size that the true mean's would have.
 */
function overallMean(values: Float64Array, { slots } = noSeasons(values.length)): Expectation {
  const { means, counts } = slotMeans(values, slots);
  const fair = values.map((value, i) => value - (value - means[slots[i]]) / Math.sqrt(1 - 1 / counts[slots[i]]));
  return (_, index) => (Number.isFinite(fair[index]) ? fair[index] : NaN);
}

/** The means of a series that count as naive. `known` is how many of the values the first fit knew. */
function meansOf(
  noun: string,
  values: Float64Array,
  known: number | undefined,
  seasons?: Seasons,
): [name: string, Expectation, NaiveRule['kind']?][] {
  const soFar = meanSoFar(values, seasons);
  return [
    known === undefined
      ? [`the overall ${noun}`, overallMean(values, seasons), 'hindsight']
      : [`the in-sample ${noun}`, (_, index) => soFar(known, index)],
    [`the ${noun} so far`, soFar],
  ];
}

/** What is left of the news in each period's mean for the next one, on top of the expected step. */
function afterAveraging(steps: Float64Array, expected: Expectation): Expectation {
  let news = 0;
  const echoes = steps.map((step, i) => {
    news = step - (expected(i, i) || 0) - AVERAGING_WEIGHT * news;
    return AVERAGING_WEIGHT * news;
  });
  return (origin, index) => (expected(origin, index) || 0) + (index === origin ? (echoes[origin - 1] ?? 0) : 0);
}

/** The rules that go on by the steps of one kind: by amounts, or by shares that compound. */
function stepRules(
  { levels, trainSteps, calendar }: NaiveRows,
  scale: 'difference' | 'log-return' | 'pct-change',
  seasons: Seasons | undefined,
): NaiveRule[] {
  const steps = valuesWherePossible(levels, scale);
  const [move, trend] = scale === 'difference' ? ['change', 'drift'] : ['growth', 'growth'];
  const rule = (name: string, stepAt: Expectation, kind?: NaiveRule['kind']): NaiveRule => ({
    name,
    kind,
    levelAt(origin, end) {
      const total = accumulate(scale, end - origin, (step) => stepAt(origin, origin + step));
      if (scale === 'difference') return levels[origin] + total;
      return levels[origin] * (scale === 'log-return' ? Math.exp(total) : 1 + total);
    },
  });
  const means = meansOf(trend, steps, trainSteps);
  const rules = [
    rule(`the last ${move}`, (origin) => steps[origin - 1] ?? NaN, 'latest'),
    ...means.map((own) => rule(...own)),
  ];
  if (seasons) rules.push(rule(`the last season's ${move}`, (...at) => steps[seasons.latestLike(...at)] ?? NaN));
  if (seasons && calendar.showsSeason)
    rules.push(...meansOf(`seasonal ${move}`, steps, trainSteps, seasons).map((own) => rule(...own)));
  if (!calendar.mayBeMeans) return rules;
  const [, expected, kind] = means[trainSteps === undefined ? 0 : 1];
  rules.push(rule(`Working's forecast with ${trend}`, afterAveraging(steps, expected), kind));
  if (scale === 'difference')
    rules.push(
      rule(
        "Working's forecast",
        afterAveraging(steps, () => 0),
      ),
    );
  return rules;
}

export function naiveRulesOf(past: NaiveRows): NaiveRule[] {
  const { levels, dates, transform, trainSteps, calendar } = past;
  const seasons = calendar.period
    ? seasonsOf(slotsOf(dates, calendar.period, calendar.areDays), calendar.period)
    : undefined;
  const rules: NaiveRule[] = [{ name: 'no change', levelAt: (origin) => levels[origin] }];
  if (transform !== 'change') {
    const later = levels.subarray(1);
    for (const [name, expected, kind] of meansOf('mean', later, trainSteps))
      rules.push({ name, kind, levelAt: (origin, end) => expected(origin, end - 1) });
    if (seasons)
      rules.push({
        name: 'the last season',
        levelAt: (origin, end) => later[seasons.latestLike(origin, end - 1)] ?? NaN,
      });
  }
  // Squared errors of logarithms are least at the mean logarithm, and all others at the mean share.
  if (canGrow(past)) rules.push(...stepRules(past, transform === 'log-return' ? transform : 'pct-change', seasons));
  return [...rules, ...stepRules(past, 'difference', seasons)];
}

/** At a horizon, the latest whole outcome comes again. */
export function lastOutcomeRule(past: NaiveRows): NaiveRule {
  const { levels } = past;
  const isShare = canGrow(past);
  return {
    name: 'the last outcome',
    kind: 'latest',
    levelAt(origin, end) {
      const [now, before] = [levels[origin], levels[2 * origin - end]];
      return isShare ? now * (now / before) : now + (now - before);
    },
  };
}
