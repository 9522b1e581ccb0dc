// The naive forecasts, which are there to be beaten.
import { z } from 'zod';
import { sequence } from '../core/arrays';
import { integer, options, positive } from '../core/schema';
import { timeOf } from '../data/dates';
import { CYCLES_BACK, cyclicOutcome, placesInSeason, seasonalOutcome, seasonOf } from '../data/season';
import { type Series, unchangedValue, valuesWherePossible } from '../data/series';
import { datesAhead } from '../data/timing/dates-ahead';
import type { Signal } from '../features/pool/family';
import { followsSlots } from '../stats/seasons';
import type { Outputs } from '../trading/strategy';
import { defineModel, type Model } from './model';

/** By the model's name, whatever its label. `mean` is a family of the pool. */
export const BASELINES = ['zero', 'mean', 'naive', 'seasonal-naive'];

export const periodSchema = integer(1, 1_000_000);

function byRule(series: Series, first: number, rule: (row: number) => number): Promise<Outputs> {
  return Promise.resolve({ forecasts: Float64Array.from(sequence(first, series.values.length), rule) });
}

function fixedRule(finds: Signal, rule: (series: Series, row: number, horizon: number) => number): Model {
  return defineModel({
    finds,
    settings: {},
    state: { version: 1, schema: z.null() },
    needs: () => ({ lags: 0, trainRows: 1, isRecursive: true, readsLagsOnly: true }),
    fit: () => Promise.resolve({ state: null, choice: {} }),
    forecast: (_, series, first, { horizon }) => byRule(series, first, (row) => rule(series, row, horizon)),
  });
}

/** The level stays where it is. */
export const zero = fixedRule('none', unchangedValue);

/** The last value repeats. */
export const naive = fixedRule('persistence', (series, row, horizon) => seasonalOutcome(series, row, 1, horizon));

const seasonStateSchema = options({ period: periodSchema, cycle: positive.optional() });

/** Undefined where counting rows will do: no row is absent, or there is no season to lose, as in a market's prices. */
export function cycleIn({ dates, levels }: Series, from: number): z.output<typeof seasonStateSchema> | undefined {
  const { period = 1, places, cycle } = placesInSeason(dates.slice(from)) ?? {};
  if (!places || !cycle || places.length <= CYCLES_BACK * period) return undefined;
  const isWhole = places.every((place, row) => row === 0 || place === (places[row - 1] + 1) % period);
  if (isWhole && period === seasonOf(dates.slice(from)).period) return undefined;
  return followsSlots(valuesWherePossible(levels.subarray(from), 'difference'), places) ? { period, cycle } : undefined;
}

/** The last season repeats. */
export const seasonalNaive = defineModel({
  settings: { period: periodSchema.optional() },
  state: { version: 1, schema: seasonStateSchema },
  revision: 2,
  needs: ({ period = 1 }) => ({ lags: 0, trainRows: period, isRecursive: true, readsLagsOnly: true }),
  fit(settings, context) {
    const { series, trainFrom } = context;
    const found = cycleIn(series, trainFrom);
    const period = settings.period ?? found?.period ?? seasonOf(series.dates.slice(trainFrom)).period;
    const isKnown = period > 1 && period <= series.values.length;
    if (!isKnown && settings.period === undefined)
      context.note('The dates show no whole season, so the last value repeats. For a season, set period.');
    const state = found?.period === period ? found : { period: isKnown ? period : 1 };
    return Promise.resolve({ state, choice: { parameters: { period: state.period } } });
  },
  forecast({ period, cycle }, series, first, { horizon }) {
    const byRows = (row: number): number => seasonalOutcome(series, row, period, horizon);
    if (cycle === undefined) return byRule(series, first, byRows);
    const { dates, ahead } = series;
    const times = Float64Array.from([...dates, ...datesAhead(dates, horizon, ahead?.dates)], timeOf);
    return byRule(series, first, (row) => {
      const outcome = cyclicOutcome(series, times, row, { period, cycle }, horizon);
      return Number.isNaN(outcome) ? byRows(row) : outcome;
    });
  },
});
