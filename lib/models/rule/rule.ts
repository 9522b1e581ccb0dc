// A trading rule as its user writes it.
import { z } from 'zod';
import { isPlainJson } from '../../core/plain-json';
import { callable, expecting, isRecord, parse, text } from '../../core/schema';
import { type Constraint, constraintsSchema } from '../../search/options';
import { parameterSchema, type SearchSpace } from '../../search/user-space';

/** What was known at the close of the last row, oldest first. Each list has one entry per date, and is the rule's own copy. */
export interface RuleBars {
  /** The name of the target. */
  name: string;
  dates: string[];
  closes: Float64Array;
  /** Present if the data has them. */
  highs?: Float64Array;
  lows?: Float64Array;
  /** Those that the entry's `columns` names, as they were known at each close. NaN before a column's first value. */
  columns: Record<string, Float64Array>;
}

/** A trading rule of your own, whose parameters a study searches in each window. */
export interface Rule<Parameters = Record<string, number>> {
  name: string;
  /** As for `minimize`. A rule without parameters needs none. */
  space?: SearchSpace;
  /** As for `minimize`. */
  constraints?: Constraint<Parameters> | readonly Constraint<Parameters>[];
  /** One position for each row, taken at that row's close, from that row and earlier ones: 1 is long, -1 short, 0 flat. */
  positions(bars: RuleBars, parameters: Parameters): ArrayLike<number> | PromiseLike<ArrayLike<number>>;
}

export type RuleParameters = Record<string, unknown>;

/** Enough to tell it from a model or an entry. `checkRule` does the rest. */
export const isRule = (value: unknown): value is Rule<RuleParameters> =>
  isRecord(value) && !('model' in value) && !('rule' in value) && !('fit' in value) && 'positions' in value;

export const ruleSpaceSchema = z.record(
  z.string(),
  parameterSchema.refine(
    (own) => !('choice' in own) || (isPlainJson(own.choice) && !own.choice.includes(undefined)),
    'must be a choice among plain JSON, such as numbers or names, so that it can be saved',
  ),
  expecting('an object of named parameters, such as { fast: { int: [2, 50] } }'),
);

export function checkRule(given: unknown, place: string): Rule<RuleParameters> {
  const rule = parse(
    z.custom<Record<string, unknown>>(isRecord, expecting('{ name, space, positions }')),
    given,
    place,
  );
  parse(text, rule.name, `${place}.name`);
  parse(callable(), rule.positions, `${place}.positions`);
  parse(ruleSpaceSchema.optional(), rule.space, `${place}.space`);
  parse(constraintsSchema, rule.constraints, `${place}.constraints`);
  return given as Rule<RuleParameters>;
}
