// What a mean return does not show: ruin, the costs that it could bear, and bid-ask bounce.
import type { Losses } from '../../stats/many-models';
import { centred, laggedProduct, sum } from '../../stats/moments';
import { amountsTraded, ruinIn } from '../../trading/ledger';
import { equityCurve } from '../../trading/performance';
import { pooled } from './losses';
import { overSeeds, type Backtest, placeOfBacktest, type RunOutputs } from '../backtest';

/** Of the returns' first autocovariance. */
const STANDARD_ERRORS = 2;

type RunLedger = NonNullable<RunOutputs['ledger']>;

function ledgersOf(model: string, backtests: Backtest[]): RunLedger[] {
  return backtests.flatMap(({ runs }) => runs.flatMap((run) => (run.model === model && run.ledger) || []));
}

/** Compounded over its exercises and seeds. With enough leverage that happens at any mean return. */
export function hasLostMoney(model: string, backtests: Backtest[]): boolean {
  const growth = ledgersOf(model, backtests).map(({ netReturns }) => Math.log(equityCurve(netReturns).at(-1) ?? 1));
  return !(growth.reduce((total, own) => total + own, 0) > 0);
}

/** The cost per side that would use up the model's return before costs. */
export function breakEvenCost(model: string, backtests: Backtest[]): number {
  const totalOf = (seriesOf: (ledger: RunLedger) => Float64Array): number => {
    const ofModel = ({ runs }: Backtest): Losses =>
      overSeeds(runs, (run) => (run.model === model && run.ledger ? seriesOf(run.ledger) : undefined));
    return sum(pooled(backtests, ofModel)[0][1]);
  };
  return (
    totalOf(({ netReturns, costs }) => netReturns.map((value, row) => value + costs[row])) /
    totalOf(({ positions, traded }) => traded ?? amountsTraded(positions))
  );
}

export const basisPoints = (share: number): string => `${Number((10_000 * share).toPrecision(3))} basis points`;

/** Roll's (1984) estimate, from moves that are undone on the next row. Undefined if there are none, or costs cover it. */
export function halfSpreadOfBounce({ market }: Backtest): number | undefined {
  if (!market || market.periodsPerYear <= 12) return undefined;
  const moves = centred(market.returns);
  const squares = moves.map((move) => move ** 2);
  const covariance = laggedProduct(moves, moves, 1);
  const isReal = covariance < -STANDARD_ERRORS * Math.sqrt(laggedProduct(squares, squares, 1) / moves.length);
  return isReal && market.costPerSide < Math.sqrt(-covariance) ? Math.sqrt(-covariance) : undefined;
}

/** Bounce matters only where there is a gain for it to explain. */
export function tradingWarnings(backtest: Backtest, hasGain: boolean): string[] {
  const { runs, dates, market } = backtest;
  const accounts = [
    ...runs.map(({ model, ledger }) => ({ name: model, netReturns: ledger?.netReturns })),
    { name: 'buy-and-hold', netReturns: market?.buyAndHold },
  ];
  const warnings = accounts.flatMap(({ name, netReturns }, i) => {
    const row = netReturns && ruinIn(netReturns);
    const seed =
      runs.some((run) => run.seed !== runs[0].seed) && i < runs.length ? `, seed ${runs[i].seed ?? '?'},` : '';
    return row === undefined ? [] : [`${name}${seed} was wiped out on ${dates[row]}, and that ruin ended its trading.`];
  });
  const halfSpread = hasGain ? halfSpreadOfBounce(backtest) : undefined;
  if (halfSpread !== undefined)
    warnings.push(
      `Moves tend to be undone on the next row, as when a price bounces between bid and ask. Such bounce can be forecast but not traded. A cost of ${basisPoints(halfSpread)} a side would explain it, so set your real costs or use mid prices.`,
    );
  return warnings.map((warning) => `${placeOfBacktest(backtest)}: ${warning}`);
}
