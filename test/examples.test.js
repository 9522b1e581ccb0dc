'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { fitForecaster, loadForecaster } = require('..');
const { root, scratch } = require('./support/files');
const { startCli, startNode } = require('./support/processes');

const example = (name) => path.join(root, 'examples', name);

test.each([
  ['custom-fitness.mjs', /validation rows: 0\.\d+\n.*test rows: -?[\d.]+%\nVerdict: no evidence\n$/],
  ['custom-predictor.mjs', /nu-svr-grid: RMSE [01]\.\d+ of the zero forecast's, from .*reversion/],
])('%s runs', async (name, output) => {
  expect(await startNode([example(name)]).ended).toMatchObject({ status: 0, output: expect.stringMatching(output) });
});

test('the cross has its overfitting measured, and shows no skill', async () => {
  const { status, output } = await startCli(['run', example('cross.yaml'), '--out', scratch()]).ended;
  expect(status).toBe(0);
  expect(output).toMatch(/Overfitting of the rules[^]*Verdict for EURUSD: no evidence/);
});

test('the service takes bars, refuses bad ones, and goes on after a restart', async () => {
  const modelFile = path.join(scratch(), 'model.json');
  async function startService() {
    const service = startNode([example('service.mjs'), modelFile, '0']);
    const [url] = await service.printed(/http:\S+(?=\n)/);
    const ask = async (route, body) => {
      const response = await fetch(url + route, body && { method: 'POST', body });
      return [response.status, await response.json()];
    };
    return { service, ask };
  }
  const { service, ask } = await startService();
  expect(await ask('/forecast')).toMatchObject([200, { after: '2024-11-29' }]);
  const [, next] = await ask('/bars', '{"date": "2024-12-02", "EURUSD": 1.0498}');
  expect(next).toEqual((await loadForecaster(modelFile)).forecast());
  for (const bad of [
    '{"date": "2024-11-29", "EURUSD": 9}',
    '{"date": "2024-12-03", "eurusd": 1}',
    '{"da',
    JSON.stringify(modelFile),
    'null',
  ])
    expect(await ask('/bars', bad)).toMatchObject([400, { error: expect.any(String) }]);
  await service.kill('SIGKILL');
  expect(await (await startService()).ask('/forecast')).toEqual([200, { ...next, after: '2024-12-02' }]);
});

test('the bundle runs without node_modules, and says where it looked when its addon is gone', async () => {
  const cwd = scratch();
  expect(await startNode([example('bundle/build.mjs'), cwd]).ended).toMatchObject({ status: 0, output: '' });
  const run = () => startNode(['app.cjs', example('eur*.csv'), 'EURUSD'], { cwd }).ended;
  const unbundled = await fitForecaster({ data: example('eurusd.csv'), targets: ['EURUSD'], models: ['arma'] });
  expect(JSON.parse((await run()).output)).toEqual(unbundled.forecast());

  for (const folder of ['build', 'prebuilds']) fs.rmSync(path.join(cwd, folder), { recursive: true, force: true });
  const { status, output } = await run();
  expect(status).toBe(1);
  expect(output).toContain(`It looked in ${path.join(fs.realpathSync(cwd), 'build/Release')}, `);
  expect(output).toMatch(/npx krillcast build.* next to the bundle/);
});
