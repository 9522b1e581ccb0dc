'use strict';
// The members behind `forecast()` and `auto`, on planted answers.
const fc = require('fast-check');
const { forecast } = require('..');
const { testWithShared } = require('./support/files');
const { createRuntime, fitPaths, fitSharedPaths, runPaths } = require('./support/internals');
const { quickSource } = require('./support/random');

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (values) => Math.sqrt(mean(values.map((value) => value ** 2)));
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Each row keeps this share of the one before, about a level of 100. */
function persistent(rows, share, noise) {
  let last = 0;
  return times(rows, () => 100 + (last = share * last + noise()));
}

async function heldOut(all, steps, options) {
  const { series } = await forecast(
    all.map((values) => values.slice(0, -steps)),
    { steps, ...options },
  );
  const actual = all.map((values) => values.slice(-steps));
  const each = (judge) => series.flatMap((own, i) => actual[i].map((value, step) => judge(own, value, step)));
  return { series, each, error: rms(each(({ values }, value, step) => value - values[step])) };
}

test('a line, a constant and a pure season go on exactly, whatever is pooled with them', async () => {
  const { normal } = quickSource(1);
  const exact = [(row) => 5 + 2 * row, () => -7, (row) => [0, 30, 10, 5][row % 4]];
  const all = [...exact.map((rule) => times(48, rule)), ...times(60, () => persistent(48, 0.5, normal))];
  const { series } = await heldOut(all, 8, { season: 4 });
  exact.forEach((rule, i) => series[i].values.forEach((value, step) => expect(value).toBeCloseTo(rule(40 + step), 3)));
});

test.each([1.03, 0.96])('steady growth by a factor of %f goes on compounding, also with a season', async (factor) => {
  const { normal } = quickSource(2);
  const truth = (row) => 100 * factor ** row * [1.2, 0.9, 1, 0.9][row % 4];
  const values = times(72, (row) => truth(row) * (1 + normal() / 200));
  const [own] = (await forecast(values, { steps: 10_000, season: 4, intervals: [0.8] })).series;
  expect(own.values.slice(0, 12)).toBeNear(
    times(12, (step) => truth(72 + step)),
    0,
    0.03,
  );
  expect(own.intervals[0].upper.every(Number.isFinite)).toBe(true);
});

test('one wild value neither lifts the level nor returns with the season, and three values give the last', async () => {
  const { normal } = quickSource(8);
  const truth = (row) => 100 + 10 * Math.sin((row * Math.PI) / 6);
  for (const [row, wild] of [
    [38, 1000],
    [57, 0],
  ]) {
    const values = times(60, (i) => truth(i) + normal()).with(row, wild);
    const { series } = await forecast(values, { season: 12 });
    expect(rms(series[0].values.map((value, step) => value - truth(60 + step)))).toBeLessThan(1.5);
  }
  expect((await forecast([1, 2, 3], { steps: 2 })).series[0].values).toEqual([3, 3]);
});

test('the pool learns from short series that they return to their mean, which none could show alone', async () => {
  const { normal } = quickSource(2);
  const all = times(300, () => persistent(46, 0.7, normal));
  const [pooled, alone] = [await heldOut(all, 6), await heldOut(all, 6, { global: false })];
  expect(pooled.error).toBeLessThan(0.95 * alone.error);
});

test('a long series learns a cycle that no season names, and a random walk learns nothing', async () => {
  const { normal } = quickSource(3);
  const waves = times(8, (i) => times(612, (row) => 100 + 10 * Math.sin(row / 2.7 + i) + normal()));
  expect((await heldOut(waves, 12, { global: false })).error).toBeLessThan(1.6);

  const walks = times(40, () => persistent(812, 1, () => normal() / 4));
  const lastValue = rms(walks.flatMap((values) => values.slice(-12).map((value) => value - values.at(-13))));
  expect((await heldOut(walks, 12, { season: [5, 261] })).error).toBeLessThan(1.08 * lastValue);
});

test('an input that raises the series at both its ends is followed', async () => {
  const { normal } = quickSource(4);
  const heat = times(207, () => 15 + 8 * normal());
  const truth = heat.map((degrees) => 100 + 3 * Math.abs(degrees - 15));
  const load = truth.map((value, row) => (row < 200 ? value + normal() : NaN));
  const { series } = await forecast({ columns: { load, heat } }, { targets: ['load'], knownAhead: ['heat'] });
  expect(rms(series[0].values.map((value, step) => value - truth[200 + step]))).toBeLessThan(3);
});

