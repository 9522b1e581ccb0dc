// Conformal intervals that follow the volatility and learn from their misses. A backtest and a forecaster both step
// through this, an origin at a time, so nothing later can enter.
import { z } from 'zod';
import { anyNumber, flag, numbers, options, rowNumber } from '../core/schema';
import { outcomeAtZero, outcomesOf } from '../data/outcomes';
import { seasonOf } from '../data/season';
import { before, impliedChanges, type Series } from '../data/series';
import { ErrorSizes, KEPT_ERRORS } from './error-sizes';
import { autocorrelations, mean } from './moments';

/** Of a row's weight in the recent and in the usual size of a surprise. The first is RiskMetrics'. */
const DECAY = { recent: 0.94, usual: 0.998 };
/** Volatility returns to its usual size, so the recent one counts for this much on the next row, and less with each after. */
const RECENT_SHARE = { first: 0.7, kept: 0.97 };
/** How much wider a miss makes an interval, in logarithms. Hits narrow it, so that the two balance at the coverage. */
const LEARNING_RATE = 0.02;
/** A long spell of misses or of none must not take as long again to unlearn. */
const MOST_WIDENING = Math.log(4);
/** With fewer errors of its own, a model borrows up to `most` from the forecast of no change. */
const BORROWING = { below: 3, most: 20 };
/** The mean size of a normal error, in standard deviations. */
const MEAN_SIZE = Math.sqrt(2 / Math.PI);

const meanSchema = options({ total: anyNumber, weight: anyNumber });

/** Plain JSON, as it stands at the origin of `row`. */
export const calibrationSchema = options({
  row: rowNumber,
  /** A coverage has two sides, below and above. Without it, one side serves for both, and the scores have no sign. */
  hasTails: flag.optional(),
  /** The series has been below 0, perhaps in rows that a forecaster has dropped. */
  wasNegative: flag.optional(),
  /** The errors repeat with the season, so they may well be smaller at a longer horizon. */
  missesSeason: flag.optional(),
  /** The latest errors, each over the volatility at its origin. Oldest first. */
  scores: numbers,
  recent: meanSchema,
  usual: meanSchema,
  /** For each side of each coverage, in logarithms. */
  widenings: numbers,
  /** The forecasts whose outcomes are still to come, up to that of `row`. `halfWidths` go as the widenings do. */
  open: z.array(options({ forecast: anyNumber, volatility: anyNumber, halfWidths: numbers })),
});

export type Calibration = z.output<typeof calibrationSchema>;

export interface IntervalRows {
  series: Series;
  horizon: number;
  coverages: number[];
}

/** What a model said of some rows. */
export interface Said {
  forecasts: Float64Array;
  variances?: Float64Array;
}

/** How far the intervals around some forecasts reach. */
export interface Reaches {
  horizon: number;
  /** The row of the first forecast. */
  first: number;
  /** It need not keep in order with the other horizons. */
  mayShrink: boolean;
  forecasts: Float64Array;
  /** Below and above, for one coverage after another. */
  sides: Float64Array[];
  /** No bound goes below it. */
  least: Float64Array;
}

class Calibrator {
  readonly state: Calibration;
  private readonly sizes: ErrorSizes;
  private readonly outcomes: Float64Array;
  private readonly recentShare: number;

  constructor(
    given: Calibration,
    private readonly rows: IntervalRows,
  ) {
    this.state = { ...given, scores: [...given.scores], widenings: [...given.widenings], open: [...given.open] };
    this.sizes = new ErrorSizes(given.scores, rows.horizon);
    this.outcomes = outcomesOf(rows.series, rows.horizon);
    if (rows.series.levels.subarray(0, given.row + 1).some((level) => level < 0)) this.state.wasNegative = true;
    const { first, kept } = RECENT_SHARE;
    this.recentShare = (first * (1 - kept ** rows.horizon)) / (1 - kept) / rows.horizon;
  }

  /** Moves on to the next origin, at which one more value and one more outcome are known. */
  advance(): void {
    const { state } = this;
    const { horizon, series, coverages } = this.rows;
    const row = state.row++;
    if (series.levels[row + 1] < 0) state.wasNegative = true;
    const due = state.open.length === horizon ? state.open.shift() : undefined;
    const error = due ? this.outcomes[row + 1 - horizon] - due.forecast : NaN;
    // An error that took several rows is old news by now. The last step of the values is not.
    const surprise = Math.abs(horizon === 1 ? error : series.values[row] - series.values[row - 1]);
    for (const kind of ['recent', 'usual'] as const) {
      const { total, weight } = state[kind];
      state[kind] = { total: DECAY[kind] * total + surprise, weight: DECAY[kind] * weight + 1 };
    }
    if (!due) return;
    const excesses = state.hasTails ? [-error, error] : [Math.abs(error)];
    if (due.volatility > 0) this.keep(excesses[excesses.length - 1] / due.volatility);
    for (const [k, size] of due.halfWidths.entries()) {
      const sides = excesses.length;
      const lesson = sides * Number(excesses[k % sides] > size) - (1 - coverages[Math.floor(k / sides)]);
      // Overlapping outcomes miss in runs, and one run is one lesson.
      const widening = state.widenings[k] + (LEARNING_RATE / Math.sqrt(horizon)) * lesson;
      state.widenings[k] = Math.min(MOST_WIDENING, Math.max(-MOST_WIDENING, widening));
    }
  }

