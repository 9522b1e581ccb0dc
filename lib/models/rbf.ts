// A radial basis network on lagged prices, alone or corrected by the mean of its past errors.
import type { z } from 'zod';
import { indexOfSmallest, pickRows, pickValues, sequence } from '../core/arrays';
import { deriveSeed } from '../core/hash';
import { chance, flag, integer, oneOf, options, positive, rowNumber, type SettingsOf } from '../core/schema';
import { allUnused } from '../core/unused';
import { endLevelsOf } from '../data/outcomes';
import { type Series, valueAtLevel } from '../data/series';
import { ladder, orders, type Orders } from '../features/orders';
import { nonlinearSchema } from '../features/stored';
import { applyLearners, type Examples, learn, type Nonlinear, type NonlinearSpec } from '../native/learners';
import type { Runtime } from '../native/runtime';
import { meanSquaredError } from '../stats/accuracy';
import { type Scale, scaled, scaledMatrix, scaleSchema, standardScale, unscaled } from '../stats/scaling';
import { zero } from './baselines';
import type { SearchSummary } from './choice';
import type { Model } from './model';

const LEARNERS = { gradient: 'rbf', kmeans: 'rbf-kmeans', ga: 'rbf-ga' } as const;

/** In standard deviations of the training prices. */
const FARTHEST_PRICE = 3;

const shape = {
  training: oneOf(['gradient', 'kmeans', 'ga']).default('gradient'),
  lags: orders(1, 100).default([1, 3]),
  nodes: orders(1, 256).default([3, 10]),
  epochs: integer(1).default(5000),
  learningRate: positive.default(0.05),
  momentum: chance.default(0.8),
  population: integer(2, 10_000).default(1000),
  generations: integer(1).default(10),
  refit: flag.optional(),
};

type Settings = SettingsOf<typeof shape> & { errors?: Orders };

interface RbfState {
  learner: Nonlinear;
  scale: Scale;
  origin: number;
  /** How many past errors are averaged. 0 for no correction. */
  errors: number;
}

const stateSchema: z.ZodType<RbfState | null> = options({
  learner: nonlinearSchema(100),
  scale: scaleSchema,
  origin: rowNumber,
  errors: integer(0, 1000),
}).nullable();

function examplesOf(
  series: Series,
  horizon: number,
  { origin, scale }: Pick<RbfState, 'origin' | 'scale'>,
  rows: number,
  lags: number,
): Required<Examples> {
  const columns = sequence(1, lags).map((lag) => series.levels.subarray(origin + 1 - lag));
  return {
    x: scaledMatrix(
      columns,
      columns.map(() => scale),
      rows,
    ),
    y: scaled(endLevelsOf(series, horizon).subarray(origin), scale),
    gap: horizon - 1,
  };
}

/** Gives the outputs from row `first` on, each plus the mean of the last `length` known errors once there are that many. */
function correctorOf(
  outputs: Float64Array,
  { y: targets, gap }: Required<Examples>,
): (length: number, first: number) => Float64Array {
  const totals = new Float64Array(targets.length + 1);
  for (let row = 0; row < targets.length; row++) totals[row + 1] = totals[row] + targets[row] - outputs[row];
  return (length, first) => {
    const corrected = outputs.slice(first);
    for (let row = Math.max(first, length + gap); length > 0 && row < outputs.length; row++)
      corrected[row - first] += (totals[row - gap] - totals[row - gap - length]) / length;
    return corrected;
  };
}

/** A learner sets its last rows aside to stop by. Given those rows twice, it stops by them and learns them too. */
async function learnAllRows(spec: NonlinearSpec, { x, y }: Examples, runtime: Runtime): Promise<Nonlinear> {
  const all = [...y.keys()];
  const rows = [...all, ...all.slice(-spec.heldOut)];
  return (await learn([spec], { x: pickRows(x, rows), y: pickValues(y, rows) }, runtime))[0].learner;
}

