'use strict';
// The path of `auto` and `theta` in studies and forecasters, on made-up series whose best forecast is known.
const { fitForecaster, loadForecaster, runStudy } = require('..');
const { randomSource } = require('./support/random');
const { studyOf, workingDays } = require('./support/synthetic');

const listOf = (length, make) => Array.from({ length }, (_, row) => make(row));
const dayAt = (day) => new Date(Date.UTC(2021, 0, 4 + day)).toISOString().slice(0, 10);
const monthAt = (month) => new Date(Date.UTC(2000, month)).toISOString().slice(0, 10);
const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
const rmseOf = (rows) => rms(rows.map(({ forecast, actual }) => forecast - actual));
const SMALL = { population: 4, generations: 1, folds: 2 };
const WEEK = [100, 110, 120, 130, 180, 300, 50];

function run(table, entry, sizes) {
  const settings = { transform: 'level', train: 300, validate: 0, test: 60, trading: false, ...sizes };
  return runStudy(studyOf(table, [{ model: 'auto', ...(!entry.model && SMALL), ...entry }], settings), { threads: 1 });
}

async function comingValues(P, model, horizon, transform = 'level') {
  const data = { dates: P.map((_, row) => monthAt(row)), columns: { P } };
  const forecaster = await fitForecaster({ data, targets: ['P'], transform, horizon, models: [model], trading: false });
  return (await loadForecaster(JSON.stringify(forecaster))).forecast().horizons.map(({ value }) => value);
}

describe.each(['auto', 'theta'])('%s', (model) => {
  test.each(['level', 'log-return', 'difference'])('it carries on a trend and a season under %s', async (transform) => {
    const { normal } = randomSource('season');
    const expected = listOf(72, (row) => (200 + 2 * row) * (1 + Math.sin((Math.PI * row) / 6) / 4));
    const P = expected.slice(0, 60).map((value) => value + normal());
    expect(await comingValues(P, model, [1, 4, 12], transform)).toBeNear(
      [60, 63, 71].map((row) => expected[row]),
      0,
      0.03,
    );
  });

  test.each([
    ['two values', [5, 5], 5],
    ['zeros', Array(30).fill(0), 0],
    ['a negative constant', Array(8).fill(-2.5), -2.5],
  ])('%s are forecast to go on', async (_, P, value) => {
    expect(await comingValues(P, model, [1, 12])).toBeNear([value, value], 1e-12);
  });

  test('a fall ends at 0, unless the series has been negative', async () => {
    const P = listOf(12, (row) => 23 - 2 * row + (row % 2) / 4);
    expect((await comingValues(P, model, [24]))[0]).toBe(0);
    expect(
      (
        await comingValues(
          P.map((value) => value - 4),
          model,
          [24],
        )
      )[0],
    ).toBeLessThan(-15);
  });

  test('under change, an outcome is the sum of its rows', async () => {
    expect(await comingValues(Array(9).fill(3), model, [1, 5], 'change')).toBeNear([3, 15], 1e-12);
  });

  test('absent days do not shift the week', async () => {
    const { normal } = randomSource('gaps');
    const days = listOf(420, (day) => day).filter(() => normal() < 1.55);
    const table = { dates: days.map(dayAt), columns: { P: days.map((day) => WEEK[day % 7] + 5 * normal()) } };
    expect(rmseOf((await run(table, model === 'auto' ? {} : { model }, { horizon: 6 })).forecasts)).toBeLessThan(7);
  });
});

test('two seasons that the study names are both found', async () => {
  const { normal } = randomSource('two');
  const [short, long] = [listOf(3, normal), listOf(20, normal)];
  const P = listOf(200, (row) => 10 * short[row % 3] + 5 * long[row % 20] + normal());
  const result = await run({ dates: listOf(200, monthAt), columns: { P } }, { seasons: [3, 20] }, { train: 130 });
  expect(rmseOf(result.forecasts)).toBeLessThan(1.5);
  const { season3Effect, season20Effect } = result.runs[0].windows[0].parameters;
  expect(Math.min(season3Effect, season20Effect)).toBeGreaterThan(0.2);
});

describe('what is known ahead', () => {
  const { normal } = randomSource('known');
  const promotion = listOf(400, () => Number(normal() > 1));
  const holidays = listOf(400, dayAt).filter(() => normal() > 1.5);
  const P = listOf(
    400,
    (day) => WEEK[day % 7] + 60 * promotion[day] + 40 * holidays.includes(dayAt(day)) + 3 * normal(),
  );
  const table = { dates: listOf(400, dayAt), columns: { P, promotion, noise: listOf(400, normal) } };

  test('a promotion and holidays are recovered, and a column of noise is not', async () => {
    const result = await run(table, { knownAhead: ['promotion', 'noise'], holidays }, { horizon: [1, 7] });
    expect(rmseOf(result.forecasts)).toBeLessThan(5);
    const { inputs, parameters } = result.runs[1].windows[0];
    expect(inputs.toSorted()).toEqual(['holidays', 'promotion', 'season']);
    expect(parameters['knownEffect.promotion']).toBeGreaterThan(parameters['knownEffect.holidays']);
    expect(parameters['knownEffect.noise']).toBe(0);
  });

  test("changing the target's later values moves no earlier forecast", async () => {
    const entry = { knownAhead: ['promotion'], holidays };
    const altered = { ...table, columns: { ...table.columns, P: P.map((value, day) => (day < 370 ? value : -value)) } };
    const known = async (own) =>
      (await run(own, entry, { horizon: 3 })).forecasts
        .filter(({ origin }) => origin < dayAt(370))
        .map((row) => row.forecast);
    expect(await known(altered)).toEqual(await known(table));
  });

  test('an unknown country is refused with the nearest', () =>
    expect(run(table, { holidays: 'Germny' })).toBeRefused('ERR_UNKNOWN_NAME', /models\[0\].holidays.*DE \(Germany\)/));
});

test('a global fit learns from many short series what none can show alone', async () => {
  const { normal } = randomSource('global');
  // Each swings with a period of five, which no calendar names.
  function swinging() {
    const phase = 3 * normal();
    return listOf(13, (row) => 100 + 10 * Math.sin(phase + 0.4 * Math.PI * row) + normal());
  }
  const columns = Object.fromEntries(listOf(40, (i) => [i ? `S${i}` : 'P', swinging()]));
  const table = { dates: listOf(13, (row) => monthAt(12 * row)), columns };
  const errorOf = async (global) =>
    rmseOf((await run(table, { global }, { train: 9, test: 3, targets: ['*'] })).forecasts);
  expect(await errorOf(true)).toBeLessThan(0.6 * (await errorOf(false)));
});

test('a global fit finds a signal that is too faint for one price to show', async () => {
  const { normal } = randomSource('faint');
  const [slope, rows] = [0.1, 260];
  function price(level = 100, move = 0) {
    return listOf(rows, () => (level *= Math.exp((move = slope * move + normal() / 100))));
  }
  const columns = Object.fromEntries(listOf(24, (i) => [i ? `S${i}` : 'P', price()]));
  const sizes = { transform: 'log-return', train: 200, test: 50, targets: ['*'] };
  const { forecasts } = await run({ dates: workingDays(rows), columns }, { global: true }, sizes);
  const best = forecasts.flatMap((row, i) => (i % 50 > 0 ? [[row.forecast, slope * forecasts[i - 1].actual]] : []));
  expect(rms(best.map(([own, right]) => own - right))).toBeLessThan(0.75 * rms(best.map(([, right]) => right)));
});
