'use strict';
// A search shares work among its fits. That may move a result only within the solver's tolerance.
const fc = require('fast-check');
const { fitSvr, modelConfidenceSet } = require('..');
const {
  addon,
  blockFolds,
  bootstrapMeans,
  createRuntime,
  forwardFolds,
  svrLearner,
  tune,
} = require('./support/internals');
const { quickSource } = require('./support/random');
const { flat, regression } = require('./support/synthetic');

afterEach(() => jest.restoreAllMocks());

const { x, y } = regression(90, 3);
const space = {
  C: { choice: [0.1, 1, 8] },
  gamma: { choice: [0.2, 1] },
  nu: { choice: [0.3, 0.8] },
  features: { subset: 3 },
};
const evolution = { algorithm: { name: 'de' }, population: 8, generations: 4, seed: 1, startsWarm: true };

async function trialsOf({ type = 'nu', splitter, weights, targets = y, search = {}, runtime = {}, tolerance = 1e-7 }) {
  const problem = {
    ...{ x: flat(x), y: Float64Array.from(type === 'c' ? targets.map(Math.sign) : targets), weights, splitter, space },
    ...{ learner: svrLearner({ shared: { type, tolerance } }), candidateAt: (point) => point },
    scorer: ({ predictions }) => ({ loss: predictions[0] }),
  };
  return (await tune(problem, { ...search, keep: Infinity }, createRuntime(runtime))).trials;
}

describe.each([
  ['blocks', blockFolds(3)],
  ['forward folds', forwardFolds(3, 40, 2)],
  ['one fold', forwardFolds(1, 60)],
])('on %s', (_, splitter) => {
  test.each(['nu', 'epsilon', 'c'])('each candidate of type %s predicts as it does alone', async (type) => {
    const trials = [
      ...(await trialsOf({ type, splitter })),
      ...(await trialsOf({ type, splitter, search: evolution })),
    ];
    for (const { point, predictions } of trials) {
      const expected = [];
      for (const { train, test } of splitter(90)) {
        const [rows, targets] = [x, type === 'c' ? y.map(Math.sign) : y].map((all) =>
          Array.from(train, (row) => all[row]),
        );
        const model = await fitSvr(rows, targets, {
          ...point,
          features: [...point.features],
          type,
          solver: 'simd',
          tolerance: 1e-7,
        });
        expected.push(...model[type === 'c' ? 'decisionValues' : 'predict'](Array.from(test, (row) => x[row])));
      }
      expect(predictions).toBeNear(expected, 1e-3);
    }
  });

  test('threads and memory change no bit, with weights too', async () => {
    const weights = Float64Array.from(y, (_, row) => row % 4);
    for (const search of [{}, evolution]) {
      const run = (runtime) => trialsOf({ splitter, weights, search, runtime, tolerance: 1e-3 });
      const alone = await run({ threads: 1 });
      expect(await run({ threads: 4 })).toEqual(alone);
      expect(await run({ threads: 1024, memoryMb: 1 })).toEqual(alone);
    }
  });

  test("a loose fit knows nothing of its own test rows' targets", async () => {
    const { test: hidden } = splitter(90).at(-1);
    const predicted = async (targets) =>
      (await trialsOf({ splitter, targets, tolerance: 0.3 }))
        .map(({ predictions }) => predictions.slice(-hidden.length).join())
        .sort();
    expect(await predicted(y.map((value, row) => (hidden.includes(row) ? -value : value)))).toEqual(await predicted(y));
  });
});

test('no candidate is fitted twice, and all folds go in one call', async () => {
  const spy = jest.spyOn(addon(), 'crossValidate');
  const trials = await trialsOf({ splitter: blockFolds(3), search: { ...evolution, generations: 12 } });
  expect(trials.length).toBeLessThan(90);
  expect(spy.mock.calls.flatMap((call) => call[3])).toHaveLength(trials.length);
});

/** Hansen, Lunde and Nason's steps as they stand, on the same draws. */
async function plainSet(losses, method, settings) {
  const average = (values) => values.reduce((a, b) => a + b) / values.length;
  const means = losses.map(average);
  const centred = losses[0].map((_, row) => losses.map((own, k) => own[row] - means[k]));
  const { data } = await bootstrapMeans(flat(centred), settings, createRuntime({}));
  const draws = Array.from({ length: settings.draws }, (_, draw) => data.subarray(draw * means.length));
  const pValues = means.map(() => 1);
  for (let left = [...means.keys()], highest = 0; left.length > 1;) {
    const gapsOf = (own) => {
      const centre = average(left.map((k) => own[k]));
      return left.flatMap((k) => (method === 'max' ? own[k] - centre : left.map((other) => own[k] - own[other])));
    };
    const gaps = draws.map(gapsOf);
    const errors = gaps[0].map((_, i) => Math.hypot(...gaps.map((own) => own[i])));
    const scaled = (own) => own.map((gap, i) => gap / errors[i] || 0);
    const real = scaled(gapsOf(means));
    const statistic = Math.max(...real);
    const worst = left[Math.floor((real.indexOf(statistic) * left.length) / real.length)];
    highest = Math.max(highest, gaps.filter((own) => Math.max(...scaled(own)) > statistic).length / draws.length);
    [pValues[worst], left] = [highest, left.filter((k) => k !== worst)];
  }
  return pValues;
}

test.each([
  ['max', 80],
  ['range', 9],
])('the confidence set by %s equals a plain one, beside a wild model too', (method, most) =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 2, max: most }),
      fc.constantFrom(1, 1e5),
      fc.nat(),
      async (count, wild, seed) => {
        const { normal } = quickSource(seed);
        const forecasts = Array.from({ length: count }, (_, k) =>
          Array.from({ length: 60 }, () => (k ? 1 + k / count : wild) * normal()),
        );
        const settings = { draws: 200, blockSize: 3, seed };
        const { pValues } = await modelConfidenceSet(Array(60).fill(0), { ...forecasts }, { ...settings, method });
        expect(Object.values(pValues)).toEqual(
          await plainSet(
            forecasts.map((own) => own.map((value) => value ** 2)),
            method,
            settings,
          ),
        );
      },
    ),
    { numRuns: 8 },
  ),
);

test('a large confidence set hears an abort', async () => {
  const { normal } = quickSource('many');
  const forecasts = { ...Array.from({ length: 2000 }, () => Float64Array.from({ length: 100 }, normal)) };
  const controller = new AbortController();
  const found = modelConfidenceSet(new Float64Array(100), forecasts, { signal: controller.signal });
  setImmediate(() => controller.abort());
  await expect(found).rejects.toMatchObject({ name: 'AbortError' });
});
