'use strict';
const fc = require('fast-check');
const { fitForecaster, loadForecaster, runStudy } = require('..');
const { COVERAGES, coverageOf } = require('./support/coverage');
const { krillcast, scratchFile, testWithShared } = require('./support/files');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { randomSource } = require('./support/random');
const { plant, studyOf, withPrices, workingDays } = require('./support/synthetic');

for (const fund of ['DIA', 'FXB', 'IAU', 'USO', 'UUP', 'VGK']) {
  testWithShared(
    `intervals cover ${fund} from 2015 to 2024, in calm and in storm`,
    `data/etf/${fund}.csv`,
    async (file) => {
      const shares = await coverageOf(file, 'Close', { model: 'ar', horizon: 1, test: ['2015-01-01', '2024-12-31'] });
      expect(shares.all).toBeNear(COVERAGES, 0.03);
      expect(shares.volatile).toBeNear(COVERAGES, 0.06);
    },
  );
}

test.each([1, 4])('on normal noise they have the known width, at a horizon of %d', async (horizon) => {
  const study = studyOf(plant('none', 4000), ['zero'], { train: 1500, test: 2000, horizon, intervals: [0.8, 0.95] });
  const { intervals } = (await runStudy(study)).comparisons[0].models[0];
  expect(intervals.map(({ width }) => width / 2 / 0.01 / Math.sqrt(horizon))).toBeNear([1.282, 1.96], 0, 0.07);
});

test('they follow a volatility that jumps tenfold', async () => {
  const { normal } = randomSource('jump');
  const P = Array.from({ length: 900 }, (_, row) => normal() * (row < 500 ? 1 : 10));
  const data = { dates: workingDays(900), columns: { P } };
  const { forecasts } = await runStudy(studyOf(data, ['zero'], { transform: 'change', test: 500, intervals: 0.8 }));
  const later = forecasts.slice(120);
  expect(later.filter(({ actual, upper80 }) => Math.abs(actual) <= upper80).length / later.length).toBeNear(0.8, 0.06);
});

const onLevels = (P, models, settings) =>
  studyOf({ dates: workingDays(P.length), columns: { P } }, models, {
    transform: 'level',
    trading: false,
    ...settings,
  });
const shareOf = (rows, isCounted) => rows.filter(isCounted).length / rows.length;

test('each tail has its own size: those of exponential noise are its quantiles', async () => {
  const { normal } = randomSource('skew');
  const P = Array.from({ length: 3600 }, () => (normal() ** 2 + normal() ** 2) / 2 - 1);
  const { forecasts } = await runStudy(onLevels(P, ['mean'], { train: 1500, test: 2000, intervals: 0.8 }));
  const average = (key) => forecasts.reduce((sum, row) => sum + row[key], 0) / forecasts.length;
  expect([average('lower80'), average('upper80')]).toBeNear([-Math.log(0.9) - 1, -Math.log(0.1) - 1], 0.15);
  const misses = [shareOf(forecasts, (r) => r.actual < r.lower80), shareOf(forecasts, (r) => r.actual > r.upper80)];
  expect(misses).toBeNear([0.1, 0.1], 0.015);
});

test("they follow a model's variance", async () => {
  const study = studyOf(plant('none', 700), ['garch'], { train: 600, validate: 0, test: 2, intervals: 0.8 });
  const widthsAfter = async (shock) => {
    const data = withPrices(study.data[0], (price, row) => (row >= 698 ? price * shock : price));
    const { lower80, upper80, variance } = (await runStudy({ ...study, data: [data] })).forecasts[1];
    return (upper80 - lower80) / Math.sqrt(variance);
  };
  // One more error moves the quantiles a little. The latest surprises alone would double the width.
  expect(await widthsAfter(1.3)).toBeNear(await widthsAfter(1), 0, 0.06);
});

test.each([
  [2, 1],
  [8, 6],
  [30, 6],
])('%d rows of a random walk give intervals that about hold, at a horizon of %d', async (train, horizon) => {
  const { normal } = randomSource('short');
  const walk = (level = 0) => Array.from({ length: train + horizon + 1 }, () => (level += normal()));
  const columns = Object.fromEntries(Array.from({ length: 150 }, (_, i) => [`S${i}`, walk()]));
  const study = onLevels(columns.S0, ['zero'], { train, validate: 0, test: 1, horizon, intervals: 0.8 });
  const { forecasts } = await runStudy({ ...study, data: [{ ...study.data[0], columns }], targets: ['*'] });
  expect(shareOf(forecasts, (r) => r.lower80 <= r.actual && r.actual <= r.upper80)).toBeNear(0.8, 0.12);
});

