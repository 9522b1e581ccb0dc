// How a fit does on the rows that it was fitted on.
import { outcomesOf } from '../data/outcomes';
import { impliedChanges, unchangedOn } from '../data/series';
import type { ForecastContext } from '../features/context';
import type { PoolSettings } from '../features/pool/families';
import { hitRate } from '../stats/accuracy';
import { accuracy } from '../stats/measures';
import { pesaranTimmermann } from '../stats/pairwise';
import { afterRuin } from '../trading/ledger';
import { annualisedReturn, informationRatio, maxDrawdown } from '../trading/performance';
import { callsOf, strategyFor } from '../trading/strategy';
import type { WalkWindow } from '../tuning/splitter';
import type { Run } from './plan';
import { rowsFor, type Standing } from './reach';

/** A run's first fit, measured on its own training and validation rows. This shows how closely it fits, and not skill. */
export interface InSampleMeasures {
  rows: number;
  /** Null, like the next three, for a model that gives a position only. */
  rmse: number | null;
  mae: number | null;
  /** In per cent, over the rows whose outcome is not 0. */
  mape: number | null;
  theilU1: number | null;
  hitRate: number | null;
  /** The statistic of the test of direction. */
  pesaranTimmermann: number | null;
  /** After costs. Null when the target is not traded. */
  trading: { annualisedReturn: number; informationRatio: number | null; maxDrawdown: number } | null;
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
  const errors = outputs.forecasts && accuracy(actual, outputs.forecasts);
  const changes = impliedChanges(series, actual, first);
  const calls = callsOf(outputs, unchangedOn(series, first, first + rows));

  function traded(rules: NonNullable<Run['trading']>): InSampleMeasures['trading'] {
    const { netReturns } = strategyFor(series, first, first + rows, rules, horizon)(outputs);
    const measures = {
      annualisedReturn: annualisedReturn(netReturns, rules.periodsPerYear),
      informationRatio: informationRatio(netReturns, rules.periodsPerYear),
      maxDrawdown: maxDrawdown(netReturns),
    };
    return afterRuin(measures, netReturns);
  }
  return {
    rows,
    rmse: errors?.rmse ?? null,
    mae: errors?.mae ?? null,
    mape: errors?.mape ?? null,
    theilU1: errors?.theilU1 ?? null,
    hitRate: hitRate(changes, calls),
    pesaranTimmermann: pesaranTimmermann(changes, calls).statistic,
    trading: trading ? traded(trading) : null,
  };
}
