'use strict';
// `auto` on made-up series whose best forecast is known. The contract suite has what it shares with every model.
const { fitForecaster, loadForecaster, runStudy } = require('..');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { randomSource } = require('./support/random');
const { missedShare, plant, studyOf, workingDays } = require('./support/synthetic');

const listOf = (length, make) => Array.from({ length }, (_, row) => make(row));
const stamps = (length, timeAt, width = 10) =>
  listOf(length, (row) => new Date(timeAt(row)).toISOString().slice(0, width));

const studyFor = (table, entry, sizes) =>
  studyOf(table, [{ model: 'auto', ...entry }], { train: 300, validate: 0, test: 60, trading: false, ...sizes });
const run = (table, entry, sizes) => runStudy(studyFor(table, entry, sizes), { threads: 1 });
const onLevels = (P, sizes, dates = workingDays(P.length)) =>
  run({ dates, columns: { P } }, {}, { transform: 'level', ...sizes });

const choiceOf = ({ runs }) => runs[0].windows[0];
const forecastsOf = ({ forecasts }) => forecasts.map(({ forecast }) => forecast);
const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
const rmseOf = ({ forecasts }) => rms(forecasts.map(({ forecast, actual }) => forecast - actual));

/** A price P whose next return, in per cent, is `signal` of a yield, a spread, another price and some noise. */
function market(signal, { rows = 400, noise = 3 } = {}) {
  const { normal } = randomSource('market');
  let [rate, spread, other, price] = [2, 0, 50, 100];
  const columns = {
    yield: listOf(rows, (row) => (rate += normal() / 20 - (row < 340 ? 0 : 0.04))),
    spread: listOf(rows, () => (spread = 0.9 * spread + normal() / 2)),
    other: listOf(rows, () => (other *= Math.exp(normal() / 100))),
    ...Object.fromEntries(listOf(noise, (i) => [`noise${i}`, listOf(rows, normal)])),
  };
  const expected = listOf(rows, (row) => (row < 2 ? 0 : signal(columns, row) / 100));
  const P = expected.map((move) => (price *= Math.exp(move + normal() / 200)));
  return { dates: workingDays(rows), columns: { ...columns, P }, expected };
}

const SIGNALS = {
  yield: (columns, row) => 20 * (columns.yield[row - 1] - columns.yield[row - 2]),
  spread: (columns, row) => columns.spread[row - 1],
  other: (columns, row) => 100 * Math.log(columns.other[row - 1] / columns.other[row - 2]),
  noise1: (columns, row) => 2 * Math.abs(columns.noise1[row - 1]) - 1.6,
};
const everyColumn = ({ columns }) => ({ columns: Object.keys(columns) });

describe('other columns', () => {
  test.each(Object.keys(SIGNALS))(
    'it finds a signal in %s, untold how to read it, and names the column',
    async (name) => {
      const table = market(SIGNALS[name]);
      const result = await run(table, everyColumn(table));
      expect(missedShare(result, table)).toBeLessThan(0.15);
      const { inputs, parameters } = choiceOf(result);
      expect(inputs.filter((input) => input in table.columns)).toEqual([name]);
      expect(parameters.columnsEffect).toBeGreaterThan(0.3);
    },
  );

  test('a stated transform is applied, and so refuses a spread below 0', () =>
    expect(run(market(SIGNALS.spread), { columns: [{ column: 'spread', transform: 'log-return' }] })).toBeRefused(
      'ERR_INVALID_VALUE',
      /spread on .* above 0/,
    ));

  test('their later rows change no earlier forecast, even by going below 0', async () => {
    const table = market(SIGNALS.other);
    const entry = { ...everyColumn(table), retuneEvery: 30 };
    const other = table.columns.other.map((price, row) => (row < 380 ? price : -price));
    const [original, altered] = await Promise.all(
      [table, { ...table, columns: { ...table.columns, other } }].map(async (own) =>
        forecastsOf(await run(own, entry)),
      ),
    );
    expect(altered.slice(0, 41)).toEqual(original.slice(0, 41));
    expect(altered[41]).not.toBe(original[41]);
  });

  test('a forecaster with a long history, saved and loaded on the way, gives the backtest', async () => {
    const table = market(SIGNALS.yield, { rows: 900 });
    const study = studyFor(table, { ...everyColumn(table), retuneEvery: 12 }, { train: 200, test: 20 });
    const forecaster = await fitForecaster({ ...study, data: firstRows(table, 880) });
    const reload = (own, bar) => (bar % 7 === 2 ? loadForecaster(JSON.stringify(own)) : own);
    expect(await walkLive(forecaster, barsOf(table, 880), reload)).toEqual(
      outputsOf((await runStudy(study)).forecasts),
    );
  });

  test('more columns than rows do not hide a signal', async () => {
    const table = market(SIGNALS.other, { rows: 160, noise: 200 });
    expect(missedShare(await run(table, everyColumn(table), { train: 100, test: 40 }), table)).toBeLessThan(0.4);
  });

  test('a constant column, a missing optional one and a huge outlier do no harm', async () => {
    const table = market(SIGNALS.spread);
    table.columns.flat = table.dates.map(() => 7);
    table.columns.spread[200] = 1e300;
    const columns = [...everyColumn(table).columns, { column: 'absent', optional: true }];
    const result = await run(table, { columns });
    expect(missedShare(result, table)).toBeLessThan(0.15);
    expect(choiceOf(result).inputs).not.toContain('flat');
  });
});

