'use strict';
// What `forecast()` makes of calendars, holidays and columns that are known ahead.
const path = require('node:path');
const fc = require('fast-check');
const { fitForecaster, forecast, loadForecaster, readTable, runStudy } = require('..');
const { krillcast, root, scratchFile } = require('./support/files');
const { quickSource } = require('./support/random');

const [HOUR, DAY] = [3_600_000, 86_400_000];
/** From Sunday. */
const WEEK = [40, 100, 110, 120, 130, 180, 300];
const days = (rows, first = '2022-01-03') =>
  Array.from({ length: rows }, (_, day) => new Date(Date.parse(first) + day * DAY).toISOString().slice(0, 10));
const usual = (date) => WEEK[new Date(date).getUTCDay()];
const rmse = (values, expected) =>
  Math.hypot(...values.map((value, step) => value - expected(step))) / Math.sqrt(values.length);
const blankFrom = (values, end) => values.map((value, row) => (row < end ? value : NaN));
const effectOf = ({ effects }, name) => effects.find((effect) => effect.name === name);
const csvOf = (header, rows) => scratchFile('data.csv', [header, ...rows].join('\n'));

test('absent days do not shift the week', async () => {
  const [gaps, whole] = await Promise.all(
    ['gaps.csv', 'no-gaps.csv'].map((name) => forecast(path.join(root, 'test/faults', name), { steps: 14 })),
  );
  expect(gaps.series[0].dates).toEqual(whole.series[0].dates);
  expect(rmse(gaps.series[0].values, (step) => whole.series[0].values[step])).toBeLessThan(3);
  expect(gaps.notes.join()).toMatch(/y: No value for 24 of 420 steps/);
});

test.each(['level', 'difference', 'log-return'])('nor do they shift seasonal-naive under %s', async (transform) => {
  const dates = days(200).filter((date, row) => row % 11 !== 3 && usual(date) !== WEEK[0]);
  const data = { dates, columns: { sold: dates.map(usual) } };
  const study = { data, targets: ['sold'], transform, horizon: [1, 8], models: ['seasonal-naive'], trading: false };
  const { runs } = await runStudy({ ...study, exercises: [{ name: 'E' }] });
  expect(runs.map(({ accuracy }) => accuracy.rmse)).toBeNear([0, 0], 1e-9);
  const { horizons } = (await fitForecaster(study)).forecast();
  expect(horizons.map(({ value }) => value)).toBeNear(
    horizons.map(({ date }) => usual(date)),
    1e-9,
  );
});

test('nor do they shift auto, ets and theta in a study, or the forecasters that go on from it', async () => {
  const data = await readTable(path.join(root, 'test/faults/gaps.csv'));
  const study = { data, targets: ['y'], horizon: 6, models: ['auto', 'ets', 'theta'], trading: false };
  const { runs } = await runStudy({ ...study, transform: 'level', exercises: [{ name: 'E' }] });
  // The file's noise has a standard deviation of 5.
  expect(runs.map(({ accuracy }) => accuracy.rmse)).toBeNear([5, 5, 5], 0.7);
  const live = await loadForecaster((await fitForecaster(study, { model: 'ets' })).toJSON());
  expect(live.forecast()).toMatchObject({ date: '2024-03-02', value: expect.closeTo(300, -1) });
});

test.each([
  ['Sundays', [0], 6],
  ['weekends', [0, 6], 5],
  ['Mondays and Thursdays', [1, 4], 5],
])('closed %s are no steps, whatever other days are absent', async (_, closed, week) => {
  const { normal, uniform } = quickSource(week);
  const open = days(240).filter((date) => !closed.includes(new Date(date).getUTCDay()));
  const dates = open.slice(0, -10).filter((_, row, { length }) => row === length - 1 || uniform() > 0.08);
  const data = { dates, columns: { sold: dates.map((date) => usual(date) + 2 * normal()) } };
  for (const season of [undefined, 7]) {
    const [own] = (await forecast(data, { steps: 10, season })).series;
    expect([own.dates, own.effects[0].name]).toEqual([open.slice(-10), `season ${week}`]);
    expect(rmse(own.values, (step) => usual(own.dates[step]))).toBeLessThan(3);
  }
});

