'use strict';
// Fits that serve several horizons, or several targets.
const fs = require('node:fs');
const path = require('node:path');
const { fitForecaster, loadForecaster, runStudy } = require('..');
const { krillcast, readText, scratch } = require('./support/files');
const { models } = require('./support/internals');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { startQueue, startRun, startWorker, testWithRedis } = require('./support/redis');
const { months, plant, studyOf, toCsv } = require('./support/synthetic');

afterEach(() => jest.restoreAllMocks());

describe('a path', () => {
  const table = plant('persistence', 280);
  const study = studyOf(table, [{ model: 'ets', retuneEvery: 12 }], { horizon: [1, 5, 3], intervals: 0.8 });
  const at = (horizon, { forecasts }) => outputsOf(forecasts.filter((row) => row.horizon === horizon));

  test('is fitted once for each origin, and its longest horizon is as it would be alone', async () => {
    const fit = jest.spyOn(models.get('ets'), 'fit');
    const result = await runStudy(study);
    // The calibration, and 34 origins from row 245 on in windows of 12.
    expect(fit.mock.calls.map(([, { series }]) => series.dates.at(-1)).slice(1)).toEqual(
      [245, 257, 269].map((row) => table.dates[row]),
    );
    expect(result.runs.map(({ horizon, windows }) => [horizon, windows[0].test[0], windows.at(-1).test[1]])).toEqual(
      [1, 5, 3].map((horizon) => [horizon, table.dates[250], table.dates[279]]),
    );
    expect(at(5, result)).toEqual(at(5, await runStudy({ ...study, horizon: 5 })));
  });

  test('is the same from a forecaster, which stores its fit once', async () => {
    const untraded = { ...study, trading: false };
    const result = await runStudy(untraded);
    let forecaster = await fitForecaster({ ...untraded, data: firstRows(table, 246) });
    expect(JSON.stringify(forecaster).match(/"hasFactors"/g)).toHaveLength(1);
    const said = [];
    for (const bar of barsOf(table, 246)) {
      said.push(forecaster.forecast().retuneDue ? await forecaster.retune() : forecaster.forecast());
      forecaster = await loadForecaster(JSON.stringify(forecaster));
      await forecaster.update(bar);
    }
    for (const [place, horizon] of study.horizon.entries())
      expect(outputsOf(said.map(({ horizons }) => horizons[place])).slice(5 - horizon, 35 - horizon)).toEqual(
        at(horizon, result),
      );
  });
});

/** Every row of its fit moves every forecast. */
const POOLED = `{
  name: 'pooled',
  fit: ({ x, y }) => x.reduce((sum, [last], row) => sum + last * y[row], 0) / x.reduce((sum, [last]) => sum + last ** 2, 0),
  predict: (slope, [last]) => slope * last,
}`;
const MODULE = `module.exports = ${POOLED};`;
const pooled = require(path.join(scratch({ 'pooled.cjs': MODULE }), 'pooled.cjs'));

const ROWS = 160;
const { dates } = plant('none', ROWS);
const prices = (seed, isAbsent = () => false) =>
  plant('first order', ROWS, seed).columns.P.map((price, row) => (isAbsent(row) ? NaN : price));
const market = {
  dates,
  columns: {
    A: prices(1),
    // It is closed on the first day of the second window, and on the day before the third.
    HOLIDAYS: prices(2, (row) => row === 130 || row === 139),
    ENDS: prices(3, (row) => row > 134),
  },
};
const entry = { model: pooled, global: true, inputs: { lags: 1 }, retuneEvery: 10 };
const globalStudy = (data, more) => ({
  ...studyOf(data, [entry], { train: 60, validate: 0, test: 40, targets: Object.keys(data.columns) }),
  ...more,
});

