// Numbers as a report shows them.
import type { RunResult } from '../evaluation/results';
import { mean, quantile } from '../stats/moments';

export type Figure = number | null | undefined;
export type FigureFormat = (value: number) => string;

export const percentage =
  (digits: number): FigureFormat =>
  (value) =>
    `${(100 * value).toFixed(digits)}%`;

export const fixed =
  (digits: number): FigureFormat =>
  (value) =>
    value.toFixed(digits);

export const precise: FigureFormat = (value) => value.toPrecision(4);

/** Without the zeros that would follow. */
export const brief: FigureFormat = (value) => String(Number(value.toPrecision(3)));

/** Keeps the file small. */
export const short = (value: number, digits = 6): number => Number(value.toPrecision(digits));

const known = (values: Figure[]): Float64Array =>
  Float64Array.from(values.filter((value) => typeof value === 'number'));

/** Of those that are known. */
export function average(values: Figure[]): number | null {
  const own = known(values);
  return own.length === 0 ? null : mean(own);
}

/** The median of those that are known. */
export function middle(values: Figure[]): number | null {
  const own = known(values);
  return own.length === 0 ? null : quantile(own, 0.5);
}

/** A run's RMSE over that of forecasting no change. */
export const overZero = ({ accuracy: { rmse, zeroRmse } }: RunResult): number | null =>
  rmse !== null && zeroRmse > 0 ? rmse / zeroRmse : null;
