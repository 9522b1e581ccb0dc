'use strict';
// Targets ranked against each other: the book, its measures, ranked features, and the volatility of a whole book.
const path = require('node:path');
const { fitForecaster, loadForecaster, runStudy } = require('..');
const { krillcast, readText, root, scratch } = require('./support/files');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { market, pooledSlope, studyOf, toCsv, workingDays } = require('./support/synthetic');

const total = (values) => values.reduce((a, b) => a + b, 0);
const deviation = (values) =>
  Math.sqrt((total(values.map((value) => value ** 2)) - total(values) ** 2 / values.length) / (values.length - 1));
const rankStudy = (table, models, { portfolio, ...rest } = {}) =>
  studyOf(table, models, { targets: ['*'], validate: 0, portfolio: { weights: 'rank', ...portfolio }, ...rest });

describe('a ranked book', () => {
  const dates = workingDays(7);
  // From the third date on, A moves by 10, 10, -10, 0 and 0%, B by 0, -10, 20, 10 and 5%, C by -10, 0, 5, -20 and 10%,
  // and D by 5 and 20% before it ends.
  const columns = {
    A: [90, 100, 110, 121, 108.9, 108.9, 108.9],
    B: [90, 100, 100, 90, 108, 118.8, 124.74],
    C: [90, 100, 90, 90, 94.5, 75.6, 83.16],
    D: [90, 100, 105, 126, NaN, NaN, NaN],
  };
  const studied = (portfolio, rest) =>
    runStudy({
      ...{ data: { dates, columns }, targets: [...'ABCD'], models: ['naive'], trading: { costPerSide: 0.01 } },
      exercises: [{ name: 'E', train: 2, validate: 0, test: [dates[3], dates[5]] }],
      portfolio: { weights: 'rank', long: 0.5, short: 0.34, ...portfolio },
      ...rest,
    });

  test('follows a hand calculation, with costs and an asset that ends', async () => {
    const { portfolio, portfolios } = await studied();
    // Half each of A and D, against all of C.
    const first = [0.15, 0.01 * 2];
    // D is sold. Of three, one is held each way: A against B.
    const second = [-0.1 - 0.2, 0.01 * (0.6 / 1.13 + (1 - 0.55 / 1.13) + 1 / 1.13 + 1)];
    // Both turn round, from the shares that they have drifted to.
    const left = 1 + second[0] - second[1];
    const third = [0.1, 0.01 * (1 + 0.9 / left + 1 + 1.2 / left)];
    expect(portfolio.flatMap(({ grossReturn, cost }) => [grossReturn, cost])).toBeNear(
      [...first, ...second, ...third],
      1e-12,
    );
    const [{ runs, informationCoefficient }] = portfolios;
    expect(runs[0].trading.turnover).toBeNear((252 * (first[1] + second[1] + third[1])) / 0.01 / 3, 1e-9);
    // Only the first origin has four assets: C, B, D, A by forecast, and B, C, A, D by outcome.
    expect(informationCoefficient).toMatchObject({ model: 'naive', mean: expect.closeTo(0.6, 12), origins: 1 });
    expect(runs[0].quantileReturns).toBeNear([0, -0.1 * 252, 0.2 * 252, 0.1 * 252], 1e-9);
  });

  test('can be long only, and shares a tie', async () => {
    const { portfolio } = await studied({ short: 0 }, { models: ['naive', 'zero'] });
    expect([portfolio[0].grossReturn, portfolio[3].grossReturn]).toBeNear([0.15, 0.2 / 4], 1e-12);
  });

  test('waits a row where the assets close at different times', async () => {
    const timing = { A: { time: '15:00', zone: 'Asia/Tokyo' }, '[BCD]': { time: '16:00', zone: 'America/New_York' } };
    const { portfolio, notes } = await studied({}, { timing });
    expect([portfolio[0].grossReturn, portfolio[1].grossReturn]).toBeNear([0, -0.05 - 0.05], 1e-12);
    expect(notes.join()).toContain('close at different times');
  });

  test.each([
    [{ long: 0.2 }, /too few targets to rank: long 0.2 and short 0.34 need 5, and exercise E tests 4 targets/],
    [{ long: 0.9 }, /add up to more than 0 and at most 1/],
    [{ weights: 'equal' }, /only weights: rank takes/],
  ])('refuses %j', (portfolio, message) => expect(studied(portfolio)).toBeRefused('ERR_INVALID_VALUE', message));
});

test('a correlation of 0.05 across 50 assets is found, and the book has the volatility that was asked for', async () => {
  const settings = { train: 400, test: 400, portfolio: { targetVolatility: 0.1 } };
  const table = market(50, 801, 0.05, 1);
  const { verdicts, portfolios } = await runStudy(rankStudy(table, [pooledSlope], settings));
  const [{ informationCoefficient, runs }] = portfolios;
  expect(verdicts.at(-1)).toMatchObject({ target: 'portfolio', verdict: 'skill' });
  const ranksOn = (row) => {
    const moves = Object.values(table.columns).map((prices) => prices[row] / prices[row - 1]);
    return moves.map((move) => moves.filter((other) => other < move).length);
  };
  const spearman = (a, b) => 1 - (6 * total(a.map((rank, i) => (rank - b[i]) ** 2))) / (50 * (50 ** 2 - 1));
  const ranks = Array.from({ length: 401 }, (_, i) => ranksOn(400 + i));
  expect(informationCoefficient.mean).toBeNear(
    total(ranks.slice(1).map((own, i) => spearman(own, ranks[i]))) / 400,
    1e-12,
  );
  // The correlation of 50 ranks has a standard deviation of 1/7 by chance.
  expect(informationCoefficient.standardError).toBeNear(1 / 7 / 20, 0, 0.15);
  expect(runs[0].quantileReturns[4]).toBeGreaterThan(runs[0].quantileReturns[0]);
  expect(runs[0].trading.annualisedVolatility).toBeNear(0.1, 0.012);
});

