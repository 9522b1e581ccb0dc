import type { StopReason } from '../search/tally';
import type { ReturnAndRisk } from '../trading/measures';

/** What a model's searches did, summed over their generations. */
export interface SearchSummary {
  generations: number;
  evaluations: number;
  /** Candidates that spent their iteration budget. They were scored as they stood. */
  unconverged: number;
  /** Candidates whose numbers overflowed. They ranked last. */
  overflowed: number;
  /** The winner's, on the validation rows. Null unless it is finite. */
  fitness: number | null;
  /** The best fitness after each generation of the search that was kept. */
  history: (number | null)[];
  /** Why the search that was kept stopped. Results of 0.2.0 do not say. */
  stoppedBy?: StopReason;
}

/** How far the winner of a rule's search may owe its place to luck. */
export interface FitOverfitting {
  /** How many distinct sets of parameters were tried. */
  trials: number;
  /** That of `backtestOverfitting`, over every trial. Null for one trial, or fewer than 32 rows. */
  probability: number | null;
  /** The `probability` of `deflatedSharpe` for the winner among that many trials. Null if it never traded. */
  deflatedSharpe: number | null;
  /** The winner's, after costs, on the rows that chose it. */
  inSample: ReturnAndRisk;
}

/** What a model chose for one window. */
export interface Choice {
  inputs?: string[];
  parameters?: Record<string, number | string | boolean>;
  search?: SearchSummary;
  /** Present for a rule. */
  overfitting?: FitOverfitting;
}
