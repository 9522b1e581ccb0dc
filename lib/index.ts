/**
 * Evolved support vector regression for time series. Whatever is exported here is kept for good.
 * @packageDocumentation
 */
export { InputError } from './core/errors';
export { readTable } from './data/read-table';
export { minimize } from './search/minimize';
export { ema, macd, roc, rsi, sma, williamsR } from './stats/indicators';
export { runStudy } from './study/run-study';
export { evaluateSvr } from './svm/evaluate';
export { fitSvr } from './svm/fit';
export { loadSvr } from './svm/model';

export type { FlatMatrix, Matrix } from './core/arrays';
export type { InputErrorCode } from './core/errors';
export type { Transform } from './data/series';
export type { Table } from './data/table';
export type { FitnessFunction, FitnessInput, FitnessName } from './fitness/fitness';
export type { Choice, SearchSummary } from './models/choice';
export type { CustomPredictor, Past } from './models/pool/custom';
export type { CallOptions, InstructionSet } from './native/runtime';
export type { Solver } from './native/svm';
export type { Algorithm, HerdOptions } from './search/algorithms';
export type { MinimizeOptions, Minimum } from './search/minimize';
export type { MacdLines, MacdOptions } from './stats/indicators';
export type { Spread } from './stats/seeds';
export type { StudyProgress } from './study/progress';
export type {
  Accuracy,
  ForecastRow,
  LedgerRow,
  Performance,
  SeedSummary,
  RunLabels,
  RunResult,
  StudyResult,
  StudySummary,
  TradeRow,
  WindowResult,
} from './study/results';
export type { RunOptions } from './study/run-study';
export type {
  Exercise,
  ModelEntry,
  OrderRange,
  PoolOptions,
  PredictorOptions,
  Study,
  TableInput,
  TradingOptions,
} from './study/study';
export type { Candidate, CandidateFit, EvaluateOptions, EvaluationData } from './svm/evaluate';
export type { FitOptions, FitProgress } from './svm/fit';
export type { SavedSvr, SvrModel } from './svm/model';
export type { SvrParameters } from './svm/settings';
export type { MonthResult } from './trading/monthly';
