import { naive, zero } from './baselines';
import { egarch, garch } from './garch';
import type { Model } from './model';
import { families } from './pool/families';
import { macd } from './pool/macd';
import { rbf, rbfSma } from './rbf';
import { bestReturn, bestRmse, familyModel, pivot } from './single';
import { rsomSvr, somMlp, somSvr } from './som/models';
import { recipes } from './svr/recipes';

const predictors = Object.entries({ ...families, macd }).map(([name, family]): [string, Model] => [
  name,
  familyModel(family),
]);

/** Every model a study can name. The contract suite tests each one. */
export const models: ReadonlyMap<string, Model> = new Map([
  ...Object.entries({ zero, naive }),
  ...predictors,
  ...Object.entries({ pivot, 'best-rmse': bestRmse, 'best-return': bestReturn, ...recipes }),
  ...Object.entries({
    garch,
    egarch,
    'som-svr': somSvr,
    'som-mlp': somMlp,
    'rsom-svr': rsomSvr,
    rbf,
    'rbf-sma': rbfSma,
  }),
]);
