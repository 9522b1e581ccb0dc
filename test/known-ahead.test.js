'use strict';
// Columns that are known ahead, in studies and forecasters.
const path = require('node:path');
const { fitForecaster, loadForecaster, runStudy } = require('..');
const { krillcast, scratch } = require('./support/files');
const { firstRows, outputsOf } = require('./support/live');
const { randomSource } = require('./support/random');
const { studyOf, workingDays } = require('./support/synthetic');

const ROWS = 160;
const HORIZON = 3;
const random = randomSource('known ahead');
const dates = workingDays(ROWS);
const load = dates.map(() => 10 + random.normal());
const other = dates.map(() => 10 + random.normal());
const P = load.map((own) => 5 * own + random.normal());
const table = { dates, columns: { P, load, other } };

/** Least squares through the origin on its last input, plus a little of all the others. */
const MODULE = `module.exports = {
  name: 'planned',
  fit: ({ x, y }) => x.reduce((sum, row, i) => sum + row.at(-1) * y[i], 0) / x.reduce((sum, row) => sum + row.at(-1) ** 2, 0),
  predict: (slope, row) => slope * row.at(-1) + 1e-6 * row.reduce((a, b) => a + b),
};`;
const planned = require(path.join(scratch({ 'planned.cjs': MODULE }), 'planned.cjs'));
const entry = { model: planned, inputs: { columns: ['P', 'other'], lags: 2 }, knownAhead: ['load'], retuneEvery: 10 };
const settings = { train: 100, validate: 0, test: 30, transform: 'level', trading: false, horizon: HORIZON };
const study = studyOf(table, [entry], settings);
const changed = (changes) => ({ dates, columns: { ...table.columns, ...changes } });
const from = (row, values) => values.map((value, i) => (i < row ? value : value * (2 + Math.sin(i))));

/** The target's first `rows`, and the plan for those after them. */
function withPlan(rows) {
  const blank = (values) => values.map((value, row) => (row < rows ? value : NaN));
  return firstRows(changed({ P: blank(P), other: blank(other) }), rows + HORIZON);
}

test("a model reads the value on its outcome's own date, and a plan that is honest raises no doubt", async () => {
  const { forecasts, runs, warnings } = await runStudy(study);
  expect(runs[0].windows[0].inputs.at(-1)).toBe('load[t+2]');
  expect(forecasts.map(({ forecast }) => forecast)).toBeNear(
    load.slice(-30).map((own) => 5 * own),
    0.3,
  );
  expect(warnings).toEqual([]);
});

test.each([false, true])(
  'no later value moves a forecast, but for the plan of its own rows (global %s)',
  async (global) => {
    const run = async (data) =>
      outputsOf((await runStudy({ ...study, data, models: [{ ...entry, global }] })).forecasts);
    const original = await run(table);
    for (const tested of [0, 4, 9, 10, 26]) {
      const origin = ROWS - 30 + tested - HORIZON;
      const later = { P: from(origin + 1, P), other: from(origin + 1, other), load: from(origin + HORIZON + 1, load) };
      expect((await run(changed(later))).slice(0, tested + 1)).toEqual(original.slice(0, tested + 1));
      expect((await run(changed({ load: from(origin + HORIZON, load) })))[tested]).not.toEqual(original[tested]);
    }
  },
);

test.each([false, true])(
  'a forecaster takes the plan with each update, and gives the backtest (global %s)',
  async (global) => {
    const own = { ...study, models: [{ ...entry, global }] };
    let forecaster = await fitForecaster({ ...own, data: withPlan(128) });
    const said = [];
    for (let row = 128; row < 158; row++) {
      said.push(forecaster.forecast().retuneDue ? await forecaster.retune() : forecaster.forecast());
      forecaster = await loadForecaster(JSON.stringify(forecaster), { model: planned });
      const plan = { date: dates[row + HORIZON], load: load[row + HORIZON] };
      if (plan.date)
        expect((await forecaster.update([{ date: dates[row], P: P[row], other: other[row] }, plan])).notes).toEqual([]);
    }
    expect(outputsOf(said)).toEqual(outputsOf((await runStudy(own)).forecasts));
    expect(said.map(({ date }) => date)).toEqual(dates.slice(-30));
    expect((await forecaster.update({ date: dates.at(-1), load: 20 })).value).toBeNear(100, 0.5);
  },
);

test('coming values that are missing or too few are refused with their column and date', async () => {
  const refusal = (row) => ['ERR_INVALID_VALUE', new RegExp(`load is known ahead, but has no value for ${dates[row]}`)];
  await expect(fitForecaster({ ...study, data: firstRows(withPlan(128), 130) })).toBeRefused(...refusal(130));
  const holed = withPlan(128);
  holed.columns.load[129] = NaN;
  await expect(fitForecaster({ ...study, data: holed })).toBeRefused(...refusal(129));
  const forecaster = await fitForecaster({ ...study, data: withPlan(128) });
  await expect(forecaster.update({ date: dates[128], P: 50 })).toBeRefused(...refusal(131));
  expect(forecaster.forecast().after).toBe(dates[127]);
  const ended = changed({ load: load.map((own, row) => (row < 150 ? own : NaN)) });
  await expect(runStudy({ ...study, data: ended })).toBeRefused(...refusal(150));
  await expect(runStudy({ ...study, models: [{ ...entry, knownAhead: ['P'] }] })).toBeRefused(
    'ERR_INVALID_VALUE',
    /outcome of P/,
  );
});

test.each([0, 2])('a column that restates the target %i rows late is in doubt', async (late) => {
  const data = changed({ load: P.map((_, row) => (P[row - late] ?? 50) / 7) });
  const { warnings, verdicts } = await runStudy({ ...study, data });
  expect(warnings).toContainEqual(expect.stringMatching(/load is declared known ahead, but restates P/));
  expect(verdicts[0].verdict).not.toBe('skill');
});

test('a forecaster warns of such a column too', async () => {
  const data = withPlan(128);
  data.columns.load = P.slice(0, 128 + HORIZON);
  expect((await fitForecaster({ ...study, data })).forecast().notes.join()).toMatch(/Warning: load .* restates P/);
});

test('each series of a long file has its own plan, which the audit understands', () => {
  const lines = dates.flatMap((date, row) => [
    `a,${date},${P[row]},${load[row]}`,
    `b,${date},${other[row] + P[row] / 9},${other[row]}`,
  ]);
  const models = [{ model: { module: './planned.cjs' }, inputs: { lags: 1 }, knownAhead: ['load'], global: true }];
  const folder = scratch({
    'planned.cjs': MODULE,
    'long.csv': ['unique_id,ds,y,load', ...lines].join('\n'),
    'study.json': JSON.stringify({ ...study, data: 'long.csv', targets: ['a.y', 'b.y'], models }),
  });
  expect(krillcast(['audit', path.join(folder, 'study.json')])).toMatchObject({
    status: 0,
    stderr: expect.not.stringMatching(/error/),
  });
});