test('a forecaster with no rows to spare gives the intervals of the backtest', async () => {
  const table = plant('none', 16);
  const study = studyOf(table, ['zero'], { train: 3, validate: 0, test: 10, horizon: 3, intervals: 0.9 });
  const forecaster = await fitForecaster({ ...study, data: firstRows(table, 4) });
  expect(
    await walkLive(forecaster, barsOf(firstRows(table, 14), 4), (own) => loadForecaster(JSON.stringify(own))),
  ).toEqual(outputsOf((await runStudy(study)).forecasts));
});

test.each(['level', 'difference'])('counts get no forecast or bound below 0 (%s)', async (transform) => {
  const { normal } = randomSource('counts');
  const P = Array.from({ length: 280 }, () => Math.max(0, Math.round(3 * normal() - 1)));
  const least = async (values) => {
    const { forecasts } = await runStudy(onLevels(values, ['naive'], { transform, intervals: 0.95 }));
    return Math.min(...forecasts.map(({ lower95 }, i) => lower95 + (transform === 'level' ? 0 : values[249 + i])));
  };
  expect(await least(P)).toBe(0);
  expect(await least(P.with(100, -1))).toBeLessThan(-2);
});

describe('several horizons', () => {
  const horizon = [3, 1, 2, 4, 5];
  const studyFor = (P, model) => onLevels(P, [model], { horizon, intervals: 0.8, train: 100, validate: 0 });
  const { normal } = randomSource('horizons');
  const noise = Array.from({ length: 140 }, normal);
  const inOrder = (rows) => rows.toSorted((a, b) => a.horizon - b.horizon);

  test.each(['mean', 'theta'])('no side of %s shrinks with the step, in a backtest or a forecaster', async (model) => {
    const study = studyFor(noise, model);
    const { forecasts } = await runStudy(study);
    const live = (await fitForecaster({ ...study, data: study.data[0] })).forecast().horizons;
    const paths = [
      ...forecasts.map(({ origin }) => forecasts.filter((row) => row.origin === origin)),
      live.map(({ intervals: [{ lower, upper }], ...rest }) => ({ ...rest, lower80: lower, upper80: upper })),
    ];
    for (const path of paths.map(inOrder))
      for (const side of ['lower80', 'upper80']) {
        const sizes = path.map((row) => Math.abs(row[side] - row.forecast));
        expect(sizes.every((size, i) => i === 0 || size > sizes[i - 1] - 1e-12)).toBe(true);
      }
  });

  test('the last value misses a weekly season, so its interval is narrowest a week ahead', async () => {
    const P = noise.map((own, row) => own + [0, 30, 10, 50, 20][row % 5]);
    const { comparisons } = await runStudy(studyFor(P, 'zero'));
    const widths = inOrder(comparisons).map(({ models }) => models[0].intervals[0].width);
    expect(widths[4]).toBeLessThan(0.2 * Math.min(...widths.slice(0, 4)));
  });
});

test('a wider coverage holds a narrower one, and both hold the forecast', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(1000), fc.integer({ min: 1, max: 6 }), async (seed, horizon) => {
      const study = studyOf(plant('linear', 280, seed), ['naive'], { horizon, intervals: [0.81, 0.8] });
      for (const { lower81, lower80, forecast, upper80, upper81 } of (await runStudy(study)).forecasts) {
        const ends = [lower81, lower80, forecast, upper80, upper81];
        expect(ends).toEqual(ends.toSorted((a, b) => a - b));
      }
    }),
    { numRuns: 8 },
  ));

test('coverage, width, score and test follow a hand calculation', () => {
  const rows = [0.5, -0.5, 1, 3, -2].map((y) => `${y},0,-1,1`);
  const file = scratchFile('bounds.csv', ['y,m,m-lo-80,m-hi-80', ...rows].join('\n'));
  const { comparisons } = JSON.parse(krillcast(['compare', file, '--json', '--transform', 'change']).stdout);
  const [{ covered, width, intervalScore, test }] = comparisons[0].models[0].intervals;
  // The misses lie 2 and 1 outside, and cost 2 / 0.2 a unit.
  const kupiec = 2 * (3 * Math.log(0.6 / 0.8) + 2 * Math.log(0.4 / 0.2));
  expect([covered, width, intervalScore, test.statistic]).toBeNear([0.6, 2, 2 + 30 / 5, kupiec], 1e-12);
});
