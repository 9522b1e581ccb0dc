// The statistics of a run, for a file of forecasts.
import { groupBy } from '../core/arrays';
import { InputError } from '../core/errors';
import { isRecord, parse } from '../core/schema';
import { count } from '../core/wording';
import { isStamp } from '../data/dates';
import { missingCodeWarnings } from '../data/oddities';
import { type Market, type StudyTransform, TRANSFORMS } from '../data/series';
import { analyse, type WarnedAnalysis } from '../evaluation/analysis';
import { type Panel, panelMarketOf, type RunOutputs } from '../evaluation/panel';
import type { Verdict } from '../evaluation/verdict/verdict';
import { BASELINES } from '../models/baselines';
import { createRuntime } from '../native/runtime';
import { tradingSchema } from '../spec/schema';
import { correlation } from '../stats/moments';
import { FREE_TRADING, keepLedger, type Ledger, type TradingRules } from '../trading/ledger';
import { callsOf, strategyOn } from '../trading/strategy';
import { costFor, periodsFrom } from '../walk/trading-rules';
import { type ColumnChoice, type ForecastRecord, readForecasts } from './forecast-file';
import { byHorizon, type HorizonGroup, overlapAt } from './origins';

export interface CompareOptions extends ColumnChoice {
  transform?: StudyTransform;
  costPerSide?: number;
  periodsPerYear?: number;
  /** The study that wrote the file, if it is ours. */
  study?: Record<string, unknown>;
  verdicts?: Verdict[];
}

/** Levels are positive, and large or slow. Returns as fractions are small. Anything else is taken as a change that is not traded. */
function guessTransform(actual: Float64Array, hasOrigins: boolean): StudyTransform {
  // Taken for changes, a walk that crosses 0 would be held against 0 and not against its origin.
  if (hasOrigins && correlation(actual.subarray(1), actual.subarray(0, -1)) > 0.5) return 'level';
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
  transform: StudyTransform,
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
    periodsPerYear:
      periodsPerYear ?? (isDated ? periodsFrom(dates, '--periods', (message) => notes.add(message)) : 252),
  };
}

function marketOf(actual: Float64Array, previous: Float64Array, transform: StudyTransform): Market | undefined {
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

/** One target and exercise of the file. */
interface Outcomes {
  /** Oldest first. */
  dates: string[];
  history: Float64Array;
  transform: StudyTransform;
  path: string;
}

/** For each outcome, the row of its forecasts' origin, or -1. Without origins in the file, it is the row before. */
function originRows(records: ForecastRecord[], dates: string[]): number[] {
  if (records[0].origin === undefined) return dates.map((_, row) => row - 1);
  const rowOf = new Map(dates.map((date, row) => [date, row]));
  const originOf = new Map(records.map(({ date, origin = '' }) => [date, rowOf.get(origin) ?? -1]));
  return dates.map((date) => originOf.get(date) ?? -1);
}

function panelOf(
  { horizon, records }: HorizonGroup,
  outcomes: Outcomes,
  given: CompareOptions,
  notes: Set<string>,
): Panel {
  const [{ target, exercise }] = records;
  const { history, transform, path } = outcomes;
  const place = `${target}, ${exercise}${horizon ? `, horizon ${horizon}` : ''}`;
  const byRun = groupBy(records, ({ model, seed }) => [model, seed]).map((run) => {
    const kind = run.some(({ forecast }) => !Number.isNaN(forecast)) ? 'forecast' : 'position';
    return {
      first: run[0],
      kind,
      byDate: new Map(run.filter((record) => !Number.isNaN(record[kind])).map((record) => [record.date, record])),
    };
  });
  const complete = [...history.keys()].filter((row) => byRun.every(({ byDate }) => byDate.has(outcomes.dates[row])));
  const origins = originRows(records, outcomes.dates);
  // A level needs the value at its origin to go by.
  const anchored = complete.filter((row) => origins[row] >= 0 || transform !== 'level');
  const lacksOrigins = records[0].origin !== undefined && 2 * anchored.length < complete.length;
  if (lacksOrigins)
    notes.add(
      `${place}: the file does not hold the values at the origins, so the tests against no change and the trading are left out.`,
    );
  const rows = lacksOrigins ? complete : anchored;
  const dropped = new Set(records.map(({ date }) => date)).size - rows.length;
  if (rows.length === 0)
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${path} has no row of ${target} with an outcome and a value from every model`,
    );
  if (dropped > 0)
    notes.add(
      `${place}: left out ${count(dropped, 'row')} without an outcome, a last level or a value from every model.`,
    );

  const dates = rows.map((row) => outcomes.dates[row]);
  const actual = Float64Array.from(rows, (row) => history[row]);
  const repeated = Float64Array.from(
    rows,
    (row) => history[origins[row] < 0 ? row - (horizon ?? 1) : origins[row]] ?? 0,
  );
  const unchanged = transform === 'level' ? repeated : new Float64Array(rows.length);
  const overlap = overlapAt(horizon ?? 1, rows);
  const isTraded = given.study?.trading !== false && !lacksOrigins && (horizon ?? 1) === 1;
  if ((horizon ?? 1) > 1) notes.add('Only the forecasts that look one row ahead are traded.');
  const market = isTraded ? marketOf(actual, repeated, transform) : undefined;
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
    ...{ horizon, overlap, lacksOrigins },
    dates,
    actual,
    unchanged,
    repeated,
    history,
    levels: history,
    runs,
    market: market && panelMarketOf(market, rules),
  };
}

function panelsOf(records: ForecastRecord[], path: string, given: CompareOptions, notes: Set<string>): Panel[] {
  const [{ target }] = records;
  const pairs = outcomesOf(records, path);
  const [dates, history] = [pairs.map(([date]) => date), Float64Array.from(pairs, ([, value]) => value)];
  const known = given.transform ?? TRANSFORMS.find((name) => name === given.study?.transform);
  const transform = known ?? guessTransform(history, records[0].origin !== undefined);
  if (!known) notes.add(`${target} is taken as a ${transform}. If it is not, set --transform.`);
  for (const warning of missingCodeWarnings({ name: target, dates, levels: history })) notes.add(warning);
  return byHorizon(records).map((group) => panelOf(group, { dates, history, transform, path }, given, notes));
}

export async function compareFile(path: string, given: CompareOptions): Promise<WarnedAnalysis & { notes: string[] }> {
  const notes = new Set<string>();
  const records = await readForecasts(path, given, (message) => notes.add(message));
  const panels = groupBy(records, ({ target, exercise }) => [target, exercise]).flatMap((group) =>
    panelsOf(group, path, given, notes),
  );
  const { warnings, ...analysis } = await analyse(panels, given.verdicts ?? [], createRuntime({}));
  return { ...analysis, notes: [...notes], warnings };
}
