// The linear predictors as models of their own. Each is fitted on the training and validation rows together.
import type { z } from 'zod';
import { indexOfSmallest } from '../core/arrays';
import { oneOf } from '../core/schema';
import { fitLinear, forecastLinear, type LinearSpec } from '../native/linear';
import { defineModel, type Model, type SettingsOf, type Signal } from './model';
import {
  armaOrders,
  armaSpecs,
  arOrders,
  coefficientCount,
  lagSpecs,
  MEAN_SPEC,
  needsOfSpecs,
  smaLengths,
} from './orders';

type Criterion = 'aic' | 'bic';

interface Family<Settings> {
  finds: Signal;
  specs(settings: Settings): LinearSpec[];
  criterion?(settings: Settings): Criterion;
  describe(spec: LinearSpec): Record<string, number>;
}

const criterion = oneOf<Criterion>(['aic', 'bic']).default('aic');

/** Up to a constant. All orders are fitted on the same rows, so their scores compare. */
function informationCriterion(name: Criterion, sumOfSquares: number, coefficients: number, rows: number): number {
  return rows * Math.log(sumOfSquares / rows) + coefficients * (name === 'aic' ? 2 : Math.log(rows));
}

function linearModel<Shape extends z.ZodRawShape>(settings: Shape, family: Family<SettingsOf<Shape>>): Model {
  return defineModel({
    finds: family.finds,
    settings,
    needs: (chosen) => needsOfSpecs(family.specs(chosen)),

    async fit(chosen, { series, trainFrom, runtime }) {
      const specs = family.specs(chosen);
      const fits = await fitLinear(specs, series.values, trainFrom, runtime);
      const name = family.criterion?.(chosen) ?? 'aic';
      const rows = series.values.length - trainFrom;
      const best = indexOfSmallest(
        fits.map((fit, i) => informationCriterion(name, fit.sumOfSquares, coefficientCount(specs[i]), rows)),
      );
      return {
        state: { model: fits[best].model, origin: trainFrom },
        choice: { parameters: family.describe(specs[best]) },
      };
    },

    async forecast({ model, origin }, series, first, runtime) {
      const [forecasts] = await forecastLinear([model], series.values, origin, runtime);
      return forecasts.subarray(first - origin);
    },
  });
}

export const mean = linearModel({}, { finds: 'drift', specs: () => [MEAN_SPEC], describe: () => ({}) });

export const sma = linearModel(
  { length: smaLengths.default([3, 25]) },
  { finds: 'persistence', specs: ({ length }) => lagSpecs('sma', length), describe: ({ lags }) => ({ length: lags }) },
);

export const ar = linearModel(
  { p: arOrders.default([1, 20]), criterion },
  {
    finds: 'linear',
    specs: ({ p }) => lagSpecs('ar', p),
    criterion: (chosen) => chosen.criterion,
    describe: ({ lags }) => ({ p: lags }),
  },
);

export const arma = linearModel(
  { p: armaOrders.default([1, 5]), q: armaOrders.default([1, 5]), criterion },
  {
    finds: 'linear',
    specs: armaSpecs,
    criterion: (chosen) => chosen.criterion,
    describe: ({ lags, errorLags }) => ({ p: lags, q: errorLags }),
  },
);