describe('a global model', () => {
  test('is fitted once for each window, on the last rows of all targets, as by hand', async () => {
    const fit = jest.spyOn(pooled, 'fit');
    const { forecasts } = await runStudy(globalStudy(market));
    expect(fit.mock.calls.map(([rows]) => rows.dates.at(-1))).toEqual([118, 128, 138, 148].map((row) => dates[row]));
    expect(fit.mock.calls[0][0]).toMatchObject({ names: ['target[t-1]'], y: { length: 180 } });
    const returnAt = (name, row) => Math.log(market.columns[name][row] / market.columns[name][row - 1]);
    const pairs = Object.keys(market.columns).flatMap((name) =>
      Array.from({ length: 60 }, (_, i) => [returnAt(name, 59 + i), returnAt(name, 60 + i)]),
    );
    const slope = pairs.reduce((sum, [x, y]) => sum + x * y, 0) / pairs.reduce((sum, [x]) => sum + x * x, 0);
    expect(forecasts.find(({ target }) => target === 'ENDS').forecast).toBeNear(slope * returnAt('ENDS', 119), 1e-15);
  });

  test.each([1, 3])('no later value of any series moves a forecast at a horizon of %i', async (horizon) => {
    const run = async (data) => (await runStudy(globalStudy(data, { horizon, intervals: 0.8 }))).forecasts;
    const original = await run(market);
    for (const cut of [118, 120, 128, 130, 131, 138, 139, 140, 141, 150]) {
      const altered = Object.entries(market.columns).map(([name, values]) => [
        name,
        values.map((value, row) => (row < cut ? value : value * (1.3 + Math.sin(row)))),
      ]);
      const earlier = (rows) => outputsOf(rows.filter(({ origin }) => origin < dates[cut]));
      expect(earlier(await run({ dates, columns: Object.fromEntries(altered) }))).toEqual(earlier(original));
    }
  });

  test('reads a later close of the same day, and a month that is dated by its start, only once they are known', async () => {
    const monthly = { dates: months(500).slice(400), columns: { M: prices(4).slice(0, 100) } };
    const both = { dates, columns: { TOKYO: prices(1), NEW_YORK: prices(2) } };
    const timing = {
      TOKYO: { time: '15:00', zone: 'Asia/Tokyo' },
      NEW_YORK: { time: '16:00', zone: 'America/New_York' },
    };
    const fit = jest.spyOn(pooled, 'fit');
    const test = [dates[120], dates[135]];
    const exercises = [{ name: 'E', train: 60, validate: 0, test }];
    await runStudy(
      globalStudy(both, { data: [both, monthly], targets: ['TOKYO', 'NEW_YORK', 'M'], timing, exercises }),
    );
    const lastOrigins = ({ dates: origins, targets }) =>
      Object.fromEntries(targets.map((name, i) => [name, origins[i]]));
    const known = fit.mock.calls.map(([rows]) => lastOrigins(rows));
    // The first origin is 15 June. The last outcome of M that is known by then is May's, from April's row.
    expect(known).toContainEqual({ TOKYO: dates[118], NEW_YORK: dates[117], M: '2001-04-01' });
    expect(known).toContainEqual({ TOKYO: dates[118], NEW_YORK: dates[118], M: '2001-04-01' });
  });

  test('a forecaster that is fed all targets gives the backtest, and holds a bounded number of their rows', async () => {
    const study = globalStudy(market, { intervals: 0.8 });
    const forecaster = await fitForecaster({ ...study, data: firstRows(market, 120) }, { target: 'A' });
    const reload = (own) => loadForecaster(JSON.stringify(own), { model: pooled });
    const { forecasts } = await runStudy(study);
    expect(await walkLive(forecaster, barsOf(market, 120), reload)).toEqual(
      outputsOf(forecasts.filter(({ target }) => target === 'A')),
    );
    const long = {
      ...plant('none', 900),
      columns: { A: plant('none', 900).columns.P, B: plant('none', 900, 2).columns.P },
    };
    const fed = await fitForecaster(globalStudy(long), { target: 'A' });
    expect(fed.toJSON().content.peers.tracks[1].dates.length).toBeLessThan(200);
    await fed.update({ date: '2005-01-03', B: 100 });
    await fed.update({ date: '2005-01-04', A: 100 });
    expect((await fed.retune()).notes).toContainEqual(expect.stringMatching(/no recent rows of 1 target: B/));
  });

  test("another target's value without a log return is left out, and stops no later fit", async () => {
    const study = { ...globalStudy(market), data: firstRows(market, 120) };
    const [given, spared] = await Promise.all([0, 1].map(() => fitForecaster(study, { target: 'A' })));
    const { notes } = await given.update({ date: dates[120], A: 100, ENDS: 0 });
    await spared.update({ date: dates[120], A: 100 });
    expect(notes).toContain(`Left out ENDS on ${dates[120]}, as a value of 0 or less has no log return.`);
    expect(await given.retune()).toEqual(await spared.retune());
  });

  test('a stopped study goes on without the fits that it has used up, unless the model is of another revision', async () => {
    const study = globalStudy(market, { models: [entry, { model: 'ets', retuneEvery: 10 }] });
    const out = scratch();
    const { fit: real } = pooled;
    let isBroken = true;
    const fit = jest.spyOn(pooled, 'fit').mockImplementation((rows) => {
      if (isBroken && rows.dates.at(-1) > dates[140]) throw new Error('Not yet.');
      return real(rows);
    });
    const { failures } = await runStudy(study, { out, keepGoing: true });
    expect(failures.map(({ target }) => target)).toEqual(['A', 'HOLIDAYS']);
    isBroken = false;
    fit.mockClear();
    const ets = jest.spyOn(models.get('ets'), 'fit');
    models.get('ets').revision++;
    const resumed = await runStudy(study, { out }).finally(() => models.get('ets').revision--);
    expect([fit.mock.calls.length, ets.mock.calls.length]).toEqual([1, 10]);
    expect(resumed.forecasts).toEqual((await runStudy(study)).forecasts);
  });

  test('learns from shuffled rows of all targets in a null test', async () => {
    const fit = jest.spyOn(pooled, 'fit');
    await runStudy(globalStudy(market, { models: [{ ...entry, retuneEvery: 40 }], nullTest: 19, trading: false }));
    for (const name of Object.keys(market.columns)) {
      const outcomes = fit.mock.calls.map(([{ y, targets }]) => y.filter((_, row) => targets[row] === name).join());
      expect(new Set(outcomes).size).toBe(20);
    }
  });

  const folderOf = (more) => {
    const models = [{ ...entry, model: { module: './pooled.cjs' } }, 'ets'];
    const study = { ...globalStudy(market), data: 'prices.csv', models, ...more };
    const csv = toCsv(market).replaceAll('NaN', '');
    return scratch({ 'pooled.cjs': MODULE, 'prices.csv': csv, 'study.json': JSON.stringify(study) });
  };

  test("passes the audit, and its folder's forecasters store what they share once", async () => {
    const folder = folderOf();
    const [study, out, data, module] = ['study.json', 'out', 'prices.csv', 'pooled.cjs'].map((name) =>
      path.join(folder, name),
    );
    expect(krillcast(['audit', study])).toMatchObject({ status: 0 });
    await runStudy(globalStudy(market, { data }), { out });
    const forecast = (...flags) =>
      JSON.parse(krillcast(['forecast', out, '--data', data, '--module', module, '--json', ...flags]).stdout);
    const own = await fitForecaster(globalStudy(market), { target: 'A' });
    expect(forecast()[0].forecast).toBe(own.forecast().forecast);
    fs.appendFileSync(data, '2001-08-13,100,100,\n');
    expect(forecast()[0].forecast).toBe((await own.update({ date: '2001-08-13', A: 100, HOLIDAYS: 100 })).forecast);
    // The rows of all targets, the fit on the last date, and that on the date on which ENDS ended.
    expect(fs.readdirSync(path.join(out, 'forecasters/shared'))).toHaveLength(3);
    const file = path.join(out, 'forecasters', fs.readdirSync(path.join(out, 'forecasters')).sort()[0]);
    expect(readText(file)).not.toContain('HOLIDAYS');
    expect((await (await loadForecaster(file, { model: pooled })).retune()).forecast).toBe(
      (await own.retune()).forecast,
    );
    await expect(loadForecaster(readText(file), { model: pooled })).toBeRefused('ERR_BAD_FILE', /Load it by its path/);
    // Another target's 0 has no log return, and stops that target alone.
    fs.appendFileSync(data, '2001-08-14,101,0,\n');
    expect(forecast('--target', 'A')[0].after).toBe('2001-08-14');
  });

  test("auto's shared fit stays out of each forecaster's file in a folder, also when that is saved again", async () => {
    const data = path.join(folderOf(), 'prices.csv');
    const [out, models] = [scratch(), [{ model: 'auto', global: true, evaluations: 2 }]];
    await runStudy(globalStudy(market, { data, models, targets: ['A', 'HOLIDAYS'] }), { out });
    const [first, again] = [1, 2].map(() => JSON.parse(krillcast(['forecast', out, '--data', data, '--json']).stdout));
    expect(outputsOf(again)).toEqual(outputsOf(first));
    const [file] = fs.readdirSync(path.join(out, 'forecasters')).sort();
    const { shared } = JSON.parse(readText(out, 'forecasters', file)).content;
    expect(shared.map(({ at }) => at.join('.'))).toEqual(['progress.state.path.shared', 'peers']);
  });

  test('a saved one with shared files of version 1 forecasts and re-tunes as it did', async () => {
    const folder = path.join(__dirname, 'fixtures/shared-v1');
    const forecaster = await loadForecaster(path.join(folder, 'forecaster.json'), { model: pooled });
    const { forecast } = forecaster.forecast();
    await forecaster.update({ date: '2001-02-12', A: 100, B: 100 });
    const recorded = JSON.parse(readText(folder, 'forecasts.json'));
    expect([forecast, (await forecaster.retune()).forecast]).toBeNear(recorded, 0, 1e-12);
  });

  testWithRedis('gives the same bytes through a queue, beside a path', async () => {
    const folder = folderOf({ horizon: [1, 2], targets: ['A', 'ENDS'] });
    const [{ url }, study, here, there] = [await startQueue(), path.join(folder, 'study.json'), scratch(), scratch()];
    await startWorker(url, ['--module', path.join(folder, 'pooled.cjs')]);
    expect(await startRun(study, there, url).ended).toMatchObject({ status: 0 });
    krillcast(['run', study, '--out', here]);
    expect(readText(there, 'results.json')).toBe(readText(here, 'results.json'));
  });
});
