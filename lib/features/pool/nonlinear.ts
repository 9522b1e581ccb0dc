import { sequence } from '../../core/arrays';
import {
  byShape,
  chance,
  integer,
  listOf,
  oneOf,
  positive,
  satisfying,
  type SettingsOf,
  SHORT_LIST,
} from '../../core/schema';
import type { NonlinearType } from '../../native/learners';
import type { Needs } from '../context';
import { columnsSchema } from '../lags';
import { firstOrders, ladder, orders, type Orders } from '../orders';
import { defineFamily, type Family } from './family';
import { fitLearners, type LearnerChoice, recallOf, requireFewProducts } from './learning';

const laggedShape = {
  lags: orders(1, 100).default([1, 8]),
  columns: columnsSchema.optional(),
  steps: oneOf(['doubling', 'every']).optional(),
  chooseBy: oneOf(['error', 'return']).optional(),
};

type Lagged = SettingsOf<typeof laggedShape>;

function laggedNeeds(type: NonlinearType, { lags, columns }: Lagged): Needs {
  return { lags: lags[1], trainRows: 20, columns, effort: 50, readsLagsOnly: recallOf(type) === 'nothing' };
}

/** Every pairing of the lags and sizes that `steps` takes from their ranges. */
function choicesOf(
  name: string,
  { lags, steps }: Lagged,
  sizeName: string,
  sizes: Orders,
  training: Partial<LearnerChoice> = {},
): LearnerChoice[] {
  const within = (range: Orders): number[] => (steps === 'every' ? sequence(...range) : ladder(range));
  return within(lags).flatMap((lag) =>
    within(sizes).map((size) => ({ ...training, name, lags: lag, size, parameters: { lags: lag, [sizeName]: size } })),
  );
}

function star(type: 'lstar' | 'estar'): Family {
  return defineFamily({
    finds: 'nonlinear',
    settings: { p: orders(1, 100).default([1, 5]) },
    orders: { inPool: { p: [1, 20] }, shorthand: 'p' },
    needs: ({ p }) => ({ lags: p[1], trainRows: 2 * (2 * p[1] + 4), readsLagsOnly: true }),
    shrink: ({ p }) => ({ p: firstOrders(p, 2) }),
    fit: ({ p }, rows) =>
      fitLearners(
        type,
        sequence(...p).map((lags) => ({ name: `${type}(${lags})`, lags, size: 1, parameters: { p: lags } })),
        {},
        rows,
      ),
  });
}

export const lstar = star('lstar');
export const estar = star('estar');

const emphasis = satisfying<number>(
  'a number from 1 to 10',
  (value) => typeof value === 'number' && value >= 1 && value <= 10,
);

export const knn = defineFamily({
  finds: 'nonlinear',
  settings: {
    ...laggedShape,
    neighbours: orders(1, 10_000).default([10, 40]),
    emphasis: byShape<number | number[]>((value) =>
      Array.isArray(value) ? listOf(emphasis, SHORT_LIST) : emphasis,
    ).optional(),
  },
  needs: (settings) => laggedNeeds('knn', settings),
  async fit(settings, rows) {
    const choices = choicesOf('knn', settings, 'neighbours', settings.neighbours);
    const fits = [settings.emphasis]
      .flat()
      .map((own) => fitLearners('knn', choices, { ...settings, emphasis: own }, rows));
    return (await Promise.all(fits)).flat();
  },
});

function network(type: NonlinearType, sizes: Orders, largest: number, withSigmoids?: NonlinearType): Family {
  const activation = oneOf(['tanh', 'sigmoid']).optional();
  return defineFamily({
    finds: 'nonlinear',
    settings: {
      ...laggedShape,
      size: orders(1, largest).default(sizes),
      epochs: integer(1).default(300),
      learningRate: positive.default(0.05),
      momentum: chance.default(0.8),
      ...(withSigmoids && { activation }),
    },
    needs(settings) {
      requireFewProducts(type, settings.lags[1], settings.size[1]);
      return laggedNeeds(type, settings);
    },
    shrink: (settings) => ({ ...settings, epochs: Math.min(settings.epochs, 30) }),
    fit(settings, rows) {
      const { size, epochs: rounds, learningRate, momentum } = settings;
      const choices = choicesOf(type, settings, 'size', size, { rounds, learningRate, momentum });
      return fitLearners(
        withSigmoids && settings.activation === 'sigmoid' ? withSigmoids : type,
        choices,
        settings,
        rows,
      );
    },
  });
}

export const mlp = network('mlp', [2, 8], 256, 'mlp-sigmoid');
export const rnn = network('rnn', [2, 8], 256, 'rnn-sigmoid');
export const honn = network('honn', [2, 4], 4);
export const psn = network('psn', [2, 4], 16);

function evolved(
  type: NonlinearType,
  defaults: { size: number; population: number; generations: number },
  smallest: number,
): Family {
  return defineFamily({
    finds: 'nonlinear',
    settings: {
      ...laggedShape,
      size: integer(smallest, 256).default(defaults.size),
      population: integer(2, 10_000).default(defaults.population),
      generations: integer(1).default(defaults.generations),
    },
    needs: (settings) => laggedNeeds(type, settings),
    shrink: (settings) => ({
      ...settings,
      population: Math.min(settings.population, 20),
      generations: Math.min(settings.generations, 5),
    }),
    fit(settings, rows) {
      const { size, population, generations: rounds } = settings;
      return fitLearners(type, choicesOf(type, settings, 'size', [size, size], { population, rounds }), settings, rows);
    },
  });
}

export const arbfPso = evolved('arbf-pso', { size: 10, population: 20, generations: 50 }, 1);
export const gp = evolved('gp', { size: 31, population: 200, generations: 30 }, 3);
export const gep = evolved('gep', { size: 35, population: 200, generations: 30 }, 11);
