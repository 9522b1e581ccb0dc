// What the verdict compares: each model's and each benchmark's loss on every test row.
import { concatenate } from '../../core/arrays';
import { lossesOf } from '../../stats/losses';
import type { Losses } from '../../stats/many-models';
import { mean, standardDeviation } from '../../stats/moments';
import { overSeeds, type Backtest } from '../backtest';

/** Joins the exercises' series by name, counting each date once. A series that some exercise lacks is left out. */
export function pooled(backtests: Backtest[], seriesOf: (backtest: Backtest) => Losses): Losses {
  if (backtests.length === 1) return seriesOf(backtests[0]);
  const seen = new Set<string>();
  const parts = backtests.map((backtest) => ({
    isNew: backtest.dates.map((date) => !seen.has(date) && Boolean(seen.add(date))),
    byName: new Map(seriesOf(backtest)),
  }));
  const newRows = (name: string): Float64Array[] =>
    parts.flatMap(({ isNew, byName }) => byName.get(name)?.filter((_, t) => isNew[t]) ?? []);
  return [...parts[0].byName.keys()]
    .filter((name) => parts.every(({ byName }) => byName.has(name)))
    .map((name) => [name, concatenate(newRows(name))]);
}

export const testedRuns = ({ runs, benchmark }: Backtest): Backtest['runs'] =>
  runs.filter(({ isBaseline, model }) => !isBaseline && model !== benchmark);
const benchmarkRuns = ({ runs, benchmark }: Backtest): Backtest['runs'] =>
  runs.filter(({ model }) => model === benchmark);

/** Its run failed, so nothing can be said to have beaten it. */
export const lacksBenchmark = (backtest: Backtest): boolean =>
  backtest.benchmark !== undefined && benchmarkRuns(backtest).length === 0;

const negated = (returns: Float64Array): Float64Array => returns.map((value) => -value);
const errorsOf = (runs: Backtest['runs'], { actual }: Backtest): Losses =>
  overSeeds(runs, ({ forecasts }) => forecasts && lossesOf(actual, forecasts, 'squared'));
const shortfallsOf = (runs: Backtest['runs']): Losses =>
  overSeeds(runs, ({ ledger }) => ledger && negated(ledger.netReturns));

export const modelErrors = (backtest: Backtest): Losses => errorsOf(testedRuns(backtest), backtest);
export const modelShortfalls = (backtest: Backtest): Losses => shortfallsOf(testedRuns(backtest));

/** A label that is also the name of a fixed benchmark must not take that one's place. */
function withBenchmark(fixed: Losses, chosen: Losses): Losses {
  const isTaken = (label: string): boolean => fixed.some(([name]) => name === label);
  return [
    ...fixed,
    ...chosen.map(([label, losses]): Losses[0] => [isTaken(label) ? `the model ${label}` : label, losses]),
  ];
}

/** A row without a forecast gets the mean of the other rows' losses, which favours no side. */
function filled([name, losses]: Losses[0]): Losses {
  const usual = mean(losses.filter((loss) => !Number.isNaN(loss)));
  return Number.isNaN(usual) ? [] : [[name, losses.map((loss) => (Number.isNaN(loss) ? usual : loss))]];
}

function naiveErrors(backtest: Backtest): Losses {
  const { actual, naive, runs, benchmark } = backtest;
  if (backtest.lacksOrigins) return [];
  const fixed = naive.flatMap(({ name, forecasts }) => filled([name, lossesOf(actual, forecasts, 'squared')]));
  const given = runs.filter(({ isBaseline, model }) => isBaseline && model !== benchmark);
  return withBenchmark(fixed, errorsOf(given, backtest));
}

/** Of the best naive forecast's squared error. */
const FAR_BEHIND = 1.5;

/**
 * `backtests` are those of one target and horizon. A naive forecast that is far behind another is left out, unless it is
 * no change, which comes first. Errors like those of a walk's mean come in so few swings that no test could beat them.
 */
export function benchmarkErrors(backtests: Backtest[]): Losses {
  const naive = pooled(backtests, naiveErrors);
  const least = Math.min(...naive.map(([, errors]) => mean(errors)));
  return withBenchmark(
    naive.filter(([, errors], i) => i === 0 || mean(errors) <= FAR_BEHIND * least),
    pooled(backtests, (backtest) => errorsOf(benchmarkRuns(backtest), backtest)),
  );
}

/** The one-sided 5% point of the normal distribution. */
const PLAIN_GAIN = 1.645;

/**
 * The naive forecasts' positions, where they beat cash themselves. The others explain no gain, and each would only add
 * a chance for a real skill to be missed. To follow the latest move is to bet that moves persist, which is a finding,
 * so that is held only against a model that does nothing else.
 */
function naiveShortfalls(backtests: Backtest[]): Losses {
  const all = pooled(backtests, ({ market }) =>
    (market?.naive ?? []).flatMap(({ name, kind, netReturns }): Losses => (kind ? [] : [[name, negated(netReturns)]])),
  );
  return all
    .filter(([, losses]) => -mean(losses) * Math.sqrt(losses.length) > PLAIN_GAIN * standardDeviation(losses))
    .map(([name, losses]) => [tradingOn(name), losses]);
}

export const tradingOn = (naive: string): string => `trading on ${naive}`;

/** `backtests` are those of one target and horizon. */
export function benchmarkShortfalls(backtests: Backtest[]): Losses {
  const passive = pooled(backtests, ({ market }) =>
    market
      ? [
          [market.name ?? 'buy-and-hold', negated(market.buyAndHold)],
          ['cash', new Float64Array(market.buyAndHold.length)],
        ]
      : [],
  );
  const chosen = pooled(backtests, (backtest) => shortfallsOf(benchmarkRuns(backtest)));
  return withBenchmark([...passive, ...naiveShortfalls(backtests)], chosen);
}
