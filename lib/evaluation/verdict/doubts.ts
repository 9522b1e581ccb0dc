// Faults of the data that give a model a real edge in the backtest, and none outside it.
import { missingCodeIn } from '../../data/oddities';
import { hitRate } from '../../stats/accuracy';
import { overlapOf } from '../../stats/overlap';
import { type Backtest, placeOfBacktest } from '../backtest';

export interface Doubt {
  warning?: string;
  /** Opens a verdict that rests on it. Such a verdict is at most `some evidence`. */
  caveat?: string;
  /** The labels of the models that it touches. Default: all. */
  models?: string[];
}

function overlappingSum({ target, history }: Backtest, expected: number): Doubt[] {
  const rows = overlapOf(history);
  if (rows === undefined || rows <= expected) return [];
  return [
    {
      warning: `${target} moves like a sum or a mean over ${rows} rows that overlap. Each value shares most of its terms with the last, so even noise can be forecast, and a sum of later rows is not yet known on its date. Forecast the series of single rows instead, with horizon: ${rows}.`,
      caveat: `This may rest on nothing but the overlap in ${target}, which moves like a sum over ${rows} rows.`,
    },
  ];
}

/** The reader has warned of it. */
function missingCode({ target, levels }: Backtest): Doubt[] {
  const code = missingCodeIn(levels);
  return code === undefined
    ? []
    : [{ caveat: `This may rest on the value ${code} in ${target}, which looks like a code for a missing one.` }];
}

/** `backtests` are those of one target and horizon. */
export function doubtsOfTarget(backtests: Backtest[]): Doubt[] {
  const longest = backtests.reduce((a, b) => (b.history.length > a.history.length ? b : a));
  return [
    ...overlappingSum(longest, longest.summed ?? 1),
    ...backtests.flatMap(missingCode).slice(0, 1),
    ...backtests.map(({ caveat }) => ({ caveat })),
  ];
}

/** No honest model calls a daily or weekly price this well. */
const IMPLAUSIBLE_HIT_RATE = 0.65;
const STANDARD_ERRORS = 4;

/** A leak spread over several inputs shows in none of them, but it shows in the result. */
export function implausibleResults(backtest: Backtest): string[] {
  const { actual, unchanged, market, runs, overlap = 1 } = backtest;
  if (!market || market.periodsPerYear <= 12) return [];
  const changes = actual.map((value, t) => value - unchanged[t]);
  const suspects = runs.filter(({ calls }) => {
    const called = calls.filter((call, t) => call * changes[t] !== 0).length;
    return (
      (hitRate(changes, calls) ?? 0) >
      Math.max(IMPLAUSIBLE_HIT_RATE, 0.5 + STANDARD_ERRORS / 2 / Math.sqrt(called / overlap))
    );
  });
  const names = [...new Set(suspects.map(({ model }) => model))].join(', ');
  const share = `${100 * IMPLAUSIBLE_HIT_RATE}%`;
  return names
    ? [
        `${placeOfBacktest(backtest)}: ${names} called over ${share} of the directions. For a market price, look for a leak in the data.`,
      ]
    : [];
}
