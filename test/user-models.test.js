'use strict';
// Models and features of the user's own.
const { writeFileSync } = require('node:fs');
const path = require('node:path');
const { fitForecaster, loadForecaster, rsi, runStudy, sma } = require('..');
const { krillcast, readText, scratch } = require('./support/files');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { plant, studyOf, toCsv } = require('./support/synthetic');

const planted = plant('linear', 280);
const table = { dates: planted.dates, columns: { P: planted.columns.P, Q: plant('none', 280).columns.P } };
const { P, Q } = table.columns;
const returnOn = (row) => Math.log(P[row] / P[row - 1]);
const total = (values) => values.reduce((a, b) => a + b);

/** Least squares on the first column. */
const line = {
  name: 'line',
  fit({ x, y }) {
    const [across, up] = [total(x.map(([value]) => value)) / y.length, total(y) / y.length];
    const slope =
      total(x.map(([value], i) => (value - across) * y[i])) / total(x.map(([value]) => (value - across) ** 2));
    return { slope, intercept: up - slope * across };
  },
  predict: ({ slope, intercept }, [value]) => intercept + slope * value,
};

/** What `fit` and `predict` were handed in a study of these keys. */
async function handedIn(inputs, keys = {}) {
  const seen = { rows: [] };
  const spy = {
    name: 'spy',
    fit: (given) => void Object.assign(seen, given),
    predict: (_, row) => (seen.rows.push(row), 0),
  };
  await runStudy(studyOf(table, [{ model: spy, inputs }], keys));
  return seen;
}

