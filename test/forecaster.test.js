'use strict';
// The contract suite holds every model's forecaster to its backtest. This file tests the rest.
const fs = require('node:fs');
const path = require('node:path');
const { fitForecaster, loadForecaster, runStudy } = require('..');
const { krillcast, readText, scratch, scratchFile } = require('./support/files');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { runScript } = require('./support/processes');
const { plant, studyOf, toCsv } = require('./support/synthetic');

const table = plant('linear', 280);
const [history, bars] = [firstRows(table, 250), barsOf(table, 250)];
const rgSvr = { model: 'rg-svr', population: 6, generations: 3 };
const study = studyOf(table, [rgSvr]);
const fit = (changes, options) => fitForecaster({ ...study, data: history, ...changes }, options);

test.each([
  ['trading rules with a delay', { trading: { delay: 2, threshold: 0.002, leverage: 2, longOnly: true } }],
  ['levels, not traded', { transform: 'level', trading: false, models: [{ ...rgSvr, fitness: 'inverse-mse' }] }],
  ['a pool for each window', { pool: { ...study.pool, refit: 'window' }, seeds: [7] }],
  ['training rows given up to lags', { exercises: [{ ...study.exercises[0], train: 187 }] }],
])('it gives the backtest: %s', async (_, changes) => {
  const backtest = await runStudy({ ...study, ...changes });
  expect(await walkLive(await fit(changes), bars)).toEqual(outputsOf(backtest.forecasts));
});

test('it gives the backtest with other columns that have gaps and come weekly', async () => {
  const { P: other } = plant('none', 280, 2).columns;
  const columns = {
    ...table.columns,
    Q: other.map((value, row) => (row % 7 === 3 ? NaN : value)),
    W: other.map((value, row) => (row % 5 === 4 ? value : NaN)),
  };
  const wide = { dates: table.dates, columns };
  const models = [{ ...rgSvr, inputs: { columns: ['P', 'Q', { column: 'W', publicationLag: 1 }], lags: 2 } }];
  const backtest = await runStudy({ ...study, data: wide, models });
  const live = await walkLive(await fit({ data: firstRows(wide, 250), models }), barsOf(wide, 250));
  expect(live).toEqual(outputsOf(backtest.forecasts));
});

test("another series' closes are not taken for the target's", async () => {
  const index = { dates: table.dates, columns: { Close: plant('none', 280).columns.P } };
  const changes = { standIns: { INDEX: 'Close' }, models: [{ ...rgSvr, inputs: { columns: ['INDEX'], lags: 1 } }] };
  const forecaster = await fit({ ...changes, data: [history, firstRows(index, 250)] });
  expect(await forecaster.update(firstRows(index, 251))).toMatchObject({ after: table.dates[249] });
  const { forecasts } = await runStudy({ ...study, ...changes, data: [table, index] });
  const next = await forecaster.update([firstRows(table, 252), firstRows(index, 252)]);
  expect(next.forecast).toBe(forecasts[2].forecast);
});

test('a forecast by hand, from all the history, with bars in every form', async () => {
  const forecaster = await fitForecaster({ data: history, targets: ['P'], models: ['naive'], transform: 'difference' });
  await forecaster.update({ date: '2030-01-02', P: 10 });
  expect(await forecaster.update([{ date: '2030-01-03', close: 12, volume: null }])).toEqual({
    ...{ target: 'P', exercise: 'all', model: 'naive', seed: 1, after: '2030-01-03' },
    ...{ forecast: 2, position: 1, variance: null, retuneDue: false, notes: [] },
    ...{ date: '2030-01-04', value: 14 },
    horizons: [{ horizon: 1, date: '2030-01-04', forecast: 2, value: 14, position: 1, variance: null }],
  });
  const overlapping = { dates: ['2030-01-03', '2030-01-04'], columns: { P: Float64Array.of(12, 9) } };
  expect(await forecaster.update(overlapping)).toMatchObject({ forecast: -3, position: -1 });
  const file = scratchFile('new.csv', 'Date,P\n2030-01-07,13\n2030-01-08,18\n');
  expect(await forecaster.update(file)).toMatchObject({ after: '2030-01-08', forecast: 5 });
});

test('bars give the same at once, singly or unawaited, and re-tuning falls due on time', async () => {
  const trading = { delay: 3 };
  const [singly, atOnce] = await Promise.all([fit({ trading }), fit({ trading })]);
  const forecasts = await Promise.all(bars.slice(0, 11).map((bar) => singly.update(bar)));
  expect(forecasts.map(({ retuneDue }) => retuneDue)).toEqual([...Array(9).fill(false), true, true]);
  expect(await atOnce.update(bars.slice(0, 11))).toEqual(forecasts.at(-1));
  expect(await atOnce.retune()).toMatchObject({ retuneDue: false, after: bars[10].date });
});

