/**
 * Evolved support vector regression for time series. Whatever is exported here is kept for good.
 * @packageDocumentation
 */
export { InputError } from './core/errors';
export { readLibsvm } from './data/read/libsvm';
export { readTable } from './data/read/read-table';
export { tableFrom } from './data/read/table-from';
export { forecast } from './forecast/forecast';
export { fitForecaster } from './live/fit';
export { loadForecaster } from './live/load';
export { defineStudy } from './spec/define-study';
export { forecastVerdict, returnsVerdict } from './tools/verdicts';
export { createSearch, loadSearch } from './search/ask-tell';
export { compareOptimizers } from './tools/compare-optimizers';
export { compareRanks } from './stats/ranks';
export { minimize } from './search/minimize';
export { ema, macd, roc, rsi, sma, williamsR } from './stats/indicators';
export { runStudy } from './report/run-with-report';
export { acf, archLm, jarqueBera, ljungBox, moments, pacf, welch } from './stats/diagnostics';
export { modelConfidenceSet, spa } from './stats/many-models';
export { accuracy } from './stats/measures';
export { clarkWest, dieboldMariano, giacominiWhite, pesaranTimmermann } from './stats/pairwise';
export { adf, phillipsPerron } from './stats/unit-root';
export { deflatedSharpe, probabilisticSharpe, tradingMeasures } from './trading/measures';
export { backtestOverfitting } from './trading/overfitting';
export { evaluateSvr } from './svm/evaluate';
export { fitSvr } from './svm/fit';
export { loadSvr } from './svm/model';
export { loadTunedTable, tuneTable } from './tools/tune-table';
export { loadTunedSvr } from './tuning/table/model';
export { tuneSvr } from './tuning/table/tune-svr';

export type { FlatMatrix, Matrix } from './core/arrays';
export type { InputErrorCode } from './core/errors';
export type { LibsvmOptions } from './data/read/libsvm';
export type { ReadOptions } from './data/read/read-options';
export type { StudyTransform, Transform } from './data/series';
export type { ClockSpan } from './data/timing/clock';
export type { TimingOptions } from './data/timing/timing';
export type { DataFile } from './data/source';
export type { Table } from './data/table';
export type { FitnessFunction, FitnessInput, FitnessName } from './trading/fitness';
export type {
  ForecastData,
  ForecastOptions,
  ForecastProgress,
  ForecastResult,
  SeriesEffect,
  SeriesForecast,
  SeriesInterval,
  SeriesValues,
} from './forecast/options';
export type { Bar, NewData } from './live/bars';
export type { ForecasterOptions, ForecasterStudy } from './live/fit';
export type { Forecast, Forecaster, ForecastInterval, HorizonForecast, RetuneOptions } from './live/forecaster';
export type { LoadForecasterOptions } from './live/load';
export type { SavedForecaster } from './store/saved-forecaster';
export type { Choice, SearchSummary } from './models/choice';
export type { TrainingRows, UserModel } from './models/user-model';
export type { FeatureFunction, FeaturePast } from './features/derived/definitions';
export type { Sweepable, TypedModel, TypedStudy } from './spec/define-study';
export type { ModelSettings, PoolChoices, UserModelSettings } from './spec/settings-types';
export type { ForecastVerdictOptions, ReturnsVerdictOptions } from './tools/verdicts';
export type { CustomPredictor, Past } from './features/pool/custom';
export type { CallOptions, InstructionSet } from './native/runtime';
export type { Solver } from './native/svm';
export type { HerdOptions, SearchAlgorithm } from './search/algorithms';
export type { LoadSearchOptions, Search } from './search/ask-tell';
export type { PointIn, SearchSpace, SpaceParameter } from './search/user-space';
export type { Improvement, ScoredPoint } from './search/findings';
export type { FrontResult, ObjectiveOptions, SearchEnd, SearchResult } from './search/minimize';
export type { BoxOptions, Constraint, SearchOptions, SpaceOptions } from './search/options';
export type { SavedSearch } from './search/saved';
export type { StopReason } from './search/tally';
export type {
  CompareOptimizersOptions,
  OptimizerComparison,
  OptimizerEntry,
  OptimizerProblem,
  ProblemOutcome,
} from './tools/compare-optimizers';
export type { RankedPair, Ranking } from './stats/ranks';
export type { ModelRanking } from './evaluation/ranking';
export type { MacdLines, MacdOptions } from './stats/indicators';
export type { Spread } from './stats/seeds';
export type { StudyProgress } from './study/progress';
export type {
  Accuracy,
  ForecastRow,
  LedgerRow,
  Performance,
  PortfolioResult,
  PortfolioRow,
  SeedSummary,
  RunFailure,
  RunResult,
  StudyResult,
  StudySummary,
  TradeRow,
  WindowResult,
} from './evaluation/results';
export type { Outlook, OutlookStep } from './evaluation/outlook';
export type { InSampleMeasures } from './walk/in-sample';
export type { RunLabels } from './walk/labels';
export type { RunOptions } from './study/run-options';
export type {
  Exercise,
  FeatureColumn,
  FeatureOptions,
  Indicator,
  ModelEntry,
  OrderRange,
  PoolOptions,
  PortfolioOptions,
  PredictorOptions,
  Study,
  TableInput,
  TradingOptions,
} from './spec/study';
export type { Candidate, CandidateFit, EvaluateOptions, EvaluationData } from './svm/evaluate';
export type { FitOptions, FitProgress } from './svm/fit';
export type { LoadSvrOptions, SvrModel } from './svm/model';
export type { SavedSvr } from './svm/saved';
export type { SvrParameters } from './svm/settings';
export type { MonthResult } from './trading/monthly';
export type { Moments } from './stats/diagnostics';
export type { BootstrapOptions, ConfidenceSet, SpaResult } from './stats/many-models';
export type { AccuracyMeasures } from './stats/measures';
export type { DieboldMarianoOptions, LossOptions } from './stats/pairwise';
export type { TestResult } from './stats/test-result';
export type { UnitRootOptions, UnitRootResult } from './stats/unit-root';
export type { ReturnAndRisk, SharpeResult, TradingMeasureOptions, TradingMeasures } from './trading/measures';
export type { Analysis } from './evaluation/analysis';
export type { Comparison, ModelComparison } from './evaluation/comparison';
export type { IntervalMeasures, TailMeasures } from './evaluation/intervals';
export type { InformationCoefficient, RankMeasures } from './evaluation/cross-section';
export type { VarianceMeasures } from './evaluation/variance';
export type { Loss } from './stats/losses';
export type { Detectable } from './evaluation/verdict/detectable';
export type { Evidence, NullTest, Verdict } from './evaluation/verdict/verdict';
export type { SavedTunedTable } from './store/model-file';
export type { ColumnImportance } from './tools/table-model';
export type { TunedTable, TuneTableOptions } from './tools/tune-table';
export type { TrialParameters } from './tuning/table/contenders';
export type { TableIntervals } from './tuning/table/intervals';
export type { TunedSvr, TuneTrial } from './tuning/table/model';
export type { SvrGrid, TuneOptions, TuneProgress } from './tuning/table/options';
export type { SavedTunedSvr } from './tuning/table/saved';
export type { ScoreFunction, ScoreInput, ScoreName } from './tuning/table/scores';
export type { OverfittingOptions, OverfittingResult } from './trading/overfitting';
export type { Overfitting } from './evaluation/overfitting';
export type { FitOverfitting } from './models/choice';
export type { Rule, RuleBars } from './models/rule/rule';
export type { RuleFitness, RuleFitnessInput } from './models/rule/settings';
export type { RuleEntry } from './spec/study';
