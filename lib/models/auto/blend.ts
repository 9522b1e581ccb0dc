// How much of `auto`'s forecast is the path's, and how much the regression's.
import { mean } from '../../stats/moments';
import { inflationOf } from '../../stats/overlap';
import type { BaseForecasts } from './design';

/** With this many outcomes to learn from, the regression starts level with the path. */
const EVEN_ROWS = 300;
/** How far the best weight may be expected to lie from the one that it starts at. */
const PRIOR_SPREAD = 0.25;
/** A row whose errors pass this many volatilities counts as one that just reaches it. */
const OUTLYING = 3;
/** A side with less weight is not worth its time. */
const LEAST_WEIGHT = 0.05;

/** What both sides said of the last training rows, which their fits had not seen. */
export interface HeldOut {
  outcomes: Float64Array;
  regression: BaseForecasts;
  path: Float64Array;
}

/** The regression has many coefficients to learn and the path hardly any, so the path starts ahead on few rows. */
export const priorWeight = (rows: number): number => 1 / (1 + (rows / EVEN_ROWS) ** 2);

/** The weight that would have given the least squared error, shrunk toward the prior as a normal one would shrink it. */
function learntWeight(prior: number, { outcomes, regression, path }: HeldOut, horizon: number): number {
  const { forecasts, volatility } = regression;
  const units = outcomes.map((outcome, i) =>
    Math.max(volatility[i], Math.abs(outcome - forecasts[i]) / OUTLYING, Math.abs(outcome - path[i]) / OUTLYING),
  );
  const errors = outcomes.map((outcome, i) => (outcome - forecasts[i]) / units[i] || 0);
  const gaps = outcomes.map((_, i) => (path[i] - forecasts[i]) / units[i] || 0);
  const squares = mean(gaps.map((gap) => gap * gap));
  if (!(squares > 0)) return prior;
  const best = mean(gaps.map((gap, i) => gap * errors[i])) / squares;
  const left = errors.map((error, i) => error - Math.min(1, Math.max(0, best)) * gaps[i]);
  // So few errors show little of how they run together, so they are taken to run for half the horizon at least.
  const overlap = Math.max(inflationOf(left, horizon), horizon / 2);
  const variance = (overlap * mean(left.map((error) => error * error))) / (squares * outcomes.length);
  return prior + (PRIOR_SPREAD ** 2 / (PRIOR_SPREAD ** 2 + variance)) * (best - prior);
}

/** From 0 to 1. */
export function pathWeight(prior: number, horizon: number, held: HeldOut | undefined): number {
  const weight = held && held.outcomes.length > horizon ? learntWeight(prior, held, horizon) : prior;
  if (weight < LEAST_WEIGHT) return 0;
  return weight > 1 - LEAST_WEIGHT ? 1 : weight;
}
