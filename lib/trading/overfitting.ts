import { concatenate, isList, toArray } from '../core/arrays';
import { InputError } from '../core/errors';
import { isRecord, options, parse, satisfying } from '../core/schema';
import { count, invalid } from '../core/wording';
import { type CallOptions, callShape, createRuntime, type Runtime } from '../native/runtime';
import { blockSumsOf, splitRanksOf } from '../native/trading';
import { toSamples } from '../stats/test-result';

/** Options of `backtestOverfitting`. */
export interface OverfittingOptions extends CallOptions {
  /** How many blocks the rows are cut into: an even number from 2 to 24. Default 16. */
  blocks?: number;
}

/** A split takes half of the blocks, chooses the strategy with the best Sharpe ratio there, and tries it on the others. */
export interface OverfittingResult {
  /** The share of the splits in which that strategy was then no better than the median one. About 0.5 for luck alone. */
  probability: number;
  /** The share in which it then lost money. */
  probabilityOfLoss: number;
  /** For each split, log(w / (1 - w)), where w is its rank from the bottom over the number of strategies + 1. */
  logits: number[];
}

export const USUAL_BLOCKS = 16;
/** A half needs two rows for a standard deviation, also when it is one block. */
export const ROWS_PER_BLOCK = 2;
const MOST_STRATEGIES = 1_000_000;

const overfittingSchema = options({
  ...callShape,
  blocks: satisfying<number>(
    'an even number from 2 to 24',
    (value) => typeof value === 'number' && value >= 2 && value <= 24 && value % 2 === 0,
  ).default(USUAL_BLOCKS),
});

export async function overfittingOf(
  sums: Float64Array[],
  blocks: number,
  runtime: Runtime,
): Promise<OverfittingResult> {
  const { logits, losses } = await splitRanksOf(concatenate(sums), blocks, runtime);
  return {
    probability: logits.reduce((low, logit) => low + Number(logit <= 0), 0) / logits.length,
    probabilityOfLoss: losses / logits.length,
    logits: toArray(logits),
  };
}

function strategiesIn(returns: unknown): [place: string, returns: unknown][] {
  const isNamed = isRecord(returns) && !isList(returns);
  const size = isNamed ? Object.keys(returns).length : Array.isArray(returns) ? returns.length : 0;
  if (size < 2) throw invalid('returns', 'an array of returns for each of two or more strategies', returns);
  if (size > MOST_STRATEGIES)
    throw new InputError('ERR_TOO_LARGE', `returns has ${size} strategies; the limit is ${MOST_STRATEGIES}`);
  if (isNamed) return Object.entries(returns).map(([name, own]) => [`returns.${name}`, own]);
  return Array.from(returns as unknown[], (own, i) => [`returns[${i}]`, own]);
}

/**
 * The probability of backtest overfitting, by combinatorially symmetric cross-validation (Bailey, Borwein, López de Prado
 * and Zhu, 2017). Give the returns of every strategy that was tried, on the same rows, in a list or by name.
 * @example
 * const tried = [1, 2, 3, 4].map((k) => Array.from({ length: 64 }, (_, row) => Math.sin(k * row) / 100));
 * const { probability } = await backtestOverfitting(tried, { blocks: 8 });
 * @throws `InputError` for fewer than two strategies, arrays of unequal lengths, or fewer than two rows for each block.
 */
export async function backtestOverfitting(
  returns: readonly ArrayLike<number>[] | Readonly<Record<string, ArrayLike<number>>>,
  overfittingOptions: OverfittingOptions = {},
): Promise<OverfittingResult> {
  const { blocks, ...given } = parse(overfittingSchema, overfittingOptions, 'options');
  const strategies = strategiesIn(returns);
  const [[name, first]] = strategies;
  const rows = toSamples({ [name]: first })[0].length;
  if (rows < ROWS_PER_BLOCK * blocks) {
    throw new InputError(
      'ERR_TOO_FEW_ROWS',
      `${blocks} blocks need ${ROWS_PER_BLOCK * blocks} rows, and ${name} has ${count(rows, 'return')}. Give one array for each strategy, or lower options.blocks.`,
    );
  }
  const sums = strategies.map(([place, own]) => blockSumsOf(toSamples({ [place]: own }, { name, rows })[0], blocks));
  return overfittingOf(sums, blocks, createRuntime(given));
}
