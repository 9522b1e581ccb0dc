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
import { originFor } from './lookback';
import { lineFor, type PooledLines, runLine } from './pooled';
import { isAmple, LEAST_ROWS, MOST_SVR_ROWS, type Sample, sampleOf, trainingRows } from './sample';
import { type Budget, canSearch, looseSvr, searchMembers } from './search';
import type { Regression } from './state';
import { type Target, targetOf } from './target';

/** Errors below this are rounding, or as good as. */
const LEAST_ERROR = 1e-6;

export interface RegressionInputs {
  columns: InputColumn[];
  /** The study's, which may be globs. */
  entries: InputColumn[];
  /** Of a global fit. */
  lines?: PooledLines;
}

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
  { columns, entries, lines }: RegressionInputs,
  budget: Budget,
  context: FitContext,
): Promise<RegressionFit | undefined> {
  const { series, trainFrom, horizon, runtime } = context;
  const training = trainingRows(series, trainFrom, horizon);
  if (!training) return undefined;
  const { target, sample, origin } = training;
  const { rows } = sample;
  if (rows.length > MOST_SVR_ROWS)
    context.note(`Its SVRs are fitted on ${count(MOST_SVR_ROWS, 'row')}, spread evenly over those of its linear base.`);

  const { run, design } = await fitDesign(target, columns, sample, runtime);
  const isExact = design.base.typicalError <= LEAST_ERROR;
  // What a target's own past holds beyond the base, a global fit learns from all targets.
  const isWanted = lines ? columns.length > 0 : isAmple(sample, columns);
  const isSearched = isWanted && !isExact && canSearch(sample, budget, horizon);
  const search = isSearched ? await searchMembers(target, columns, sample, budget, context) : undefined;
  const { candidates = [], trust = 0 } = search ?? {};
  const samples = svrSamples(run, sample);
  const { ensemble, fits } = await fitEnsemble(looseSvr, samples, trust ? candidates : [], runtime, trust);
  const svrs = fits.map(({ rows: own, state: { gamma, coefficients } }, i) => ({
    ...{ weight: ensemble.members[i].weight, gamma, coefficients },
    ...{ features: candidates[i].features, rows: Uint32Array.from(own) },
  }));

  const line = lines && !isExact && lineFor(lines, entries, target, design, 1 - trust);

  const { lookback } = target;
  const state = {
    origin: originFor(series.values.length - (horizon - 1), lookback),
    lookback,
    design,
    ensemble,
    ...(line && { line }),
  };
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
  { origin, lookback, design, ensemble, line }: Regression,
  series: Series,
  first: number,
  context: ForecastContext,
): Promise<Float64Array> {
  const start = Math.max(0, Math.min(origin, first - 1));
  const target = targetOf(series, start, lookback, context.horizon);
  const run = await runDesign(target, design, context.runtime);
  const rows = Uint32Array.from(sequence(first - start, target.values.length));
  const base = baseOn({ ...run, base: design.base }, target, rows);
  const forecasts = withSurprises(base, await runEnsemble(ensemble, inputsOn(run, rows), context));
  return line
    ? withSurprises({ ...base, forecasts }, await runLine(line, target, design, rows, context.runtime))
    : forecasts;
}
