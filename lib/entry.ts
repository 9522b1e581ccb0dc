// What the package loads: the functions of index.ts, each of which loads its code when it is first called. Getters
// would not do, since `import` reads them all at once. Bundlers follow these calls of `require`.
/* eslint-disable @typescript-eslint/no-require-imports */
export { InputError } from './core/errors';

type Functions = Record<string, (...given: unknown[]) => unknown>;

function onFirstUse(load: () => unknown): Functions {
  let loaded: Functions | undefined;
  const standIn = (name: string): Functions[string] =>
    Object.defineProperty((...given: unknown[]) => (loaded ??= load() as Functions)[name](...given), 'name', {
      value: name,
    });
  return new Proxy<Functions>({}, { get: (_, name: string) => standIn(name) });
}

export const { readLibsvm } = onFirstUse(() => require('./data/read/libsvm'));
export const { readTable } = onFirstUse(() => require('./data/read/read-table'));
export const { tableFrom } = onFirstUse(() => require('./data/read/table-from'));
export const { forecast } = onFirstUse(() => require('./forecast/forecast'));
export const { fitForecaster } = onFirstUse(() => require('./live/fit'));
export const { loadForecaster } = onFirstUse(() => require('./live/load'));
export const { defineStudy } = onFirstUse(() => require('./spec/define-study'));
export const { forecastVerdict, returnsVerdict } = onFirstUse(() => require('./tools/verdicts'));
export const { createSearch, loadSearch } = onFirstUse(() => require('./search/ask-tell'));
export const { compareOptimizers } = onFirstUse(() => require('./tools/compare-optimizers'));
export const { compareRanks } = onFirstUse(() => require('./stats/ranks'));
export const { minimize } = onFirstUse(() => require('./search/minimize'));
export const { ema, macd, roc, rsi, sma, williamsR } = onFirstUse(() => require('./stats/indicators'));
export const { runStudy } = onFirstUse(() => require('./report/run-with-report'));
export const { acf, archLm, jarqueBera, ljungBox, moments, pacf, welch } = onFirstUse(() =>
  require('./stats/diagnostics'),
);
export const { modelConfidenceSet, spa } = onFirstUse(() => require('./stats/many-models'));
export const { accuracy } = onFirstUse(() => require('./stats/measures'));
export const { clarkWest, dieboldMariano, giacominiWhite, pesaranTimmermann } = onFirstUse(() =>
  require('./stats/pairwise'),
);
export const { adf, phillipsPerron } = onFirstUse(() => require('./stats/unit-root'));
export const { deflatedSharpe, probabilisticSharpe, tradingMeasures } = onFirstUse(() => require('./trading/measures'));
export const { backtestOverfitting } = onFirstUse(() => require('./trading/overfitting'));
export const { evaluateSvr } = onFirstUse(() => require('./svm/evaluate'));
export const { fitSvr } = onFirstUse(() => require('./svm/fit'));
export const { loadSvr } = onFirstUse(() => require('./svm/model'));
export const { loadTunedTable, tuneTable } = onFirstUse(() => require('./tools/tune-table'));
export const { loadTunedSvr } = onFirstUse(() => require('./tuning/table/model'));
export const { tuneSvr } = onFirstUse(() => require('./tuning/table/tune-svr'));
