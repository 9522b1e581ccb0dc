import type { ReadOptions } from '../../data/read/read-options';
import type { StudyTransform } from '../../data/series';
import type { LedgerRow } from '../../evaluation/results';
import type { Verdict } from '../../evaluation/verdict/verdict';

export interface ColumnChoice {
  actual?: string;
  date?: string;
  origin?: string;
  /** For a wide file. */
  models?: string[];
  /** Of the intervals whose headers give none. */
  coverage?: number;
  read?: ReadOptions;
}

export interface CompareOptions extends ColumnChoice {
  transform?: StudyTransform;
  benchmark?: string;
  /** Those to compare. Default: all. */
  horizon?: number[];
  /** Default: whatever may be a market price is traded. */
  trading?: boolean;
  costPerSide?: number;
  periodsPerYear?: number;
  /** The rows in a year of undated levels, in judging whether they are a market price. */
  usualPeriods?: number;
  /** Whether the rows are known to follow one another, with none left out. */
  areConsecutive?: boolean;
  signal?: AbortSignal;
  /** The study that wrote the file, if it is ours, and what else that run wrote. */
  study?: Record<string, unknown>;
  verdicts?: Verdict[];
  ledger?: LedgerRow[];
}
