'use strict';
// The parts under every search: spaces, the splitter and the tuner.
const fc = require('fast-check');
const { fitSvr } = require('..');
const {
  blockFolds,
  createRuntime,
  cubeOf,
  forwardFolds,
  gridOf,
  svrLearner,
  tune,
  windowsOf,
} = require('./support/internals');
const { flat, regression } = require('./support/synthetic');

describe('a space', () => {
  const space = {
    rate: { log: [1, 100] },
    mix: { real: [-1, 1], bits: 4 },
    n: { int: [2, 4] },
    kind: { choice: ['a', 'b'] },
  };

  test('decodes as worked by hand, up to its ends', () => {
    const decode = cubeOf(space).pointAt;
    expect(decode([0.5, 0.25, 0.34, 0.49])).toEqual({ rate: 10, mix: -0.5, n: 3, kind: 'a' });
    expect(decode([0, 0, 0, 0])).toEqual({ rate: 1, mix: -1, n: 2, kind: 'a' });
    expect(decode([1, 1, 1, 1])).toEqual({ rate: 100, mix: 1, n: 4, kind: 'b' });
  });

  test.each([
    [[0.6, 0.1, 0.9, 0.7], undefined, [0, 2, 3]],
    [[0.6, 0.1, 0.9, 0.7], 2, [2, 3]],
    [[0.2, 0.4, 0.3], undefined, [1]],
  ])('has its subset first, never empty and within its cap %#', (switches, most, chosen) => {
    const own = { mix: space.mix, columns: { subset: switches.length, most } };
    const { mix, columns } = cubeOf(own).pointAt(Float64Array.of(...switches, 1));
    expect([mix, ...columns]).toEqual([1, ...chosen]);
    expect(cubeOf(own)).toMatchObject({ switches: switches.length, maxSwitchesOn: most ?? 0, valueBits: [4] });
  });

  test('has a grid without repeats', () => {
    const grid = gridOf({ fixed: { log: [3, 3] }, n: { int: [1, 2] }, kind: space.kind }, 5);
    expect(grid.map((point) => Object.values(point).join(''))).toEqual(['31a', '31b', '32a', '32b']);
  });
});

describe('the splitter', () => {
  const spelt = (folds) => folds.map(({ train, test }) => `${train.join('')}>${test.join('')}`);

  test('cuts folds as worked by hand', () => {
    expect(spelt(forwardFolds(2, 4, 1)(9))).toEqual(['012>456', '012345>78']);
    expect(spelt(blockFolds(3)(8))).toEqual(['34567>012', '01267>345', '012345>67']);
  });

  test('tests each row of a walk once, after the rows that it fits', () => {
    const size = fc.integer({ min: 1, max: 20 });
    fc.assert(
      fc.property(size, size, size, size, fc.nat(5), (train, validate, tested, every, lags) => {
        const testFrom = 5 + train + validate;
        const split = { trainFrom: 5, validateFrom: 5 + train, testFrom, testTo: testFrom + tested };
        let next = testFrom;
        for (const [index, window] of windowsOf({ split, firstTrainRow: 5 + lags }, every).entries()) {
          const trainFrom = Math.max(5 + lags, next - validate - train);
          expect(window).toMatchObject({ index, trainFrom, validateFrom: next - validate, testFrom: next });
          next = window.testTo;
        }
        expect(next).toBe(split.testTo);
      }),
    );
  });
});

describe('the tuner', () => {
  const { x, y } = regression(40, 2);
  const squares = (predictions, actual) => actual.reduce((sum, value, i) => sum + (value - predictions[i]) ** 2, 0);
  const shared = { nu: 0.45, tolerance: 1e-8 };
  const problem = {
    ...{
      x: flat(x),
      y: Float64Array.from(y),
      splitter: blockFolds(2),
      learner: svrLearner({ shared }),
    },
    space: { C: { choice: [0.01, 0.1, 1] }, features: { subset: 2 } },
    candidateAt: (point) => point,
    scorer: ({ predictions }, actual) => ({ loss: squares(predictions, actual) }),
  };
  const evolution = { algorithm: { name: 'pso' }, population: 20, generations: 5, seed: 1 };
  const run = (search, changes) => tune({ ...problem, ...changes }, search, createRuntime({}));

  test("gives libsvm's out-of-fold predictions for each point of a grid, best first", async () => {
    const { trials } = await run({ keep: Infinity });
    expect(trials.map(({ point }) => point.C)).toEqual([1, 0.1, 0.01]);
    for (const { point, predictions } of trials) {
      const fit = (from) =>
        fitSvr(x.slice(from, from + 20), y.slice(from, from + 20), { ...shared, C: point.C, solver: 'libsvm' });
      expect(predictions).toBeNear(
        [...(await fit(20)).predict(x.slice(0, 20)), ...(await fit(0)).predict(x.slice(20))],
        1e-5,
      );
    }
  });

  test('keeps each distinct trial once, and the best of them when it has less room', async () => {
    const { trials, counts, history } = await run({ ...evolution, keep: Infinity });
    const losses = trials.map(({ loss }) => loss);
    // Three values of C, and three subsets that are not empty.
    expect(trials.length).toBeLessThanOrEqual(9);
    expect(new Set(trials.map(({ point }) => `${point.C} ${point.features}`)).size).toBe(trials.length);
    expect(losses).toEqual(losses.toSorted((a, b) => a - b));
    expect([counts.evaluations, history.length, history.at(-1)]).toEqual([100, 5, losses[0]]);
    expect((await run({ ...evolution, keep: 3 })).trials).toEqual(trials.slice(0, 3));
  });

  test('ranks a loss of NaN last', async () => {
    const losses = [NaN, 2, 1];
    const { trials } = await run({ keep: 3 }, { scorer: () => ({ loss: losses.shift() }) });
    expect(trials.map(({ loss }) => loss)).toEqual([1, 2, NaN]);
  });
});
