import * as registry from './registry';
import { families } from '../features/pool/families';
import { macd } from '../features/pool/macd';
import type { Model } from './model';
import { familyModel } from './single';
import { recipes } from './svr/recipes';

const predictors = Object.entries({ ...families, macd }).map(([name, family]) => [name, familyModel(family)] as const);

/** Every model a study can name. The contract suite tests each one. The registry's `pivot` replaces the family's. */
export const models: ReadonlyMap<string, Model> = new Map([
  ...predictors,
  ...Object.entries({ ...recipes, ...registry }),
]);
