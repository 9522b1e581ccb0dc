'use strict';
// The inner parts that tests check directly, mostly against outside references that no public call can be fed.
// Only this file knows where they are. Prefer a public name wherever one will do.
const NAMES_BY_FILE = {
  'core/draft': ['writeAtomically'],
  'core/output-file': ['claimOutput'],
  'core/recent': ['Recent'],
  'core/sealed': ['seal', 'unseal'],
  'data/timing/align': ['alignInput', 'isSlowerThan'],
  'data/dates': ['rowsPerYear'],
  'data/timing/dates-ahead': ['dateAhead'],
  'data/timing/join': ['joinOf'],
  'data/timing/timing': ['timingOf'],
  'data/download': ['download', 'downloadsFor'],
  'data/glob-matcher': ['matcherOf'],
  'data/read/plain-table': ['readPlainTable'],
  'data/read/overview': ['overviewOf'],
  'evaluation/verdict/losses': ['modelErrors', 'modelShortfalls'],
  'evaluation/verdict/question': ['askQuestion'],
  'evaluation/backtest': ['backtestMarketOf'],
  'evaluation/verdict/verdict': ['judgeTarget'],
  'features/components': ['leadingComponents', 'representatives', 'scoresOf'],
  'features/pool/families': ['families', 'needsOfPool'],
  'features/pool/pool': ['fitPool'],
  'models/by-name': ['models'],
  'models/som/trader': ['positionsOf', 'tradingSignalsOf'],
  'models/som/windows': ['priceWindowsOf'],
  'models/svr/encoding': ['logEncoding', 'paperEncoding'],
  'models/svr/locality': ['weightsOf'],
  'native/cores': ['cpuQuota'],
  'native/addon': ['addon'],
  'native/garch': ['conditionalVariances'],
  'native/learners': ['applyLearners', 'learn', 'principalComponents'],
  'native/least-squares': ['fitLeastSquares'],
  'native/linear': ['fitLinear', 'forecastLinear'],
  'native/runtime': ['createRuntime'],
  'native/som': ['assignCells', 'growSom'],
  'native/statistics': ['bootstrapMeans'],
  'native/svm': ['predictorOf', 'tricubeWeights', 'withSvmData'],
  'search/space': ['cubeOf', 'gridOf'],
  'spec/override': ['override'],
  'spec/schema': ['resolveStudy', 'studySchema'],
  'spec/stored-study': ['describeStudy', 'redescribe'],
  'spec/study-file': ['linkStudy'],
  'stats/seeds': ['trimmedSpread'],
  'store/formats': ['CHECKPOINT_FORMAT', 'FORECASTER_FORMAT', 'RESULTS_FORMAT', 'UNIT_FORMAT'],
  'store/model-file': ['modelFileText'],
  'store/read-results': ['readResults'],
  'study/threads/helper': ['Helper'],
  'svm/samples': ['toSamples', 'weightedRows'],
  'svm/saved': ['SVR_FORMAT'],
  'svm/settings': ['allFeatures', 'withDefaults'],
  'trading/fitness': ['resolveFitness'],
  'trading/ledger': ['FREE_TRADING', 'keepLedger', 'spellsOf'],
  'trading/monthly': ['meanDecay', 'monthlyResults'],
  'tuning/ensemble/ensemble': ['assemble', 'fitEnsemble', 'memberOf', 'runEnsemble'],
  'tuning/ensemble/stored': ['ensembleSchema'],
  'tuning/learners/registry': ['learners'],
  'tuning/learners/svr': ['svrLearner'],
  'tuning/splitter': ['blockFolds', 'forwardFolds', 'windowsOf'],
  'tools/compare/compare': ['compareFile'],
  'tools/predict-file': ['predictFile'],
  'tools/tune-file': ['tuneFile'],
  'tuning/table/saved': ['TUNED_FORMAT'],
  'tuning/tune': ['tune'],
  'walk/pool-cache': ['PoolCache'],
  'walk/prepare': ['prepareStudy'],
  'walk/unit': ['runUnit'],
};

/** For a spy. */
function moduleOf(name) {
  const file = Object.keys(NAMES_BY_FILE).find((own) => NAMES_BY_FILE[own].includes(name));
  return require(`../../dist/${file}`);
}

for (const name of Object.values(NAMES_BY_FILE).flat())
  Object.defineProperty(exports, name, { get: () => moduleOf(name)[name] });
exports.moduleOf = moduleOf;
