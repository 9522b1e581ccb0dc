'use strict';
const { execFileSync } = require('node:child_process');
const { evaluateSvr, fitSvr, loadSvr } = require('..');
const { root } = require('./support/files');
const { runnableInstructionSets } = require('./support/package');
const { regression } = require('./support/synthetic');

const data = regression(131, 7);
const candidates = [
  { C: 1, gamma: 0.2, nu: 0.5 },
  { C: 8, gamma: 1, nu: 0.2, features: [0, 6] },
  { C: 0.1, gamma: 0.01, nu: 0.9, features: [5, 0, 3] },
  { type: 'epsilon', kernel: 'poly', degree: 2, coef0: 1, features: [0] },
];

test.each(runnableInstructionSets())('%s: each candidate matches libsvm on its own columns', async (instructionSet) => {
  const fits = await evaluateSvr(data, candidates, { instructionSet });
  for (const [i, { features = [0, 1, 2, 3, 4, 5, 6], ...parameters }] of candidates.entries()) {
    const chosen = (rows) => rows.map((row) => features.map((feature) => row[feature]));
    const reference = await fitSvr(chosen(data.x), data.y, { ...parameters, solver: 'libsvm', tolerance: 1e-6 });
    expect(fits[i].predictions).toBeNear(reference.predict(chosen(data.xTest)), 0.01);
    expect(fits[i].supportVectors).toBeNear(reference.supportVectors, 3);
    expect(fits[i].converged).toBe(true);
  }
});

test.each(['simd', 'libsvm'])('%s: threads and neighbours change nothing', async (solver) => {
  const alone = await Promise.all(
    candidates.map(async (one) => (await evaluateSvr(data, [one], { solver, threads: 1 }))[0]),
  );
  expect(await evaluateSvr(data, candidates, { solver, threads: 4 })).toEqual(alone);
});

describe('fitSvr with features', () => {
  test.each(candidates)('fits the candidate %j as it is, and saves it', async (candidate) => {
    const [{ predictions, iterations }] = await evaluateSvr(data, [candidate]);
    const model = await fitSvr(data.x, data.y, candidate);
    expect(model.iterations).toBe(iterations);
    expect(model.predict(data.xTest)).toBeNear(predictions, 1e-4);

    const saved = JSON.parse(JSON.stringify(model));
    expect(saved.features).toEqual(candidate.features);
    expect(loadSvr(saved).predict(data.xTest)).toEqual(model.predict(data.xTest));
    const chosen = data.xTest.map((row) => candidate.features?.map((feature) => row[feature]) ?? row);
    expect(loadSvr(model.toLibsvm()).predict(chosen)).toBeNear(model.predict(data.xTest), 1e-12);
  });

  test.each([
    [[7], /features\[0\] must be a whole number from 0 to 6, got 7/],
    [[1, 1], /features has 1 twice/],
    [[], /features must not be empty/],
  ])('refuses %j, in a fit and in a saved model', async (features, message) => {
    await expect(fitSvr(data.x, data.y, { features })).rejects.toThrow(message);
    const saved = (await fitSvr(data.x, data.y, { features: [2] })).toJSON();
    expect(() => loadSvr({ ...saved, features })).toThrow(message);
  });

  test('refuses rows that hold only the features', async () => {
    const model = await fitSvr(data.x, data.y, { features: [2, 3] });
    expect(() => model.predict([[1, 2]])).toThrow(/x has 2 columns, but the training rows have 7/);
  });
});

test('one test row never changes the prediction of another', async () => {
  const [all] = await evaluateSvr(data, [{}]);
  const [some] = await evaluateSvr({ ...data, xTest: [Array(7).fill(1e200), data.xTest[9]] }, [{}]);
  expect(some.predictions[1]).toBe(all.predictions[9]);
});

test('a candidate that overflows or spends its budget is marked, and the others go on', async () => {
  const fits = await evaluateSvr(data, [{ kernel: 'poly', gamma: 1e9, degree: 50 }, { C: 100, maxIterations: 5 }, {}]);
  expect(fits).toMatchObject([
    { overflowed: true, converged: false, supportVectors: 0 },
    { overflowed: false, converged: false, iterations: 5 },
    { overflowed: false, converged: true },
  ]);
  expect(fits.map(({ predictions }) => predictions.every(Number.isNaN))).toEqual([true, false, false]);
});