test('the error of the information coefficient allows for overlap', async () => {
  const steady = { name: 'steady', fit: () => null, predict: (_, row, target) => Number(target.slice(1)) };
  const errorAt = async (horizon) => {
    const study = rankStudy(market(6, 651, 0, 2), [steady], { train: 30, test: 600, horizon });
    return (await runStudy(study)).portfolios[0].informationCoefficient.standardError;
  };
  // A fixed order against sums of 9 rows has about a ninth of the evidence.
  expect((await errorAt(9)) / (await errorAt(1))).toBeNear(3, 0.7);
});

test('a book of equal weights has the volatility that was asked for', async () => {
  const settings = { targets: ['*'], train: 200, test: 400, portfolio: { targetVolatility: 0.1 } };
  const { portfolio } = await runStudy(studyOf(market(6, 661, 0, 3), ['naive'], settings));
  expect(deviation(portfolio.map(({ netReturn }) => netReturn)) * Math.sqrt(252)).toBeNear(0.1, 0.012);
});

describe('a ranked feature', () => {
  const table = market(5, 260, 0, 4);
  table.columns.A3.fill(NaN, 0, 120);
  table.columns.A4.fill(NaN, 240);
  const features = { momentum: { indicator: 'roc', period: 3, rank: true } };
  const echo = { name: 'echo', fit: ({ x }) => total(x.flat()) / 1e6, predict: (fitted, [rank]) => rank + fitted };
  const entry = { model: echo, inputs: { columns: ['momentum'], lags: 1 }, retuneEvery: 12 };
  const study = studyOf(table, [entry], {
    targets: Object.keys(table.columns),
    train: 60,
    validate: 0,
    test: 40,
    features,
  });

  test("is its place among that date's assets, and the same live", async () => {
    const rows = (await runStudy(study)).forecasts.filter(({ target }) => target === 'A0');
    const expected = rows.map((_, i) => {
      const all = Object.values(table.columns).map((prices) => prices[219 + i] / prices[216 + i]);
      const known = all.filter((change) => !Number.isNaN(change));
      return (known.filter((change) => change < all[0]).length + 0.5) / known.length - 0.5;
    });
    expect(rows.map(({ forecast }) => forecast)).toBeNear(expected, 1e-4);
    const forecaster = await fitForecaster({ ...study, data: firstRows(table, 220) }, { target: 'A0' });
    const reloaded = (own, bar) => (bar % 10 ? own : loadForecaster(own.toJSON(), { model: echo }));
    expect(await walkLive(forecaster, barsOf(table, 220), reloaded)).toEqual(outputsOf(rows));
  });

  test('needs several targets', () =>
    expect(runStudy({ ...study, targets: ['A0'] })).toBeRefused('ERR_INVALID_VALUE', /ranks a feature across/));
});

test("forecast gives the backtest's next weights, and none to an asset that has ended", async () => {
  const table = market(7, 260, 0, 5);
  table.columns.A6.fill(NaN, 240);
  const study = rankStudy(table, ['naive'], { train: 200, test: 40, portfolio: { long: 0.34, targetVolatility: 0.1 } });
  const csvOf = (own) => toCsv(own).replaceAll('NaN', '');
  const folder = scratch({
    'all.csv': csvOf(table),
    'known.csv': csvOf(firstRows(table, 259)),
    'study.json': JSON.stringify({ ...study, data: 'all.csv' }),
  });
  const [file, known, out] = ['study.json', 'known.csv', 'out'].map((name) => path.join(folder, name));
  expect(krillcast(['run', file, '--out', out]).stdout).toMatch(/IC.*Q1.*Q5.*Turnover/);
  const forecasts = JSON.parse(krillcast(['forecast', out, '--data', known, '--json']).stdout);
  const held = forecasts.map(({ weight, position }) => weight * position);
  expect(held.map(Math.sign).sort()).toEqual([-1, 0, 0, 0, 0, 1, 1]);
  expect([held[6], forecasts[6].notes.at(-1)]).toEqual([0, 'A6 has ended, and has no weight.']);
  const moves = Object.values(table.columns).map((prices) => prices[259] / prices[258] - 1 || 0);
  const grossReturn = Number(readText(out, 'portfolio.csv').trim().split('\n').at(-1).split(',')[4]);
  expect(total(held.map((share, i) => share * moves[i]))).toBeNear(grossReturn, 1e-12);
});

test('the example runs, and passes the audit', () => {
  const file = path.join(root, 'examples/ranked.yaml');
  const { portfolios } = JSON.parse(krillcast(['run', file, '--json', '--out', scratch()]).stdout);
  expect(portfolios).toMatchObject([{ targets: 5, informationCoefficient: { tStatistic: expect.any(Number) } }]);
  expect(krillcast(['audit', file, '--quick']).stdout).toContain('The audit passed');
});
