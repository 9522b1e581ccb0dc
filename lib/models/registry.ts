import { naive, zero } from './baselines';
import type { Model } from './model';
import { families } from './pool/families';
import { bestReturn, bestRmse, familyModel, pivot } from './single';
import { recipes } from './svr/recipes';

const predictors = Object.entries(families).map(([name, family]): [string, Model] => [name, familyModel(family)]);

/** Every model a study can name. The contract suite tests each one. */
export const models: ReadonlyMap<string, Model> = new Map([
  ...Object.entries({ zero, naive }),
  ...predictors,
  ...Object.entries({ pivot, 'best-rmse': bestRmse, 'best-return': bestReturn, ...recipes }),
]);
