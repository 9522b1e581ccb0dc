// The data of a null test: the same moves in another order, so with the same drift and tails but nothing to foretell.
import { groupBy, sequence } from '../core/arrays';
import { deriveSeed } from '../core/hash';
import { type AlignedInput, alignedInput, type Series, toSeries } from '../data/series';
import { withFeaturesOf } from '../features/derived/derive';
import { isRanked } from './across-targets';
import type { PlannedRun } from './plan';

/** Rows on which a column that the study names is still unknown stay where they are. */
function shuffledOrder({ name, values, inputs }: Series, first: number, resample: number): number[] {
  const named = inputs.filter(({ glob, faults }) => !glob && !faults);
  const start = Math.max(first, ...named.map((input) => input.values.findIndex(Number.isFinite)));
  const order = [...values.keys()];
  for (const row of sequence(start, values.length - 1)) {
    const other = start + (deriveSeed('null test', name, resample, row) % (row - start + 1));
    [order[row], order[other]] = [order[other], order[row]];
  }
  return order;
}

/** Shuffles the rows from `first` on. Other columns move with their rows, so they keep their ties to the same day. */
function shuffleSeries({ series, features }: PlannedRun, first: number, resample: number): Series {
  const { name, dates, values, levels, transform } = series;
  const order = shuffledOrder(series, first, resample);
  const isPrice = transform !== 'change' && levels.every((level) => level > 0);
  const rebuilt = levels.slice();
  // A series that is no price, and is forecast as it stands, may not wander at all: there the values themselves move.
  const next = (last: number, from: number): number => {
    if (isPrice) return (last * levels[from + 1]) / levels[from];
    return transform === 'level' || transform === 'change' ? levels[from + 1] : last + levels[from + 1] - levels[from];
  };
  for (const [row, from] of order.entries()) rebuilt[row + 1] = next(rebuilt[row], from);
  const shuffled = toSeries({ name, dates: ['the first row', ...dates], levels: rebuilt }, transform);

  const moved = (column: Float64Array, factorOf: (from: number, row: number) => number): Float64Array =>
    column.every((value, row) => value === values[row])
      ? shuffled.values
      : Float64Array.from(order, (from, row) => column[from] * factorOf(from, row));
  const [high, low] = [series.high, series.low].map(
    (field) => field && moved(field, (from, row) => rebuilt[row + 1] / levels[from + 1]),
  );
  // A glob's column keeps its gaps, so that each window uses the same columns as on the real series.
  const aroundGaps = (column: Float64Array): Float64Array =>
    moved(column, () => 1).map((value, row) => (Number.isNaN(value + column[row]) ? column[row] : value));
  const inputs = series.inputs
    .filter(({ faults }) => !faults)
    .map((own) => ({
      ...own,
      values: own.glob ? aroundGaps(own.values) : moved(own.values, () => 1),
    }));
  // What is known ahead stays on its dates. Moved with its rows, it would still foretell them.
  const remade = withFeaturesOf(series, { ...shuffled, high, low, inputs, ahead: series.ahead }, features);
  // A rank needs the other targets. Left on its date, it persists as it did and foretells nothing.
  const keptIfRanked = (own: AlignedInput): AlignedInput =>
    (isRanked(own, features) && alignedInput(series, own.input)) || own;
  return { ...remade, inputs: remade.inputs.map(keptIfRanked) };
}

/** The same runs on shuffled series. Rows before every exercise stay put, as they may be of another era. */
export function shuffledRuns(runs: PlannedRun[], resample: number): PlannedRun[] {
  return groupBy(runs, ({ series }) => series.name).flatMap((own) => {
    const series = shuffleSeries(
      own[0],
      Math.max(0, Math.min(...own.map(({ split, lead = 0 }) => split.trainFrom - lead))),
      resample,
    );
    return own.map((run) => ({
      ...run,
      series,
      resample,
      coverages: undefined,
      calibration: undefined,
      lastFit: undefined,
    }));
  });
}
