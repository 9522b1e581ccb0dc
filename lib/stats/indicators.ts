// Technical indicators, with TA-Lib's definitions. Each result is as long as its input, and NaN while it warms up.
// An input may start with NaN too, so that one indicator can be taken of another.
import { z } from 'zod';
import { isList, toNumbers } from '../core/arrays';
import { InputError } from '../core/errors';
import { integer, options, parse } from '../core/schema';

const periodSchema = integer(1);

function leadingGaps(values: unknown): number {
  let rows = 0;
  while (isList(values) && Number.isNaN(values[rows])) rows++;
  return rows;
}

/** A checked copy of the rows from `start` on. An error counts rows from the first. */
function numbersFrom(values: unknown, start: number, name: string, rows?: number): Float64Array {
  return toNumbers(values, name, rows === undefined ? undefined : { name: 'values', rows }, start);
}

function padded(values: Float64Array, start: number): Float64Array {
  if (start === 0) return values;
  const whole = new Float64Array(start + values.length).fill(NaN, 0, start);
  whole.set(values, start);
  return whole;
}

function applied(
  values: unknown,
  period: unknown,
  indicator: (series: Float64Array, length: number) => Float64Array,
): Float64Array {
  const start = leadingGaps(values);
  return padded(indicator(numbersFrom(values, start, 'values'), parse(periodSchema, period, 'period')), start);
}

/** Starts at row `first` with the plain mean of `period` values, then moves toward each value by `rate`. */
function smoothed(values: Float64Array, period: number, rate: number, first: number): Float64Array {
  const result = new Float64Array(values.length).fill(NaN);
  if (first >= values.length) return result;
  const seed = values.subarray(first - period + 1, first + 1);
  result[first] = seed[0] + seed.reduce((total, value) => total + (value - seed[0]), 0) / period;
  for (let row = first + 1; row < values.length; row++)
    result[row] = result[row - 1] + rate * (values[row] - result[row - 1]);
  return result;
}

const exponential = (values: Float64Array, period: number, first: number): Float64Array =>
  smoothed(values, period, 2 / (period + 1), first);

/**
 * The mean of the last `period` values.
 * @example sma([1, 2, 6], 2) // [NaN, 1.5, 4]
 */
export function sma(values: ArrayLike<number>, period: number): Float64Array {
  return applied(values, period, movingMean);
}

function movingMean(series: Float64Array, length: number): Float64Array {
  const means = new Float64Array(series.length).fill(NaN, 0, length - 1);
  for (let first = 0; first + length <= series.length; first += length) {
    // Summing afresh now and then keeps rounding from building up.
    let total = series[first];
    for (let row = first + 1; row < first + length; row++) total += series[row];
    means[first + length - 1] = total / length;
    const end = Math.min(series.length, first + 2 * length - 1);
    for (let row = first + length; row < end; row++)
      means[row] = (total += series[row] - series[row - length]) / length;
  }
  return means;
}

/** The exponential moving average with rate 2 / (period + 1), started from the mean of the first `period` values. */
export function ema(values: ArrayLike<number>, period: number): Float64Array {
  return applied(values, period, (series, length) => exponential(series, length, length - 1));
}

/** The change over `period` rows, in per cent. 0 where the earlier value is 0. */
export function roc(values: ArrayLike<number>, period: number): Float64Array {
  return applied(values, period, (series, length) =>
    series.map((value, row) => (series[row - length] === 0 ? 0 : 100 * (value / series[row - length] - 1))),
  );
}

/** Wilder's relative strength index, from 0 to 100. 0 where the price has never moved. */
export function rsi(values: ArrayLike<number>, period = 14): Float64Array {
  return applied(values, period, relativeStrength);
}

function relativeStrength(series: Float64Array, length: number): Float64Array {
  const [gains, losses] = [1, -1].map((sign) =>
    smoothed(
      series.map((value, row) => Math.max(0, sign * (value - series[row - 1]))),
      length,
      1 / length,
      length,
    ),
  );
  return gains.map((gain, row) => (gain + losses[row] === 0 ? 0 : (100 * gain) / (gain + losses[row])));
}

/** Periods of the MACD. */
export interface MacdOptions {
  /** Default 12. */
  fast?: number;
  /** Default 26. */
  slow?: number;
  /** Default 9. */
  signal?: number;
}

/** The three lines of the MACD, which all start on the same row. */
export interface MacdLines {
  /** The fast EMA less the slow one. */
  macd: Float64Array;
  /** Its EMA. */
  signal: Float64Array;
  /** `macd` less `signal`. */
  histogram: Float64Array;
}

const macdSchema = options({
  fast: integer(1).default(12),
  slow: integer(2).default(26),
  signal: integer(1).default(9),
});

/** Moving average convergence and divergence. Both averages start on the row where the slow one can. */
export function macd(values: ArrayLike<number>, periods: MacdOptions = {}): MacdLines {
  const start = leadingGaps(values);
  const series = numbersFrom(values, start, 'values');
  const { fast, slow, signal: length } = parse(macdSchema, periods, 'options');
  if (fast >= slow)
    throw new InputError('ERR_INVALID_VALUE', `options.fast must be below options.slow (${slow}), got ${fast}`);
  const slowLine = exponential(series, slow, slow - 1);
  const line = exponential(series, fast, slow - 1).map((value, row) => value - slowLine[row]);
  const first = slow + length - 2;
  const signal = exponential(line, length, first);
  const histogram = line.map((value, row) => value - signal[row]);
  return {
    macd: padded(line.fill(NaN, 0, first), start),
    signal: padded(signal, start),
    histogram: padded(histogram, start),
  };
}

/** The largest of each run of `period` values. */
function rollingMax(values: Float64Array, period: number): Float64Array {
  const leaders: number[] = [];
  let oldest = 0;
  return values.map((value, row) => {
    while (leaders.length > oldest && values[leaders[leaders.length - 1]] <= value) leaders.pop();
    leaders.push(row);
    if (leaders[oldest] <= row - period) oldest++;
    return row + 1 >= period ? values[leaders[oldest]] : NaN;
  });
}

const rangeSchema = options({ high: z.unknown().optional(), low: z.unknown().optional() });

/**
 * Williams %R: where the close lies in the range of the last `period` rows, from -100 at the bottom to 0 at the top.
 * Without highs and lows the range is that of the closes. 0 where there is no range.
 */
export function williamsR(
  values: ArrayLike<number>,
  period = 14,
  range: { high?: ArrayLike<number>; low?: ArrayLike<number> } = {},
): Float64Array {
  const { high = values, low = values } = parse(rangeSchema, range, 'range');
  const start = Math.max(...[values, high, low].map(leadingGaps));
  const [close, length] = [numbersFrom(values, start, 'values'), parse(periodSchema, period, 'period')];
  const highest = rollingMax(numbersFrom(high, start, 'range.high', values.length), length);
  const belowZero = rollingMax(
    numbersFrom(low, start, 'range.low', values.length).map((value) => -value),
    length,
  );
  return padded(
    close.map((value, row) =>
      highest[row] + belowZero[row] === 0 ? 0 : (-100 * (highest[row] - value)) / (highest[row] + belowZero[row]),
    ),
    start,
  );
}
