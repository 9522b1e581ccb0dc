// The statistics of a run, for a file of forecasts.
import { groupBy } from '../core/arrays';
import { InputError } from '../core/errors';
import { count } from '../core/wording';
import { inferPeriodsPerYear, isIsoDate } from '../data/dates';
import type { Market, Transform } from '../data/series';
import { createRuntime } from '../native/runtime';
import { correlation } from '../stats/moments';
import { buyAndHold, FREE_TRADING, keepLedger, signsOf } from '../trading/ledger';
import { analyse, type Analysis } from '../verdict/analysis';
import { BASELINES, type Contender, type Panel } from '../verdict/panel';
import { type ForecastRecord, readForecasts } from './forecast-file';

export interface CompareOptions {
  actual?: string;
  transform?: Transform;
  costPerSide?: number;
}

/** Levels are positive and slow. Returns as fractions are small. Anything else is taken as a change that is not traded. */
function guessTransform(actual: Float64Array): Transform {
  if (actual.every((value) => value > 0) && correlation(actual.subarray(1), actual.subarray(0, -1)) > 0.8)
    return 'level';
  return actual.every((value) => Math.abs(value) < 0.5) ? 'log-return' : 'difference';
}

function marketOf(actual: Float64Array, previous: Float64Array, transform: Transform): Market | undefined {
  const prices = actual.map(() => 1);
  if (transform === 'log-return') return { prices, returns: actual.map(Math.expm1) };
  if (transform === 'pct-change') return { prices, returns: actual };
  const arePrices = transform === 'level' && actual.every((value, t) => value > 0 && previous[t] > 0);
  return arePrices ? { prices: previous, returns: actual.map((value, t) => value / previous[t] - 1) } : undefined;
}

/** Each date's outcome, which all of its records must agree on. */
function outcomesOf(records: ForecastRecord[], path: string): [string, number][] {
  return groupBy(
    records.filter(({ actual }) => !Number.isNaN(actual)),
    ({ date }) => date,
  ).map(([first, ...rest]) => {
    const other = rest.find(({ actual }) => Math.abs(actual - first.actual) > 1e-6 * Math.abs(first.actual));
    if (other)
      throw new InputError(
        'ERR_DUPLICATE_DATE',
        `${path} lines ${first.line} and ${other.line} give ${first.date} different outcomes`,
      );
    return [first.date, first.actual];
  });
}

function panelOf(records: ForecastRecord[], path: string, given: CompareOptions, notes: Set<string>): Panel {
  const [{ target, exercise }] = records;
  const outcomes = outcomesOf(records, path);
  const history = Float64Array.from(outcomes, ([, value]) => value);
  const transform = given.transform ?? guessTransform(history);
  if (!given.transform) notes.add(`${target} is taken as a ${transform}. If it is not, set --transform.`);

  const runs = groupBy(records, ({ model, seed }) => [model, seed]).map((run) => {
    const kind = run.some(({ forecast }) => !Number.isNaN(forecast)) ? 'forecast' : 'position';
    return {
      first: run[0],
      kind,
      byDate: new Map(run.filter((record) => !Number.isNaN(record[kind])).map((record) => [record.date, record])),
    };
  });
  // A level's first row has no last value to go by.
  const rows = [...outcomes.keys()].filter(
    (row) => (row > 0 || transform !== 'level') && runs.every(({ byDate }) => byDate.has(outcomes[row][0])),
  );
  const dropped = new Set(records.map(({ date }) => date)).size - rows.length;
  if (rows.length === 0)
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${path} has no row of ${target} with an outcome and a value from every model`,
    );
  if (dropped > 0)
    notes.add(
      `${target}, ${exercise}: left out ${count(dropped, 'row')} without an outcome, a last level or a value from every model.`,
    );

  const dates = rows.map((row) => outcomes[row][0]);
  const actual = Float64Array.from(rows, (row) => history[row]);
  const repeated = Float64Array.from(rows, (row) => (row > 0 ? history[row - 1] : 0));
  const unchanged = transform === 'level' ? repeated : new Float64Array(rows.length);
  const market = marketOf(actual, repeated, transform);
  const rules = {
    ...FREE_TRADING,
    costPerSide: given.costPerSide ?? 0,
    periodsPerYear: dates.every(isIsoDate) ? inferPeriodsPerYear(dates) : 252,
  };
  if (market && given.costPerSide === undefined) notes.add('Trading is free of costs. Set --cost for a cost per side.');

  const contenders = runs.map(({ first: { model, seed }, kind, byDate }): Contender => {
    const [forecasts, positions] = (['forecast', 'position'] as const).map((key) =>
      Float64Array.from(dates, (date) => byDate.get(date)?.[key] ?? NaN),
    );
    const calls = kind === 'forecast' ? forecasts.map((value, t) => value - unchanged[t]) : positions;
    return {
      model,
      seed: seed === '' || Number.isNaN(Number(seed)) ? null : Number(seed),
      isBaseline: BASELINES.includes(model),
      forecasts: kind === 'forecast' ? forecasts : undefined,
      calls,
      ledger: market && keepLedger(positions.some(Number.isNaN) ? signsOf(calls, rules) : positions, market, rules),
    };
  });
  return {
    target,
    exercise,
    dates,
    actual,
    unchanged,
    repeated,
    history,
    contenders,
    market: market && { buyAndHold: buyAndHold(market, rules), periodsPerYear: rules.periodsPerYear },
  };
}

export async function compareFile(path: string, given: CompareOptions): Promise<Analysis & { notes: string[] }> {
  const notes = new Set<string>();
  const records = await readForecasts(path, given.actual, (message) => notes.add(message));
  const panels = groupBy(records, ({ target, exercise }) => [target, exercise]).map((group) =>
    panelOf(group, path, given, notes),
  );
  return { ...(await analyse(panels, [], createRuntime({}))), notes: [...notes] };
}
