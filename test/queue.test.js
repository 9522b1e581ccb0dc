'use strict';
// Against a real Redis, on loopback.
const fs = require('node:fs');
const path = require('node:path');
const { Redis } = require('ioredis');
const { runStudy } = require('..');
const { version } = require('../package.json');
const { batch, studyFile, table, tablesIn, undisturbed } = require('./support/batch');
const { certify } = require('./support/certify');
const { krillcast, readText, root, scratch } = require('./support/files');
const { runnableInstructionSets } = require('./support/package');
const { start, startCli, startNode } = require('./support/processes');
const { finished, freePort, startQueue, startRedis, startRun, startWorker, testWithRedis } = require('./support/redis');
const { plant, toCsv } = require('./support/synthetic');

const PASSWORD = 'open@sesame';

testWithRedis('of two workers one is killed midway, and the bytes are those of a local run', async () => {
  const [{ url }, out] = [await startQueue(), scratch()];
  const [victim, survivor] = await Promise.all([startWorker(url), startWorker(url)]);
  const run = startRun(studyFile(), out, url);
  await victim.printed(finished(5));
  await victim.kill('SIGKILL');
  expect(await run.ended).toMatchObject({ status: 0 });
  expect(tablesIn(out)).toEqual(await undisturbed());
  expect(await survivor.kill('SIGINT')).toMatchObject({ status: 0 });
});

testWithRedis('Redis is restarted midway and loses everything, and the bytes are the same', async () => {
  const [{ port, server, url }, out] = [await startQueue(), scratch()];
  const worker = await startWorker(url);
  const run = startRun(studyFile(), out, url);
  await worker.printed(finished(10));
  await server.kill('SIGKILL');
  await run.printed(/Lost Redis/);
  await startRedis(port);
  expect(await run.ended).toMatchObject({ status: 0, output: expect.stringContaining('Redis is back') });
  expect(tablesIn(out)).toEqual(await undisturbed());
});

testWithRedis('a stopped worker hands its units back, a stopped run resumes, and a null test travels too', async () => {
  const [{ url }, out] = [await startQueue(), scratch()];
  const changes = { seeds: [1], nullTest: 19, models: [{ ...batch.models[1], retuneEvery: 10 }] };
  const [file, first] = [studyFile(changes), await startWorker(url, ['--lease', '600'])];
  const run = startRun(file, out, url);
  await run.printed(/"completed":5,/);
  expect(await first.kill('SIGTERM')).toMatchObject({ status: 0 });
  expect(await run.kill('SIGINT')).toMatchObject({ status: 130 });
  await startWorker(url);
  expect(await startRun(file, out, url).ended).toMatchObject({ status: 0 });
  expect(JSON.parse(readText(out, 'results.json')).verdicts).toEqual(
    (await runStudy({ ...batch, ...changes })).verdicts,
  );
});

testWithRedis(
  'auto, with a glob among its columns, horizons and intervals, gives the bytes of a local run',
  async () => {
    const [{ url }, out] = [await startQueue(), scratch()];
    const data = { dates: table.dates, columns: { ...table.columns, Q: plant('none', 300).columns.P } };
    const models = [{ model: 'auto', columns: ['*'], generations: 1, retuneEvery: 15 }];
    const changes = { seeds: [1], models, horizon: [1, 3], intervals: 0.8 };
    await startWorker(url);
    expect(await startRun(studyFile(changes, { 'prices.csv': toCsv(data) }), out, url).ended).toMatchObject({
      status: 0,
    });
    expect(tablesIn(out)).toEqual(await undisturbed({ ...changes, data: [data] }));
  },
);

testWithRedis('a rule is optimised by a worker that has its module, to the bytes of a local run', async () => {
  const [{ url }, out, local] = [await startQueue(), scratch(), scratch()];
  const [module, file] = ['mjs', 'yaml'].map((kind) => path.join(root, `examples/cross.${kind}`));
  await startWorker(url, ['--module', module]);
  expect(await startRun(file, out, url).ended).toMatchObject({ status: 0 });
  expect(krillcast(['run', file, '--out', local]).status).toBe(0);
  expect(tablesIn(out)).toEqual(tablesIn(local));
});

