import type { Series } from '../../data/series';
import { fitLinear, forecastLinear, type LinearModel } from '../../native/linear';
import type { Runtime } from '../../native/runtime';
import { nameOf } from '../orders';
import { type PoolSettings, specsOf } from './settings';

/** Predictors with frozen coefficients, whose forecasts are the inputs of an SVR. Plain JSON. */
export interface Pool {
  /** The first row they were fitted on, where their recursions start. */
  origin: number;
  members: { name: string; model: LinearModel }[];
}

/** Fits every member on the rows from `origin` to the end of the series. */
export async function fitPool(settings: PoolSettings, series: Series, origin: number, runtime: Runtime): Promise<Pool> {
  const specs = specsOf(settings);
  const fits = await fitLinear(specs, series.values, origin, runtime);
  return { origin, members: fits.map(({ model }, i) => ({ name: nameOf(specs[i]), model })) };
}

/** Per member, forecasts of the rows from `first` up to the row after the series. */
export async function poolForecasts(
  { origin, members }: Pool,
  series: Series,
  first: number,
  runtime: Runtime,
): Promise<Float64Array[]> {
  const columns = await forecastLinear(
    members.map(({ model }) => model),
    series.values,
    origin,
    runtime,
  );
  return columns.map((column) => column.subarray(first - origin));
}
