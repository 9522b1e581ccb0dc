import { learners } from '../../tuning/learners/registry';
import type { Model } from '../model';
import type { Recipe } from './settings';
import { svrModel } from './svr-model';

const bestOfThree: Recipe['fitness'] = ['inverse-rmse', 'return', 'return-rmse'];

// Over three parameters alone, errors on noisy data differ by under 5% from the start, so these searches do not
// stop for that.
const onFixedInputs = { inputs: 'pca', settleWithin: 0 } as const;

const krill = {
  ...onFixedInputs,
  type: 'nu',
  fitness: bestOfThree,
  local: 'query',
  population: 20,
  generations: 30,
} as const;
const grid = { ...onFixedInputs, search: 'grid', fitness: 'inverse-mse' } as const;

// Cherkassky and Ma set C to the larger of |mean ± 3 deviations| of the target, which is 3 once it is standardised.
const crossValidated: Omit<Recipe, 'type'> = { ...grid, folds: 5, rangeOfC: [3, 3] };

const RECIPES: Record<string, Recipe> = {
  'eps-svr-cv': { ...crossValidated, type: 'epsilon' },
  'nu-svr-cv': { ...crossValidated, type: 'nu' },
  'eps-svr-grid': { ...grid, type: 'epsilon' },
  'nu-svr-grid': { ...grid, type: 'nu' },
  'ga-svm': { type: 'c', inputs: 'pool', selectInputs: true, search: 'ga', fitness: 'hit-rate', settleWithin: 0 },
  'ga-eps-svr': { ...onFixedInputs, type: 'epsilon', search: 'ga', fitness: 'inverse-mse' },
  'ga-nu-svr': { ...onFixedInputs, type: 'nu', search: 'ga', fitness: bestOfThree },
  'ga-svr': {
    type: 'nu',
    inputs: { lags: 10 },
    selectInputs: true,
    search: 'ga',
    fitness: 'inverse-mse',
    population: 100,
    generations: 500,
    crossover: 0.85,
    mutation: 0.15,
  },
  'rg-svr': {
    type: 'nu',
    inputs: 'pool',
    selectInputs: true,
    search: 'ga',
    fitness: 'return-rmse-sv',
    retuneEvery: 10,
  },
  'kh-lsvr': { ...krill, search: 'kh' },
  'rkh-lsvr': { ...krill, search: 'rkh' },
};

const ofLearners = Array.from(learners, ([name, learner]): [string, Recipe] => [
  name,
  { ...grid, type: 'epsilon', inputs: { lags: 3 }, learner },
]);

export const recipes: Record<string, Model> = Object.fromEntries(
  [...Object.entries(RECIPES), ...ofLearners].map(([name, recipe]) => [name, svrModel(recipe)]),
);
