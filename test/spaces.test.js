'use strict';
// Named spaces, budgets, constraints, several objectives, and searches that are told their values.
const { setTimeout: sleep } = require('node:timers/promises');
const fc = require('fast-check');
const { createSearch, loadSearch, minimize } = require('..');
const { zdt } = require('./reference/optimisers.json');
const { seal, unseal } = require('./support/internals');

const ALGORITHMS = ['ga', 'kh', 'rkh', 'pso', 'cma-es', 'de', 'random'];
const space = {
  count: { int: [2, 50] },
  rate: { log: [1e-4, 1] },
  share: { real: [-1, 1] },
  kind: { choice: ['a', 'b', 'c'] },
};
const loss = ({ count, rate, share, kind }) =>
  ((count - 17) / 10) ** 2 + (Math.log10(rate) + 3) ** 2 + (share - 0.25) ** 2 + Number(kind !== 'b');
const small = { count: { int: [1, 4] }, kind: { choice: [null, 'b', 7] } };
const unit = (size) => Array(size).fill([0, 1]);

function finish(search, objective, between = (own) => own) {
  while (!search.stoppedBy) {
    const points = search.ask();
    search = between(search);
    search.tell(points.map(objective));
    search = between(search);
  }
  return search;
}

test('the default finds a planted point of a space in 500 evaluations', async () => {
  const { x, evaluations } = await minimize(loss, { space });
  expect({ x, evaluations }).toEqual({
    x: { count: 17, kind: 'b', rate: expect.closeTo(1e-3, 3), share: expect.closeTo(0.25, 1) },
    evaluations: 500,
  });
});

describe.each(ALGORITHMS)('%s', (algorithm) => {
  test('spends its budget exactly, inside the space, from the start, on no point twice', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 130 }), fc.integer(), async (evaluations, seed) => {
        const [seen, start] = [[], { count: 3, rate: 0.3, share: 0.1, kind: 'c' }];
        const found = await minimize((x) => loss(seen[seen.push(x) - 1]), {
          algorithm,
          space,
          start,
          evaluations,
          seed,
        });
        expect(found).toMatchObject({ evaluations, stoppedBy: 'evaluations', value: Math.min(...seen.map(loss)) });
        expect([seen[0], new Set(seen.map((x) => JSON.stringify(x))).size]).toEqual([start, evaluations]);
        expect(found.trials).toEqual(seen.map((x) => ({ x, value: loss(x) })));
        const falls = seen.map((x, i) => ({ evaluations: i + 1, value: loss(x) }));
        expect(found.history).toEqual(
          falls.filter((own, i) => falls.slice(0, i).every(({ value }) => own.value < value)),
        );
        const isInside = ({ count, rate, share }) =>
          Number.isInteger(count) && count >= 2 && count <= 50 && rate >= 1e-4 && rate <= 1 && Math.abs(share) <= 1;
        expect(seen.every(isInside)).toBe(true);
      }),
      { numRuns: 8 },
    ));

  test('ends when a small space is used up, unless the objective is noisy', async () => {
    const options = { algorithm, space: small, evaluations: 50 };
    expect(await minimize(({ count }) => count, options)).toMatchObject({
      evaluations: 12,
      stoppedBy: 'exhausted',
      value: 1,
    });
    expect((await minimize(({ count }) => count, { ...options, noisy: true })).evaluations).toBe(50);
  });

  test('scores no point that breaks a constraint, and finds the least on its edge', async () => {
    const constraints = [([a, b]) => 1 - a - b, ([a]) => a < 0.9];
    const found = await minimize(([a, b]) => a * a + b * b, {
      ...{ algorithm, bounds: unit(2), constraints, evaluations: 1500, keepTrials: true },
    });
    expect(found.trials.filter(({ x: [a, b] }) => 1 - a - b > 0 || a >= 0.9)).toEqual([]);
    expect(found.value).toBeNear(0.5, 0.03);
  });
});

describe.each([...ALGORITHMS, 'nsga-ii'])('ask and tell with %s', (algorithm) => {
  const objectives = algorithm === 'nsga-ii' ? 2 : 1;
  const valueOf = (first, second) => (objectives > 1 ? [first, second] : first);
  const constraints = ({ share }) => share - 0.8;
  const stateOf = ({ best, front, trials, history, evaluations, generations, nans, stoppedBy, notes }) => ({
    ...{ best, front, trials, history, evaluations, generations, nans, stoppedBy, notes },
  });

  test.each([
    ['a space', { space, constraints }, (x) => valueOf(x.count === 20 ? NaN : loss(x), x.share)],
    ['bounds', { bounds: unit(3), start: [0.1, 0.2, 0.3] }, ([a, b]) => valueOf(Math.round(9 * a) || Infinity, b)],
  ])(
    'saved and loaded after every step, equals an undisturbed search and minimize: %s',
    async (_, extent, objective) => {
      const options = { ...extent, algorithm, objectives, population: 8, evaluations: 203, seed: 5 };
      const reload = (search) => loadSearch(JSON.stringify(search), { constraints: extent.constraints });
      const undisturbed = finish(createSearch(options), objective);
      expect(stateOf(finish(createSearch(options), objective, reload))).toEqual(stateOf(undisturbed));
      expect((await minimize(objective, { ...options, keepTrials: true })).trials).toEqual(undisturbed.trials);
      expect([undisturbed.evaluations, undisturbed.ask()]).toEqual([203, []]);
    },
  );
});

