// The models of the path engine, which takes all series in one call.
import { pickValues } from '../core/arrays';
import { count, listed } from '../core/wording';
import { forecastPaths, type PathForecast } from '../native/paths';
import { createRuntime } from '../native/runtime';
import type { ForecastSettings, SeriesEffect } from './options';
import type { Task } from './task';

export interface Path {
  values: Float64Array;
  intervals: { coverage: number; lower: Float64Array; upper: Float64Array }[];
  effects: SeriesEffect[];
  /** Sentences that do not name the series. */
  remarks: string[];
}

/** Fewer values show no trend, nor how far off a forecast may be. */
const FEW_VALUES = 8;

export const isOfEngine = (model: unknown): model is 'auto' | 'ets' | 'theta' =>
  model === 'auto' || model === 'ets' || model === 'theta';

function effectsOf({ seasons, known }: PathForecast, { knownAhead }: ForecastSettings): SeriesEffect[] {
  return [
    ...seasons.map(({ period, size }): SeriesEffect => ({ kind: 'season', name: `season ${period}`, size })),
    ...known.map(({ size, perUnit }, i): SeriesEffect => {
      const name = knownAhead.at(i);
      return { kind: name === undefined ? 'holidays' : 'knownAhead', name: name ?? 'holidays', size, perUnit };
    }),
  ];
}

function remarksOn({ values, seasons }: Task, path: PathForecast, { season }: ForecastSettings): string[] {
  let present = 0;
  for (const value of values) present += Number(!Number.isNaN(value));
  if (present < FEW_VALUES) return [`The history is short, with ${count(present, 'value')}, so the forecast is rough.`];
  // Few series have years enough for the longer season that their dates suggest.
  const wanted = season ? seasons : seasons.slice(0, 1);
  const unused = wanted.filter((period) => !path.seasons.some((own) => own.period === period));
  if (unused.length === 0) return [];
  return [`The history is too short for a season of ${listed(unused)}, so the forecast goes without it.`];
}

function withLength(column: Float64Array, length: number): Float64Array {
  if (column.length >= length) return column.subarray(0, length);
  const longer = new Float64Array(length).fill(NaN);
  longer.set(column);
  return longer;
}

export async function forecastByEngine(
  tasks: Task[],
  steps: number,
  settings: ForecastSettings,
  onProgress?: (share: number) => void,
): Promise<Path[]> {
  const { model, intervals, seed } = settings;
  const members = model === 'ets' || model === 'theta' ? ([model] as const) : undefined;
  const span = tasks.reduce((most, { slots }) => Math.max(most, 1 + (slots?.at(-1) ?? 0)), steps);
  const paths = await forecastPaths(
    tasks.map(({ values, seasons, known }) => ({
      values,
      seasons,
      known: known.map((column) => withLength(column, values.length + span)),
    })),
    {
      ...{ steps: span, seed, members, global: settings.global && !members },
      quantiles: intervals.flatMap((coverage) => [(1 - coverage) / 2, (1 + coverage) / 2]),
      onProgress,
    },
    createRuntime(settings),
  );
  return paths.map((path, i) => {
    const { slots } = tasks[i];
    const atSteps = (own: Float64Array): Float64Array => (slots ? pickValues(own, slots) : own.subarray(0, steps));
    return {
      values: atSteps(path.values),
      intervals: intervals.map((coverage, k) => ({
        coverage,
        lower: atSteps(path.quantiles[2 * k]),
        upper: atSteps(path.quantiles[2 * k + 1]),
      })),
      effects: effectsOf(path, settings),
      remarks: remarksOn(tasks[i], path, settings),
    };
  });
}
