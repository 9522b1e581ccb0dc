// What a test of so many rows can see.
import { normal } from 'jstat';
import { LEVEL, type Question } from './question';

/** The smallest skills that the verdict's questions would find four times in five. Null where one was not asked, or none would do. */
export interface Detectable {
  /** The share by which an RMSE is below the naive forecasts'. */
  errorGain: number | null;
  informationRatio: number | null;
}

/** A model that beats buy-and-hold may still miss against cash, so trading aims higher. */
const POWER = { accuracy: 0.8, trading: 0.85 };

/** In standard errors. The models are taken to be independent, which errs on the large side. */
function neededFor({ answers }: Question, power: number): number {
  return normal.inv((1 - LEVEL) ** (1 / answers.size), 0, 1) + normal.inv(power, 0, 1);
}

/** A normal signal that explains the share g of the variance gains g / √(4g - 2g²) standard deviations a row. */
function errorGainFor(errors: number, rows: number): number | null {
  const explained = (4 * errors ** 2) / (rows + 2 * errors ** 2);
  return explained < 1 ? 1 - Math.sqrt(1 - explained) : null;
}

/** A model of ratio r a row that is short half the time gains r / √(2 + r²) standard deviations on buy-and-hold. */
function ratioFor(errors: number, rows: number, periodsPerYear: number): number | null {
  return rows > errors ** 2 ? errors * Math.sqrt((2 * periodsPerYear) / (rows - errors ** 2)) : null;
}

/** `rows` counts those that do not overlap. */
export function detectableIn(
  rows: number,
  [accuracy, trading]: (Question | undefined)[],
  periodsPerYear = NaN,
): Detectable {
  return {
    errorGain: accuracy ? errorGainFor(neededFor(accuracy, POWER.accuracy), rows) : null,
    informationRatio: trading ? ratioFor(neededFor(trading, POWER.trading), rows, periodsPerYear) : null,
  };
}
