import type { z } from 'zod';
import { byShape, integer, interval } from '../core/schema';

/** Lowest and highest, both included. */
export type Orders = [number, number];

/** One order, or a range `[low, high]`. */
export function orders(least: number, most: number): z.ZodType<Orders> {
  const order = integer(least, most);
  return byShape((value) => (Array.isArray(value) ? interval(order) : order.transform((only): Orders => [only, only])));
}

export function firstOrders([low, high]: Orders, count: number): Orders {
  return [low, Math.min(high, low + count - 1)];
}

/** The low end, its doublings and the high end: a small search that still spans the range. */
export function ladder([low, high]: Orders): number[] {
  return low < high ? [low, ...ladder([2 * low, high])] : [high];
}
