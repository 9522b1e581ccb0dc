// How a fit does on the rows that it was fitted on.
import { outcomesOf } from '../data/outcomes';
import { impliedChanges, unchangedOn } from '../data/series';
import type { ForecastContext } from '../features/context';
import type { PoolSettings } from '../features/pool/families';
import { type AccuracyMeasures, measureForecasts } from '../stats/measures';
import { pesaranTimmermann } from '../stats/pairwise';
import { type ReturnAndRisk, returnAndRiskOf } from '../trading/measures';
import { callsOf, strategyFor } from '../trading/strategy';
import type { WalkWindow } from '../tuning/splitter';
import type { Run } from './plan';
import { rowsFor, type Standing } from './reach';

/** A run's first fit, measured on its own training and validation rows. This shows how closely it fits, and not skill. */
export interface InSampleMeasures extends Pick<AccuracyMeasures, 'rmse' | 'mae' | 'mape' | 'theilU1' | 'hitRate'> {
  rows: number;
  /** The statistic of the test of direction. */
  pesaranTimmermann: number | null;
  /** After costs. Null when the target is not traded. */
  trading: ReturnAndRisk | null;
}

export async function measureInSample(
  run: Run,
  { trainFrom, testFrom }: WalkWindow,
  { state, base }: Standing,
  pool: PoolSettings,
  context: ForecastContext,
): Promise<InSampleMeasures | undefined> {
  const { entry, trading, horizon } = run;
  if (entry.model.looksOnlyAhead) {
    context.note('It forecasts only the rows after its fit, so it has no in-sample measures.');
    return undefined;
  }
  const series = rowsFor(run, pool, [base, trainFrom, testFrom]);
  const first = trainFrom - base;
  const actual = outcomesOf(series, horizon).subarray(first);
  const rows = actual.length;
  // Its notes would be taken to be about the test rows.
  const given = await entry.model.forecast(state, series, first, { ...context, note: () => undefined });
  const outputs = { forecasts: given.forecasts?.subarray(0, rows), positions: given.positions?.subarray(0, rows) };
  const changes = impliedChanges(series, actual, first);
  const calls = callsOf(outputs, unchangedOn(series, first, first + rows));
  const { rmse, mae, mape, theilU1, hitRate } = measureForecasts({ actual, changes }, { ...outputs, calls });
  return {
    ...{ rows, rmse, mae, mape, theilU1, hitRate },
    pesaranTimmermann: pesaranTimmermann(changes, calls).statistic,
    trading: trading
      ? returnAndRiskOf(strategyFor(series, first, first + rows, trading, horizon)(outputs), trading.periodsPerYear)
      : null,
  };
}
