// What a study gives back. docs/results.md describes the files.
import type { InputErrorCode } from '../core/errors';
import type { Choice } from '../models/choice';
import type { InstructionSet } from '../native/runtime';
import type { AccuracyMeasures } from '../stats/measures';
import type { Spread } from '../stats/seeds';
import type { ReturnAndRisk } from '../trading/measures';
import type { MonthResult } from '../trading/monthly';
import type { InSampleMeasures } from '../walk/in-sample';
import type { RunLabels } from '../walk/labels';
import type { Analysis } from './analysis';
import type { Outlook } from './outlook';
import type { Overfitting } from './overfitting';
import type { InformationCoefficient, RankMeasures } from './cross-section';

/** A row of forecasts.csv. With intervals it has `lower80`, `upper80` and so on, of which the usual ones are typed. */
export interface ForecastRow
  extends RunLabels, Partial<Record<`${'lower' | 'upper'}${50 | 80 | 90 | 95 | 99}`, number | null>> {
  /** Of the outcome. */
  date: string;
  /** The date on which the forecast was made. Absent if the study names no horizon. */
  origin?: string;
  /** Null for a model that gives a position only. */
  forecast: number | null;
  actual: number;
  /** Taken at the origin, and held for the row after it. Null when the target is not traded and the model has no positions of its own. */
  position: number | null;
  /** Null for a model that gives none. */
  variance: number | null;
}

/** A row of trades.csv: a change of position, and what it earned until the next change. */
export interface TradeRow extends RunLabels {
  /** The close at which it was made. */
  date: string;
  price: number;
  previousPosition: number;
  position: number;
  /** Rows it was held for. */
  periods: number;
  grossReturn: number;
  cost: number;
  netReturn: number;
}

/** A row of ledger.csv: one row of paper trading. */
export interface LedgerRow extends RunLabels {
  date: string;
  position: number;
  /** What holding the instrument earned. */
  priceReturn: number;
  cost: number;
  netReturn: number;
  /** The profit curve: compounded wealth, from a start of 1. */
  equity: number;
  /** The position of buy-and-hold. Present under `sizing: volatility`. */
  heldPosition?: number;
}

/** Errors on the test rows, in the units of the transform. Null for a model that gives a position only. */
export interface Accuracy extends Pick<AccuracyMeasures, 'rmse' | 'mae' | 'hitRate'> {
  /** The RMSE of forecasting no change on the same rows. */
  zeroRmse: number;
}

/** Paper trading on the test rows, after costs. All are fractions: 0.05 is five per cent. */
export interface Performance extends ReturnAndRisk {
  annualisedCost: number;
  annualisedVolatility: number;
  /** The share of rows with a position and a price move on which the position won. */
  hitRate: number | null;
  /** Changes of position. */
  trades: number;
  /** Of a portfolio: how many times a year its capital is traded. */
  turnover?: number;
  periodsPerYear: number;
  months: MonthResult[];
  /** The mean of the months' decays. */
  meanDecay: number | null;
}

/** One fit: the first and last date of each range of rows, and what the model chose. */
export interface WindowResult extends Choice {
  train: [string, string];
  validate: [string, string] | null;
  test: [string, string];
  /** Present for a rule. */
  overfitting?: Overfitting;
}

/** One model and seed on one target, exercise and horizon. */
export interface RunResult extends RunLabels {
  rows: number;
  accuracy: Accuracy;
  /** Null when the target is not traded. */
  trading: Performance | null;
  windows: WindowResult[];
  /** Present if the study has `inSample`, except for `ets` and your own models and rules. */
  inSample?: InSampleMeasures;
  /** Present for a rule. */
  overfitting?: Overfitting;
}

/** One model over its seeds. From four seeds up, each measure's highest and lowest value are dropped. */
export interface SeedSummary extends Omit<RunLabels, 'seed'> {
  seeds: number;
  mse: Spread | null;
  rmse: Spread | null;
  hitRate: Spread | null;
  annualisedReturn: Spread | null;
}

/** A row of portfolio.csv: one date of one model's book. */
export interface PortfolioRow extends Omit<RunLabels, 'target'> {
  date: string;
  grossReturn: number;
  cost: number;
  netReturn: number;
  /** Compounded wealth, from a start of 1. */
  equity: number;
}

/** The books of one exercise and horizon. Their `trades` count the dates on which anything was traded. */
export interface PortfolioResult extends Pick<RunLabels, 'exercise' | 'horizon'> {
  /** How many each book holds. */
  targets: number;
  /** The same book with every target held long, and its wealth on each date. */
  buyAndHold: Performance & { equity: number[] };
  /** Under rank weights, each has its rank measures too. */
  runs: ({ model: string; seed: number; trading: Performance } & Partial<RankMeasures>)[];
  /** Under rank weights: that of the model whose book has the highest information ratio, naive forecasts aside. */
  informationCoefficient?: InformationCoefficient & { model: string };
}

/** A run in which a unit failed. */
export interface RunFailure extends RunLabels {
  /** Null unless it was an `InputError`. */
  code: InputErrorCode | null;
  /** Of its earliest failure. */
  message: string;
}

/** The contents of results.json. */
export interface StudySummary extends Analysis {
  formatVersion: 1;
  /** The version of krillcast. */
  version: string;
  instructionSet: InstructionSet;
  quick: boolean;
  /** With every default spelt out. */
  study: Record<string, unknown>;
  /** SHA-256 of the rows that the study read. */
  dataHash: string;
  notes: string[];
  /** Doubts of the data, ruined accounts, and results too good to believe. */
  warnings: string[];
  runs: RunResult[];
  /** Empty with one seed. */
  overSeeds: SeedSummary[];
  /** One for each target. Absent in results that an earlier release wrote. */
  outlooks?: Outlook[];
  /** Present if the study has a `portfolio`. Its verdicts come last in `verdicts`, with the target `portfolio`. */
  portfolios?: PortfolioResult[];
  /** Absent if there are none. A failed run is left out of all else, and so is a failed resample of a null test. */
  failures?: RunFailure[];
}

/** Everything that `runStudy` writes. */
export interface StudyResult extends StudySummary {
  forecasts: ForecastRow[];
  trades: TradeRow[];
  ledger: LedgerRow[];
  /** Present if the study has a `portfolio`. */
  portfolio?: PortfolioRow[];
}

export type Rows = Pick<StudyResult, 'forecasts' | 'trades' | 'ledger'>;
