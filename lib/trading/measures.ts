import { normal } from 'jstat';
import { z } from 'zod';
import { finite, integer, nonNegative, options, parse, positive } from '../core/schema';
import { mean, shapeOf, standardDeviation, sum } from '../stats/moments';
import {
  finiteOrNull,
  type TestResult,
  testResult,
  tooFewRows,
  toSamples,
  undefinedTest,
  upperNormal,
} from '../stats/test-result';
import { amountsTraded, type Ledger, ruinIn } from './ledger';
import { annualisedReturn, annualisedVolatility, equityCurve, informationRatio, maxDrawdown } from './performance';

/** Each is null where it would divide by zero, or lacks its input. */
export interface TradingMeasures {
  annualisedReturn: number | null;
  /** Per year. */
  compoundedReturn: number | null;
  annualisedVolatility: number | null;
  /** Against holding cash, so also the Sharpe ratio. */
  informationRatio: number | null;
  /** Annualised return over the annualised root mean square of the losses. */
  sortino: number | null;
  maxDrawdown: number;
  /** Compounded return over drawdown. */
  calmar: number | null;
  /** The sum of the changes in position, per year. */
  turnover: number | null;
  /** The cost per side that would use up the return before costs. Below 0, it loses even without costs. */
  breakEvenCost: number | null;
}

/** Options of `tradingMeasures`. */
export interface TradingMeasureOptions {
  /** Default 252. */
  periodsPerYear?: number;
  /** Per row, starting from flat. */
  positions?: ArrayLike<number>;
  /** Per row, as already taken off the returns. */
  costs?: ArrayLike<number>;
}

const referenceSchema = options({ reference: finite.default(0) });
const trialsSchema = options({ trials: integer(1, 1e12), variance: nonNegative.optional() });
const measureSchema = options({
  periodsPerYear: positive.default(252),
  positions: z.unknown().optional(),
  costs: z.unknown().optional(),
});

type Account = Pick<Ledger, 'netReturns'> & Partial<Pick<Ledger, 'positions' | 'costs'>>;

function measuresOf({ netReturns: net, positions, costs }: Account, periodsPerYear: number): TradingMeasures {
  const yearly = annualisedReturn(net, periodsPerYear);
  const compounded = (equityCurve(net).at(-1) ?? NaN) ** (periodsPerYear / net.length) - 1;
  const drawdown = maxDrawdown(net);
  const traded = positions ? sum(amountsTraded(positions)) : NaN;
  return {
    annualisedReturn: finiteOrNull(yearly),
    compoundedReturn: finiteOrNull(compounded),
    annualisedVolatility: net.length > 1 ? annualisedVolatility(net, periodsPerYear) : null,
    informationRatio: informationRatio(net, periodsPerYear),
    sortino: finiteOrNull(yearly / Math.sqrt(periodsPerYear * mean(net.map((value) => Math.min(0, value) ** 2)))),
    maxDrawdown: drawdown,
    calmar: finiteOrNull(compounded / drawdown),
    turnover: finiteOrNull((periodsPerYear * traded) / net.length),
    breakEvenCost: finiteOrNull((sum(net) + (costs ? sum(costs) : 0)) / traded),
  };
}

/** Whatever an account earned before its ruin is gone, so its return is -1, and it has no ratio of return to risk. */
const RUINED = { annualisedReturn: -1, informationRatio: null, sortino: null, breakEvenCost: null };

/** Every trading result that a study shows is some of these. */
export const measureLedger = (ledger: Account, periodsPerYear: number): TradingMeasures => ({
  ...measuresOf(ledger, periodsPerYear),
  ...(ruinIn(ledger.netReturns) !== undefined && RUINED),
});

/** What every trading result of a study holds. A ledger has rows, and so a return. */
export type ReturnAndRisk = Pick<TradingMeasures, 'informationRatio' | 'maxDrawdown'> & { annualisedReturn: number };

export function returnAndRiskOf(ledger: Account, periodsPerYear: number): ReturnAndRisk {
  const {
    annualisedReturn: yearly,
    informationRatio: ratio,
    maxDrawdown: drawdown,
  } = measureLedger(ledger, periodsPerYear);
  return { annualisedReturn: yearly ?? 0, informationRatio: ratio, maxDrawdown: drawdown };
}

/** Measures a strategy's returns after costs, given as fractions. */
export function tradingMeasures(
  returns: ArrayLike<number>,
  measureOptions: TradingMeasureOptions = {},
): TradingMeasures {
  const { periodsPerYear, ...given } = parse(measureSchema, measureOptions, 'options');
  const [positions, costs] = (['positions', 'costs'] as const).map((key) =>
    given[key] === undefined ? undefined : toSamples({ returns, [`options.${key}`]: given[key] })[1],
  );
  return measuresOf({ netReturns: toSamples({ returns })[0], positions, costs }, periodsPerYear);
}

/** A test of a Sharpe ratio. All ratios in it are per row, not per year. */
export interface SharpeResult extends TestResult {
  sharpe: number | null;
  /** The ratio that it was held against. */
  reference: number;
  /** That the true ratio is above the reference: 1 - `pValue`. */
  probability: number | null;
}

function sharpeTest(test: string, returns: unknown, reference: number): SharpeResult {
  const [values] = toSamples({ returns });
  const labels = {
    test,
    nullHypothesis: 'The true Sharpe ratio is at most the reference',
    varianceEstimator: 'independent returns, with their skewness and kurtosis',
  };
  const sharpe = mean(values) / standardDeviation(values);
  const { skewness, kurtosis } = shapeOf(values);
  const statistic =
    (sharpe - reference) *
    Math.sqrt((values.length - 1) / (1 - skewness * sharpe + ((kurtosis - 1) / 4) * sharpe ** 2));
  const result =
    values.length < 4
      ? undefinedTest(labels, tooFewRows(4, values.length))
      : testResult(labels, statistic, upperNormal);
  return {
    ...result,
    sharpe: finiteOrNull(sharpe),
    reference,
    probability: result.pValue === null ? null : 1 - result.pValue,
  };
}

/** Bailey and López de Prado's probability that the true Sharpe ratio per row is above `reference` (default 0). */
export function probabilisticSharpe(
  returns: ArrayLike<number>,
  testOptions: { reference?: number } = {},
): SharpeResult {
  return sharpeTest('Probabilistic Sharpe ratio', returns, parse(referenceSchema, testOptions, 'options').reference);
}

const EULER_GAMMA = 0.5772156649015329;

/**
 * The same, against the best ratio that luck would give among `trials` strategies. `variance` is that of their ratios
 * per row; the default, 1 / (rows - 1), is that of strategies without skill.
 */
export function deflatedSharpe(
  returns: ArrayLike<number>,
  testOptions: { trials: number; variance?: number },
): SharpeResult {
  const rows = toSamples({ returns })[0].length;
  const { trials, variance = 1 / Math.max(1, rows - 1) } = parse(trialsSchema, testOptions, 'options');
  const highest = (count: number): number => -normal.inv(1 / count, 0, 1);
  const luckiest = trials === 1 ? 0 : (1 - EULER_GAMMA) * highest(trials) + EULER_GAMMA * highest(trials * Math.E);
  return sharpeTest('Deflated Sharpe ratio', returns, Math.sqrt(variance) * luckiest);
}
