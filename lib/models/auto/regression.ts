// The side of `auto` that is fitted directly on one horizon's outcomes: a linear base on the target's own past, and an
// evolved ensemble of SVRs that forecasts the base's errors.
import { sequence } from '../../core/arrays';
import { count } from '../../core/wording';
import type { InputColumn, Series } from '../../data/series';
import type { ForecastContext } from '../../features/context';
import { fitEnsemble, runEnsemble } from '../../tuning/ensemble/ensemble';
import type { Choice } from '../choice';
import type { FitContext } from '../model';
import {
  baseOn,
  type BaseForecasts,
  fitDesign,
  fitFold,
  inputsOn,
  runDesign,
  svrSamples,
  withSurprises,
} from './design';
import { effectsOf } from './effects';
import { firstFittedRow, lookbackFor, originFor } from './lookback';
import { MOST_SVR_ROWS, type Sample, sampleOf } from './sample';
import { type Budget, canSearch, looseSvr, searchMembers } from './search';
import type { Regression } from './state';
import { type Target, targetOf } from './target';

/** The base needs this many outcomes, besides those that it loses to their overlap. */
const LEAST_ROWS = 10;
/** On fewer rows of the target alone, SVRs find nothing that the base and the path lack. */
const LEAST_SVR_ROWS = 150;
/** Errors below this are rounding, or as good as. */
const LEAST_ERROR = 1e-6;

export interface RegressionFit {
  state: Regression;
  choice: Choice;
  isExact: boolean;
  /** How many outcomes it was fitted on. */
  rows: number;
  /** Of the rows from `first` on that have outcomes, by fits that did not see them. Undefined if the rest are too few. */
  holdOut(first: number): Promise<BaseForecasts | undefined>;
}

async function baseWithout(
  first: number,
  target: Target,
  { rows }: Sample,
  { runtime }: ForecastContext,
): Promise<BaseForecasts | undefined> {
  const to = first - (target.horizon - 1);
  if (to - rows[0] < LEAST_ROWS / 2) return undefined;
  const run = await fitFold(target, [], sampleOf(rows[0], to), runtime);
  return baseOn(run, target, rows.subarray(first - rows[0]));
}

/** Undefined where the rows are too few. */
export async function fitRegression(
  columns: InputColumn[],
  budget: Budget,
  context: FitContext,
): Promise<RegressionFit | undefined> {
  const { series, trainFrom: from, horizon, runtime } = context;
  const labelled = series.values.length - (horizon - 1);
  if (labelled - from < LEAST_ROWS + (horizon - 1)) return undefined;
  const lookback = lookbackFor(series.dates.slice(from));
  const origin = originFor(from, lookback);
  const target = targetOf(series, origin, lookback, horizon);
  const sample = sampleOf(firstFittedRow(from, labelled, lookback) - origin, labelled - origin);
  const { rows } = sample;
  if (rows.length > MOST_SVR_ROWS)
    context.note(`Its SVRs are fitted on ${count(MOST_SVR_ROWS, 'row')}, spread evenly over those of its linear base.`);

  const { run, design } = await fitDesign(target, columns, sample, runtime);
  const isExact = design.base.typicalError <= LEAST_ERROR;
  const isSearched =
    !isExact && (columns.length > 0 || rows.length >= LEAST_SVR_ROWS) && canSearch(sample, budget, horizon);
  const search = isSearched ? await searchMembers(target, columns, sample, budget, context) : undefined;
  const { candidates = [], trust = 0 } = search ?? {};
  const samples = svrSamples(run, sample);
  const { ensemble, fits } = await fitEnsemble(looseSvr, samples, trust ? candidates : [], runtime, trust);
  const svrs = fits.map(({ rows: own, state: { gamma, coefficients } }, i) => ({
    ...{ weight: ensemble.members[i].weight, gamma, coefficients },
    ...{ features: candidates[i].features, rows: Uint32Array.from(own) },
  }));

  const state = { origin: originFor(labelled, lookback), lookback, design, ensemble };
  const { inputs, parameters } = await effectsOf(state, run, { rows, x: samples.x, svrs }, runtime);
  const shape = { base: design.base.anchor ? 'changes' : 'values', members: ensemble.members.length, svrWeight: trust };
  return {
    ...{ state, isExact, rows: rows.length },
    choice: { inputs, parameters: { ...shape, ...parameters }, ...(search && { search: search.summary }) },
    async holdOut(first) {
      const place = first - origin - rows[0];
      if (!search) return baseWithout(first - origin, target, sample, context);
      const { forecasts, volatility } = search.outOfFold;
      return { forecasts: forecasts.subarray(place), volatility: volatility.subarray(place) };
    },
  };
}

/** Of the rows from `first` up to the row after the series. */
export async function forecastByRegression(
  { origin, lookback, design, ensemble }: Regression,
  series: Series,
  first: number,
  context: ForecastContext,
): Promise<Float64Array> {
  const start = Math.max(0, Math.min(origin, first - 1));
  const target = targetOf(series, start, lookback, context.horizon);
  const run = await runDesign(target, design, context.runtime);
  const rows = Uint32Array.from(sequence(first - start, target.values.length));
  return withSurprises(
    baseOn({ ...run, base: design.base }, target, rows),
    await runEnsemble(ensemble, inputsOn(run, rows), context),
  );
}
