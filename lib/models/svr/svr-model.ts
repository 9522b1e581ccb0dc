// The one SVR model behind every recipe: prepare inputs, search on the validation rows, refit the best on all rows.
import { type FlatMatrix, pick, pickColumns } from '../../core/arrays';
import { outcomesOf } from '../../data/outcomes';
import { impliedChanges } from '../../data/series';
import type { ForecastContext, Needs } from '../../features/context';
import { selected } from '../../features/feature-kind';
import { features } from '../../features/features';
import { type Scale, scaled, scaledMatrix, standardScale, unscaled, UNSCALED } from '../../stats/scaling';
import { toLabels, toTwoClasses } from '../../svm/samples';
import { resolveFitness } from '../../trading/fitness';
import { fitEnsemble, runEnsemble, runMember } from '../../tuning/ensemble/ensemble';
import type { Ensemble } from '../../tuning/ensemble/stored';
import type { Fit } from '../../tuning/learners/learner';
import type { Choice } from '../choice';
import type { Model } from '../model';
import { type Encoding, logEncoding, paperEncoding } from './encoding';
import { type RecipeCandidate, svrUnder, weightsOf } from './locality';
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
  withHerdDefaults,
} from './settings';
import { learnerState, recipeState, type RecipeState } from './state';

async function votesOf(
  ensemble: Ensemble,
  classes: [number, number],
  x: FlatMatrix,
  context: ForecastContext,
): Promise<Float64Array> {
  const votes = new Float64Array(x.rows);
  for (const member of ensemble.members)
    toLabels(await runMember(member, ensemble, x, context), classes).forEach((label, row) => (votes[row] += label));
  return votes;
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
function describeMembers([best]: RecipeCandidate[], fits: Fit[], { local }: SvrSettings): Choice['parameters'] {
  return {
    ...Object.fromEntries(Object.entries(best).filter(([, value]) => ['number', 'string'].includes(typeof value))),
    ...(local !== 'query' && { supportVectors: fits[0].rows.length, converged: fits.every((fit) => fit.converged) }),
    ...(fits.length > 1 && { ensemble: fits.length }),
  };
}

function encodingOf({ type, learner }: Recipe, { encoding, ranges }: SvrSettings): Encoding {
  if (learner) return { space: learner.space, standardise: true, parameters: (point) => point };
  return encoding === 'paper' ? paperEncoding(type) : logEncoding(type, ranges);
}

export function svrModel(recipe: Recipe): Model<SvrSettings, RecipeState> {
  const { type, learner } = recipe;
  return {
    finds: 'nonlinear',
    settings: recipeShape(recipe),
    completed: withHerdDefaults,
    state: learner ? learnerState : recipeState,
    hasOwnPositions: type === 'c',
    isClassifier: type === 'c',
    unused: (settings) => unusedIn(settings, recipe),
    retuneEvery: recipe.retuneEvery,
    conflict: (settings) => conflictIn(settings, recipe),
    needs: needsOf,
    shrink,

    async fit(settings, context) {
      const { series, trainFrom, validateFrom, horizon, runtime } = context;
      const target = outcomesOf(series, horizon).subarray(trainFrom);
      const inputs = await features.fit(settings, context);

      const encoding = encodingOf(recipe, settings);
      const scaleOf = (values: Float64Array): Scale =>
        encoding.standardise ? standardScale(values.subarray(0, validateFrom - trainFrom - (horizon - 1))) : UNSCALED;
      const targetScale = scaleOf(target);
      const scales = inputs.columns.map(scaleOf);
      const y = type === 'c' ? impliedChanges(series, target, trainFrom).map(Math.sign) : scaled(target, targetScale);
      const x = scaledMatrix(inputs.columns, scales, y.length);
      const { winners, fitness, summary } = await searchRecipe(
        { type, x, y, targetScale, encoding, learner },
        settings,
        context,
      );

      const read = [...new Set(winners.flatMap((winner) => [...winner.features]))].sort((a, b) => a - b);
      const rows = { type, x: pickColumns(x, read), y };
      const given = { ...rows, weights: weightsOf(rows, settings.local, settings.span) };
      const { samples, ...labels } = type === 'c' ? toTwoClasses(given) : { samples: given };
      const { ensemble, fits } = await fitEnsemble(
        learner ?? svrUnder(settings.local, type, settings),
        samples,
        winners.map((winner) => ({ ...winner, features: winner.features.map((column) => read.indexOf(column)) })),
        runtime,
      );
      const { source, names } = selected(features, inputs, read);
      const parameters = {
        ...describeMembers(winners, fits, settings),
        fitness: typeof fitness === 'string' ? fitness : 'custom',
      };
      return {
        state: { source, scales: pick(scales, read), targetScale, ...labels, ensemble },
        choice: { inputs: names, parameters, search: summary },
      };
    },

    async forecast({ source, scales, targetScale, classes, ensemble }, series, first, context) {
      const columns = await features.compute(source, series, first, context);
      const x = scaledMatrix(columns, scales, columns[0].length);
      if (classes) return { positions: (await votesOf(ensemble, classes, x, context)).map(Math.sign) };
      return { forecasts: unscaled(await runEnsemble(ensemble, x, context), targetScale) };
    },
  };
}
