// The verdict of a run, for forecasts or returns that were made elsewhere.
import { sequence, toNumbers } from '../core/arrays';
import { InputError } from '../core/errors';
import { abortSignal, chance, flag, integer, isRecord, oneOf, options, parse, positive, text } from '../core/schema';
import { invalid } from '../core/wording';
import { type StudyTransform, TRANSFORMS } from '../data/series';
import { returnsBacktest } from '../evaluation/backtest';
import { judgeTarget, type Verdict } from '../evaluation/verdict/verdict';
import { createRuntime } from '../native/runtime';
import { mean } from '../stats/moments';
import { compareRecords } from './compare/compare';

/** Options of `forecastVerdict`. */
export interface ForecastVerdictOptions {
  /** What the values are. It decides what "no change" is, so it is never guessed. */
  transform: StudyTransform;
  /** Rows from each forecast's origin to its outcome. Default 1. */
  horizon?: number;
  /** The name of a model that the others must beat, as well as the naive forecasts. */
  benchmark?: string;
  /** Whether to ask about trading too. By default returns are traded, and levels that may be a market price. */
  trading?: boolean;
  /** A share of capital. Default 0. */
  costPerSide?: number;
  /** Default 252, except that levels are also held against the naive forecasts of slower series. */
  periodsPerYear?: number;
  signal?: AbortSignal;
}

/** Options of `returnsVerdict`. */
export interface ReturnsVerdictOptions {
  /** For how many rows a position is usually held. Neighbouring returns then count as less evidence. Default 1. */
  horizon?: number;
  /** Default 252. */
  periodsPerYear?: number;
  signal?: AbortSignal;
}

const sharedShape = {
  horizon: integer(1, 10_000).default(1),
  periodsPerYear: positive.default(252),
  signal: abortSignal.optional(),
};
const forecastSchema = options({
  ...sharedShape,
  transform: oneOf(TRANSFORMS),
  benchmark: text.optional(),
  periodsPerYear: positive.optional(),
  trading: flag.optional(),
  costPerSide: chance.optional(),
});

function checkedStreams(given: unknown, name: string, like: { name: string; rows: number }): [string, Float64Array][] {
  if (like.rows === 0) throw new InputError('ERR_TOO_FEW_ROWS', `${like.name} has no rows`);
  if (!isRecord(given) || 'length' in given || Object.keys(given).length === 0)
    throw invalid(name, 'an object of one or more arrays by name', given);
  return Object.entries(given).map(([key, values]) => [key, toNumbers(values, `${name}.${key}`, like)]);
}

/**
 * Says whether any of some forecasts has skill, as a run would. All have a value for each row of `actual`, oldest first
 * and with no row left out. Give every model that you tried, since the verdict allows for their number.
 * @example
 * const { verdict, summary } = await forecastVerdict(actual, { ar, svr }, { transform: 'change' });
 * @throws `InputError` for arrays that are not finite numbers of one length.
 */
export async function forecastVerdict(
  actual: ArrayLike<number>,
  forecasts: Record<string, ArrayLike<number>>,
  verdictOptions: ForecastVerdictOptions,
): Promise<Verdict> {
  const { horizon, ...rest } = parse(forecastSchema, verdictOptions, 'options');
  const outcomes = toNumbers(actual, 'actual');
  const models = checkedStreams(forecasts, 'forecasts', { name: 'actual', rows: outcomes.length });
  const labels = { target: 'actual', exercise: 'all', seed: '', position: NaN, variance: NaN, intervals: [] };
  const records = sequence(0, outcomes.length - 1).flatMap((row) =>
    models.map(([model, values]) => ({
      ...{ ...labels, line: row, date: `row ${row}`, model, actual: outcomes[row], forecast: values[row] },
      ...(horizon > 1 && { horizon }),
    })),
  );
  const given = { ...rest, areConsecutive: true, usualPeriods: 252 };
  return (await compareRecords(records, 'forecasts', given)).verdicts[0];
}

/** Prices, or a curve of wealth, would pass for a sure gain. */
function requireReturns(values: Float64Array, place: string): void {
  if (values.every((value) => value > 0) && mean(values) > 0.25)
    throw invalid(place, 'returns as fractions per row, not prices or wealth', values);
}

/**
 * Says whether any of some strategies earned more than a benchmark and than cash, by more than luck would. Returns are
 * fractions per row, after costs. They are compared at equal risk, so leverage alone beats nothing.
 * @example
 * const { verdict, summary } = await returnsVerdict({ fast: a.map((r) => r / 100) }, b.map((r) => r / 100));
 * @throws `InputError` for arrays that are not finite numbers of one length.
 */
export async function returnsVerdict(
  returns: Record<string, ArrayLike<number>>,
  benchmark: ArrayLike<number>,
  verdictOptions: ReturnsVerdictOptions = {},
): Promise<Verdict> {
  const { horizon, periodsPerYear, signal } = parse(options(sharedShape), verdictOptions, 'options');
  const held = toNumbers(benchmark, 'benchmark');
  const zeros = new Float64Array(held.length);
  const runs = checkedStreams(returns, 'returns', { name: 'benchmark', rows: held.length }).map(
    ([model, netReturns]) => ({
      ...{ model, seed: null, isBaseline: false, calls: zeros },
      ledger: { netReturns, positions: zeros, costs: zeros },
    }),
  );
  requireReturns(held, 'benchmark');
  for (const { model, ledger } of runs) requireReturns(ledger.netReturns, `returns.${model}`);
  const market = {
    name: 'the benchmark',
    buyAndHold: held,
    periodsPerYear,
    hasCosts: true,
    costPerSide: Infinity,
    naive: [],
  };
  const dates = Array.from(held, (_, row) => `row ${row}`);
  const backtest = { ...returnsBacktest(dates, market, runs), target: 'returns', exercise: 'all', overlap: horizon };
  return judgeTarget([backtest], { verdicts: 1, nullTest: null, doubts: [] }, createRuntime({ signal }));
}
