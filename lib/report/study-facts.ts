// What the report must know of a study's settings, read from their stored form.
import { isRecord } from '../core/schema';
import { count, percent } from '../core/wording';
import { BASELINES } from '../models/baselines';

export interface Unit {
  name: string;
  scale?: 'percent';
}

export interface StudyFacts {
  /** The labels of the naive forecasts. */
  naive: ReadonlySet<string>;
  /** The label of the model that the others had to beat too. */
  benchmark?: string;
  transformOf(target: string): string;
  /** Of forecasts and errors. */
  unitOf(target: string): Unit;
  /** The position of buy-and-hold, unless it is sized by volatility. */
  leverage: number;
  /** A sentence on what trading was charged. Without a target it speaks for all. */
  costsOf(target?: string): string;
}

const UNITS = new Map<string, Unit>([
  ['log-return', { name: 'log return, in %', scale: 'percent' }],
  ['pct-change', { name: 'change, in %', scale: 'percent' }],
  ['level', { name: "level, in the series' own units" }],
]);

function describeCosts(trading: unknown, target: string | undefined): string {
  const { costPerSide, costPerYear, spread } = isRecord(trading) ? trading : {};
  const perSide = isRecord(costPerSide) && target !== undefined ? costPerSide[target] : costPerSide;
  const isCharged = (cost: unknown): cost is number => typeof cost === 'number' && cost > 0;
  const charges = [
    isRecord(perSide) && "each target's own cost per side",
    isCharged(perSide) && `${count(percent(100 * perSide), 'basis point')} a side`,
    isCharged(costPerYear) && `${percent(costPerYear)}% a year`,
    isCharged(spread) && `a spread of ${spread}`,
  ].filter(Boolean);
  return charges.length > 0 ? `Costs charged: ${charges.join(' and ')}.` : 'No costs were charged.';
}

export function factsOf({ models, transform, trading, benchmark }: Record<string, unknown>): StudyFacts {
  const entries = Array.isArray(models) ? models.filter(isRecord) : [];
  const naive = entries.filter(({ model }) => typeof model === 'string' && BASELINES.includes(model));
  const { leverage = 1, maxLeverage = Infinity } = isRecord(trading) ? trading : {};
  const transformOf = (target: string): string => String(isRecord(transform) ? transform[target] : transform);
  return {
    ...(typeof benchmark === 'string' && { benchmark }),
    transformOf,
    leverage: Math.min(Number(leverage), Number(maxLeverage)),
    naive: new Set(naive.map(({ label }) => String(label))),
    unitOf: (target) => UNITS.get(transformOf(target)) ?? { name: "change, in the series' own units" },
    costsOf: (target) => describeCosts(trading, target),
  };
}