testWithRedis('functions come from the modules of the worker, and never through Redis', async () => {
  const [{ port, url }, out] = [await startQueue(), scratch()];
  const file = studyFile(
    {
      seeds: [1],
      models: ['zero', { ...batch.models[1], retuneEvery: 15, fitness: { module: 'fitness.cjs' } }],
      pool: { ar: 1, custom: [{ name: 'own', predict: { module: 'predict.mjs' } }] },
    },
    {
      'fitness.cjs': 'module.exports = (tradeSecret) => -tradeSecret.rmse;',
      'predict.mjs': 'export default (tradeSecret) => -tradeSecret.values.at(-1) / 2;',
    },
  );
  const monitor = start('redis-cli', ['-p', `${port}`, 'monitor']);
  await monitor.printed(/OK/);
  const bare = await startWorker(url);
  expect(await startRun(file, out, url).ended).toMatchObject({
    status: 2,
    output: expect.stringMatching(/1 run failed[^]*Start the worker \S+ with --module/),
  });
  await startWorker(url, ['--module', ...['fitness.cjs', 'predict.mjs'].map((name) => path.join(file, '..', name))]);
  expect(await startRun(file, out, url).ended).toMatchObject({ status: 0 });
  expect(tablesIn(out)).toEqual(tablesIn(path.join(krillcast(['run', file, '--out', 'out']).cwd, 'out')));
  expect(await bare.kill('SIGTERM')).toMatchObject({ status: 0 });
  expect(monitor.output).toContain('fingerprint');
  expect(monitor.output).not.toContain('tradeSecret');
});

testWithRedis('the random forest of the examples gives the bytes of a local run', async () => {
  const [{ url }, out] = [await startQueue(), scratch()];
  const [module, file] = ['mjs', 'yaml'].map((kind) => path.join(root, `examples/random-forest.${kind}`));
  expect((readText(module) + readText(file)).split('\n').length).toBeLessThan(25);
  await startWorker(url, ['--module', module]);
  expect(await startRun(file, out, url).ended).toMatchObject({
    status: 0,
    output: expect.stringMatching(/auto [^]*forest /),
  });
  expect(tablesIn(out)).toEqual(tablesIn(path.join(krillcast(['run', file, '--out', 'out']).cwd, 'out')));
});

testWithRedis("the answers to a killed run are not taken for another's, and expire", async () => {
  const { port, url } = await startQueue();
  const models = [{ ...batch.models[1], retuneEvery: 15, fitness: { module: 'fitness.cjs' } }];
  const file = studyFile(
    { seeds: [1], models },
    { 'fitness.cjs': 'module.exports = ({ rmse }) => process.env.SIGN * rmse;' },
  );
  const killed = startRun(file, scratch(), url);
  await killed.printed(/Waiting for a worker/);
  await killed.kill('SIGKILL');
  const startSigned = (SIGN) => startWorker(url, ['--module', path.join(file, '../fitness.cjs')], { SIGN });
  const earlier = await startSigned('1');
  await earlier.printed(finished(2));
  await earlier.kill('SIGTERM');
  const redis = new Redis(port, '127.0.0.1');
  const keys = await redis.keys('*');
  const lives = await Promise.all(keys.map((key) => redis.ttl(key)));
  redis.disconnect();
  expect(keys.filter((key) => key.includes(':unit-')).length).toBeGreaterThanOrEqual(2);
  expect(keys.filter((_, i) => lives[i] === -1 || lives[i] > 86_400)).toEqual([]);

  const out = scratch();
  await startSigned('-1');
  expect(await startRun(file, out, url).ended).toMatchObject({ status: 0 });
  const fitness = ({ rmse }) => -rmse;
  expect(tablesIn(out)).toEqual(await undisturbed({ seeds: [1], models: [{ ...models[0], fitness }] }));
});

