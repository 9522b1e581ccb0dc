// Models that are one predictor: a family by its name, or the best predictor of the pool.
import { indexOfSmallest } from '../core/arrays';
import type { Family } from '../features/pool/family';
import { hasRange } from '../features/pool/indicators';
import { bestOf, poolForecasts, usablePool } from '../features/pool/pool';
import type { Pool } from '../features/pool/predictor';
import { fittedPoolSchema } from '../features/stored';
import { validationMeasurer, type ValidationMeasures } from '../trading/validation';
import { defineModel, type Model, type StateFormat } from './model';

const state: StateFormat<Pool> = { version: 1, schema: fittedPoolSchema };

const forecast: Model<unknown, Pool>['forecast'] = async (pool, series, first, context) => ({
  forecasts: (await poolForecasts(pool, series, first, context))[0],
});

/** Fitted on the training and validation rows together. */
export function familyModel(family: Family): Model<unknown, Pool> {
  return {
    finds: family.finds,
    settings: family.settings,
    state,
    needs: (settings) => family.needs(settings),
    // A range of orders is cheap to search, and cutting it would change what the model is.
    shrink: (settings) => (family.orders ? settings : (family.shrink?.(settings) ?? settings)),
    async fit(settings, { series, trainFrom: origin, horizon, seed, runtime }) {
      const { predictor, parameters } = bestOf(await family.fit(settings, { series, origin, horizon, seed, runtime }));
      return { state: { origin, members: [predictor] }, choice: { parameters } };
    },
    forecast,
  };
}

/** Unlike the pool's predictor, it runs without highs and lows: the pivot of a close alone is that close. */
export const pivot = defineModel({
  settings: {},
  state,
  needs: () => ({ lags: 1, trainRows: 1, isRecursive: true, readsLagsOnly: true }),
  fit(_, context) {
    if (!hasRange(context.series))
      context.note('The data has no highs and lows, so the pivot point forecasts no change.');
    const pool: Pool = { origin: context.trainFrom, members: [{ name: 'pivot', kind: 'pivot' }] };
    return Promise.resolve({ state: pool, choice: {} });
  },
  forecast,
});

function bestOfPool(loss: (measures: ValidationMeasures) => number, trading: boolean): Model {
  return defineModel({
    finds: 'nonlinear',
    settings: {},
    state,
    needs: () => ({ lags: 0, trainRows: 1, validateRows: 2, pool: true, trading, effort: 200 }),
    async fit(_, context) {
      const { pool, columns } = await usablePool(context);
      const measure = validationMeasurer(context);
      const best =
        pool.members[
          indexOfSmallest(
            columns.map((column) =>
              loss(
                measure({
                  forecasts: column.subarray(
                    context.validateFrom - context.trainFrom,
                    column.length - (context.horizon - 1),
                  ),
                }),
              ),
            ),
          )
        ];
      return { state: { ...pool, members: [best] }, choice: { inputs: [best.name] } };
    },
    forecast,
  });
}

export const bestRmse = bestOfPool(({ rmse }) => rmse, false);
export const bestReturn = bestOfPool(({ annualisedReturn }) => -annualisedReturn, true);
