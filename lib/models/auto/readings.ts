// How `auto` reads another column: a price by its returns, a yield by its changes, a spread as it stands.
import type { InputColumn } from '../../data/series';
import { changesOf, lagged, robustScale, standardised, trailingMean } from './filters';
import type { Past } from './past';
import type { Reading } from './state';

/** The 5% point of rows times (1 - autocorrelation) for a random walk, from Dickey and Fuller's test. */
const RANDOM_WALK_LIMIT = 14.1;

/** Below `from` it goes on as a straight line, since a yield that was always above 0 need not stay there. */
function logarithms(values: Float64Array, from: number): Float64Array {
  return values.map((value) => (value >= from ? Math.log(value / from) : value / from - 1));
}

/** The least value, if all are above 0 and their changes are steadier in logarithms, by Box and Cox's likelihood. */
function logFromOf(values: Float64Array, rows: Uint32Array): number | undefined {
  for (let i = 0; i < rows.length; i++) if (values[rows[i]] <= 0) return undefined;
  const known = rows.filter((row) => !Number.isNaN(values[row] - values[row - 1]));
  const least = known.reduce((low, row) => Math.min(low, values[row], values[row - 1]), Infinity);
  if (!(least > 0)) return undefined;
  let [plain, relative, logLevels] = [0, 0, 0];
  for (const row of known) {
    plain += Math.abs(values[row] - values[row - 1]) / least;
    relative += Math.abs(Math.log(values[row] / values[row - 1]));
    logLevels += Math.log(values[row] / least);
  }
  return relative * Math.exp(logLevels / known.length) < plain ? least : undefined;
}

/** Chosen on `rows` alone. A column whose transform is stated is taken as it comes. */
export function readingOf(input: InputColumn, past: Past, rows: Uint32Array): Reading {
  const given = past.column(input);
  const logFrom = input.transform ? undefined : logFromOf(given, rows);
  const values = logFrom ? logarithms(given, logFrom) : given;
  const [level, change] = [robustScale(values, rows), robustScale(changesOf(values), rows)];
  const wanders = !input.transform && rows.length * change.spread ** 2 < 2 * RANDOM_WALK_LIMIT * level.spread ** 2;
  return { input, ...(logFrom && { logFrom }), wanders, level, change };
}

function formOf({ input, logFrom, level, change }: Reading, past: Past, isChange: boolean): Float64Array {
  const values = logFrom ? logarithms(past.column(input), logFrom) : past.column(input);
  return isChange ? standardised(changesOf(values), change) : standardised(values, level);
}

/** The one of its level and its change that says more, standardised. */
export const mainForm = (reading: Reading, past: Past): Float64Array => formOf(reading, past, reading.wanders);

/** The inputs that a column offers. A saved state counts them in this order. */
export function viewsOf(reading: Reading, past: Past): Float64Array[] {
  const [main, other] = [mainForm(reading, past), formOf(reading, past, !reading.wanders)];
  const means = past.layout.spans.map((span) => trailingMean(main, span));
  // Screening is by correlation, which would miss a column whose rises and falls have the same effect.
  const size = lagged(main, 1);
  for (let row = 0; row < size.length; row++) size[row] = Math.abs(size[row]);
  return [...[1, 2, 3].map((lag) => lagged(main, lag)), lagged(other, 1), size, ...means];
}