describe('a model', () => {
  test('gets the rows that ours get, plain, async, or with a state of its own kind', async () => {
    class Boxed {
      name = 'boxed';
      inner = line;
      async fit(rows) {
        return new Map(Object.entries(this.inner.fit(rows)));
      }
      async predict(state, row) {
        return this.inner.predict(Object.fromEntries(state), row);
      }
      save = (state) => [...state];
      load = (saved) => new Map(saved);
    }
    const models = [{ model: 'ar', p: 1 }, line, new Boxed()];
    const { forecasts } = await runStudy(studyOf(table, models));
    const [ours, ...theirs] = ['ar', 'line', 'boxed'].map((label) =>
      forecasts.filter(({ model }) => model === label).map(({ forecast }) => forecast),
    );
    for (const own of theirs) expect(own).toBeNear(ours, 1e-12);
  });

  test.each([1, 3])('that keeps all it is given never holds an outcome early, at a horizon of %d', async (horizon) => {
    const [kept, early] = [new Set(), []];
    let origin;
    const hoarder = {
      name: 'hoarder',
      async fit({ x, y }) {
        for (const value of [...x.flat(), ...y]) kept.add(value);
        await new Promise(setImmediate);
      },
      async predict(_, row) {
        for (const value of row) kept.add(value);
        origin = P.indexOf(row[0]);
        early.push(...P.slice(origin + 1).filter((price) => kept.has(price)));
        await new Promise(setImmediate);
        return row[0];
      },
    };
    const keys = { transform: 'level', horizon, intervals: 0.8 };
    await runStudy(studyOf(table, [{ model: hoarder, retuneEvery: 4 }, 'ar'], keys), { threads: 4 });
    expect([early, origin]).toEqual([[], 279]);
  });

  test('is the same live, with features, horizons and intervals, and must be given again to be loaded', async () => {
    const features = {
      calm: 'volatility',
      gap: { compute: ({ levels, columns }) => levels.at(-1) / columns.Q.at(-3), columns: ['Q'], window: 3 },
    };
    const entry = { model: line, retuneEvery: 12, inputs: { columns: ['gap', 'calm'], lags: 1, pool: true } };
    const study = studyOf(table, [entry], { features, horizon: 3, intervals: 0.8 });
    const forecaster = await fitForecaster({ ...study, data: firstRows(table, 248) });
    const reload = (own) => loadForecaster(JSON.stringify(own), { model: line, features });
    const live = await walkLive(forecaster, barsOf(firstRows(table, 278), 248), reload);
    expect(live).toEqual(outputsOf((await runStudy(study)).forecasts));
    await expect(loadForecaster(forecaster.toJSON(), { features })).toBeRefused(
      'ERR_UNKNOWN_NAME',
      /the model line. Give it in options.model/,
    );
    await expect(loadForecaster(forecaster.toJSON(), { model: line })).toBeRefused(
      'ERR_UNKNOWN_NAME',
      /the feature gap. Give it in options.features/,
    );
  });

  test('gets its settings, which can be swept', async () => {
    const fixed = { name: 'fixed', fit: ({ settings }) => settings.value, predict: (value) => value };
    const { forecasts } = await runStudy(
      studyOf(table, [{ model: fixed, sweep: { settings: [{ value: 1 }, { value: 2 }] } }], { test: 1 }),
    );
    expect(forecasts.map(({ model, forecast }) => [model, forecast])).toEqual([
      ['fixed settings={value=1}', 1],
      ['fixed settings={value=2}', 2],
    ]);
  });

  const never = () => new Promise(() => {});
  test.each([
    [{ fit: () => JSON.parse('{') }, /line.fit on 2001-12-14 failed: .*JSON/],
    [{ predict: () => Promise.reject(new Error('no')) }, /line.predict for the row after 2001-12-14 failed: no/],
    [
      { predict: () => '1' },
      /line.predict for the row after 2001-12-14 must be a number between -1e50 and 1e50, got '1'/,
    ],
    [{ predict: () => 1e300 }, /must be a number between -1e50 and 1e50, got 1e\+300/],
    [{ predict: never }, /line.predict for the row after 2001-12-14 failed: it gave no answer in 0.05 seconds/],
    [{ fit: () => ({ trees: [new Map()] }) }, /state.trees.0 is Map.*Give the model save and load/],
  ])('that fails ends its own run, and the others finish (%#)', async (changes, message) => {
    const models = [{ model: { ...line, ...changes }, timeout: 0.05, retuneEvery: 3 }, 'ar'];
    const { failures, runs } = await runStudy(studyOf(table, models), { keepGoing: true });
    expect(failures).toMatchObject([{ model: 'line', message: expect.stringMatching(message) }]);
    expect(runs).toMatchObject([{ model: 'ar', rows: 30 }]);
  });

  test('that hangs holds up no other, and the abort names it', async () => {
    const stopper = new AbortController();
    const study = studyOf(
      table,
      [
        { ...line, fit: never },
        { model: 'ar', retuneEvery: 10 },
      ],
      { seeds: { from: 1, to: 5 } },
    );
    const onProgress = ({ completed }) => completed === 15 && stopper.abort();
    await expect(runStudy(study, { threads: 1, signal: stopper.signal, onProgress })).rejects.toMatchObject({
      name: 'AbortError',
      message: expect.stringMatching(/waited for line.fit on 2001-12-14/),
    });
  });

  test.each([
    [{ fit: line.fit, predict: line.predict }, /models\[0\].model.name is missing/],
    [{ ...line, predict: 1 }, /model.predict must be a function/],
    [{ ...line, save: String }, /model.load is missing/],
  ])('that lacks a part is refused (%#)', (model, message) =>
    expect(runStudy(studyOf(table, [{ model }]))).toBeRefused('ERR_INVALID_VALUE', message),
  );

  test('comes from a module for run, audit and forecast', () => {
    const study = {
      ...studyOf(table, [{ model: { module: 'own.mjs' }, inputs: { columns: ['last'], lags: 1 } }]),
      ...{ data: 'prices.csv', features: { last: { compute: { module: 'last.mjs' } } } },
    };
    const folder = scratch({
      'prices.csv': toCsv(table),
      'study.json': JSON.stringify(study),
      'own.mjs': "export const name = 'half', fit = () => 0.5, predict = (share, [last]) => share * last;",
      'last.mjs': 'export default ({ values }) => values.at(-1);',
    });
    const [file, data, out, ...modules] = ['study.json', 'prices.csv', 'out', 'own.mjs', 'last.mjs'].map((name) =>
      path.join(folder, name),
    );
    expect(JSON.parse(krillcast(['run', file, '--out', out, '--json']).stdout)).toEqual(
      JSON.parse(readText(out, 'results.json')),
    );
    expect([krillcast(['run', file, '--out', out]).status, krillcast(['audit', file]).status]).toEqual([0, 0]);
    for (const attempt of ['fitted', 'loaded']) {
      const { stdout } = krillcast(['forecast', out, '--data', data, '--json', '--module', ...modules]);
      expect([attempt, JSON.parse(stdout)]).toMatchObject([attempt, [{ model: 'half', forecast: returnOn(279) / 2 }]]);
    }
  });

  test('that times out while it holds a timer lets the command end', () => {
    const folder = scratch({
      'study.json': JSON.stringify({
        ...studyOf(table, [{ model: { module: 'own.mjs' }, timeout: 0.05 }]),
        data: 'prices.csv',
      }),
      'prices.csv': toCsv(table),
      'own.mjs': `export default { name: 'own', fit: () => new Promise((end) => setTimeout(end, 1e9)), predict: () => 0 };`,
    });
    const { status, stderr } = krillcast(['run', path.join(folder, 'study.json'), '--out', path.join(folder, 'out')]);
    expect({ status, stderr }).toEqual({
      status: 2,
      stderr: expect.stringContaining('gave no answer in 0.05 seconds'),
    });
  });

  test('from a module, it goes by its name in --model, and an edit to the module is another study', () => {
    const source = (share) =>
      `const SHARE = ${share}; export const name = 'own', fit = () => 0, predict = () => SHARE;`;
    const study = { ...studyOf(table, ['ar', { model: { module: 'own.mjs' } }]), data: 'prices.csv' };
    const folder = scratch({ 'prices.csv': toCsv(table), 'study.json': JSON.stringify(study), 'own.mjs': source(1) });
    const run = () =>
      krillcast([
        'run',
        path.join(folder, 'study.json'),
        '--model',
        'own',
        '--out',
        path.join(folder, 'out'),
        '--json',
      ]);
    expect(JSON.parse(run().stdout).runs.map(({ model }) => model)).toEqual(['own']);
    writeFileSync(path.join(folder, 'own.mjs'), source(2));
    expect(run()).toMatchObject({ status: 2, stderr: expect.stringMatching(/--overwrite/) });
  });

  test('a setting on the model itself gets a note', async () => {
    const { notes } = await runStudy(studyOf(table, [{ ...line, inputs: { lags: 2 } }]));
    expect(notes).toContainEqual(expect.stringMatching(/inputs.*it is set on the model/));
  });

  test("a forecaster's fits come in the order of time", async () => {
    const ends = [];
    const spy = { ...line, fit: (given) => (ends.push(given.y.at(-1)), line.fit(given)) };
    await fitForecaster(studyOf(table, [spy], { intervals: [0.8] }));
    expect([ends.length, ends.at(-1)]).toEqual([2, expect.closeTo(returnOn(279), 14)]);
  });
});

