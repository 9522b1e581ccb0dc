// The Theta method: a smoothed level that drifts along the series' slope, with the seasons taken out and put back.
import { periodSchema } from './baselines';
import { definePathModel } from './model';
import { forecastByPath, pathFitter, pathStateSchema } from './paths/paths';

export const theta = definePathModel({
  settings: { period: periodSchema.optional() },
  state: { version: 1, schema: pathStateSchema },
  needs: () => ({ lags: 0, trainRows: 1, isRecursive: true }),

  async fit({ period }, context) {
    const fitter = await pathFitter({ members: ['theta'], seasons: period ? [period] : undefined }, context);
    const effects = fitter.effects.seasons.map(([own, effect]) => [`season${own}Effect`, effect] as const);
    return { state: await fitter.fit(), choice: { parameters: Object.fromEntries(effects) } };
  },

  forecastPath: async (...asked) => (await forecastByPath(...asked)).map((forecasts) => ({ forecasts })),
});
