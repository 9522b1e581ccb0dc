// The models that have a file of their own, under the names that a study uses.
export { zero, naive, seasonalNaive as 'seasonal-naive' } from './baselines';
export { pivot, bestRmse as 'best-rmse', bestReturn as 'best-return' } from './single';
export { ets } from './ets';
export { theta } from './theta';
export { garch, egarch } from './garch';
export { somSvr as 'som-svr', somMlp as 'som-mlp', rsomSvr as 'rsom-svr' } from './som/models';
export { rbf, rbfSma as 'rbf-sma' } from './rbf';
export { arbfPool as 'arbf-pool' } from './arbf-pool';
export { auto } from './auto/auto';