describe('inputs', () => {
  test('lags can be listed, differ by column, and stand beside the pool', async () => {
    const inputs = { columns: ['P', { column: 'Q', transform: 'level', lags: [2] }], lags: [1, 5], pool: true };
    const { names, rows, y } = await handedIn(inputs, { pool: { sma: 2 } });
    expect(names).toEqual(['P[t-1]', 'Q[t-2]', 'P[t-5]', 'sma(2)']);
    expect([...rows[0], y.at(-1)]).toBeNear(
      [returnOn(249), Q[248], returnOn(245), (returnOn(249) + returnOn(248)) / 2, returnOn(249)],
      1e-15,
    );
  });

  test('features are our indicators or a function of any columns', async () => {
    const features = {
      strength: { indicator: 'rsi', column: 'Q' },
      calm: { indicator: 'volatility', period: 2 },
      day: 'weekday',
      ratio: {
        compute: ({ levels, columns, dates }) => levels[0] / columns.Q[0] + dates.length,
        columns: ['Q'],
        window: 4,
      },
    };
    const columns = [...Object.keys(features), { column: 'ratio', transform: 'difference', publicationLag: 1 }];
    const { rows } = await handedIn({ columns, lags: 1 }, { features });
    const ratioAt = (row) => P[row - 3] / Q[row - 3] + 4;
    const calm = Math.hypot(returnOn(249), returnOn(248)) / Math.SQRT2;
    expect(rows[0]).toBeNear([rsi(Q)[249], calm, 5, ratioAt(249), ratioAt(248) - ratioAt(247)], 1e-6);
  });

  test('a feature is called once a row, for all windows and seeds, and our models read it too', async () => {
    let calls = 0;
    const features = { earlier: ({ values }) => (calls++, values.at(-2)) };
    const models = [
      { model: 'auto', columns: ['earlier'], generations: 1 },
      {
        model: 'nu-svr-grid',
        gridSize: 2,
        inputs: { columns: [{ column: 'earlier', transform: 'level' }], lags: 1 },
        retuneEvery: 5,
      },
    ];
    const { runs } = await runStudy(studyOf(table, models, { features, seeds: [1, 2] }));
    expect([calls, runs[2].windows[0].inputs]).toEqual([279, ['earlier[t-1]']]);
  });

  test.each([
    [({ dates }) => (dates.at(-1) === '2001-12-20' ? NaN : 1), /the feature odd failed on 2001-12-20: it gave NaN/],
    [({ typo }) => typo.length, /the feature odd failed on 2001-.*undefined/],
    [async () => 1, /the feature odd failed on 2001-.*it gave Promise/],
  ])('a feature that fails ends the runs that read it (%#)', async (odd, message) => {
    const study = studyOf(table, [{ model: 'knn', columns: ['odd'] }, 'ar'], { features: { odd } });
    expect(await runStudy(study, { keepGoing: true })).toMatchObject({
      failures: [{ model: 'knn', message: expect.stringMatching(message) }],
      runs: [{ model: 'ar' }],
    });
  });

  test('a feature that reads the future from outside is warned of', async () => {
    const features = { peek: ({ dates }) => returnOn(table.dates.indexOf(dates.at(-1)) + 1) || 0 };
    const study = studyOf(table, [{ model: line, inputs: { columns: ['peek'], lags: 1 } }], { features });
    expect((await runStudy(study)).warnings.join()).toMatch(/peek tracks the outcome/);
  });

  test.each([
    [{ Q: 'rsi' }, 'Q', 'ERR_DUPLICATE_NAME', /has Q, and so has the data/],
    [{ f: 'rsy' }, 'f', 'ERR_INVALID_VALUE', /features.f must be one of rsi/],
    [{ f: { indicator: 'weekday', period: 2 } }, 'f', 'ERR_INVALID_VALUE', /does not take/],
    [{ f: { indicator: 'rsi', column: 'R' } }, 'f', 'ERR_UNKNOWN_NAME', /study.features.f names "R"/],
  ])('%j is refused', (features, column, code, message) =>
    expect(runStudy(studyOf(table, [{ model: 'knn', columns: [column] }], { features }))).toBeRefused(code, message),
  );

  test('one indicator can be taken of another, but a gap in the middle is refused', async () => {
    expect([...sma(rsi([1, 2, 1, 2, 3], 1), 2)]).toEqual([NaN, NaN, 50, 50, 100]);
    await expect(() => sma([NaN, 1, NaN], 1)).toBeRefused('ERR_INVALID_VALUE', /values row 2/);
  });
});
