// The study as users write it. schema.ts checks it and fills in defaults.
import type { ClockSpan } from '../data/timing/clock';
import type { StudyTransform } from '../data/series';
import type { DataFile } from '../data/source';
import type { TimingOptions } from '../data/timing/timing';
import type { FeatureFunction } from '../features/derived/definitions';
import type { CustomPredictor } from '../features/pool/custom';
import type { Rule } from '../models/rule/rule';
import type { RuleFitness } from '../models/rule/settings';
import type { UserModel } from '../models/user-model';
import type { SearchAlgorithm } from '../search/algorithms';
import type { SearchSpace } from '../search/user-space';
import type { FitnessFunction, FitnessName } from '../trading/fitness';

/** One order, or a range `[low, high]` with both ends included. */
export type OrderRange = number | readonly number[];

/** Columns in memory, such as the result of `readTable`. NaN marks a missing value. */
export interface TableInput {
  dates: readonly string[];
  columns: Record<string, ArrayLike<number>>;
  /** Names the instrument of a table of price fields. */
  ticker?: string;
  /** The times of day and offsets of the rows, as `readTable` gives them. */
  clock?: readonly ClockSpan[];
}

/** One split of the rows. */
export interface Exercise {
  name: string;
  /** Rows that models are fitted on, ending right before the validation rows. Default: those that the target has, up to 750. */
  train?: number;
  /** Rows that score a search, ending right before the test rows. Default: a quarter of the target's rows before those, up to 250. */
  validate?: number;
  /** First and last date, both included, as `YYYY-MM-DD`. For intraday bars also `YYYY-MM-DDTHH:MM:SS`. Default: the last fifth of each target, up to 250 rows. */
  test?: readonly string[];
  /** Default `rolling`, in which every fit has `train` rows. With `expanding`, later fits keep the first one's rows too. */
  window?: 'rolling' | 'expanding';
  /** Lists of values by key. Each combination becomes an exercise of its own. */
  sweep?: Record<string, readonly unknown[]>;
}

/** A model and its settings. docs/models.md lists the keys of each. */
export interface ModelEntry {
  /** The name of one of ours, or a model of your own. */
  model: string | UserModel;
  /** An entry has a model or a rule. */
  rule?: undefined;
  /** Its name in the results. Default: the model's name. */
  label?: string;
  /** Test rows between fits. */
  retuneEvery?: number;
  population?: number;
  generations?: number;
  fitness?: FitnessName | FitnessFunction | readonly (FitnessName | FitnessFunction)[];
  /** Lists of values by setting. Each combination becomes a model of its own, labelled with its values. */
  sweep?: Record<string, readonly unknown[]>;
  [setting: string]: unknown;
}

/** A trading rule of your own, and how its parameters are searched. */
export interface RuleEntry {
  /** It may stand under `sweep` instead. */
  rule?: Rule<never>;
  /** An entry has a rule or a model. */
  model?: undefined;
  /** Its name in the results. Default: the rule's name. */
  label?: string;
  /** Test rows between searches. Default: one search for each exercise. */
  retuneEvery?: number;
  /** How many sets of parameters a search tries. A space with no more points is tried in full. Default 200. */
  evaluations?: number;
  /** Default `de`. */
  search?: SearchAlgorithm;
  population?: number;
  /** After costs. Default `sharpe`. */
  fitness?: RuleFitness;
  /** Parameters that take the place of those of the same names in the rule's own space. */
  space?: SearchSpace;
  /** Other columns and features, or globs of them, for `bars.columns`. */
  columns?: readonly FeatureColumn[];
  /** How many rows before the training rows the rule is given. Default: all. */
  warmUp?: number;
  /** The seconds that one async call may take. Default 3600. */
  timeout?: number;
  /** Lists of values by setting. Each combination becomes a model of its own, labelled with its values. */
  sweep?: { [Key in Exclude<keyof RuleEntry, 'model' | 'sweep'>]?: readonly RuleEntry[Key][] };
}

/** `true` for the defaults, or the settings of the model of that name. */
export type PredictorOptions = boolean | Record<string, unknown>;

/** The predictors whose forecasts an SVR combines. Naming any to use leaves the others out. */
export interface PoolOptions {
  mean?: boolean;
  ar?: boolean | OrderRange;
  sma?: boolean | OrderRange;
  ema?: boolean | OrderRange;
  arma?: boolean | { p?: OrderRange; q?: OrderRange };
  roc?: boolean | OrderRange;
  pivot?: boolean;
  lstar?: boolean | OrderRange;
  estar?: boolean | OrderRange;
  knn?: PredictorOptions;
  mlp?: PredictorOptions;
  rnn?: PredictorOptions;
  honn?: PredictorOptions;
  psn?: PredictorOptions;
  'arbf-pso'?: PredictorOptions;
  gp?: PredictorOptions;
  gep?: PredictorOptions;
  /** Your own, beside the families. */
  custom?: readonly CustomPredictor[];
  /** Default `exercise`: fitted once, on the first window's training rows. */
  refit?: 'exercise' | 'window';
}

