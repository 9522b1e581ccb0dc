// The statistics of a run, for a file of forecasts.
import { groupBy } from '../core/arrays';
import { InputError } from '../core/errors';
import { isRecord, parse } from '../core/schema';
import { count } from '../core/wording';
import { inferPeriodsPerYear, isStamp } from '../data/dates';
import { type Market, type Transform, TRANSFORMS } from '../data/series';
import { analyse, type Analysis } from '../evaluation/analysis';
import { implausibleResults } from '../evaluation/leak-warnings';
import type { RunOutputs, Panel } from '../evaluation/panel';
import { BASELINES } from '../models/baselines';
import { createRuntime } from '../native/runtime';
import { tradingSchema } from '../spec/schema';
import { correlation } from '../stats/moments';
import { buyAndHold, FREE_TRADING, keepLedger, type Ledger, type TradingRules } from '../trading/ledger';
import { callsOf, strategyOn } from '../trading/strategy';
import { costFor } from '../walk/trading-rules';
import { type ColumnChoice, type ForecastRecord, readForecasts } from './forecast-file';

export interface CompareOptions extends ColumnChoice {
  transform?: Transform;
  costPerSide?: number;
  periodsPerYear?: number;
  /** The study that wrote the file, if it is ours. */
  study?: Record<string, unknown>;
}

/** Levels are positive, and large or slow. Returns as fractions are small. Anything else is taken as a change that is not traded. */
function guessTransform(actual: Float64Array): Transform {
  const areSmall = actual.every((value) => Math.abs(value) < 0.5);
  if (
    actual.every((value) => value > 0) &&
    (!areSmall || correlation(actual.subarray(1), actual.subarray(0, -1)) > 0.8)
  )
    return 'level';
  return areSmall ? 'log-return' : 'difference';
}

function rulesFor(
  target: string,
  dates: string[],
  transform: Transform,
  given: CompareOptions,
  notes: Set<string>,
): TradingRules {
  const stored = given.study?.trading
    ? parse(tradingSchema, given.study.trading, 'results.json: study.trading')
    : undefined;
  const isDated = dates.every(isStamp);
  const periodsPerYear = given.periodsPerYear ?? stored?.periodsPerYear;
  if (!isDated && !periodsPerYear) notes.add('A year is taken to have 252 rows. If it does not, set --periods.');
  if (!given.study && given.costPerSide === undefined)
    notes.add('Trading is free of costs. Set --cost for a cost per side.');
  if (stored?.spread && transform !== 'level')
    notes.add("The study's spread is left out, as the file has no prices. Set --cost to make up for it.");
  return {
    ...(stored ?? FREE_TRADING),
    spread: transform === 'level' ? (stored?.spread ?? 0) : 0,
    costPerSide: given.costPerSide ?? costFor(target, stored ?? FREE_TRADING),
    periodsPerYear: periodsPerYear ?? (isDated ? inferPeriodsPerYear(dates) : 252),
  };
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

/** Our own file holds labels, and its study says which model each one is. */
function modelBehind(label: string, study: CompareOptions['study']): string {
  const entries: unknown[] = Array.isArray(study?.models) ? study.models : [];
  const name = entries.filter(isRecord).find((entry) => entry.label === label)?.model;
  return typeof name === 'string' ? name : label;
}

function panelOf(records: ForecastRecord[], path: string, given: CompareOptions, notes: Set<string>): Panel {
  const [{ target, exercise }] = records;
  const outcomes = outcomesOf(records, path);
  const history = Float64Array.from(outcomes, ([, value]) => value);
  const known = given.transform ?? TRANSFORMS.find((name) => name === given.study?.transform);
  const transform = known ?? guessTransform(history);
  if (!known) notes.add(`${target} is taken as a ${transform}. If it is not, set --transform.`);

  const byRun = groupBy(records, ({ model, seed }) => [model, seed]).map((run) => {
    const kind = run.some(({ forecast }) => !Number.isNaN(forecast)) ? 'forecast' : 'position';
    return {
      first: run[0],
      kind,
      byDate: new Map(run.filter((record) => !Number.isNaN(record[kind])).map((record) => [record.date, record])),
    };
  });
  // A level's first row has no last value to go by.
  const rows = [...outcomes.keys()].filter(
    (row) => (row > 0 || transform !== 'level') && byRun.every(({ byDate }) => byDate.has(outcomes[row][0])),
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
  const market = given.study?.trading === false ? undefined : marketOf(actual, repeated, transform);
  const rules = rulesFor(target, dates, transform, given, market ? notes : new Set());

  const runs = byRun.map(({ first: { model, seed }, kind, byDate }): RunOutputs => {
    const [forecasts, positions] = (['forecast', 'position'] as const).map((key) =>
      Float64Array.from(dates, (date) => byDate.get(date)?.[key] ?? NaN),
    );
    const outputs = kind === 'forecast' ? { forecasts } : { positions };
    // A file's positions are those that were held, with the trading rules already applied.
    const ledgerOn = (own: Market): Ledger =>
      positions.some(Number.isNaN) ? strategyOn(own, unchanged, rules)(outputs) : keepLedger(positions, own, rules);
    return {
      model,
      seed: seed === '' || Number.isNaN(Number(seed)) ? null : Number(seed),
      isBaseline: BASELINES.includes(modelBehind(model, given.study)),
      forecasts: outputs.forecasts,
      calls: callsOf(outputs, unchanged),
      ledger: market && ledgerOn(market),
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
    runs,
    market: market && { buyAndHold: buyAndHold(market, rules), periodsPerYear: rules.periodsPerYear },
  };
}

export async function compareFile(
  path: string,
  given: CompareOptions,
): Promise<Analysis & { notes: string[]; warnings: string[] }> {
  const notes = new Set<string>();
  const records = await readForecasts(path, given, (message) => notes.add(message));
  const panels = groupBy(records, ({ target, exercise }) => [target, exercise]).map((group) =>
    panelOf(group, path, given, notes),
  );
  return {
    ...(await analyse(panels, createRuntime({}))),
    notes: [...notes],
    warnings: panels.flatMap(implausibleResults),
  };
}