test.each([
  [{ date: table.dates[249], P: 1 }, 'ERR_DUPLICATE_DATE', /P on 2001-12-14 is 1, but the forecaster has \d+/],
  [{ date: '2001-12-09', P: 1 }, 'ERR_DUPLICATE_DATE', /is already at 2001-12-14/],
  [[bars[1], bars[0]], 'ERR_INVALID_VALUE', /^bars.dates row 1 must be later/],
  [[bars[0], { ...bars[1], P: -1 }], 'ERR_INVALID_VALUE', /must be above 0/],
  [{ ...bars[0], P: Infinity }, 'ERR_INVALID_VALUE', /^bars.columns.P row 0 must be a finite number/],
  [{ ...bars[0], P: 'twelve' }, 'ERR_INVALID_VALUE', /^bars/],
  [{ date: bars[0].date, p: 12 }, 'ERR_UNKNOWN_NAME', /reads P, and the new data has no value of these. It has p/],
  [{ ...bars[0], date: `${bars[0].date}T00:00:00` }, 'ERR_INVALID_VALUE', /must be written like its others/],
  [{ ...bars[0], date: 'soon' }, 'ERR_INVALID_VALUE', /^bars/],
  [{ P: 12 }, 'ERR_INVALID_VALUE', /^bars has no column of dates/],
  [12, 'ERR_INVALID_VALUE', /^bars must be bars with a date/],
])('a bad update is refused and changes nothing %#', async (given, code, message) => {
  const forecaster = await fit({ models: ['arma'] });
  const saved = forecaster.toJSON();
  await expect(forecaster.update(given)).toBeRefused(code, message);
  expect(forecaster.toJSON()).toEqual(saved);
  expect(await forecaster.update(bars[0])).toEqual(await (await loadForecaster(saved)).update(bars[0]));
});

test("notes tell of a series without a value, a gap and a jump, and a bare high is the target's", async () => {
  const { P } = history.columns;
  const data = { dates: history.dates, columns: { P, 'P.high': P, 'P.low': P, Q: P } };
  const saved = (await fit({ data, models: [{ model: 'knn', columns: ['Q'] }] })).toJSON();
  const notesOf = async (changes) => {
    const bar = { ...bars[0], high: bars[0].P, Low: bars[0].P, Q: 1, ...changes };
    return (await (await loadForecaster(saved)).update(bar)).notes.join('\n');
  };
  expect(await notesOf({})).toBe('');
  expect(await notesOf({ Q: undefined, high: null })).toMatch(
    /^P.high has had no value since 2001-12-14.*\nQ has had no/,
  );
  expect(await notesOf({ P: null })).toMatch(
    /^P has no value for 2001-12-17, so this forecast is for the row after 2001-12-14/,
  );
  expect(await notesOf({ date: '2004-01-05' })).toMatch(/^Warning: P .*2001-12-14.*2004-01-05/);
  expect(await notesOf({ P: 100 * bars[0].P })).toMatch(/^Warning: P .*2001-12-17/);
});

test('krillcast forecast reads a file as the study did', () => {
  const { P } = history.columns;
  const data = scratchFile(
    'ABC.csv',
    toCsv({ dates: history.dates, columns: { Open: P.map((_, row) => 9 + row), Close: P } }),
  );
  const { cwd } = krillcast(['run', '--data', data, '--column', 'Open', '--set', 'models=[naive]', '--out', 'out']);
  const [{ forecast }] = JSON.parse(krillcast(['forecast', path.join(cwd, 'out'), '--data', data, '--json']).stdout);
  expect(forecast).toBe(Math.log(258 / 257));

  const renamed = ['forecast', path.join(cwd, 'out'), '--json', '--data', scratchFile('new.csv', readText(data))];
  expect(krillcast(renamed)).toMatchObject({ status: 2, stderr: expect.stringContaining('(--ticker) to ABC') });
  expect(JSON.parse(krillcast([...renamed, '--ticker', 'ABC']).stdout)).toMatchObject([{ target: 'ABC', forecast }]);
});

test('an aborted re-tuning leaves the old fit', async () => {
  const [forecaster, controller] = [await fit(), new AbortController()];
  const before = await forecaster.update(bars.slice(0, 10));
  const retuning = forecaster.retune({ signal: controller.signal, onProgress: () => controller.abort() });
  await expect(retuning).rejects.toMatchObject({ name: 'AbortError' });
  expect(await forecaster.update([])).toEqual(before);
});

