// Rolling genetic SVR: a nu-SVR combines the pool's forecasts, and a GA picks the members and the parameters.
import { resolveFitness } from '../../fitness/fitness';
import { trainSvr } from '../../svm/fit';
import { createModel } from '../../svm/model';
import { requireMatrixFits } from '../../svm/samples';
import { defineModel } from '../model';
import { poolForecasts } from '../pool/pool';
import { scaled, scaledMatrix, standardScale, UNSCALED, unscaled } from './scaling';
import { encodingOf, tuneSvr, tuningShape } from './tune';

export const rgSvr = defineModel({
  finds: 'linear',
  settings: tuningShape,
  retuneEvery: 10,

  needs: ({ fitness, population, generations, patience }) => ({
    lags: 0,
    trainRows: 10,
    validateRows: 2,
    pool: true,
    trading: resolveFitness(fitness).needsTrading,
    effort: population * Math.min(generations, 2 * patience),
  }),

  shrink: (tuning) => ({
    ...tuning,
    population: Math.min(tuning.population, 12),
    generations: Math.min(tuning.generations, 5),
  }),

  async fit(tuning, context) {
    const { series, trainFrom, validateFrom, runtime } = context;
    const target = series.values.subarray(trainFrom);
    requireMatrixFits(target.length, tuning.solver);
    const pool = await context.pool();
    const columns = await poolForecasts(pool, series, trainFrom, runtime);

    const { standardise } = encodingOf(tuning);
    const [targetScale, ...scales] = [target, ...columns].map((values) =>
      standardise ? standardScale(values.subarray(0, validateFrom - trainFrom)) : UNSCALED,
    );
    const y = scaled(target, targetScale);
    const { winner, summary } = await tuneSvr(
      { x: scaledMatrix(columns, scales, y.length), y, targetScale },
      tuning,
      context,
    );

    const { features, ...parameters } = winner;
    const chosen = <Item>(items: Item[]): Item[] => Array.from(features, (feature) => items[feature]);
    const { solver, tolerance, maxIterations } = tuning;
    const x = scaledMatrix(chosen(columns), chosen(scales), y.length);
    const svr = await trainSvr({ x, y }, { ...parameters, solver, tolerance, maxIterations }, runtime);
    const members = chosen(pool.members);
    return {
      state: { pool: { ...pool, members }, scales: chosen(scales), targetScale, svr },
      choice: {
        inputs: members.map(({ name }) => name),
        parameters: { ...parameters, supportVectors: svr.vectors.length, converged: svr.converged },
        search: summary,
      },
    };
  },

  async forecast({ pool, scales, targetScale, svr }, series, first, runtime) {
    const columns = await poolForecasts(pool, series, first, runtime);
    const x = scaledMatrix(columns, scales, columns[0].length);
    return unscaled(createModel(svr, runtime.instructionSet).predict(x), targetScale);
  },
});
