// The forecasts of one target, exercise and band of horizons of a file, as the statistics take them.
import { groupBy } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { atHorizon, count, percent } from '../../core/wording';
import type { StudyTransform } from '../../data/series';
import type { Band } from '../../evaluation/intervals';
import { type Backtest, type RunOutputs } from '../../evaluation/backtest';
import { weightedVariances } from '../../evaluation/variance';
import { callsOf } from '../../trading/strategy';
import type { ForecastRecord } from './forecast-file';
import { type FileNaive, type ForecastSpan, hasNaiveName, repeatsSeason } from './naive';
import type { CompareOptions } from './options';
import { type HorizonGroup, originRows, overlapAt } from './origins';
import { traded } from './trading';

/** One target and exercise of the file. */
export interface Outcomes {
  /** Oldest first. */
  dates: string[];
  history: Float64Array;
  transform: StudyTransform;
  naive: FileNaive;
  isTraded: boolean;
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

/** One outcome, with each run's record of it. */
interface Forecasted extends ForecastSpan {
  records: ForecastRecord[];
}

const runKey = ({ model, seed }: ForecastRecord): string => JSON.stringify([model, seed]);

/** The rows that have a value from every run. `kinds` says, by run, which value that is. */
function forecastedIn(group: HorizonGroup, kinds: Map<string, 'forecast' | 'position'>, dates: string[]): Forecasted[] {
  const byRun = new Map([...kinds.keys()].map((key) => [key, new Map<string, ForecastRecord>()]));
  for (const record of group.records) {
    const key = runKey(record);
    if (!Number.isNaN(record[kinds.get(key) ?? 'forecast'])) byRun.get(key)?.set(record.date, record);
  }
  const [origins, runs] = [originRows(group, dates), [...byRun.values()]];
  return dates.flatMap((date, row) => {
    if (!runs.every((byDate) => byDate.has(date))) return [];
    const records = runs.flatMap((byDate) => byDate.get(date) ?? []);
    return [{ row, origin: origins[row], horizon: group.horizon, records }];
  });
}

/** The forecasts from one origin share their outcome, and so do those of origins within the longest horizon. */
function overlapIn(spans: ForecastSpan[], horizon: number): number {
  const origins = [...new Set(spans.map(({ row, horizon: own }) => row - own))];
  return Math.floor(spans.length / origins.length) * overlapAt(horizon, origins);
}

/** Origin by origin. A level needs the value at its origin to go by, unless most lack it. */
function rowsOfGroups(
  groups: HorizonGroup[],
  { dates, transform, path }: Outcomes,
  note: (message: string) => void,
): { rows: Forecasted[]; lacksOrigins: boolean } {
  const records = groups.flatMap((group) => group.records);
  const kinds = new Map(
    groupBy(records, runKey).map((run) => {
      const hasSizes = run.some(({ forecast }) => !Number.isNaN(forecast));
      return [runKey(run[0]), hasSizes ? 'forecast' : 'position'] as const;
    }),
  );
  const complete = groups
    .flatMap((group) => forecastedIn(group, kinds, dates))
    .sort((a, b) => a.row - a.horizon - (b.row - b.horizon) || a.row - b.row);
  const anchored = complete.filter(({ origin }) => origin >= 0 || transform !== 'level');
  const lacksOrigins = records[0].origin !== undefined && 2 * anchored.length < complete.length;
  if (lacksOrigins)
    note(
      'the file does not hold the values at the origins, so the tests against no change and the trading are left out.',
    );
  const rows = lacksOrigins ? complete : anchored;
  if (rows.length === 0)
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${path} has no row of ${records[0].target} with an outcome and a value from every model`,
    );
  const given = groups.reduce((total, group) => total + new Set(group.records.map(({ date }) => date)).size, 0);
  if (given > rows.length)
    note(`left out ${count(given - rows.length, 'row')} without an outcome, a last level or a value from every model.`);
  return { rows, lacksOrigins };
}

/** From the outcomes that were complete at each origin. */
function naiveVariancesOf(actual: Float64Array, unchanged: Float64Array, overlap: number): Float64Array {
  const variances = weightedVariances(actual.map((value, row) => value - unchanged[row]));
  return actual.map((_, row) => variances[Math.max(0, row + 1 - overlap)]);
}

/** `groups` holds one horizon, or several in rising order. */
export function backtestOf(
  groups: HorizonGroup[],
  outcomes: Outcomes,
  given: CompareOptions,
  notes: Set<string>,
): Backtest {
  const { history, transform } = outcomes;
  const [{ target, exercise }] = groups[0].records;
  const [last, firstHorizon] = [groups[groups.length - 1], groups.length > 1 ? groups[0].horizon : undefined];
  const horizon = last.isImplied ? undefined : last.horizon;
  const note = (message: string): unknown =>
    notes.add(`${target}, ${exercise}${atHorizon(horizon, firstHorizon)}: ${message}`);
  const { rows, lacksOrigins } = rowsOfGroups(groups, outcomes, note);
  const unchanged = Float64Array.from(rows, ({ origin }) => (transform === 'level' ? (history[origin] ?? 0) : 0));
  const byRun = rows[0].records.map((_, run) => rows.map(({ records }) => records[run]));
  const positions = byRun.map((own) => Float64Array.from(own, ({ position }) => position));
  const runs = byRun.map((own, i): RunOutputs => {
    const [{ model, seed }] = own;
    const sizes = Float64Array.from(own, ({ forecast }) => forecast);
    const forecasts = sizes.some(Number.isNaN) ? undefined : sizes;
    return {
      model,
      seed: seed === '' || Number.isNaN(Number(seed)) ? null : Number(seed),
      isBaseline: hasNaiveName(model, given.study) || repeatsSeason(sizes, rows, history),
      forecasts,
      variances: own.some(({ variance }) => variance > 0)
        ? Float64Array.from(own, ({ variance }) => variance)
        : undefined,
      bands: bandsOf(own, note),
      calls: callsOf({ forecasts, positions: positions[i] }, unchanged).slice(),
    };
  });
  const actual = Float64Array.from(rows, ({ row }) => history[row]);
  const overlap = overlapIn(rows, last.horizon);
  const backtest: Backtest = {
    ...{ target, exercise, horizon, firstHorizon, overlap, lacksOrigins, benchmark: given.benchmark },
    // In a band, one date may be forecast from several origins.
    dates: rows.map(({ row, horizon: own }) => outcomes.dates[row] + (firstHorizon ? atHorizon(own) : '')),
    actual,
    naiveVariances: runs.some(({ variances }) => variances) ? naiveVariancesOf(actual, unchanged, overlap) : undefined,
    naive: outcomes.naive.forecastsOf(rows),
    ...{ unchanged, history, summed: overlap, levels: history, runs },
  };
  return outcomes.isTraded ? traded(backtest, positions, { transform, horizon: last.horizon }, given, notes) : backtest;
}