test('a study of several must be narrowed', async () => {
  const models = ['zero', 'ar'];
  await expect(fit({ models })).toBeRefused('ERR_UNKNOWN_NAME', /name the model. Choose from zero, ar/);
  await expect(fit({ models }, { model: 'zeor' })).toBeRefused('ERR_UNKNOWN_NAME', /Did you mean "zero"/);
  await expect(fit({ data: firstRows(table, 100) })).toBeRefused(
    'ERR_TOO_FEW_ROWS',
    /^P: .* 210 rows, but the data has 99, not counting its first value/,
  );
  expect((await fit({ models }, { model: 'ar', seed: 9 })).forecast()).toMatchObject({ model: 'ar', seed: 9 });
});

describe('a saved forecaster', () => {
  test('goes on in another process, under another locale and time zone', async () => {
    const [forecaster, file] = [await fit(), path.join(scratch(), 'new/model.json')];
    await forecaster.save(file);
    const script = `krillcast.loadForecaster(${JSON.stringify(file)}).then(async (loaded) => {
      await loaded.update(${JSON.stringify(bars.slice(0, 10))});
      console.log(JSON.stringify(await loaded.retune()));
    });`;
    const { output } = await runScript(script, { env: { LC_ALL: 'de_DE.UTF-8', TZ: 'Pacific/Kiritimati' } });
    await forecaster.update(bars.slice(0, 10));
    expect(JSON.parse(output)).toEqual(await forecaster.retune());
  });

  test.each([
    [(text) => text.slice(0, -99), /model.json is cut short or is not JSON/],
    [(text) => text.replace('"intercept":', '"intercept":1e-9,"was":'), /model.json was altered/],
    [
      (text) => text.replace(/"formatVersion":\d+/, '"formatVersion":99'),
      /version 99. A later format needs a later krillcast/,
    ],
    [() => '{"runs": []}', /model.json is not a krillcast-forecaster file/],
  ])('is refused when cut or altered %#', async (change, message) => {
    const text = JSON.stringify(await fit({ models: ['ar'] }));
    await expect(loadForecaster(scratchFile('model.json', change(text)))).toBeRefused('ERR_BAD_FILE', message);
  });

  test('holds no code, and asks for the functions that it needs', async () => {
    const custom = [{ name: 'own', predict: (tradeSecret) => -0.6 * tradeSecret.values.at(-1) }];
    const fitness = (tradeSecret) => -tradeSecret.rmse;
    const forecaster = await fit({ pool: { mean: true, custom }, models: [{ ...rgSvr, fitness }] });
    const text = JSON.stringify(forecaster);
    expect(text).not.toContain('tradeSecret');
    await expect(loadForecaster(text)).toBeRefused(
      'ERR_UNKNOWN_NAME',
      /needs the predictor own. Give it in options.custom/,
    );
    const withoutFitness = await loadForecaster(JSON.stringify(forecaster, null, 2), { custom });
    await expect(withoutFitness.retune()).toBeRefused('ERR_UNKNOWN_NAME', /Load it with options.fitness/);
    expect(withoutFitness.toJSON()).toEqual(forecaster.toJSON());
    expect(await (await loadForecaster(text, { custom, fitness })).retune()).toEqual(await forecaster.retune());
    const { notes } = (await loadForecaster(text, { custom: [{ name: 'own', predict: () => 0 }] })).forecast();
    expect(notes).toEqual(['The predictor own has another source than when it was saved.']);
  });
});

test('krillcast forecast gives the backtest, says when to re-tune, and keeps what it has fitted', async () => {
  const out = scratch();
  const { forecasts } = await runStudy({ ...study, models: ['zero', rgSvr] }, { out });
  const backtest = outputsOf(forecasts.slice(30));
  const forecast = (rows, ...flags) =>
    krillcast(['forecast', out, '--data', scratchFile('prices.csv', toCsv(firstRows(table, rows))), ...flags]);
  const outputs = (...args) => outputsOf(JSON.parse(forecast(...args, '--json', '--model', 'rg-svr').stdout));

  expect([...outputs(250), ...outputs(254)]).toEqual([backtest[0], backtest[4]]);
  expect(forecast(260).stdout).toMatch(/zero +│ 2001-12-28[^]*rg-svr .* due[^]*Run this again with --retune/);
  expect(outputs(260, '--retune')).toEqual([backtest[10]]);
  const folder = path.join(out, 'forecasters');
  const saved = fs.readdirSync(folder).map((name) => readText(folder, name));
  expect(forecast(250).stdout).toMatch(/later than this data. This forecast is from a new fit/);
  expect(fs.readdirSync(folder).map((name) => readText(folder, name))).toEqual(saved);
  expect(forecast(250, '--model', 'nothing')).toMatchObject({ status: 2, stdout: '' });
});
