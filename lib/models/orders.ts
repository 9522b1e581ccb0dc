// Ranges of orders, and the linear predictors they stand for.
import type { z } from 'zod';
import { sequence } from '../core/arrays';
import { byShape, integer, interval } from '../core/schema';
import type { LinearSpec } from '../native/linear';
import type { Needs } from './model';

/** Lowest and highest, both included. */
export type Orders = [number, number];

/** One order, or a range `[low, high]`. */
export function orders(least: number, most: number): z.ZodType<Orders> {
  const order = integer(least, most);
  return byShape((value) => (Array.isArray(value) ? interval(order) : order.transform((only): Orders => [only, only])));
}

export const arOrders = orders(1, 250);
export const smaLengths = orders(1, 1000);
export const armaOrders = orders(0, 30);

export function firstOrders([low, high]: Orders, count: number): Orders {
  return [low, Math.min(high, low + count - 1)];
}

export const MEAN_SPEC: LinearSpec = { family: 'ar', lags: 0, errorLags: 0 };

export function lagSpecs(family: 'ar' | 'sma', range: Orders): LinearSpec[] {
  return sequence(...range).map((lags) => ({ family, lags, errorLags: 0 }));
}

export function armaSpecs({ p, q }: { p: Orders; q: Orders }): LinearSpec[] {
  return sequence(...p).flatMap((lags) =>
    sequence(...q).map((errorLags): LinearSpec => ({ family: 'arma', lags, errorLags })),
  );
}

export function nameOf({ family, lags, errorLags }: LinearSpec): string {
  if (family === 'arma') return `arma(${lags},${errorLags})`;
  return lags === 0 ? 'mean' : `${family}(${lags})`;
}

export function coefficientCount({ family, lags, errorLags }: LinearSpec): number {
  return family === 'sma' ? 0 : 1 + lags + errorLags;
}

export function needsOfSpecs(specs: LinearSpec[]): Needs {
  return {
    lags: Math.max(0, ...specs.map(({ lags }) => lags)),
    // With fewer than two rows per coefficient a fit only recites its rows.
    trainRows: Math.max(1, ...specs.map((spec) => 2 * coefficientCount(spec))),
    validateRows: 0,
  };
}
