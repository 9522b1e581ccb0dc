'use strict';
const { evaluateSvr, fitSvr, loadSvr } = require('..');
const { root } = require('./support/files');
const { startNode } = require('./support/processes');
const { regression } = require('./support/synthetic');

test.each(['nu', 'epsilon', 'c'])('%s: a fit on the row cache agrees with libsvm', async (type) => {
  const { x, y, xTest } = regression(2100, 3);
  const target = type === 'c' ? y.map(Math.sign) : y;
  const [ours, reference] = await Promise.all(['simd', 'libsvm'].map((solver) => fitSvr(x, target, { type, solver })));
  expect(ours.converged).toBe(true);
  expect(ours.decisionValues(xTest)).toBeNear(reference.decisionValues(xTest), 5e-3);
});

test('neither the memory budget nor the thread count changes a bit', async () => {
  const data = regression(900, 40);
  const candidates = [{ C: 10 }, { type: 'epsilon', tolerance: 1e-7 }];
  const ample = await evaluateSvr(data, candidates, { threads: 1 });
  expect(await evaluateSvr(data, candidates, { threads: 4, memoryMb: 1 })).toEqual(ample);
  const large = regression(4500, 40);
  const fit = async (options) => (await fitSvr(large.x, large.y, { C: 4, ...options })).toJSON();
  expect(await fit({ threads: 3, memoryMb: 2 })).toEqual(await fit({ threads: 1 }));
});

test('20,000 rows in 8 MB find a planted curve', async () => {
  const x = Array.from({ length: 20_000 }, (_, i) => [3 * Math.sin(i)]);
  const y = x.map(([value], i) => Math.cos(value) + 0.1 * Math.sin(i * i));
  const model = await fitSvr(x, y, { nu: 0.1, memoryMb: 8 });
  expect(model.converged).toBe(true);
  expect(loadSvr(model.toJSON()).predict([[-2], [0], [1]])).toBeNear([-2, 0, 1].map(Math.cos), 0.01);
});

test('an abort frees the only thread from a fit by libsvm that would take minutes', async () => {
  const { x, y } = regression(3000, 4);
  const endless = { solver: 'libsvm', kernel: 'linear', C: 1e12, threads: 1, signal: AbortSignal.timeout(100) };
  await expect(fitSvr(x, y, endless)).rejects.toMatchObject({ name: 'AbortError' });
  expect((await fitSvr(x.slice(0, 50), y.slice(0, 50), { solver: 'libsvm', threads: 1 })).converged).toBe(true);
});

describe("under a container's limit of 512 MB", () => {
  const limited = (script) =>
    startNode(['-e', `process.constrainedMemory = () => 512 * 2 ** 20; ${script}`], { cwd: root }).ended;

  test('the default budget and threads follow the limit', async () => {
    const script = `os.availableParallelism = () => 64;
      console.log(require('./dist/native/memory').defaultMemoryMb(), require('./dist/native/runtime').createRuntime({}).threads <= 2)`;
    expect((await limited(script)).output).toBe('64 true\n');
  });

  test('a table that would not fit is refused before any work', async () => {
    const script = `const x = Array.from({ length: 200_000 }, (_, row) => [row]);
      require('.').tuneSvr(x, x.flat()).catch(({ code, message }) => console.log(code, message))`;
    expect((await limited(script)).output).toMatch(/^ERR_TOO_LARGE Tuning on 200,?000 rows .* limited to 512 MB/);
  });
});
