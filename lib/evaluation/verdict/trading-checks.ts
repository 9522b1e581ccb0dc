// What a mean return does not show: ruin, the costs that it could bear, and bid-ask bounce.
import type { Losses } from '../../stats/many-models';
import { sum } from '../../stats/moments';
import { amountsTraded, ruinIn } from '../../trading/ledger';
import { equityCurve } from '../../trading/performance';
import { pooled, tradingOn } from './losses';
import { overSeeds, type Backtest, placeOfBacktest, type RunOutputs } from '../backtest';

type RunLedger = NonNullable<RunOutputs['ledger']>;

function ledgersOf(model: string, backtests: Backtest[]): RunLedger[] {
  return backtests.flatMap(({ runs }) => runs.flatMap((run) => (run.model === model && run.ledger) || []));
}

/** Compounded over its exercises and seeds. With enough leverage that happens at any mean return. */
function hasLostMoney(model: string, backtests: Backtest[]): boolean {
  const growth = ledgersOf(model, backtests).map(({ netReturns }) => Math.log(equityCurve(netReturns).at(-1) ?? 1));
  return !(growth.reduce((total, own) => total + own, 0) > 0);
}

/** The naive forecast whose positions a model held throughout, if there is one. */
function naiveCopiedBy(model: string, backtests: Backtest[]): string | undefined {
  const isCopied = (name: string, backtest: Backtest): boolean => {
    const theirs = backtest.market?.naive.find((own) => own.name === name)?.netReturns;
    // A file's first row has no move before it to follow.
    const isSame = (value: number, row: number): boolean =>
      row === 0 || Math.abs(value - (theirs?.[row] ?? NaN)) < 1e-12;
    return ledgersOf(model, [backtest]).every(({ netReturns }) => netReturns.every(isSame));
  };
  // A search that ends on following the latest move has found that moves persist.
  const isOptimised = backtests[0].runs.some((run) => run.model === model && run.isOptimised);
  return backtests[0].market?.naive.find(
    ({ name, kind }) => !(isOptimised && kind === 'latest') && backtests.every((own) => isCopied(name, own)),
  )?.name;
}

/** The benchmark that a model has not beaten whatever its mean return, if there is one. */
export function barredBy(model: string, backtests: Backtest[]): string | undefined {
  if (hasLostMoney(model, backtests)) return 'cash';
  const copied = naiveCopiedBy(model, backtests);
  return copied && tradingOn(copied);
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

/** Undefined if the price does not bounce, or costs cover it. */
export function halfSpreadOfBounce({ market }: Backtest): number | undefined {
  return market?.halfSpread !== undefined && market.costPerSide < market.halfSpread ? market.halfSpread : undefined;
}

/** Whether no costs were stated, and the spread that the price's bounce shows would use up the model's return. */
export function restsOnBounce(model: string, backtests: Backtest[]): boolean {
  const halfSpreads = backtests.flatMap(({ market }) => (market && !market.hasCosts && market.halfSpread) || []);
  const isTraded = ledgersOf(model, backtests).length > 0;
  return halfSpreads.length > 0 && isTraded && !(breakEvenCost(model, backtests) > Math.max(...halfSpreads));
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
