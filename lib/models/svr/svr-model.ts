// The one SVR model behind every recipe: prepare inputs, search on the validation rows, refit the winner on all rows.
import type { z } from 'zod';
import { pick } from '../../core/arrays';
import { listOf, options } from '../../core/schema';
import { impliedChanges } from '../../data/series';
import type { Needs } from '../../features/context';
import { selected } from '../../features/feature-kind';
import { features, type FeatureSource } from '../../features/features';
import { featureSourceSchema } from '../../features/stored';
import { type Scale, scaled, scaledMatrix, scaleSchema, standardScale, unscaled, UNSCALED } from '../../stats/scaling';
import { resolveFitness } from '../../trading/fitness';
import type { Model } from '../model';
import { logEncoding, paperEncoding } from './encoding';
import { fitMachine, type Machine, machineSchema, runMachine } from './machine';
import { searchRecipe } from './search';
import {
  conflictIn,
  fitnessesOf,
  localityOfSearch,
  type Recipe,
  recipeShape,
  type SvrSettings,
  unusedIn,
} from './settings';

interface SvrState {
  source: FeatureSource;
  scales: Scale[];
  targetScale: Scale;
  machine: Machine;
}

const stateSchema: z.ZodType<SvrState> = options({
  source: featureSourceSchema,
  scales: listOf(scaleSchema),
  targetScale: scaleSchema,
  machine: machineSchema,
});

/** A candidate with a fit per validation row costs about this many plain fits. */
const LOCAL_EFFORT = 20;

function needsOf(settings: SvrSettings): Needs {
  const { search, population, generations, patience, gridSize, folds } = settings;
  const choices = fitnessesOf(settings);
  const candidates = search === 'grid' ? gridSize ** 3 : population * Math.min(generations, 2 * patience);
  return {
    ...features.needs(settings),
    trainRows: 10,
    validateRows: Math.max(2, folds),
    trading: choices.length > 1 || resolveFitness(choices[0]).needsTrading,
    effort: choices.length * candidates * folds * (localityOfSearch(settings) === 'query' ? LOCAL_EFFORT : 1),
  };
}

function shrink(settings: SvrSettings): SvrSettings {
  const { population, generations, gridSize } = settings;
  return {
    ...settings,
    population: Math.min(population, 12),
    generations: Math.min(generations, 5),
    gridSize: Math.min(gridSize, 3),
  };
}

export function svrModel(recipe: Recipe): Model<SvrSettings, SvrState> {
  const { type } = recipe;
  return {
    finds: 'nonlinear',
    settings: recipeShape(recipe),
    state: { version: 1, schema: stateSchema },
    hasOwnPositions: type === 'c',
    unused: (settings) => unusedIn(settings, type),
    retuneEvery: recipe.retuneEvery,
    conflict: (settings) => conflictIn(settings, type),
    needs: needsOf,
    shrink,

    async fit(settings, context) {
      const { series, trainFrom, validateFrom, runtime } = context;
      const target = series.values.subarray(trainFrom);
      const inputs = await features.fit(settings, context);

      const encoding = settings.encoding === 'paper' ? paperEncoding(type) : logEncoding(type, settings.ranges);
      const scaleOf = (values: Float64Array): Scale =>
        encoding.standardise ? standardScale(values.subarray(0, validateFrom - trainFrom)) : UNSCALED;
      const targetScale = scaleOf(target);
      const scales = inputs.columns.map(scaleOf);
      const y = type === 'c' ? impliedChanges(series, target, trainFrom).map(Math.sign) : scaled(target, targetScale);
      const x = scaledMatrix(inputs.columns, scales, y.length);
      const { winner, fitness, summary } = await searchRecipe({ type, x, y, targetScale, encoding }, settings, context);

      const { features: chosen, ...parameters } = winner;
      const { source, names, columns } = selected(features, inputs, chosen);
      const kept = pick(scales, chosen);
      const machine = await fitMachine(
        { type, x: scaledMatrix(columns, kept, y.length), y },
        parameters,
        settings,
        runtime,
      );
      const details = {
        ...('svr' in machine && { supportVectors: machine.svr.vectors.length, converged: machine.svr.converged }),
        fitness: typeof fitness === 'string' ? fitness : 'custom',
      };
      return {
        state: { source, scales: kept, targetScale, machine },
        choice: { inputs: names, parameters: { ...parameters, ...details }, search: summary },
      };
    },

    async forecast({ source, scales, targetScale, machine }, series, first, context) {
      const columns = await features.compute(source, series, first, context);
      const outputs = await runMachine(machine, scaledMatrix(columns, scales, columns[0].length), context);
      return type === 'c' ? { positions: outputs } : { forecasts: unscaled(outputs, targetScale) };
    },
  };
}