  /** For each side of each coverage. A wider coverage never gets a narrower interval. */
  halfWidths(volatility: number): number[] {
    const { sizes, state, rows } = this;
    const own = rows.coverages
      .flatMap((coverage) => (state.hasTails ? sizes.tails(coverage) : sizes.even(coverage)))
      .map((size, k) => size * volatility * Math.exp(state.widenings[k]));
    const sides = state.hasTails ? 2 : 1;
    const coverageOf = (k: number): number => rows.coverages[Math.floor(k / sides)];
    return own.map((_, k) =>
      Math.max(...own.filter((_, j) => (j - k) % sides === 0 && coverageOf(j) <= coverageOf(k))),
    );
  }

  /** The expected size of an error: by the model's variance where there is one, or else by the latest surprises. */
  volatility(variance = 0): number {
    const { recent, usual, hasTails } = this.state;
    if (hasTails && variance > 0) return MEAN_SIZE * Math.sqrt(variance);
    return (this.recentShare * recent.total) / recent.weight + ((1 - this.recentShare) * usual.total) / usual.weight;
  }

  keep(score: number): void {
    const { scores } = this.state;
    scores.push(score);
    this.sizes.add(score);
    for (const dropped of scores.splice(0, scores.length - KEPT_ERRORS)) this.sizes.remove(dropped);
  }
}

/** The latest errors of forecasting no change. Those of a shorter span are enlarged as a random walk's would be. */
function unchangedErrors(known: Series, horizon: number): Float64Array {
  const span = Math.min(horizon, Math.ceil(known.values.length / 2));
  return impliedChanges(known, outcomesOf(known, span), 0)
    .slice(-BORROWING.most)
    .map((error) => error * Math.sqrt(horizon / span));
}

function repeatsWithSeason(scores: number[], { dates }: Series): boolean {
  const { period } = seasonOf(dates);
  if (!(period > 1 && scores.length > period)) return false;
  const alike = autocorrelations(Float64Array.from(scores), period);
  return alike[period] - Math.min(...alike) > Math.max(0.5, 5 / Math.sqrt(scores.length));
}

/** From what a fit that did not see them said of the rows from `first` up to `end`, the row of the first interval. */
export function calibrate({ forecasts, variances }: Said, [first, end]: number[], rows: IntervalRows): Calibration {
  const { horizon, coverages } = rows;
  const series = before(rows.series, end);
  const { values } = series;
  const own = forecasts.subarray(0, end - first);
  const surprises = (
    own.length > 0
      ? own.map((forecast, i) => values[first + i] - (horizon === 1 ? forecast : values[first + i - 1]))
      : unchangedErrors(series, 1)
  ).map(Math.abs);
  // The rows before have no surprises to go by, so these rows' mean stands for theirs.
  const start = (decay: number): Calibration['recent'] => {
    const weight = Math.min(1 / (1 - decay), surprises.length);
    return { total: weight * mean(surprises), weight };
  };
  const calibrator = new Calibrator(
    {
      ...{ row: first, hasTails: true, scores: [], recent: start(DECAY.recent), usual: start(DECAY.usual) },
      ...{ widenings: coverages.flatMap(() => [0, 0]), open: [] },
    },
    { ...rows, series },
  );
  const { state } = calibrator;
  for (const [i, forecast] of own.entries()) {
    if (i > 0) calibrator.advance();
    state.open.push({ forecast, volatility: calibrator.volatility(variances?.[i]), halfWidths: [] });
  }
  if (repeatsWithSeason(state.scores, series)) state.missesSeason = true;
  const volatility = calibrator.volatility(variances?.at(-1));
  if (state.scores.length < BORROWING.below && volatility > 0)
    for (const error of unchangedErrors(series, horizon)) calibrator.keep(error / volatility);
  return state;
}

/** A calibration with one side goes on with two, which start out alike. */
export function withTails(given: Calibration): Calibration {
  if (given.hasTails) return given;
  const twice = (values: number[]): number[] => values.flatMap((value) => [value, value]);
  return {
    ...given,
    hasTails: true,
    scores: given.scores.map((size, i) => (i % 2 === 0 ? size : -size)),
    widenings: twice(given.widenings),
    open: given.open.map((own) => ({ ...own, halfWidths: twice(own.halfWidths) })),
  };
}

/**
 * Around forecasts of the rows from `first` on. `first` is the row after the calibration's, or that row itself, whose
 * forecast is then replaced.
 */
export function reachesAround(
  { forecasts, variances }: Said,
  first: number,
  given: Calibration,
  rows: IntervalRows,
): { reaches: Reaches; calibration: Calibration } {
  const calibrator = new Calibrator(given, rows);
  const { state } = calibrator;
  const sides = rows.coverages.flatMap(() => [0, 1].map(() => new Float64Array(forecasts.length)));
  const least = new Float64Array(forecasts.length);
  for (const [i, forecast] of forecasts.entries()) {
    if (first + i === state.row) state.open.pop();
    else calibrator.advance();
    const volatility = calibrator.volatility(variances?.[i]);
    const halfWidths = calibrator.halfWidths(volatility);
    state.open.push({ forecast, volatility, halfWidths });
    sides.forEach((side, k) => (side[i] = halfWidths[state.hasTails ? k : k >> 1]));
    least[i] = state.wasNegative ? -Infinity : Math.min(forecast, outcomeAtZero(rows.series, first + i));
  }
  const mayShrink = !state.hasTails || state.missesSeason === true;
  return { reaches: { horizon: rows.horizon, first, mayShrink, forecasts, sides, least }, calibration: state };
}

/** Of the coverage at `place`. */
export function boundsAround(
  { forecasts, sides, least }: Reaches,
  place: number,
): Record<'lower' | 'upper', Float64Array> {
  return {
    lower: forecasts.map((forecast, i) => Math.max(least[i], forecast - sides[2 * place][i])),
    upper: forecasts.map((forecast, i) => forecast + sides[2 * place + 1][i]),
  };
}