/** How forecasts are traded on paper. */
export interface TradingOptions {
  /** A share of capital, for all targets or by target. A reversal pays two sides. Default 0. */
  costPerSide?: number | Record<string, number>;
  /** A share of capital, paid while a position is held. Default 0. */
  costPerYear?: number;
  /** Ask less bid, in the price's units. Each side pays half. Default 0. */
  spread?: number;
  /** Multiplies every position. Default 1. */
  leverage?: number;
  /** Stay flat unless the forecast change is larger than this. Default 0. */
  threshold?: number;
  longOnly?: boolean;
  /** Rows between a forecast and its position. Default 0. */
  delay?: number;
  /** Default: from the spacing of the dates. */
  periodsPerYear?: number;
  /** How large a position is: whole, in proportion to the forecast, or such as to give `targetVolatility`. Default `sign`. */
  sizing?: 'sign' | 'forecast' | 'volatility';
  /** Under `sizing: forecast`, the forecast change that gets a whole position. Default: the size of a usual outcome. */
  fullSizeAt?: number;
  /** Under `sizing: volatility`, per year. Default 0.1. */
  targetVolatility?: number;
  /** How many of the latest rows a volatility is measured on. Default 60. */
  volatilityRows?: number;
  /** The largest position, long or short. Default: 10 under `sizing: volatility`, and otherwise none. */
  maxLeverage?: number;
  /** Rows between changes of position. Default 1. */
  rebalanceEvery?: number;
}

/** How the targets are traded as one book. */
export interface PortfolioOptions {
  /** Default `equal`. */
  weights?: 'equal' | 'inverse-volatility' | 'rank';
  /** Under `rank`, the share of the targets with the highest forecasts, which are held long. Default 0.2. */
  long?: number;
  /** The share with the lowest, which are held short. Default 0.2, and 0 is long only. */
  short?: number;
  /** Scales the whole book to this volatility a year, such as 0.1. */
  targetVolatility?: number;
  /** Leaves the holdings alone between the rows of `rebalanceEvery`. By default they are traded back to their weights on every row. */
  drift?: boolean;
}

/** An indicator that a feature can name. */
export type Indicator =
  'rsi' | 'volatility' | 'sma' | 'ema' | 'roc' | 'williams-r' | 'macd' | 'weekday' | 'month' | 'hour';

/** A column that a feature reads: by its name as it stands, or with a transform or a delay. */
export type FeatureColumn = string | { column: string; transform?: StudyTransform; publicationLag?: number };

/** An indicator of the target or of `column`, or a function of the last `window` rows (default 250). `rank` ranks it across the targets. */
export type FeatureOptions =
  | Indicator
  | FeatureFunction
  | { indicator: Indicator; period?: number; column?: FeatureColumn; rank?: boolean }
  | { compute: FeatureFunction; columns?: readonly FeatureColumn[]; window?: number; rank?: boolean };

/** A study file as an object. docs/studies.md describes every key. */
export interface Study<Kind extends StudyTransform = StudyTransform> {
  /** Paths or globs, relative to the working directory, files with read options, or tables. */
  data: string | DataFile | TableInput | readonly (string | DataFile | TableInput)[];
  /** Names of series, or globs such as `EUR*`. */
  targets: readonly string[];
  /** For a series that the data may lack: the columns to use instead, in order of preference. */
  standIns?: Record<string, string | readonly string[]>;
  /** When the values of a series are known, by its name or a glob. Default: as its stamps tell, and late when in doubt. */
  timing?: Record<string, TimingOptions>;
  /** For all targets, or by target. Default `log-return`, or `difference` for a target with a value of 0 or less. */
  transform?: Kind | Record<string, Kind>;
  /** How many rows ahead to forecast: one number, or a list. Default 1. */
  horizon?: number | readonly number[];
  /** The coverages of the intervals to give, such as `[0.8, 0.95]`. */
  intervals?: number | readonly number[];
  /** The label of a model that the others must beat, as well as the naive forecasts. */
  benchmark?: string;
  /** Also measures each run's first fit on its training and validation rows. */
  inSample?: boolean;
  exercises: readonly Exercise[];
  models: readonly (string | ModelEntry | UserModel | RuleEntry | Rule<never>)[];
  /** Series worked out from the past, by name. A model reads one by naming it among its columns. */
  features?: Record<string, FeatureOptions>;
  pool?: PoolOptions;
  /** `false` reports accuracy alone. */
  trading?: TradingOptions | false;
  /** Trades all targets as one book too. */
  portfolio?: PortfolioOptions;
  /** Repeats the whole study this many times on shuffled data: at least 19, or `true` for 99. */
  nullTest?: boolean | number;
  /** A list, or a range with both ends included. Default `[1]`. */
  seeds?: readonly number[] | { from: number; to: number };
}
