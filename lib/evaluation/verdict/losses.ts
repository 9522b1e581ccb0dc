// What the verdict compares: each model's and each benchmark's loss on every test row.
import type { Losses } from '../../stats/many-models';
import { mean } from '../../stats/moments';
import { lossesOf } from '../../stats/pairwise';
import { overSeeds, type Backtest } from '../backtest';

/** Joins the exercises' series by name, counting each date once. A series that some exercise lacks is left out. */
export function pooled(backtests: Backtest[], seriesOf: (backtest: Backtest) => Losses): Losses {
  const seen = new Set<string>();
  const parts = backtests.map((backtest) => ({
    isNew: backtest.dates.map((date) => !seen.has(date) && Boolean(seen.add(date))),
    byName: new Map(seriesOf(backtest)),
  }));
  return [...parts[0].byName.keys()]
    .filter((name) => parts.every(({ byName }) => byName.has(name)))
    .map((name) => [
      name,
      Float64Array.from(parts.flatMap(({ isNew, byName }) => [...(byName.get(name) ?? [])].filter((_, t) => isNew[t]))),
    ]);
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

/** Where the training rows are unknown, the mean is that of the outcomes that were known at each origin. */
function meanForecasts({ actual, unchanged, inSample, overlap = 1 }: Backtest): Losses {
  if (!inSample) {
    let total = 0;
    return [
      [
        'the mean so far',
        actual.map((_, t) => (t < overlap ? unchanged[t] : (total += actual[t - overlap]) / (t - overlap + 1))),
      ],
    ];
  }
  return [
    ['the in-sample mean', actual.map(() => inSample.mean)],
    ['the in-sample drift', unchanged.map((value) => value + inSample.meanChange)],
  ];
}

export function benchmarkErrors(backtest: Backtest): Losses {
  if (backtest.lacksOrigins) return errorsOf(benchmarkRuns(backtest), backtest);
  const forecasts: Losses = [
    ['no change', backtest.unchanged],
    ['the last value', backtest.repeated],
    ...meanForecasts(backtest),
    ...(backtest.otherNaive ?? []),
  ];
  const naive = forecasts.flatMap(([name, forecast]) => filled([name, lossesOf(backtest.actual, forecast, 'squared')]));
  return withBenchmark(naive, errorsOf(benchmarkRuns(backtest), backtest));
}

export function benchmarkShortfalls(backtest: Backtest): Losses {
  if (!backtest.market) return [];
  const { buyAndHold, name = 'buy-and-hold' } = backtest.market;
  const passive: Losses = [
    [name, negated(buyAndHold)],
    ['cash', new Float64Array(buyAndHold.length)],
  ];
  return withBenchmark(passive, shortfallsOf(benchmarkRuns(backtest)));
}
