// The naive forecasts of a file: those that we work out, and those that another tool wrote into it.
import { isRecord } from '../../core/schema';
import type { StudyTransform } from '../../data/series';
import type { NaiveForecast } from '../../evaluation/backtest';
import {
  lastOutcomeRule,
  type NaiveCalendar,
  naiveCalendarOf,
  naiveRulesOf,
  runningTotal,
} from '../../evaluation/naive';
import { BASELINES } from '../../models/baselines';
import type { CompareOptions } from './options';

/** A row of the outcomes, and the row of the origin from which it was forecast. That is -1 if the file lacks it. */
export interface ForecastSpan {
  row: number;
  origin: number;
  horizon: number;
}

export interface FileNaive {
  calendar: NaiveCalendar;
  forecastsOf: (spans: ForecastSpan[]) => NaiveForecast[];
}

function ofLevels(levels: Float64Array, dates: string[], periodsPerYear: number | undefined): FileNaive {
  const rows = { levels, dates: dates.slice(1), transform: 'level' as const };
  const past = { ...rows, calendar: naiveCalendarOf(rows, periodsPerYear) };
  const rules = naiveRulesOf(past);
  return {
    calendar: past.calendar,
    forecastsOf: (spans) =>
      [...rules, ...(spans.some(({ horizon }) => horizon > 1) ? [lastOutcomeRule(past)] : [])].map(
        ({ name, kind, levelAt }) => ({
          name,
          kind,
          forecasts: Float64Array.from(spans, ({ row, origin }) => (origin < 0 ? NaN : levelAt(origin, row))),
        }),
      ),
  };
}

/** Each outcome is one step of the running total. Further ahead than one row, that total is no level of the series. */
function ofChanges(changes: Float64Array, dates: string[], isLevel: boolean, perYear: number | undefined): FileNaive {
  const rows = { levels: runningTotal(changes), dates, transform: isLevel ? 'difference' : 'change' } as const;
  const past = { ...rows, calendar: naiveCalendarOf(rows, perYear) };
  const rules = naiveRulesOf(past);
  return {
    calendar: past.calendar,
    forecastsOf: (spans) =>
      rules.map(({ name, kind, levelAt }) => ({
        name,
        kind,
        forecasts: Float64Array.from(spans, ({ row, origin, horizon }) => {
          const known = 1 + (origin < 0 ? Math.max(-1, row - horizon) : origin);
          return levelAt(known, row + 1) - (row > known ? levelAt(known, row) : past.levels[row]);
        }),
      })),
  };
}

/** `history` holds each date's outcome. `isNextRow` says that all forecasts look one row ahead. */
export function naiveOfFile(
  { history, dates, transform }: { history: Float64Array; dates: string[]; transform: StudyTransform },
  isNextRow: boolean,
  periodsPerYear: number | undefined,
): FileNaive {
  if (transform === 'level') return ofLevels(history, dates, periodsPerYear);
  return ofChanges(history, dates, isNextRow && transform !== 'change', periodsPerYear);
}

/** As statsforecast, R's forecast and fable, sktime, darts and AutoGluon name them, in small letters alone. */
const NAIVE_NAME =
  /^((s|seasonal)?naive(seasonal|mean|drift|movingaverage)?|historic(al)?(average|mean)|(seasonal)?(window)?average|meanf?|(rw[df]?|randomwalk)((with)?drift)?|zero|constant|persistence|nochange|lastvalue)(model|forecast(er)?|method)?$/;

/** Our own file holds labels, and its study says which model each one is. */
export function hasNaiveName(label: string, study: CompareOptions['study']): boolean {
  const entries: unknown[] = Array.isArray(study?.models) ? study.models : [];
  const name = entries.filter(isRecord).find((entry) => entry.label === label)?.model;
  if (name !== undefined) return typeof name === 'string' && BASELINES.includes(name);
  const letters = label.normalize('NFD').toLowerCase();
  return NAIVE_NAME.test(letters.replace(/\((?!.*drift).*|\(.*~/, '').replace(/[^a-z]/g, ''));
}

/** Fewer equal values could be chance. */
const LEAST_COPIES = 5;
const LONGEST_SEASON = 1000;

/**
 * Whether forecasts repeat the outcomes of a season earlier, wherever the file holds those. On its first season such a
 * model knows more than our own naive forecasts can.
 */
export function repeatsSeason(forecasts: Float64Array, spans: ForecastSpan[], history: Float64Array): boolean {
  for (let period = spans[0].horizon + 1; period <= Math.min(LONGEST_SEASON, history.length); period++) {
    const copies = new Set<number>();
    const isCopy = spans.every(({ row, horizon }, i) => {
      const earlier = row - period * Math.ceil(horizon / period);
      if (earlier < 0) return true;
      copies.add(history[earlier]);
      return Math.abs(forecasts[i] - history[earlier]) <= 1e-6 * Math.abs(history[earlier]);
    });
    if (isCopy && copies.size >= LEAST_COPIES) return true;
  }
  return false;
}