test('a saved search that cannot retrace its steps keeps its values, says so, and goes on', () => {
  const search = createSearch({ space, evaluations: 120, constraints: ({ share }) => share < 0 });
  search.tell(search.ask().map(loss));
  const loosened = { constraints: () => true };
  const loaded = loadSearch(search.toJSON(), loosened);
  expect([loaded.trials, loaded.notes]).toEqual([search.trials, [expect.stringMatching(/does not retrace/)]]);
  const ended = finish(loaded, loss, (own) => loadSearch(own.toJSON(), loosened));
  expect([ended.evaluations, ended.trials.slice(0, search.evaluations)]).toEqual([120, search.trials]);
});

test('no more calls are under way than concurrency allows, and the answer is the same', async () => {
  let [open, most] = [0, 0];
  async function slow(x) {
    most = Math.max(most, ++open);
    await sleep(x.count % 3);
    return (open--, loss(x));
  }
  const options = { space, evaluations: 60 };
  expect(await minimize(slow, { ...options, concurrency: 3 })).toEqual(await minimize(loss, options));
  expect(most).toBe(3);
});

test('an abort carries the best so far, though a call hangs', async () => {
  const [controller, values] = [new AbortController(), []];
  const objective = (x) =>
    values.length < 45 ? values[values.push(loss(x)) - 1] : new Promise(() => controller.abort());
  await expect(minimize(objective, { space, signal: controller.signal })).rejects.toMatchObject({
    name: 'AbortError',
    best: { evaluations: 45, stoppedBy: 'abort' },
  });
  const { best } = await minimize(loss, { space, signal: AbortSignal.abort() }).catch((error) => error);
  expect(best).toBeUndefined();
});

test('a timer is heard between the calls of a costly objective that never waits', async () => {
  const costly = (x) => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10), loss(x));
  const { best } = await minimize(costly, { space, signal: AbortSignal.timeout(30) }).catch((error) => error);
  expect(best?.evaluations ?? 0).toBeLessThan(20);
});

test.each(['ga', 'de', 'cma-es'])(
  '%s finds its way into a small feasible region, and stays there',
  async (algorithm) => {
    const sum = (x) => x.reduce((a, b) => a + b);
    const search = (options) => minimize((x) => -x[0], { algorithm, bounds: unit(20), evaluations: 300, ...options });
    expect((await search({ patience: 10, constraints: (x) => sum(x) - 1 })).value).toBeLessThan(0);
    expect((await search({ start: Array(20).fill(0.025), constraints: (x) => sum(x) <= 1 })).evaluations).toBe(300);
  },
);

test('NaN is counted', async () => {
  const { nans, trials, x } = await minimize((own) => (own.kind === 'b' ? NaN : loss(own)), { space, evaluations: 90 });
  expect([nans, x.kind === 'b']).toEqual([trials.filter((trial) => trial.x.kind === 'b').length, false]);
  expect(nans).toBeGreaterThan(0);
});

describe('several objectives', () => {
  const SHAPES = {
    zdt1: (share) => 1 - Math.sqrt(share),
    zdt2: (share) => 1 - share ** 2,
    zdt3: (share, first) => 1 - Math.sqrt(share) - share * Math.sin(10 * Math.PI * first),
  };

  test.each(Object.keys(SHAPES))("the hypervolume on %s is within 2%% of pymoo's", async (name) => {
    function objective([first, ...rest]) {
      const distance = 1 + (9 * rest.reduce((a, b) => a + b)) / 29;
      return [first, distance * SHAPES[name](first / distance, first)];
    }
    const { atRamp, hypervolumes } = zdt.cases[name];
    expect(objective(Array.from({ length: 30 }, (_, i) => 0.1 + (0.8 * i) / 29))).toBeNear(atRamp, 1e-12);
    const { front } = await minimize(objective, { bounds: unit(30), objectives: 2, evaluations: 25_000 });
    const inside = front.map(({ value }) => value).filter(([, second]) => second < 1.1);
    const volume = inside.reduce((sum, [a, b], i) => sum + ((inside[i + 1]?.[0] ?? 1.1) - a) * (1.1 - b), 0);
    expect(volume).toBeNear(hypervolumes.reduce((a, b) => a + b) / 5, 0, zdt.tolerance);
  });

  test('a bare NaN stands for a job that failed, and progress has the front of its time', async () => {
    const fronts = [];
    const options = { bounds: unit(1), objectives: 2, population: 10, generations: 2, keepTrials: true };
    const { nans, trials } = await minimize(([a]) => (a < 0.5 ? NaN : [a, -a]), {
      ...options,
      onProgress: (own) => fronts.push(own),
    });
    const scored = (own) => own.filter(({ x }) => x[0] >= 0.5).length;
    expect([nans, fronts[0].front.length]).toEqual([20 - scored(trials), scored(trials.slice(0, 10))]);
  });

  test('the front holds just the values that no other beats', () =>
    fc.assert(
      fc.asyncProperty(fc.constantFrom(2, 3), fc.integer(), async (objectives, seed) => {
        const objective = (x) => x.slice(0, objectives).map((own, i) => Math.round(9 * (i ? own - x[0] : own + x[2])));
        const options = { bounds: unit(3), objectives, population: 10, evaluations: 60, seed, keepTrials: true };
        const { front, trials } = await minimize(objective, options);
        const beats = (a, b) => a.every((own, i) => own <= b[i]) && a.some((own, i) => own < b[i]);
        const unbeaten = trials.filter(({ value }) => !trials.some((other) => beats(other.value, value)));
        const listed = (points) => points.map(({ value }) => value.join()).sort();
        expect(listed(front)).toEqual([...new Set(listed(unbeaten))]);
      }),
    ));
});