describe.each([
  ['begins', '2024-03-31T01:00:00Z', [1, 2]],
  ['ends', '2024-10-27T01:00:00Z', [2, 1]],
])('when summer time %s, the day follows the local clock', (_, change, offsets) => {
  const { normal } = quickSource(change);
  const load = (local) => 100 + ([7, 8, 18].includes(new Date(local).getUTCHours()) ? 80 : 0);
  const hours = Array.from({ length: 760 }, (_, hour) => {
    const utc = Date.parse(change) + (hour - 700) * HOUR;
    const offset = offsets[Number(hour >= 700)];
    const [stamp, local] = [utc, utc + offset * HOUR].map((time) => new Date(time).toISOString().slice(0, 19));
    return { stamp, local, offset, y: load(utc + offset * HOUR) + normal() };
  });
  const fileOf = (write) =>
    csvOf(
      'time,y',
      hours.slice(0, -24).map((hour) => [write(hour), hour.y]),
    );
  const withOffsets = () => fileOf(({ local, offset }) => `${local}+0${offset}:00`);
  test.each([
    ['with offsets', withOffsets],
    ['in a table', () => readTable(withOffsets())],
    ['without offsets', () => fileOf(({ local }) => local)],
    ['in UTC', () => ({ file: fileOf(({ stamp }) => `${stamp}Z`), timeZone: 'Europe/Berlin' })],
  ])('%s', async (_, dataOf) => {
    const [{ dates, values }] = (await forecast(await dataOf(), { steps: 24 })).series;
    expect([hours[736].local, hours[736].stamp]).toContain(dates[0]);
    expect(rmse(values, (step) => hours[736 + step].y)).toBeLessThan(3);
  });

  test('also when the change lies among the coming rows', async () => {
    const rows = hours
      .slice(0, 720)
      .map(({ local, offset, y }, hour) => [`${local}+0${offset}:00`, hour < 696 ? y : '', hour % 5]);
    const [{ dates, values }] = (await forecast(csvOf('time,y,plan', rows), { knownAhead: 'plan' })).series;
    const hourOf = (date) => hours.find(({ local, stamp }) => date === (offsets[0] < offsets[1] ? local : stamp));
    expect(dates).toHaveLength(offsets[0] < offsets[1] ? 24 : 23);
    expect(rmse(values, (step) => hourOf(dates[step]).y)).toBeLessThan(3);
  });
});