test('intervals hold their share of random walks, and widen with each step', async () => {
  const { normal } = quickSource(5);
  const { series, each } = await heldOut(
    times(400, () => persistent(86, 1, normal)),
    6,
    { intervals: [0.8] },
  );
  const below = mean(each(({ intervals }, value, step) => value < intervals[0].lower[step]));
  const above = mean(each(({ intervals }, value, step) => value > intervals[0].upper[step]));
  for (const share of [below, above]) expect(Math.abs(share - 0.1)).toBeLessThan(0.035);
  for (const { lower, upper } of series.map(({ intervals }) => intervals[0])) {
    const widths = upper.map((end, step) => end - lower[step]);
    expect(widths).toEqual(widths.toSorted((a, b) => a - b));
  }
});

test('rare jumps upward lengthen the upper tail alone', async () => {
  const { uniform } = quickSource(6);
  const all = times(200, () => persistent(60, 0, () => -Math.log(uniform())));
  const { series } = await forecast(all, { steps: 1, intervals: [0.95] });
  const [down, up] = ['lower', 'upper'].map((end) =>
    mean(series.map(({ values, intervals }) => Math.abs(intervals[0][end][0] - values[0]))),
  );
  // An exponential law has these ends 2.7 above its mean and 1.0 below.
  expect(up).toBeGreaterThan(1.7 * down);
});

test('noise of one size gets intervals of one width, however large the season', async () => {
  const { normal } = quickSource(7);
  const sales = times(210, (row) => [100, 110, 120, 130, 200, 300, 50][row % 7] + 5 * normal());
  const [{ lower, upper }] = (await forecast(sales, { season: 7, intervals: [0.8] })).series[0].intervals;
  for (const step of [5, 6]) expect(Math.abs(upper[step] - lower[step] - 2 * 1.28 * 5)).toBeLessThan(4);
});

describe('in a walk', () => {
  const runtime = createRuntime({});
  const STEPS = 3;
  function seriesOf(seed, rows) {
    const { normal, uniform } = quickSource(seed);
    const price = Float64Array.from(times(rows + STEPS, normal));
    const level = persistent(rows, 0.8, normal);
    const sold = level.map((value, row) => (uniform() < 0.03 ? NaN : value + 4 * (row % 7) + 3 * price[row] ** 2));
    return { values: Float64Array.from(sold), seasons: [7], known: [price] };
  }
  const upTo = (series, end) => ({ ...series, values: series.values.slice(0, end) });

  test('no forecast reads a value at or after its origin, and a stored fit gives the same', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.constantFrom(30, 150, 480), fc.nat(19), async (seed, rows, changed) => {
        const series = seriesOf(seed, rows);
        const first = rows - 20;
        const settings = { steps: STEPS, seed: 1 };
        const shared = await fitSharedPaths([upTo(series, first), seriesOf(seed + 1, 90)], settings, runtime);
        const own = await fitPaths(upTo(series, first), { ...settings, shared }, runtime);
        const other = { ...series, values: series.values.slice().fill(-1e6, first + changed) };
        const before = await runPaths(own, shared, series, first, runtime);
        const after = await runPaths(...JSON.parse(JSON.stringify([own, shared])), other, first, runtime);
        const end = (changed + 1) * STEPS;
        expect(after.slice(0, end)).toEqual(before.slice(0, end));
        expect(after[end]).not.toBe(before[end]);
      }),
      { seed: 1, numRuns: 9 },
    ));

  test('a fit whose tables do not agree is refused', async () => {
    const series = seriesOf(1, 480);
    const own = await fitPaths(series, { steps: STEPS, seed: 1 }, runtime);
    const { kernel } = own.pool;
    for (const damage of [
      { steps: 4 },
      { effects: [] },
      { pool: { ...own.pool, kernel: { ...kernel, rows: kernel.rows.slice(1) } } },
      { pool: { ...own.pool, kernel: { ...kernel, intercepts: [] } } },
      { longPast: { ...own.longPast, autoregression: [1] } },
      { longPast: { ...own.longPast, longCycle: 1 } },
    ])
      await expect(runPaths({ ...own, ...damage }, undefined, series, 470, runtime)).rejects.toThrow(/must|needs/);
  });
});

testWithShared("M3's quarterly series have less error than with AutoETS", 'data/series/m3_quarterly.json', async () => {
  const { measure, readJson, readSet } = require('../bench/accuracy/public-sets');
  const set = readSet('m3_quarterly');
  const pasts = set.cases.map(({ past }) => past);
  const { series } = await forecast(pasts, { steps: set.steps, season: set.season, intervals: [0.8] });
  expect(measure(set, series).MASE).toBeLessThan(0.98 * readJson('published').m3_quarterly['fev/auto_ets'].MASE);
});