testWithRedis('a worker of another version is refused, and another instruction set is reported', async () => {
  const [{ url }, out] = [await startQueue(), scratch()];
  const copy = scratch({ 'package.json': readText(root, 'package.json').replace(version, '0.0.1') });
  fs.cpSync(path.join(root, 'dist'), path.join(copy, 'dist'), { recursive: true });
  for (const name of ['node_modules', 'build', 'presets']) fs.symlinkSync(path.join(root, name), path.join(copy, name));
  const stranger = startNode([path.join(copy, 'dist/cli/main.js'), 'worker', '--queue', url]);
  const run = startRun(studyFile({ seeds: [1] }), out, url);
  await run.printed(/Refused the worker .*: it has version 0\.0\.1[^]*/);
  await stranger.printed(/Refused by the run/);
  expect(stranger.output).not.toMatch(/Finished/);

  const sets = runnableInstructionSets();
  await startWorker(url, [], { KRILLCAST_INSTRUCTION_SET: sets.at(-1) });
  const { status, output } = await run.ended;
  expect([status, output.includes(`Computed: 13 units by krillcast ${version} on ${sets.at(-1)}`)]).toEqual([
    0,
    sets.length > 1,
  ]);
});

testWithRedis('a password and TLS work through the URL, and the password is never shown or stored', async () => {
  const [port, out] = [await freePort(), scratch()];
  const { key, certificate } = certify('IP:127.0.0.1');
  const tls = [
    '--tls-port',
    `${port}`,
    '--tls-key-file',
    key,
    '--tls-cert-file',
    certificate,
    '--tls-auth-clients',
    'no',
  ];
  await startRedis(0, '--requirepass', PASSWORD, ...tls);
  const url = `rediss://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}/2`;
  const [file, env] = [studyFile({ seeds: [1] }), { NODE_EXTRA_CA_CERTS: certificate }];

  const worker = await startWorker(url, [], env);
  const runs = await Promise.all([
    startCli(['run', file, '--out', out, '--queue'], { env: { ...env, KRILLCAST_QUEUE: url } }).ended,
    startRun(file, scratch(), url.replace('open', 'wrong'), env).ended,
    startRun(file, scratch(), url, { NODE_EXTRA_CA_CERTS: '' }).ended,
    startCli(['run', file, `--queu=${url}?password=sesame`]).ended,
  ]);
  expect(runs.map(({ status }) => status)).toEqual([0, 1, 1, 2]);
  expect(runs[1].output).toContain(`Cannot use Redis at rediss://127.0.0.1:${port}/2: WRONGPASS`);
  expect(runs[2].output).toMatch(/self.signed certificate/);
  const everything = [worker, ...runs]
    .map(({ output }) => output)
    .concat(fs.readdirSync(out).map((name) => readText(out, name)));
  expect(everything.join()).not.toContain('sesame');
});

test('an absent Redis, a bad URL and twin functions are refused at once', async () => {
  const queue = `redis://127.0.0.1:${await freePort()}`;
  await expect(runStudy(batch, { queue })).rejects.toMatchObject({
    code: 'ERR_QUEUE',
    message: expect.stringMatching(/ECONNREFUSED/),
  });
  for (const bad of ['http://:sesame@127.0.0.1', 'redis://:open/sesame@127.0.0.1', 'redis://:%sesame@127.0.0.1'])
    await expect(runStudy(batch, { queue: bad })).toBeRefused(
      'ERR_INVALID_VALUE',
      /^options.queue must be a URL(?!.*sesame)/,
    );
  const fitness = [1, 2].map((weight) => (fit) => -weight * fit.rmse);
  await expect(runStudy({ ...batch, models: [{ model: 'rg-svr', fitness }] }, { queue })).toBeRefused(
    'ERR_INVALID_VALUE',
    /same source/,
  );
});
