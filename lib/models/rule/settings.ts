// The keys of a study's entry for a rule.
import { integer, oneOf, satisfying, type SettingsOf } from '../../core/schema';
import { timeoutSchema } from '../../core/user-call';
import { columnsSchema } from '../../features/lags';
import { ALGORITHMS } from '../../search/algorithms';
import { ruleSpaceSchema } from './rule';

/** How one set of a rule's parameters traded the training and validation rows, after costs. */
export interface RuleFitnessInput {
  /** Per row, as they were held. */
  positions: Float64Array;
  netReturns: Float64Array;
  annualisedReturn: number;
  /** Annualised. It is 0 for a rule that never traded. */
  sharpe: number;
}

/** By name, or a function of your own. Higher is better, and NaN ranks last. */
export type RuleFitness = 'sharpe' | 'sortino' | 'return' | ((input: RuleFitnessInput) => number);

const FITNESSES = ['sharpe', 'sortino', 'return'];

export const ruleSettings = {
  space: ruleSpaceSchema.default({}),
  // Every trial is kept, for the probability of overfitting.
  evaluations: integer(1, 100_000).default(200),
  search: oneOf(ALGORITHMS).default('de'),
  population: integer(2, 1000).optional(),
  fitness: satisfying<RuleFitness>(
    `a function or one of ${FITNESSES.join(', ')}`,
    (value) => typeof value === 'function' || FITNESSES.some((name) => name === value),
  ).default('sharpe'),
  columns: columnsSchema.optional(),
  warmUp: integer(0, 10_000_000).optional(),
  timeout: timeoutSchema.default(3600),
};

export type RuleSettings = SettingsOf<typeof ruleSettings>;