describe('its own past', () => {
  const noiseOf = (rows, seed = 'noise') => listOf(rows, randomSource(seed).normal);

  test('on noise it hardly moves, and says that nothing mattered', async () => {
    const result = await run(plant('none', 700), {}, { train: 600 });
    expect(rms(forecastsOf(result))).toBeLessThan(0.001);
    expect(choiceOf(result).inputs).toEqual([]);
  });

  test('a random walk is forecast to stay where it is', async () => {
    let level = 0;
    const P = noiseOf(700).map((step) => (level += step));
    const result = await onLevels(P, { train: 600 });
    expect(rms(forecastsOf(result).map((forecast, i) => forecast - P[639 + i]))).toBeLessThan(0.15);
    expect(choiceOf(result).parameters.base).toBe('changes');
  });

  test('it follows a trend far out of its training range', async () => {
    const P = noiseOf(600).map((noise, row) => row + noise);
    expect(rmseOf(await onLevels(P, { train: 200, test: 380 }))).toBeLessThan(1.25);
  });

  test.each([
    ['a constant', () => 1.1],
    ['a straight line', (row) => 3 + row / 4],
  ])('%s is forecast exactly', async (_, valueAt) => {
    expect(rmseOf(await onLevels(listOf(400, valueAt)))).toBeLessThan(1e-12);
  });

  test.each([
    ['monthly', 12, stamps(400, (row) => Date.UTC(1980, row))],
    ['quarterly', 4, stamps(400, (row) => Date.UTC(1920, 3 * row))],
    ['weekly', 52, stamps(400, (row) => Date.UTC(2001, 0, 5 + 7 * row))],
    ['hourly', 24, stamps(400, (row) => Date.UTC(2001, 0, 1, row), 19)],
  ])('it beats the seasonal naive forecast on a %s trend and season', async (_, period, dates) => {
    const season = noiseOf(period, 'season');
    const P = noiseOf(400).map((noise, row) => row / 4 + 5 * season[row % period] + noise);
    const result = await onLevels(P, {}, dates);
    expect(rmseOf(result)).toBeLessThan(0.9 * rms(listOf(60, (i) => P[340 + i] - P[340 + i - period])));
    expect(choiceOf(result).inputs).toContain('season');
  });

  // Where moves are undone, so is a shock, and the next forecast may follow it further.
  test.each([
    [0.6, 10],
    [-0.7, 240],
  ])('at an autocorrelation of %d, a huge outlier spoils neither a fit nor later forecasts', async (slope, reach) => {
    let level = 0;
    const P = noiseOf(400).map((noise) => (level = noise + slope * level));
    const clean = forecastsOf(await onLevels(P));
    const spoilt = forecastsOf(await onLevels(P.with(150, 1e40).with(345, -1e40)));
    expect(Math.max(...spoilt.map(Math.abs))).toBeLessThan(reach);
    expect(rms(spoilt.slice(20).map((forecast, i) => forecast - clean[20 + i]))).toBeLessThan(0.25 * rms(clean));
  });

  test.each(['log-return', 'pct-change', 'difference', 'level'])('20 rows are enough under %s', async (transform) => {
    const P = noiseOf(33).map((noise, row) => 100 + 2 * row + noise / 4);
    const errorOf = async (model) =>
      rmseOf(await run({ dates: workingDays(33), columns: { P } }, { model }, { train: 20, test: 10, transform }));
    expect(await errorOf('auto')).toBeLessThan(0.4 * (await errorOf('zero')));
  });

  test('rows that it leaves out of a long history are reported', async () => {
    const entry = { maxRows: 2100, population: 4, generations: 1, folds: 2 };
    const table = plant('linear', 2500);
    const result = await run(table, entry, { train: 2400 });
    expect(result.notes.join('\n')).toMatch(/last 2,?100 rows[^]*SVRs are fitted on 2,?000 rows/);
    expect(missedShare(result, table)).toBeLessThan(0.05);
  });
});
