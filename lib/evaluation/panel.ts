import { groupBy } from '../core/arrays';

/** One model and seed on a panel's rows. */
export interface RunOutputs {
  model: string;
  seed: number | null;
  /** A naive forecast, which is there to be beaten. */
  isBaseline: boolean;
  forecasts?: Float64Array;
  /** The change that it calls for, or else its position. */
  calls: Float64Array;
  ledger?: { positions: Float64Array; costs: Float64Array; netReturns: Float64Array };
}

/** The test rows of one target and exercise, from a study or from a file. */
export interface Panel {
  target: string;
  exercise: string;
  dates: string[];
  actual: Float64Array;
  /** The forecast of no change. */
  unchanged: Float64Array;
  /** The last value again. */
  repeated: Float64Array;
  /** The means of the values and of the changes before the test rows, if those are known. */
  inSample?: { mean: number; meanChange: number };
  /** The rows that describe the data: with the training rows, if they are known. */
  history: Float64Array;
  /** Present when the target is traded. Buy-and-hold is after costs. */
  market?: { buyAndHold: Float64Array; periodsPerYear: number };
  runs: RunOutputs[];
}

/** Per model, the mean over its seeds of a series, so that no lucky seed can stand for it. */
export function overSeeds(
  runs: RunOutputs[],
  seriesOf: (outputs: RunOutputs) => Float64Array | undefined,
): [string, Float64Array][] {
  return groupBy(runs, ({ model }) => model).flatMap((seeds): [string, Float64Array][] => {
    const all = seeds.flatMap((outputs) => [seriesOf(outputs)].filter((series) => series !== undefined));
    if (all.length === 0) return [];
    return [
      [
        seeds[0].model,
        all[0].map((first, t) => first + all.reduce((sum, series) => sum + (series[t] - first), 0) / all.length),
      ],
    ];
  });
}
