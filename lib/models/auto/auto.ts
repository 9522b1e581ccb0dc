// `auto`: a linear base on the target's own past, and an evolved ensemble of SVRs that forecasts the base's errors.
import { sequence } from '../../core/arrays';
import { integer } from '../../core/schema';
import { allUnused } from '../../core/unused';
import { count } from '../../core/wording';
import { columnsSchema } from '../../features/lags';
import { fitEnsemble, runEnsemble } from '../../tuning/ensemble/ensemble';
import { defineModel } from '../model';
import { inTargetUnits, LEAST_ERROR } from './base';
import { fitDesign, inputsOn, runDesign, svrSamples } from './design';
import { effectsOf } from './effects';
import { firstFittedRow, layoutFor, originFor, WARM_UP } from './layout';
import { asAligned, columnsFor, pastOf } from './past';
import { MOST_SVR_ROWS, sampleOf } from './sample';
import { canSearch, looseSvr, searchMembers } from './search';
import { stateSchema, toVersion2 } from './state';

export const auto = defineModel({
  finds: 'nonlinear',
  settings: {
    columns: columnsSchema.optional(),
    population: integer(2, 10_000).default(16),
    generations: integer(1, 10_000).default(3),
    folds: integer(2, 100).default(5),
    maxRows: integer(10).default(20_000),
    evaluations: integer(1).optional(),
  },
  unused: ({ evaluations }) => (evaluations ? allUnused(['generations'], 'evaluations is an exact budget') : {}),
  state: { version: 2, schema: stateSchema, migrations: { 1: toVersion2 } },
  needs: ({ columns = [], population, generations, evaluations, folds }) => ({
    // It makes do with the rows that there are.
    lags: 0,
    trainRows: 10,
    warmUp: WARM_UP + 200,
    columns: columns.map(asAligned),
    effort: (evaluations ?? population * generations) * folds,
  }),
  shrink: (settings) => ({
    ...settings,
    population: Math.min(settings.population, 8),
    generations: Math.min(settings.generations, 2),
    folds: Math.min(settings.folds, 3),
    ...(settings.evaluations && { evaluations: Math.min(settings.evaluations, 16) }),
  }),

  async fit(settings, context) {
    const { series, trainFrom, horizon, runtime } = context;
    const end = series.values.length;
    const labelled = end - (horizon - 1);
    const from = Math.max(trainFrom, labelled - settings.maxRows);
    if (from > trainFrom)
      context.note(
        `It is fitted on the last ${count(settings.maxRows, 'row')} of each window. For more, raise maxRows.`,
      );
    const layout = layoutFor(series.dates.slice(from));
    const origin = originFor(from, layout);
    const past = pastOf(series, origin, layout, horizon);
    const sample = sampleOf(firstFittedRow(from, labelled, layout) - origin, labelled - origin);
    if (sample.rows.length > MOST_SVR_ROWS)
      context.note(`Its SVRs are fitted on ${MOST_SVR_ROWS} rows, spread evenly over those of its linear base.`);

    const columns = columnsFor(series, settings.columns ?? [], trainFrom);
    const run = await fitDesign(past, columns, sample, runtime);
    const { design } = run;
    const search =
      design.base.typicalError > LEAST_ERROR && canSearch(sample, settings, horizon)
        ? await searchMembers(past, columns, sample, settings, context)
        : undefined;
    const { candidates = [], trust = 0 } = search ?? {};
    const { ensemble } = await fitEnsemble(looseSvr, svrSamples(run, sample), trust ? candidates : [], runtime, trust);

    const state = { origin: originFor(labelled, layout), layout, design, ensemble };
    const { inputs, parameters } = await effectsOf(state, run, sample.rows, context);
    const shape = {
      base: design.base.anchor ? 'changes' : 'values',
      members: ensemble.members.length,
      svrWeight: trust,
    };
    return {
      state,
      choice: { inputs, parameters: { ...shape, ...parameters }, ...(search && { search: search.summary }) },
    };
  },

  async forecast({ origin, layout, design, ensemble }, series, first, context) {
    const start = Math.min(origin, first - 1);
    const past = pastOf(series, start, layout, context.horizon);
    const run = await runDesign(past, design, context.runtime);
    const rows = Uint32Array.from(sequence(first - start, past.values.length));
    const surprises = await runEnsemble(ensemble, inputsOn(run, rows), context);
    const forecasts = surprises.map((surprise, i) => run.forecasts[rows[i]] + run.volatility[rows[i]] * surprise);
    return { forecasts: inTargetUnits(forecasts, first - start, past, design.base) };
  },
});
