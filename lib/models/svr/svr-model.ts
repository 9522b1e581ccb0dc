// The one SVR model behind every recipe: prepare inputs, search on the validation rows, refit the best on all rows.
import type { z } from 'zod';
import { pick } from '../../core/arrays';
import { listOf, options, rowNumber } from '../../core/schema';
import { outcomesOf } from '../../data/outcomes';
import { impliedChanges } from '../../data/series';
import type { Needs } from '../../features/context';
import { selected } from '../../features/feature-kind';
import { features, type FeatureSource } from '../../features/features';
import { featureSourceSchema } from '../../features/stored';
import { type Scale, scaled, scaledMatrix, scaleSchema, standardScale, unscaled, UNSCALED } from '../../stats/scaling';
import { resolveFitness } from '../../trading/fitness';
import type { Outputs } from '../../trading/strategy';
import type { SvrCandidate } from '../../tuning/cross-validation';
import type { Choice } from '../choice';
import type { Model } from '../model';
import { logEncoding, type MachineType, paperEncoding } from './encoding';
import { fitMachine, type Machine, machineSchema, runMachine } from './machine';
import { searchRecipe } from './search';
import {
  conflictIn,
  fitnessesOf,
  localityOfSearch,
  patienceOf,
  type Recipe,
  recipeShape,
  type SvrSettings,
  unusedIn,
  withOpposites,
} from './settings';

interface SvrState {
  source: FeatureSource;
  scales: Scale[];
  targetScale: Scale;
  /** Their outputs are averaged. Each reads some of the source's columns. */
  machines: { features: number[]; machine: Machine }[];
}

const stateSchema: z.ZodType<SvrState> = options({
  source: featureSourceSchema,
  scales: listOf(scaleSchema),
  targetScale: scaleSchema,
  machines: listOf(options({ features: listOf(rowNumber), machine: machineSchema })),
}).refine(
  ({ scales, machines }) => machines.every((own) => own.features.every((column) => column < scales.length)),
  'must have a scale for each feature of its machines',
);

/** Version 1 held one machine, which read every column. */
function toVersion2(stored: unknown): unknown {
  const { machine, ...rest } = stored as { machine: unknown; scales: unknown[] };
  return { ...rest, machines: [{ features: [...rest.scales.keys()], machine }] };
}

/** A classifier's machines vote. */
function combined(outputs: Float64Array[], type: MachineType, targetScale: Scale): Outputs {
  const mean = outputs
    .reduce((sum, own) => sum.map((value, row) => value + own[row]))
    .map((sum) => sum / outputs.length);
  return type === 'c' ? { positions: mean.map(Math.sign) } : { forecasts: unscaled(mean, targetScale) };
}

/** A candidate with a fit per validation row costs about this many plain fits. */
const LOCAL_EFFORT = 20;

function needsOf(settings: SvrSettings): Needs {
  const { search, population, generations, gridSize, folds } = settings;
  const choices = fitnessesOf(settings);
  const candidates =
    search === 'grid'
      ? gridSize ** 3
      : (settings.evaluations ?? population * Math.min(generations, 2 * patienceOf(settings)));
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
    ...(settings.evaluations && { evaluations: Math.min(settings.evaluations, 60) }),
  };
}

/** The best one's parameters, and how many there are. */
function describeMachines(
  { C, gamma, nu, epsilon }: SvrCandidate,
  machines: SvrState['machines'],
): Choice['parameters'] {
  const svrs = machines.flatMap(({ machine }) => ('svr' in machine ? [machine.svr] : []));
  const chosen = Object.entries({ C, gamma, nu, epsilon }).filter(([, value]) => value !== undefined);
  return {
    ...Object.fromEntries(chosen),
    ...(svrs.length > 0 && { supportVectors: svrs[0].vectors.length, converged: svrs.every((svr) => svr.converged) }),
    ...(machines.length > 1 && { ensemble: machines.length }),
  };
}

export function svrModel(recipe: Recipe): Model<SvrSettings, SvrState> {
  const { type } = recipe;
  return {
    finds: 'nonlinear',
    settings: recipeShape(recipe),
    completed: withOpposites,
    state: { version: 2, schema: stateSchema, migrations: { 1: toVersion2 } },
    hasOwnPositions: type === 'c',
    isClassifier: type === 'c',
    unused: (settings) => unusedIn(settings, type),
    retuneEvery: recipe.retuneEvery,
    conflict: (settings) => conflictIn(settings, type),
    needs: needsOf,
    shrink,

    async fit(settings, context) {
      const { series, trainFrom, validateFrom, horizon, runtime } = context;
      const target = outcomesOf(series, horizon).subarray(trainFrom);
      const inputs = await features.fit(settings, context);

      const encoding = settings.encoding === 'paper' ? paperEncoding(type) : logEncoding(type, settings.ranges);
      const scaleOf = (values: Float64Array): Scale =>
        encoding.standardise ? standardScale(values.subarray(0, validateFrom - trainFrom - (horizon - 1))) : UNSCALED;
      const targetScale = scaleOf(target);
      const scales = inputs.columns.map(scaleOf);
      const y = type === 'c' ? impliedChanges(series, target, trainFrom).map(Math.sign) : scaled(target, targetScale);
      const x = scaledMatrix(inputs.columns, scales, y.length);
      const { winners, fitness, summary } = await searchRecipe(
        { type, x, y, targetScale, encoding },
        settings,
        context,
      );

      const read = [...new Set(winners.flatMap((winner) => [...winner.features]))].sort((a, b) => a - b);
      const machines: SvrState['machines'] = [];
      for (const { features: own, ...parameters } of winners) {
        const rows = { type, x: scaledMatrix(pick(inputs.columns, own), pick(scales, own), y.length), y };
        const machine = await fitMachine(rows, parameters, settings, runtime);
        machines.push({ features: Array.from(own, (column) => read.indexOf(column)), machine });
      }
      const { source, names } = selected(features, inputs, read);
      const parameters = {
        ...describeMachines(winners[0], machines),
        fitness: typeof fitness === 'string' ? fitness : 'custom',
      };
      return {
        state: { source, scales: pick(scales, read), targetScale, machines },
        choice: { inputs: names, parameters, search: summary },
      };
    },

    async forecast({ source, scales, targetScale, machines }, series, first, context) {
      const columns = await features.compute(source, series, first, context);
      const outputs: Float64Array[] = [];
      for (const { features: own, machine } of machines) {
        const queries = scaledMatrix(pick(columns, own), pick(scales, own), columns[0].length);
        outputs.push(await runMachine(machine, queries, context));
      }
      return combined(outputs, type, targetScale);
    },
  };
}
