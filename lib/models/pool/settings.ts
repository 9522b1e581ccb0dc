import { z } from 'zod';
import { byShape, flag, oneOf, options } from '../../core/schema';
import type { LinearSpec } from '../../native/linear';
import { armaOrders, armaSpecs, arOrders, firstOrders, lagSpecs, MEAN_SPEC, type Orders, smaLengths } from '../orders';

export interface PoolSettings {
  mean: boolean;
  ar: Orders | false;
  sma: Orders | false;
  arma: { p: Orders; q: Orders } | false;
  refit: 'exercise' | 'window';
}

const DEFAULTS = {
  mean: true,
  ar: [1, 20],
  sma: [3, 25],
  arma: { p: [1, 15], q: [1, 15] },
} satisfies Omit<PoolSettings, 'refit'>;

/** `true` for the default orders, `false` to leave the family out, or its orders. */
function family<Value>(schema: z.ZodType<Value>, defaults: Value): z.ZodOptional<z.ZodType<Value | false>> {
  const orFlag = flag.transform((wanted) => wanted && defaults);
  return byShape<Value | false>((value) => (typeof value === 'boolean' ? orFlag : schema)).optional();
}

/** Naming a family to use leaves the others out, so such a pool stays the same when families are added. */
export const poolSchema: z.ZodType<PoolSettings> = options({
  mean: flag.optional(),
  ar: family(arOrders, DEFAULTS.ar),
  sma: family(smaLengths, DEFAULTS.sma),
  arma: family(
    options({ p: armaOrders.default(DEFAULTS.arma.p), q: armaOrders.default(DEFAULTS.arma.q) }),
    DEFAULTS.arma,
  ),
  refit: oneOf(['exercise', 'window']).default('exercise'),
})
  .transform(({ refit, ...given }): PoolSettings => {
    const useRest = !Object.values(given).some(Boolean);
    return {
      mean: given.mean ?? useRest,
      ar: given.ar ?? (useRest && DEFAULTS.ar),
      sma: given.sma ?? (useRest && DEFAULTS.sma),
      arma: given.arma ?? (useRest && DEFAULTS.arma),
      refit,
    };
  })
  .refine((settings) => specsOf(settings).length > 0, 'must keep at least one family');

export function specsOf({ mean, ar, sma, arma }: PoolSettings): LinearSpec[] {
  return [
    ...(mean ? [MEAN_SPEC] : []),
    ...(ar ? lagSpecs('ar', ar) : []),
    ...(sma ? lagSpecs('sma', sma) : []),
    ...(arma ? armaSpecs(arma) : []),
  ];
}

export function thinPool(settings: PoolSettings): PoolSettings {
  const { ar, sma, arma } = settings;
  return {
    ...settings,
    ar: ar && firstOrders(ar, 5),
    sma: sma && firstOrders(sma, 5),
    arma: arma && { p: firstOrders(arma.p, 2), q: firstOrders(arma.q, 2) },
  };
}
