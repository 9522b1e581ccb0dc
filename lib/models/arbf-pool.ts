// ARBF-PSO as a combination of the pool's forecasts. `arbf-pso` is the same network on lags.
import { integer, listOf, options } from '../core/schema';
import { outcomesOf } from '../data/outcomes';
import { features, featureShape, unusedByInputs } from '../features/features';
import { featureSourceSchema, nonlinearSchema } from '../features/stored';
import { applyLearners, learn } from '../native/learners';
import { scaled, scaledMatrix, type Scale, scaleSchema, standardScale, unscaled } from '../stats/scaling';
import { defineModel } from './model';

export const arbfPool = defineModel({
  finds: 'nonlinear',
  settings: {
    ...featureShape('stepwise'),
    size: integer(1, 256).default(10),
    population: integer(2, 10_000).default(20),
    generations: integer(1).default(50),
  },
  state: {
    version: 1,
    schema: options({
      source: featureSourceSchema,
      scales: listOf(scaleSchema),
      targetScale: scaleSchema,
      learner: nonlinearSchema(2 ** 31),
    }).refine(({ scales, learner }) => scales.length === learner.inputs, 'must have a scale for each input'),
  },
  unused: unusedByInputs,
  needs: (settings) => ({ ...features.needs(settings), trainRows: 20, validateRows: 2, effort: 200 }),
  shrink: (settings) => ({ ...settings, generations: Math.min(settings.generations, 5) }),

  async fit(settings, context) {
    const { series, trainFrom, validateFrom, horizon, seed, runtime } = context;
    const { size, population, generations: rounds } = settings;
    const { source, names, columns } = await features.fit(settings, context);
    const target = outcomesOf(series, horizon).subarray(trainFrom);
    const [trainRows, gap] = [validateFrom - trainFrom, horizon - 1];
    const scaleOf = (values: Float64Array): Scale => standardScale(values.subarray(0, trainRows - gap));
    const [targetScale, scales] = [scaleOf(target), columns.map(scaleOf)];
    const training = { heldOut: target.length - trainRows, population, rounds, learningRate: 0, momentum: 0, seed };
    const [{ learner }] = await learn(
      [{ type: 'arbf-pso', inputs: columns.length, size, ...training }],
      { x: scaledMatrix(columns, scales, target.length), y: scaled(target, targetScale), gap },
      runtime,
    );
    return { state: { source, scales, targetScale, learner }, choice: { inputs: names } };
  },

  async forecast({ source, scales, targetScale, learner }, series, first, context) {
    const columns = await features.compute(source, series, first, context);
    const x = scaledMatrix(columns, scales, columns[0].length);
    const [outputs] = await applyLearners([learner], { x, y: new Float64Array(x.rows) }, 0, context.runtime);
    return { forecasts: unscaled(outputs, targetScale) };
  },
});