/** Each network has a search of its own. `losses` are those of the one that was chosen, on the validation rows. */
function searchOf(losses: Float64Array, networks: number, population: number): SearchSummary {
  const history = Array.from(losses, (loss) => (Number.isFinite(loss) ? -loss : null));
  return {
    ...{
      generations: history.length,
      evaluations: networks * history.length * population,
      unconverged: 0,
      overflowed: 0,
    },
    ...{ fitness: history.at(-1) ?? null, history, stoppedBy: 'generations' },
  };
}

function rbfModel(settings: Model['settings']): Model<Settings, RbfState | null> {
  return {
    finds: 'reversion',
    settings,
    state: { version: 1, schema: stateSchema },
    unused: ({ training }) =>
      training === 'ga'
        ? allUnused(['epochs', 'learningRate', 'momentum'], 'training is ga')
        : allUnused(['population', 'generations'], 'training is not ga'),
    needs: ({ lags }) => ({ lags: lags[1], trainRows: 20, validateRows: 2, effort: 500 }),
    shrink: (given) => ({
      ...given,
      epochs: Math.min(given.epochs, 40),
      population: Math.min(given.population, 30),
      generations: Math.min(given.generations, 5),
    }),

    async fit(given, { series, trainFrom: origin, validateFrom, horizon, seed, runtime }) {
      const { training, population, learningRate, momentum } = given;
      const end = series.values.length - (horizon - 1);
      const heldOut = end - validateFrom;
      const scale = standardScale(series.levels.subarray(origin + 1, validateFrom + 1));
      const examples = examplesOf(series, horizon, { origin, scale }, end - origin, given.lags[1]);
      const rounds = training === 'ga' ? given.generations : given.epochs;
      const specs = ladder(given.lags).flatMap((inputs) =>
        sequence(...given.nodes).map((size) => ({
          type: LEARNERS[training],
          inputs,
          size,
          heldOut,
          population,
          rounds,
          learningRate,
          momentum,
          seed: deriveSeed(seed, inputs, size),
        })),
      );
      const learnt = await learn(specs, examples, runtime);
      const learners = learnt.map(({ learner }) => learner);
      const outputs = await applyLearners(learners, examples, 0, runtime);

      const actual = examples.y.subarray(-heldOut);
      const trials = outputs.flatMap((own, i) => {
        const corrected = correctorOf(own, examples);
        return sequence(...(given.errors ?? [0, 0])).map((errors) => ({
          index: i,
          errors,
          loss: meanSquaredError(actual, corrected(errors, validateFrom - origin)),
        }));
      });
      const { index, errors } = trials[indexOfSmallest(trials.map(({ loss }) => loss))];
      const learner = given.refit ? await learnAllRows(specs[index], examples, runtime) : learners[index];
      const parameters = { lags: learner.inputs, nodes: learner.size, ...(errors > 0 && { errors }) };
      // A price that never moved gives the network nothing to learn, and its random start must not show.
      const isFlat = examples.y.every((value) => value === examples.y[0]);
      const search = training === 'ga' && searchOf(learnt[index].history, specs.length, population);
      return {
        state: isFlat ? null : { learner, scale, origin, errors },
        choice: { parameters, ...(search && { search }) },
      };
    },

    async forecast(state, series, first, context) {
      if (!state) return zero.forecast(null, series, first, context);
      const { learner, scale, origin, errors } = state;
      const examples = examplesOf(series, context.horizon, state, series.values.length - origin + 1, learner.inputs);
      if (scaled(series.levels.subarray(first + 1), scale).some((price) => Math.abs(price) > FARTHEST_PRICE)) {
        context.note('Prices moved far outside the training range, where the network cannot follow them.');
      }
      const [outputs] = await applyLearners([learner], examples, 0, context.runtime);
      const prices = unscaled(correctorOf(outputs, examples)(errors, first - origin), scale);
      return { forecasts: prices.map((price, i) => valueAtLevel(series, first + i, price)) };
    },
  };
}

export const rbf = rbfModel(shape);
export const rbfSma = rbfModel({ ...shape, errors: orders(1, 1000).default([1, 100]) });
