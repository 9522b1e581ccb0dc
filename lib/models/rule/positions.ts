// Asks a rule for its positions, and refuses what cannot be traded or has looked ahead.
import { isList } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { callUser, type Patience } from '../../core/user-call';
import { count, invalid, show } from '../../core/wording';
import { type InputColumn, inputValues, type Series } from '../../data/series';
import type { Rule, RuleBars, RuleParameters } from './rule';

/** In multiples of the capital, like the limit of `leverage`. */
const LARGEST_POSITION = 1000;
/** A sum that is taken in another order may differ by this much. */
const ROUNDING = 1e-9;

export const spelt = (value: unknown): number | string | boolean =>
  typeof value === 'number' || typeof value === 'string' || typeof value === 'boolean' ? value : JSON.stringify(value);

/** One rule on one series. */
export class RuleCaller {
  constructor(
    private readonly rule: Rule<RuleParameters>,
    private readonly series: Series,
    private readonly columns: InputColumn[],
    private readonly patience: Patience,
  ) {}

  nameWith(parameters: RuleParameters): string {
    const pairs = Object.entries(parameters).map(([name, value]) => `${name}=${spelt(value)}`);
    return `rule ${this.rule.name}${pairs.length > 0 ? ` with ${pairs.join(', ')}` : ''}`;
  }

  /** On the first `rows` bars. It writes them into `positions`. */
  async positionsOn(
    rows: number,
    parameters: RuleParameters,
    positions = new Float64Array(rows),
  ): Promise<Float64Array> {
    const { rule, series, patience } = this;
    const subject = `The ${this.nameWith(parameters)}, on the bars up to ${series.dates[rows - 1]},`;
    const given = await callUser(subject, () => rule.positions(this.barsOn(rows), copyOf(parameters)), patience);
    if (!isList(given)) throw invalid(`${subject} gave no positions. Its result`, 'an array of numbers', given);
    if (given.length !== rows)
      throw new InputError(
        'ERR_LENGTH_MISMATCH',
        `${subject} gave ${count(given.length, 'position')} for ${count(rows, 'row')}. It must give one for each.`,
      );
    for (let row = 0; row < rows; row++) {
      const position = given[row];
      if (typeof position !== 'number' || !(Math.abs(position) <= LARGEST_POSITION))
        throw new InputError(
          'ERR_INVALID_VALUE',
          `${subject} gave ${show(position)} for ${series.dates[row]}. ${remedyFor(position, row === rows - 1)}`,
        );
      positions[row] = position + 0; // Not -0, which JSON would not keep.
    }
    return positions;
  }

  /** `earlier` are those that it gave on fewer bars. */
  requireUnchanged(earlier: Float64Array, later: Float64Array, parameters: RuleParameters): void {
    const { dates } = this.series;
    for (let row = 0; row < earlier.length; row++) {
      if (Math.abs(earlier[row] - later[row]) <= ROUNDING) continue;
      throw new InputError(
        'ERR_INVALID_VALUE',
        `The ${this.nameWith(parameters)} looks ahead: its position for ${dates[row]} is ${earlier[row]} on the bars up to ${dates[earlier.length - 1]}, and ${later[row]} on those up to ${dates[later.length - 1]}. ` +
          'A position must follow from its own row and earlier ones, and not from a later row, a measure of all rows, or chance.',
      );
    }
  }

  /** Copies, so that a rule which sorts or reverses a list spoils no later call, and no buffer holds a later row. */
  private barsOn(rows: number): RuleBars {
    const { series } = this;
    const { name, dates, levels, high, low } = series;
    const columns = this.columns.map((input) => [input.column, inputValues(series, input)?.slice(0, rows)] as const);
    return {
      name,
      dates: dates.slice(0, rows),
      closes: levels.slice(1, rows + 1),
      ...(high && { highs: high.slice(0, rows) }),
      ...(low && { lows: low.slice(0, rows) }),
      columns: Object.fromEntries(columns.flatMap(([column, values]) => (values ? [[column, values]] : []))),
    };
  }
}

const copyOf = (parameters: RuleParameters): RuleParameters =>
  Object.values(parameters).some((value) => typeof value === 'object')
    ? structuredClone(parameters)
    : { ...parameters };

function remedyFor(position: unknown, isLast: boolean): string {
  if (!Number.isNaN(position) && position !== undefined)
    return `A position must be a number from -${LARGEST_POSITION} to ${LARGEST_POSITION}, such as 1, 0 or -1.`;
  return isLast
    ? 'That is the last row, so the rule may look ahead to a row that is not there.'
    : 'Give 0 for a row without a position, as while an indicator warms up.';
}