test.each([
  [{ space: {} }, /^options.space must be an object of named parameters/],
  [{ space: { a: { choice: [] } } }, /^options.space.a.choice must not be empty/],
  [{ space: { a: { real: [] } } }, /^options.space.a.real/],
  [{ space: { a: { int: [5, 2] } } }, /^options.space.a.int .*low end first/],
  [{ space: { a: { log: [0, 1] } } }, /^options.space.a.log\[0\] must be .*above 0/],
  [{ space: { a: { real: [0, 1], int: [0, 1] } } }, /^options.space.a must be an object with one of the keys/],
  [{ space, bounds: unit(1) }, /has both bounds and a space/],
  [{ space: small, start: { count: 9, kind: 'b' } }, /^options.start.count must be/],
  [{ space, objectives: 2, algorithm: 'ga' }, /nsga-ii or random for several objectives/],
  [{ space, constraints: () => 'yes' }, /^The result of constraints\[0\] at .* must be a number, true or false/s],
  [
    { bounds: unit(40), constraints: ([a]) => 2 - a },
    /found no feasible point.*The nearest, .* breaks the constraints by 1/s,
  ],
])('refuses bad input %#', async (options, message) => {
  await expect(minimize(() => 1, options)).toBeRefused('ERR_INVALID_VALUE', message);
  await expect(() => createSearch(options).ask()).toBeRefused('ERR_INVALID_VALUE', message);
});

test('a choice that could not be saved is refused', async () => {
  for (const choice of [[undefined, 1], [Math.abs]])
    await expect(() => createSearch({ space: { a: { choice } } })).toBeRefused(
      'ERR_INVALID_VALUE',
      /must be plain JSON/,
    );
});

test('a wrong tell is refused, and loses nothing', async () => {
  const search = createSearch({ space, algorithm: 'de', population: 5 });
  await expect(() => search.tell([1])).toBeRefused('ERR_INVALID_VALUE', /Call ask before each tell/);
  const points = search.ask();
  await expect(() => search.tell([1, 2])).toBeRefused(
    'ERR_LENGTH_MISMATCH',
    /tell got 2 values, but ask gave 5 points/,
  );
  await expect(() => search.tell([1, 2, 3, '4', 5])).toBeRefused('ERR_INVALID_VALUE', /^values\[3\] must be a number/);
  expect(search.ask()).toEqual(points);
  search.tell([5, 4, 1, 2, 3]);
  expect(search.best).toEqual({ x: points[2], value: 1 });
});

test('tell takes the points before their values, also where each could pass for the other', async () => {
  const search = createSearch({ bounds: Array(2).fill([0, 1]), objectives: 2, population: 4 });
  const points = search.ask();
  const values = points.map(([a, b]) => [a + 5, b + 7]);
  const told = async (...given) => search.tell(...given);
  await expect(told(values, points)).toBeRefused('ERR_INVALID_VALUE', /^points\[0\] must be the point that ask gave/);
  await expect(told(points.toReversed(), values)).toBeRefused('ERR_INVALID_VALUE', /^points\[0\]/);
  await expect(told(points.slice(1), values)).toBeRefused('ERR_INVALID_VALUE', /the 4 points that ask gave/);
  search.tell(points, values);
  expect(search.trials).toEqual(points.map((x, i) => ({ x, value: values[i] })));
});

test('a damaged saved search is refused', async () => {
  const saved = finish(createSearch({ space, evaluations: 9 }), loss).toJSON();
  const format = { name: saved.format, version: 1 };
  const content = unseal(format, saved, 'it');
  for (const [given, message] of [
    [JSON.stringify(saved).slice(0, -9), /is cut short/],
    [{ ...saved, content: { ...saved.content, generations: 7 } }, /checksum does not match/],
    [{ ...saved, formatVersion: 2 }, /needs a later krillcast/],
    [seal(format, { ...content, places: content.places.slice(4) }), /its points and values do not match/],
  ])
    await expect(() => loadSearch(given)).toBeRefused('ERR_BAD_FILE', message);
  await expect(() => loadSearch(saved, { constraints: () => true })).toBeRefused(
    'ERR_LENGTH_MISMATCH',
    /had 0 constraints/,
  );
});