describe('a shop with promotions and holidays', () => {
  const { normal, uniform } = quickSource(29);
  const dates = days(735);
  // Germany's, from the calendars of those years.
  const holidays =
    `2022-04-15 2022-04-18 2022-05-01 2022-05-26 2022-06-06 2022-10-03 2022-12-24 2022-12-25 2022-12-26 2022-12-31
    2023-01-01 2023-04-07 2023-04-10 2023-05-01 2023-05-18 2023-05-29 2023-10-03 2023-12-24 2023-12-25 2023-12-26 2023-12-31
    2024-01-01`.split(/\s+/);
  const promotion = dates.map(() => Number(uniform() < 0.2));
  const expected = dates.map((date, row) => 100 + usual(date) + 40 * promotion[row] - 60 * holidays.includes(date));
  const sold = expected.map((value) => value + 3 * normal());
  const end = dates.indexOf('2023-12-20');
  const data = { dates, columns: { sold: blankFrom(sold, end), promotion } };

  test.each([['DE'], [holidays]])('both are recovered (%#)', async (given) => {
    const { series, notes } = await forecast(data, { knownAhead: ['promotion'], holidays: given });
    const [own] = series;
    expect([series.length, own.dates, notes]).toEqual([1, dates.slice(end), []]);
    expect(rmse(own.values, (step) => expected[end + step])).toBeLessThan(4);
    expect(effectOf(own, 'promotion').perUnit).toBeCloseTo(40, -0.7);
    expect(effectOf(own, 'holidays').perUnit).toBeCloseTo(-60, -1);
  });

  test("a user's model gets the holidays of the date that it forecasts, in a study and in a forecaster", async () => {
    const echo = { name: 'echo', fit: ({ names }) => names.indexOf('holidays[t+2]'), predict: (at, row) => row[at] };
    const models = [{ model: echo, holidays: 'DE' }];
    const study = { data: { dates, columns: { sold } }, targets: ['sold'], transform: 'level', horizon: 3, models };
    const { forecasts } = await runStudy({ ...study, exercises: [{ name: 'E' }], trading: false });
    expect(forecasts.filter((row) => row.forecast === 1).map(({ date }) => date)).toEqual(holidays.slice(-6));
    const live = await fitForecaster({ ...study, data: { dates, columns: { sold: blankFrom(sold, end + 2) } } });
    expect(live.forecast()).toMatchObject({ date: '2023-12-24', value: 1 });
  });

  describe('a column of yes and no', () => {
    const echo = { name: 'echo', fit: () => 0, predict: (_, row) => row.at(-1) };
    const fileOf = (words) =>
      csvOf(
        'date,sold,promotion',
        dates.map((date, row) => [date, row < end ? sold[row] : '', words[promotion[row]]]),
      );

    test('counts as 1 and 0, in a file and in records, and other text is refused as such', async () => {
      const options = { knownAhead: ['promotion'], model: 'theta' };
      const records = dates.map((date, row) => ({ date, sold: data.columns.sold[row], promotion: promotion[row] > 0 }));
      const { series } = await forecast(data, options);
      for (const given of [fileOf(['no', 'Yes']), records])
        expect((await forecast(given, options)).series).toEqual(series);
      await expect(forecast(fileOf(['none', 'sale']), options)).rejects.toThrow(
        /promotion is known ahead, but holds text/,
      );
    });

    test('does so for a forecaster and its bars too', async () => {
      const models = [{ model: echo, knownAhead: ['promotion'] }];
      const study = { data: fileOf(['False', 'True']), targets: ['sold'], transform: 'level', models };
      const live = await fitForecaster(study);
      expect(live.forecast().value).toBe(promotion[end]);
      expect((await live.update({ date: dates[end], promotion: true })).value).toBe(1);
      expect((await live.update([{ date: dates[end], promotion: 'no' }])).value).toBe(0);
    });
  });

  test("a user's model gets the coming values from forecast() too", async () => {
    const model = { name: 'echo', fit: () => 0, predict: (_, row) => row.at(-2) + 2 * row.at(-1) };
    const swings = { dates, columns: { sold: data.columns.sold.map((value) => value - 200), promotion } };
    const [{ values }] = (await forecast(swings, { steps: 8, knownAhead: 'promotion', holidays, model })).series;
    const coming = dates.slice(end, end + 8).map((date, step) => promotion[end + step] + 2 * holidays.includes(date));
    expect(values).toEqual(coming);
  });

  test('each series of a long file reads its own column, and one that lacks a coming value stops no other', async () => {
    const rowsOf = (id, flags, last) =>
      dates
        .slice(600, last)
        .map((date, i) => [id, date, i < 100 ? usual(date) + 40 * flags[600 + i] + normal() : '', flags[600 + i]]);
    const other = promotion.toReversed();
    const file = csvOf('unique_id,ds,y,promo', [
      ...rowsOf('a', promotion, 714),
      ...rowsOf('b', other, 714),
      ...rowsOf('c', other, 705),
    ]);
    const { series } = JSON.parse(krillcast(['forecast', file, '--known-ahead', 'promo', '--json']).stdout);
    for (const [i, flags] of [promotion, other].entries())
      expect(rmse(series[i].values, (step) => usual(dates[700 + step]) + 40 * flags[700 + step])).toBeLessThan(3);
    expect(series[2].error).toContain(`promo is known ahead, but has no value on ${dates[705]}`);
    const fromTable = await forecast(await readTable(file), { knownAhead: 'promo', steps: 14 });
    expect(fromTable.series.map(({ name, values }) => [name, values])).toEqual(
      series.map(({ name, values }) => [name, values]),
    );
  });

  test('a coming date without a row is no step, and a blank one is refused', async () => {
    const isOpen = (_, row) => row !== end + 5;
    const columns = { sold: data.columns.sold.filter(isOpen), promotion: promotion.filter(isOpen) };
    const options = { knownAhead: 'promotion', holidays };
    const [own] = (await forecast({ dates: dates.filter(isOpen), columns }, options)).series;
    expect(own.dates).toEqual(dates.filter(isOpen).slice(end));
    expect(rmse(own.values, (step) => expected[dates.indexOf(own.dates[step])])).toBeLessThan(4);
    const short = forecast({ dates: dates.filter(isOpen), columns }, { ...options, steps: dates.length - end });
    await expect(short).toBeRefused('ERR_TOO_FEW_ROWS', /promotion .* no value on 2023-12-25/);
    const blank = { ...data.columns, promotion: promotion.with(end + 5, null) };
    await expect(forecast({ dates, columns: blank }, options)).toBeRefused('ERR_TOO_FEW_ROWS', /on 2023-12-25/);
  });

  test.each([
    [{ knownAhead: 'promotion', steps: 30 }, 'ERR_TOO_FEW_ROWS', /promotion .* no value on 2024-01-08/],
    [{ knownAhead: 'promoton' }, 'ERR_UNKNOWN_NAME', /Did you mean "promotion"/],
    [{ knownAhead: 'sold', targets: 'sold' }, 'ERR_INVALID_VALUE', /both a target and known ahead/],
    [{ holidays: 'Germny' }, 'ERR_UNKNOWN_NAME', /The nearest are DE \(Germany\)/],
    [{ holidays: 'DE-BX' }, 'ERR_UNKNOWN_NAME', /DE has no region.*BY \(Bayern\)/],
    [{ holidays: ['24.12.2023'] }, 'ERR_INVALID_VALUE', /holidays\[0\] must be a date/],
  ])('%j is refused', (options, code, message) => expect(forecast(data, options)).toBeRefused(code, message));

  test.each([
    ['its value in other units', (value) => 1.19 * value + 3],
    ['its log', (value) => Math.log(value)],
    ['its change', (value, row) => value - (sold[row - 1] ?? value)],
    ['its next value', (value, row) => sold[row + 1] ?? value],
  ])('a column that is %s raises a doubt', async (_, restate) => {
    const columns = { sold: blankFrom(sold, 100).slice(0, 107), leak: sold.map(restate).slice(0, 107) };
    const { notes } = await forecast({ columns }, { knownAhead: 'leak', season: 7 });
    expect(notes).toEqual([expect.stringMatching(/^Warning: sold: leak .* restates the target/)]);
  });

  test('no later value of a target or of an ordinary column moves a forecast, nor a known one after the steps', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 30, max: 150 }), fc.integer(), async (origin, seed) => {
        const draw = quickSource(seed).normal;
        const changed = (values, from) => values.slice(0, 170).map((value, row) => (row < from ? value : 99 * draw()));
        const at = (from) => {
          const columns = {
            sold: blankFrom(changed(sold, from), origin),
            rain: changed(expected, from),
            promotion: changed(promotion, from + 7),
          };
          const options = { steps: 7, targets: 'sold', knownAhead: 'promotion', intervals: 0.8 };
          return forecast({ dates: dates.slice(0, 170), columns }, options);
        };
        expect((await at(origin)).series).toEqual((await at(Infinity)).series);
      }),
      { seed: 29, numRuns: 8 },
    ));
});

test('a known column of noise costs under 1%', async () => {
  const { normal } = quickSource('noise');
  const [columns, outcomes] = [{}, []];
  for (let shop = 0; shop < 60; shop++) {
    let level = 0;
    const values = days(157).map((date) => 200 + usual(date) + (level += normal()) + 4 * normal());
    Object.assign(columns, { [`s${shop}`]: blankFrom(values, 150), [`s${shop}.noise`]: values.map(normal) });
    outcomes.push(...values.slice(150));
  }
  const errorOf = async (options) => {
    const { series } = await forecast({ dates: days(157), columns }, { steps: 7, ...options });
    return rmse(
      series.flatMap(({ values }) => values),
      (i) => outcomes[i],
    );
  };
  const targets = Object.keys(columns).filter((name) => !name.includes('.'));
  expect(await errorOf({ knownAhead: 'noise' })).toBeLessThan(1.01 * (await errorOf({ targets })));
});
