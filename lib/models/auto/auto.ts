// `auto`: a blend of two forecasts. One is a path of seasons, smoothing, Theta and kernels, fitted once for all horizons.
// The other is a regression on the target's past and the other columns, fitted for each horizon.
import { InputError } from '../../core/errors';
import { flag, integer } from '../../core/schema';
import { allUnused } from '../../core/unused';
import { count } from '../../core/wording';
import { outcomesOf } from '../../data/outcomes';
import { holidaysSchema } from '../../data/timing/holidays';
import { columnsSchema } from '../../features/lags';
import { definePathModel, type FitContext, knownAheadSchema, type KnownRows } from '../model';
import {
  fitSharedPath,
  forecastByPath,
  pathFitter,
  type PathFitter,
  seasonsSchema,
  type SharedFit,
} from '../paths/paths';
import { pathWeight, priorWeight } from './blend';
import { choiceOf } from './effects';
import { WARM_UP } from './lookback';
import { fitPooledLines, type PooledLines } from './pooled';
import { fitRegression, forecastByRegression, type RegressionFit } from './regression';
import { AMPLE_ROWS } from './sample';
import { type AutoState, stateSchema, toVersion2 } from './state';
import { asAligned, columnsFor } from './target';

/** The two sides are compared on the last third of the rows, or on this many. */
const MOST_HELD_ROWS = 500;

/** It is flat, since a results folder stores each of its parts once for all targets. */
interface Shared extends SharedFit {
  lines: PooledLines;
}

const latest = <Rows extends KnownRows>(given: Rows, maxRows: number): Rows => ({
  ...given,
  trainFrom: Math.max(given.trainFrom, given.series.values.length - maxRows),
});

/** The path's weight at each horizon. */
async function weigh(fits: (RegressionFit | undefined)[], path: PathFitter, context: FitContext): Promise<number[]> {
  const { series, trainFrom, horizons } = context;
  const end = series.values.length;
  const first = end - Math.min(MOST_HELD_ROWS, Math.floor((end - trainFrom) / 3));
  let paths: Float64Array[] | undefined;
  const weights: number[] = [];
  for (const [place, fit] of fits.entries()) {
    if (!fit || fit.isExact) {
      weights.push(fit ? 0 : 1);
      continue;
    }
    const outcomes = outcomesOf(series, horizons[place]).subarray(first);
    const regression = outcomes.length > horizons[place] ? await fit.holdOut(first) : undefined;
    const held = regression && { outcomes, regression, path: (paths ??= await path.holdOut(first))[place] };
    // A price has no season and no trend to smooth, so there the path must earn all of its weight.
    const prior = path.isPrice && fit.rows >= AMPLE_ROWS ? 0 : priorWeight(fit.rows);
    weights.push(pathWeight(prior, horizons[place], held));
  }
  return weights;
}

export const auto = definePathModel({
  finds: 'nonlinear',
  settings: {
    columns: columnsSchema.optional(),
    global: flag.optional(),
    knownAhead: knownAheadSchema.optional(),
    holidays: holidaysSchema.optional(),
    seasons: seasonsSchema.optional(),
    population: integer(2, 10_000).default(16),
    generations: integer(1, 10_000).default(3),
    folds: integer(2, 100).default(5),
    maxRows: integer(10).default(20_000),
    evaluations: integer(1).optional(),
  },
  unused: ({ evaluations }) => (evaluations ? allUnused(['generations'], 'evaluations is an exact budget') : {}),
  state: { version: 2, schema: stateSchema, migrations: { 1: toVersion2 } },
  revision: 2,
  needs: ({ columns = [], knownAhead, population, generations, evaluations, folds }) => ({
    // It makes do with the rows that there are.
    lags: 0,
    trainRows: 1,
    isRecursive: true,
    warmUp: WARM_UP + 200,
    columns: columns.map(asAligned),
    ...(knownAhead && { knownAhead }),
    effort: (evaluations ?? population * generations) * folds,
  }),
  shrink: (settings) => ({
    ...settings,
    population: Math.min(settings.population, 8),
    generations: Math.min(settings.generations, 2),
    folds: Math.min(settings.folds, 3),
    ...(settings.evaluations && { evaluations: Math.min(settings.evaluations, 16) }),
  }),

  async fitShared(settings, given): Promise<Shared> {
    const context = { ...given, targets: given.targets.map((own) => latest(own, settings.maxRows)) };
    return {
      ...(await fitSharedPath(settings, context)),
      lines: await fitPooledLines(settings.columns ?? [], context),
    };
  },

  async fit(settings, given) {
    const context = latest(given, settings.maxRows);
    const { series, horizons } = context;
    if (context.trainFrom > given.trainFrom)
      context.note(
        `It is fitted on the last ${count(settings.maxRows, 'row')} of each window. For more, raise maxRows.`,
      );
    const [entries, shared] = [settings.columns ?? [], given.shared as Shared | undefined];
    const columns = columnsFor(series, entries, given.trainFrom);
    const fits: (RegressionFit | undefined)[] = [];
    for (const [place, horizon] of horizons.entries()) {
      const progress = (share: number): void => context.progress((place + share) / horizons.length);
      fits.push(
        await fitRegression({ columns, entries, lines: shared?.lines }, settings, { ...context, horizon, progress }),
      );
    }
    if (fits.includes(undefined) && columns.length > 0)
      context.note('It has too few rows to learn from other columns at every horizon, and does without them there.');

    const path = await pathFitter(settings, context, shared);
    const weights = await weigh(fits, path, context);
    const state: AutoState = {
      regressions: fits.flatMap((fit, i) =>
        fit && weights[i] < 1 ? { horizon: horizons[i], weight: 1 - weights[i], ...fit.state } : [],
      ),
      ...(weights.some((weight) => weight > 0) && { path: await path.fit() }),
    };
    const choices = fits.map((fit, i) => choiceOf(fit?.choice, path.effects, weights[i]));
    return { state, choice: choices[0], choices };
  },

  async forecastPath({ regressions, path }, series, first, context) {
    const paths = path && (await forecastByPath(path, series, first, context));
    const outputs = [];
    for (const [place, horizon] of context.horizons.entries()) {
      const regression = regressions.find((own) => (own.horizon ?? horizon) === horizon);
      const direct = regression && (await forecastByRegression(regression, series, first, { ...context, horizon }));
      const [ofPath, weight] = [paths?.[place], regression?.weight ?? 0];
      const forecasts =
        direct && ofPath ? direct.map((own, i) => own + (1 - weight) * (ofPath[i] - own)) : (direct ?? ofPath);
      if (!forecasts) throw new InputError('ERR_BAD_FILE', `its state has no fit for a horizon of ${horizon}`);
      outputs.push({ forecasts });
    }
    return outputs;
  },
});
