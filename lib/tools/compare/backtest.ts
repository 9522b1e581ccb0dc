// The forecasts of one target, exercise and horizon of a file, as the statistics take them.
import { groupBy } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { isRecord } from '../../core/schema';
import { atHorizon, count, percent } from '../../core/wording';
import type { StudyTransform } from '../../data/series';
import type { Band } from '../../evaluation/intervals';
import { LAST_SEASON, type Backtest, type RunOutputs } from '../../evaluation/backtest';
import { BASELINES } from '../../models/baselines';
import { callsOf } from '../../trading/strategy';
import type { ForecastRecord } from './forecast-file';
import type { CompareOptions } from './options';
import { type HorizonGroup, originRows, overlapAt } from './origins';
import { traded } from './trading';

/** Our own file holds labels, and its study says which model each one is. */
function modelBehind(label: string, study: CompareOptions['study']): string {
  const entries: unknown[] = Array.isArray(study?.models) ? study.models : [];
  const name = entries.filter(isRecord).find((entry) => entry.label === label)?.model;
  return typeof name === 'string' ? name : label;
}

/** One target and exercise of the file. */
export interface Outcomes {
  /** Oldest first. */
  dates: string[];
  history: Float64Array;
  transform: StudyTransform;
  /** Absent without a season. */
  period?: number;
  path: string;
}

/** `records` are one run's, on the backtest's rows. An interval that some of them lack cannot be measured. */
function bandsOf(records: ForecastRecord[], note: (message: string) => void): Band[] | undefined {
  const bands = records[0].intervals.flatMap(({ coverage }, k) => {
    const [lower, upper] = (['lower', 'upper'] as const).map((side) =>
      Float64Array.from(records, ({ intervals }) => intervals[k][side]),
    );
    const fault = records.findIndex((_, row) => !(lower[row] <= upper[row]));
    if (fault < 0) return [{ coverage, lower, upper }];
    if (!lower.every(Number.isNaN))
      note(
        `left out the ${percent(coverage)}% intervals of ${records[0].model}, since that on line ${records[fault].line} is missing or reversed.`,
      );
    return [];
  });
  return bands.length > 0 ? bands : undefined;
}

export function backtestOf(
  group: HorizonGroup,
  outcomes: Outcomes,
  given: CompareOptions,
  notes: Set<string>,
): Backtest {
  const { horizon, records } = group;
  const [{ target, exercise }] = records;
  const { history, transform, period, path } = outcomes;
  const place = `${target}, ${exercise}${atHorizon(horizon)}`;
  const byRun = groupBy(records, ({ model, seed }) => [model, seed]).map((run) => {
    const kind = run.some(({ forecast }) => !Number.isNaN(forecast)) ? 'forecast' : 'position';
    return {
      first: run[0],
      kind,
      byDate: new Map(run.filter((record) => !Number.isNaN(record[kind])).map((record) => [record.date, record])),
    };
  });
  const complete = [...history.keys()].filter((row) => byRun.every(({ byDate }) => byDate.has(outcomes.dates[row])));
  const origins = originRows(group, outcomes.dates);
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
  const seasonRows = period && period * Math.ceil((horizon ?? 1) / period);
  const overlap = overlapAt(horizon ?? 1, rows);

  const onRows = byRun.map(({ byDate }) => dates.flatMap((date) => byDate.get(date) ?? []));
  const positions = onRows.map((own) => Float64Array.from(own, ({ position }) => position));
  const runs = byRun.map(({ first: { model, seed }, kind }, i): RunOutputs => {
    const forecasts = kind === 'forecast' ? Float64Array.from(onRows[i], ({ forecast }) => forecast) : undefined;
    return {
      model,
      seed: seed === '' || Number.isNaN(Number(seed)) ? null : Number(seed),
      isBaseline: BASELINES.includes(modelBehind(model, given.study)),
      forecasts,
      bands: bandsOf(onRows[i], (message) => notes.add(`${place}: ${message}`)),
      calls: callsOf({ forecasts, positions: positions[i] }, unchanged).slice(),
    };
  });
  const backtest: Backtest = {
    ...{ target, exercise, horizon, overlap, lacksOrigins, benchmark: given.benchmark },
    ...{ dates, actual, unchanged, repeated, history, summed: overlap, levels: history, runs },
    otherNaive: seasonRows ? [[LAST_SEASON, Float64Array.from(rows, (row) => history[row - seasonRows])]] : [],
  };
  return traded(backtest, positions, transform, given, notes);
}
