import { hitRate } from '../stats/accuracy';
import type { Panel } from './panel';

/** No honest model calls a daily or weekly price this well. */
const IMPLAUSIBLE_HIT_RATE = 0.65;
const STANDARD_ERRORS = 4;

/** A leak spread over several inputs shows in none of them, but it shows in the result. */
export function implausibleResults({ target, exercise, actual, unchanged, market, contenders }: Panel): string[] {
  if (!market || market.periodsPerYear <= 12) return [];
  const changes = actual.map((value, t) => value - unchanged[t]);
  const suspects = contenders.filter(({ calls }) => {
    const called = calls.filter((call, t) => call * changes[t] !== 0).length;
    return (
      (hitRate(changes, calls) ?? 0) > Math.max(IMPLAUSIBLE_HIT_RATE, 0.5 + STANDARD_ERRORS / 2 / Math.sqrt(called))
    );
  });
  const names = [...new Set(suspects.map(({ model }) => model))].join(', ');
  const share = `${100 * IMPLAUSIBLE_HIT_RATE}%`;
  return names
    ? [
        `${target}, exercise ${exercise}: ${names} called over ${share} of the directions. For a market price, look for a leak in the data.`,
      ]
    : [];
}