test('candidates inherit what they leave out', async () => {
  expect(await evaluateSvr(data, [{ nu: 0.3, C: undefined }], { C: 4, nu: 0.9 })).toEqual(
    await evaluateSvr(data, [{ C: 4, nu: 0.3 }]),
  );
});

test('classifiers give labels', async () => {
  const [fit] = await evaluateSvr({ x: [[-1], [1]], y: [0, 1], xTest: [[0.8], [-0.8]] }, [{ type: 'c' }]);
  expect([...fit.predictions]).toEqual([1, 0]);
});

test('progress ends at the total, and a listener that throws rejects the call', async () => {
  const onProgress = jest.fn();
  await evaluateSvr(data, candidates, { onProgress });
  expect(onProgress).toHaveBeenLastCalledWith({ completed: 4, total: 4 });
  await expect(evaluateSvr(data, candidates, { onProgress: () => JSON.parse('') })).rejects.toThrow(/JSON/);
  expect(await evaluateSvr(data, [])).toEqual([]);
});

describe('in a process of its own', () => {
  const ENDLESS = `
    const x = Array.from({ length: 300 }, (_, i) => [Math.sin(i), Math.cos(3 * i)]);
    const endless = (options) => require(${JSON.stringify(root)}).evaluateSvr(
      { x, y: x.map((_, i) => i % 7), xTest: [] }, Array(4).fill({ kernel: 'linear', C: 1e12, maxIterations: 1e15 }), options);`;
  const run = (script) =>
    execFileSync(process.execPath, ['-e', script], {
      env: { ...process.env, UV_THREADPOOL_SIZE: '1' },
      encoding: 'utf8',
      timeout: 60_000,
    });

  test("fits leave libuv's pool free, and the script ends after an abort", () => {
    const output = run(`${ENDLESS}
      const stop = new AbortController();
      endless({ signal: stop.signal }).catch((error) => console.log(error.name));
      require('fs').promises.stat('.').then(() => (console.log('file work ran'), stop.abort()));`);
    expect(output).toBe('file work ran\nAbortError\n');
  });

  test('ending a worker thread or the process in mid-fit harms nobody', () => {
    const inWorker = `${ENDLESS} endless(); require('worker_threads').parentPort.postMessage(0);`;
    const output = run(`${ENDLESS}
      const worker = new (require('worker_threads').Worker)(${JSON.stringify(inWorker)}, { eval: true });
      worker.on('message', () => worker.terminate().then(() => {
        endless();
        setTimeout(() => (console.log('alive'), process.exit(0)), 100);
      }));`);
    expect(output).toBe('alive\n');
  });
});

test.each([
  [
    'a column out of range',
    [data, [{}, { features: [0, 7] }]],
    'ERR_INVALID_VALUE',
    /^candidates\[1\].features\[1\] must be .* 0 to 6, got 7/,
  ],
  ['no columns', [data, [{ features: [] }]], 'ERR_INVALID_VALUE', /^candidates\[0\].features must not be empty/],
  ['a repeated column', [data, [{ features: [1, 1] }]], 'ERR_DUPLICATE_NAME', /^candidates\[0\].features has 1 twice/],
  ['a bad parameter', [data, [{}, {}, { nu: 2 }]], 'ERR_INVALID_VALUE', /^candidates\[2\].nu must be/],
  ['a null candidate', [data, [null]], 'ERR_INVALID_VALUE', /^candidates\[0\] must be an object/],
  ['mixed kinds', [data, [{}, { type: 'c' }]], 'ERR_INVALID_VALUE', /mix type "c"/],
  ['narrow test rows', [{ ...data, xTest: [[1]] }, [{}]], 'ERR_LENGTH_MISMATCH', /^xTest has 1 column,/],
  ['a misspelt data key', [{ ...data, xtest: [] }, [{}]], 'ERR_UNKNOWN_KEY', /Did you mean "xTest"/],
  ['no threads', [data, [{}], { threads: 0 }], 'ERR_INVALID_VALUE', /^options.threads must be/],
])('refuses %s', (_, args, code, message) => expect(evaluateSvr(...args)).toBeRefused(code, message));

test("a candidate without features reads the call's", async () => {
  const data = regression(30, 3);
  const fits = await evaluateSvr(data, [{}, { features: [1] }], { features: [0, 2] });
  expect(fits).toEqual(await evaluateSvr(data, [{ features: [0, 2] }, { features: [1] }]));
});
