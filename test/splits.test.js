'use strict';
// Each target's own transform and split, and the number of rows that an error asks for.
const { fitForecaster, runStudy } = require('..');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { months, plant, studyOf } = require('./support/synthetic');

const { dates, columns } = plant('linear', 300);
const { P } = columns;
const between = (from, to) => P.map((price, row) => (row >= from && row < to ? price : NaN));
const windowsOf = ({ runs }, target) => runs.find((run) => run.target === target).windows;

test('a study that states neither gives each target its own transform and split', async () => {
  const data = {
    dates: months(300),
    columns: { P, SHORT: between(229, 300), OLD: between(0, 101), ZEROS: P.map((_, row) => row % 4) },
  };
  const study = { data, targets: ['*'], exercises: [{ name: 'E' }], models: ['ar'].map((model) => ({ model, p: 2 })) };
  const result = await runStudy(study);
  expect(result.study.transform).toEqual({
    P: 'log-return',
    SHORT: 'log-return',
    OLD: 'log-return',
    ZEROS: 'difference',
  });
  expect(result.runs.map(({ rows }) => rows)).toEqual([59, 14, 20, 59]);
  const spanOf = (from, to) => [data.dates[from], data.dates[to]];
  expect(windowsOf(result, 'OLD')).toMatchObject([
    { train: spanOf(3, 60), validate: spanOf(61, 80), test: spanOf(81, 100) },
  ]);
  expect((await runStudy({ ...result.study, data })).forecasts).toEqual(result.forecasts);
  const own = { name: 'own', global: true, fit: () => 0, predict: () => 0 };
  expect((await runStudy({ ...study, models: [own] })).study.transform).toBe('difference');
  const { forecast, value } = (await fitForecaster(study, { target: 'ZEROS' })).forecast();
  expect(value).toBe(3 + forecast);
  await expect(runStudy({ ...study, transform: { ZERO: 'level' } })).toBeRefused(
    'ERR_UNKNOWN_NAME',
    /study.transform.*ZEROS/,
  );
});

describe('among several targets', () => {
  const data = { dates, columns: { P, LATE: between(180, 300), GONE: between(0, 150) } };
  const ar = { model: 'ar', p: 2, retuneEvery: 30 };
  const study = studyOf(data, [ar], { train: 80, validate: 10, test: 100, targets: ['P', 'LATE'] });

  test('one that starts late joins with a quarter of its training rows, which then grow, also in a forecaster', async () => {
    const result = await runStudy(study);
    expect(
      windowsOf(result, 'LATE').map(({ train, test }) => [...train, test[0]].map((date) => dates.indexOf(date))),
    ).toEqual([
      [183, 200, 211],
      [183, 230, 241],
      [183, 260, 271],
    ]);
    expect(result.notes).toContainEqual(expect.stringMatching(/^LATE, exercise E: It starts late.* 20 training rows/));
    const forecaster = await fitForecaster({ ...study, data: firstRows(data, 211) }, { target: 'LATE' });
    expect(await walkLive(forecaster, barsOf(data, 211))).toEqual(outputsOf(result.forecasts.slice(100)));
  });

  test('one that is gone before the test is refused by name, but a global model learns from it', async () => {
    const targets = ['P', 'LATE', 'GONE'];
    await expect(runStudy({ ...study, targets })).toBeRefused(
      'ERR_TOO_FEW_ROWS',
      /^GONE, exercise E: there are no rows/,
    );
    const seen = [];
    const own = { name: 'own', fit: (rows) => seen.push([...new Set(rows.targets)].sort()), predict: () => 0 };
    const models = [{ model: own, global: true, inputs: { lags: 25 }, retuneEvery: 30 }];
    const { runs, notes } = await runStudy({ ...study, targets: ['*'], models });
    expect(runs.map(({ target }) => target)).toEqual(['P', 'LATE']);
    expect(seen).toEqual([['GONE', 'P'], ...Array(3).fill(['GONE', 'LATE', 'P'])]);
    expect(notes).toContainEqual(expect.stringMatching(/^Not tested: GONE/));
  });
});

describe('an error for too few rows gives the least number that suffices', () => {
  const models = ['zero', { model: 'ar', p: 5 }, { model: 'ga-svr', population: 4, generations: 1 }, 'ets'];
  const shared = { targets: ['P'], horizon: [1, 6, 12], intervals: 0.8, trading: false };
  const first = (rows) => firstRows({ dates, columns }, rows);
  const messageOf = (work) => work.then(JSON.stringify, ({ message }) => message);

  test.each([
    ['a study', (data) => runStudy({ ...shared, data, models, exercises: [{ name: 'E' }] })],
    ['a forecaster', (data) => fitForecaster({ ...shared, data, models: [models[2]] })],
  ])('of values, for %s that states no sizes', async (_, run) => {
    const needed = Number(/needs (\d+) values, and has 8\./.exec(await messageOf(run(first(8))))[1]);
    await run(first(needed));
    await expect(run(first(needed - 1))).toBeRefused('ERR_TOO_FEW_ROWS', new RegExp(`needs ${needed} values`));
  });

  test('of training and validation rows, for one that does', async () => {
    const run = (train, validate) => runStudy(studyOf(first(200), models, { ...shared, train, validate, test: 3 }));
    const [train, validate] = /at least train (\d+) with validate (\d+)\.$/
      .exec(await messageOf(run(3, 0)))
      .slice(1)
      .map(Number);
    await run(train, validate);
    for (const fewer of [run(train - 1, validate), run(train, validate - 1)].map(messageOf))
      expect(await fewer).toMatch(/needs at least train/);
  });
});
