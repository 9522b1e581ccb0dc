'use strict';
// Studies that would take for ever, or more than the addon allows.
const path = require('node:path');
const { compareOptimizers, fitForecaster, forecast, minimize, runStudy, sma, tuneTable } = require('..');
const { scratch } = require('./support/files');
const { plant, studyOf, toCsv } = require('./support/synthetic');

const table = plant('none', 300);
const named = (...names) => ({ ...table, columns: Object.fromEntries(names.map((name) => [name, table.columns.P])) });
const run = (data, models, changes) => runStudy({ ...studyOf(table, models), data, ...changes });
const targetsOf = async (data, ...targets) => (await run(data, ['zero'], { targets })).runs.map(({ target }) => target);

describe('a glob', () => {
  const [STARS, LONG] = ['*a'.repeat(30), 'a'.repeat(60)];

  test('that is too slow to match is refused, among series and among files', async () => {
    for (const pattern of [STARS, `{${STARS},c}`, '+(a|aa)*c', '(a*)+c', `${'{a,a,a}'.repeat(30)}c`])
      await expect(targetsOf([named(`${LONG}b`)], pattern)).toBeRefused('ERR_TOO_LARGE', /The glob .* fewer wildcards/);
    const folder = scratch({ [`${LONG}b.csv`]: toCsv(table) });
    await expect(targetsOf(path.join(folder, `${STARS}.csv`), 'P')).toBeRefused('ERR_TOO_LARGE', /fewer wildcards/);
  });

  test('of many stars still finds its files, and no hidden one', async () => {
    const files = { 'a-b-c-d.csv': toCsv(named('X', 'Y')), '.a-b-c-d.csv': toCsv(named('Z', 'W')), 'a.csv': '' };
    expect(await targetsOf(path.join(scratch(files), '*-*-*-*.csv'), '{X,Z}')).toEqual(['X']);
  });

  test('takes no name for a path', async () => {
    const names = ['./y', '..', 'a/../y', 'EUR/USD'];
    expect(await targetsOf([named(...names)], '*')).toEqual(names);
    expect(await targetsOf([named(...names)], '{*y,EUR?USD}')).toEqual(['./y', 'a/../y', 'EUR/USD']);
  });
});

test('a study of too many units is refused, with its null test counted', () =>
  expect(
    run([table], [{ model: 'ar', retuneEvery: 1 }], { seeds: { from: 1, to: 10_000 }, nullTest: 10_000 }),
  ).toBeRefused('ERR_TOO_LARGE', /has 3000300000 units.*retuneEvery/));

describe('a long list', () => {
  const withGaps = (length, ...first) => Object.assign(first, { length });
  const own = { name: 'own', fit: () => 0, predict: () => 0 };
  const problems = { one: { objective: () => 0, bounds: [[0, 1]] } };
  const intervals = Array.from({ length: 1e5 }, (_, i) => 0.1 + i / 2e5);

  test.each([
    [/^study.intervals has 100000 entries; the limit is 1000$/, () => run([table], ['ar'], { intervals })],
    [/^study.models has 100000 entries; the limit is 10000$/, () => run([table], Array(1e5).fill('ar'))],
    [/^study.targets has 1000000000 entries/, () => run([table], ['ar'], { targets: withGaps(1e9, 'P') })],
    [
      /space.a.choice has 1000000000 entries; the limit is 1000000$/,
      () => minimize(() => 0, { space: { a: { choice: Array(1e9) } } }),
    ],
    [/^options.bounds has 1000000000 entries/, () => minimize(() => 0, { bounds: Array(1e9) })],
    [
      /^options.algorithms has 2000 entries/,
      () => compareOptimizers({ problems, evaluations: 1, algorithms: Array(2000).fill('de') }),
    ],
    [/^data.north would hold 1000000000 numbers/, () => forecast({ north: Array(1e9) }, { steps: 1 })],
    [/^options.ignore has 1000000000 entries/, () => tuneTable([{ a: 1, y: 2 }], { target: 'y', ignore: Array(1e9) })],
    [/^values would hold 1000000000 numbers/, async () => sma(withGaps(1e9, NaN, 1), 2)],
  ])('is refused by its length: %s', (message, call) => expect(call()).toBeRefused('ERR_TOO_LARGE', message));

  test.each([
    [/^study.seeds\[1\] is missing/, () => run([table], ['ar'], { seeds: withGaps(1e6, 1) })],
    [/settings must be an object of plain JSON/, () => run([table], [{ model: own, settings: { a: Array(1e9) } }])],
    [/^bars\[0\] must be a bar/, async () => (await fitForecaster(studyOf(table, ['zero']))).update(Array(1e9))],
  ])('is refused at its first gap: %s', (message, call) => expect(call()).toBeRefused('ERR_INVALID_VALUE', message));
});

test('a honn of too many products names its settings, in a pool and with columns too', async () => {
  const message = /honn with lags 100 and size 4 has 4598126 products/;
  await expect(run([table], [{ model: 'honn', lags: 100 }])).toBeRefused('ERR_TOO_LARGE', message);
  await expect(run([table], ['best-rmse'], { pool: { honn: { lags: 100 } } })).toBeRefused('ERR_TOO_LARGE', message);
  await expect(run([named('P', 'Q', 'R')], [{ model: 'honn', lags: 30, columns: ['*'] }])).toBeRefused(
    'ERR_TOO_LARGE',
    /lags 30 and size 4 on 3 columns/,
  );
});
