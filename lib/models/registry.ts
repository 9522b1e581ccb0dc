import { naive, zero } from './baselines';
import { ar, arma, mean, sma } from './linear';
import type { Model } from './model';
import { rgSvr } from './svr/rg-svr';

/** Every model a study can name. The contract suite tests each one. */
export const models: ReadonlyMap<string, Model> = new Map(
  Object.entries({ zero, mean, naive, sma, ar, arma, 'rg-svr': rgSvr }),
);
