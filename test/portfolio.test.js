'use strict';
// Sizing, the book of all targets, and the verdict as functions.
const fs = require('node:fs');
const path = require('node:path');
const { fitForecaster, forecastVerdict, returnsVerdict, runStudy } = require('..');
const reference = require('./reference/portfolio.json');
const { krillcast, readText, root, scratch, testWithShared } = require('./support/files');
const { barsOf, firstRows, outputsOf, walkLive } = require('./support/live');
const { quickSource } = require('./support/random');
const { plant, studyOf, toCsv, workingDays } = require('./support/synthetic');

const table = plant('linear', 280);
const { P } = table.columns;
const wide = { dates: table.dates, columns: { P, Q: plant('none', 280).columns.P } };
const total = (values) => values.reduce((a, b) => a + b);
const positionsUnder = async (trading) =>
  (await runStudy(studyOf(table, ['naive'], { trading }))).ledger.map(({ position }) => position);
const lastReturns = Array.from({ length: 30 }, (_, i) => Math.log(P[249 + i] / P[248 + i]));

describe('sizing', () => {
  test('in proportion to the forecast, up to a whole position', async () => {
    const expected = lastReturns.map((value) => 2 * Math.max(-1, Math.min(1, value / 0.02)));
    expect(await positionsUnder({ sizing: 'forecast', fullSizeAt: 0.02, leverage: 2 })).toBeNear(expected, 1e-12);
  });

  test('to a volatility, under a cap, and changed every third row', async () => {
    const expected = lastReturns.map((_, row) => {
      const i = row - (row % 3);
      // The standard deviation of two values is their distance over the root of 2.
      const volatility = Math.abs(P[249 + i] / P[248 + i] - P[248 + i] / P[247 + i]) * Math.sqrt(252 / 2);
      return Math.sign(lastReturns[i]) * Math.min(1.5, 0.2 / volatility);
    });
    const trading = {
      sizing: 'volatility',
      targetVolatility: 0.2,
      volatilityRows: 2,
      maxLeverage: 1.5,
      rebalanceEvery: 3,
    };
    expect(await positionsUnder(trading)).toBeNear(expected, 1e-9);
  });

  test.each(['forecast', 'volatility'])('by %s is the same live, with a delay and a horizon', async (sizing) => {
    const study = studyOf(table, [{ model: 'ar', retuneEvery: 7 }], {
      horizon: 3,
      trading: { sizing, rebalanceEvery: 4, delay: 1 },
    });
    const live = await walkLive(
      await fitForecaster({ ...study, data: firstRows(table, 248) }),
      barsOf(firstRows(table, 278), 248),
    );
    expect(live).toEqual(outputsOf((await runStudy(study)).forecasts));
  });

  test('a fitness is scored by it', async () => {
    const seen = [];
    const fitness = ({ netReturns, actual, forecasts }) => (
      seen.push([netReturns[0], (forecasts[0] / 10) * Math.expm1(actual[0])]),
      0
    );
    const models = [{ model: 'nu-svr-grid', gridSize: 2, inputs: { lags: 2 }, fitness }];
    await runStudy(studyOf(table, models, { trading: { sizing: 'forecast', fullSizeAt: 10 } }));
    expect(seen.map(([earned]) => earned)).toBeNear(
      seen.map(([, expected]) => expected),
      0,
      1e-9,
    );
    expect(seen).toHaveLength(8);
  });

  test('leverage alone does not beat buy-and-hold', async () => {
    const trading = { sizing: 'volatility', targetVolatility: 0.5 };
    const [{ buyAndHold, models }] = (await runStudy(studyOf(plant('drift', 280), ['mean'], { trading }))).comparisons;
    expect(models[0].trading.annualisedReturn).toBe(buyAndHold.annualisedReturn);
  });
});

describe('buy-and-hold, sized by volatility', () => {
  const long = { name: 'long', fit: () => null, predict: () => 0.001 };
  const trading = { sizing: 'volatility', rebalanceEvery: 2, costPerSide: 0.001 };

  test.each([1, 5])(
    'trades as a model that is always long, and compare agrees, at a horizon of %d',
    async (horizon) => {
      const out = scratch();
      const study = studyOf(wide, [long], { targets: ['P', 'Q'], test: 60, horizon, trading, portfolio: {} });
      const { ledger, comparisons, portfolios } = await runStudy(study, { out });
      expect(ledger.map(({ heldPosition }) => heldPosition)).toEqual(ledger.map(({ position }) => position));
      for (const { buyAndHold, models, runs = models } of [...comparisons, ...portfolios])
        expect(runs[0].trading.annualisedReturn).toBeNear(buyAndHold.annualisedReturn, 1e-12);
      const compared = JSON.parse(krillcast(['compare', path.join(out, 'forecasts.csv'), '--json']).stdout);
      expect(compared.comparisons[0].buyAndHold.annualisedReturn).toBeNear(
        comparisons[0].buyAndHold.annualisedReturn,
        1e-9,
      );
    },
  );
});

describe('a portfolio', () => {
  test('follows a hand calculation, with a holiday, a reversal and drift', async () => {
    const dates = workingDays(6);
    const data = { dates, columns: { A: [80, 90, 100, 110, 99, 99], B: [30, 40, 50, 60, NaN, 66] } };
    const { portfolio } = await runStudy({
      ...{ data, targets: ['A', 'B'], models: ['naive'], trading: { costPerSide: 0.01 }, portfolio: {} },
      exercises: [{ name: 'E', train: 2, validate: 0, test: [dates[3], dates[5]] }],
    });
    // Half of the capital buys each. A gains 10% and B 20%, so the account grows to 1 + 0.15 - 0.01.
    const first = [0.15, 0.01];
    // Both close, and are brought back to a half. A then loses 10%, and B has its holiday.
    const second = [-0.05, 0.01 * (0.5 - 0.55 / 1.14 + (0.6 / 1.14 - 0.5))];
    // A turns short and stands still. B could not be traded, and gains 10% on the share that it has drifted to.
    const left = 1 + second[0] - second[1];
    const third = [(0.1 * 0.5) / left, 0.01 * (0.5 + 0.45 / left)];
    expect(portfolio.flatMap(({ grossReturn, cost }) => [grossReturn, cost])).toBeNear(
      [...first, ...second, ...third],
      1e-14,
    );
    expect(portfolio[2].equity).toBeNear(1.14 * left * (1 + third[0] - third[1]), 1e-14);
  });

  test.each([{}, { sizing: 'volatility', rebalanceEvery: 5 }])(
    "without costs earns the mean of the targets' ledgers: %j",
    async (trading) => {
      const { portfolio, ledger } = await runStudy(
        studyOf(wide, ['ar'], { targets: ['P', 'Q'], trading, portfolio: {} }),
      );
      expect(portfolio.map(({ netReturn }) => netReturn)).toBeNear(
        portfolio.map((_, i) => (ledger[i].netReturn + ledger[30 + i].netReturn) / 2),
        1e-15,
      );
    },
  );

  testWithShared('meets bt on six funds', 'data/etf', async (folder) => {
    const targets = ['DIA', 'FXB', 'IAU', 'USO', 'UUP', 'VGK'];
    for (const { equity, ...keys } of reference.cases) {
      const { portfolio } = await runStudy({
        ...{ data: targets.map((name) => path.join(folder, `${name}.csv`)), targets, models: ['naive'], ...keys },
        exercises: [{ name: 'E', train: 100, validate: 0, test: ['2020-01-02', '2021-12-31'] }],
      });
      const ours = portfolio.filter(({ date }) => date in equity).map((row) => row.equity);
      expect(ours).toBeNear(Object.values(equity), keys.trading.costPerSide ? 2e-4 : 1e-9);
    }
  });

  testWithShared('the weekly book of the examples trades once in five rows', 'data/etf', (folder) => {
    const file = path.join(root, 'examples/book.yaml');
    expect(readText(file).split('\n').length).toBeLessThan(15);
    const { portfolios } = JSON.parse(
      krillcast(['run', file, '--data', `${folder}/*.csv`, '--model', 'ar', '--json']).stdout,
    );
    expect(portfolios).toMatchObject([{ targets: 6, runs: [{ model: 'ar', trading: { trades: 253 } }] }]);
  });

  test.each([
    [0.05, 'skill'],
    [0, 'no evidence'],
  ])(
    'of twenty targets with an autocorrelation of %d gets %s, and none of them gets skill alone',
    async (slope, expected) => {
      const { normal } = quickSource(`twenty ${slope}`);
      const walk = () => {
        let [price, last] = [100, 0];
        return Array.from({ length: 4001 }, () => (price *= Math.exp((last = slope * last + 0.01 * normal()))));
      };
      const data = {
        dates: workingDays(4001),
        columns: Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`T${i}`, walk()])),
      };
      const sizes = { train: 3000, validate: 0, test: 750, targets: ['*'], portfolio: {} };
      const { verdicts } = await runStudy(studyOf(data, [{ model: 'ar', p: 1 }], sizes));
      expect(verdicts.pop()).toMatchObject({ target: 'portfolio', verdict: expected });
      expect(verdicts.map(({ verdict }) => verdict)).not.toContain('skill');
    },
  );

  test('is written, reported, null-tested and forecast, and leaves no stale file', () => {
    const keys = { targets: ['P', 'Q'], nullTest: 19, horizon: [1, 2], portfolio: { weights: 'inverse-volatility' } };
    const study = { ...studyOf(wide, ['sma'], keys), data: 'prices.csv' };
    const folder = scratch({
      'prices.csv': toCsv(wide),
      'study.json': JSON.stringify(study),
      'plain.json': JSON.stringify({ ...study, nullTest: false, portfolio: undefined }),
    });
    const [file, plain, data, out] = ['study.json', 'plain.json', 'prices.csv', 'out'].map((name) =>
      path.join(folder, name),
    );
    expect(krillcast(['run', file, '--out', out]).stdout).toMatch(
      /Portfolio of 2 targets[^]*buy-and-hold[^]*Verdict for portfolio, horizon 2.*With 19 runs/,
    );
    expect(readText(out, 'portfolio.csv')).toMatch(
      /^date,exercise,model,seed,grossReturn,cost,netReturn,equity,horizon\n(.*\n){60}$/,
    );
    const report = readText(out, 'report.html');
    expect([krillcast(['report', out]).status, readText(out, 'report.html')]).toEqual([0, report]);
    const weights = JSON.parse(krillcast(['forecast', out, '--data', data, '--json']).stdout).map(
      ({ weight }) => weight,
    );
    expect([total(weights), weights[0] < weights[1]]).toEqual([expect.closeTo(1), true]);
    krillcast(['run', plain, '--out', out, '--overwrite']);
    expect(fs.readdirSync(out)).not.toContain('portfolio.csv');
  });

  test('needs traded targets, and goes without a model that failed on one', async () => {
    await expect(runStudy(studyOf(table, ['ar'], { trading: false, portfolio: {} }))).toBeRefused(
      'ERR_INVALID_VALUE',
      /needs every target to be traded/,
    );
    const picky = { name: 'picky', fit: ({ names }) => names[0], predict: (name) => (name.startsWith('P') ? 1 : NaN) };
    const study = studyOf(wide, [picky, 'ar'], { targets: ['P', 'Q'], portfolio: {} });
    const { portfolios, notes } = await runStudy(study, { keepGoing: true });
    expect([portfolios[0].runs, notes.at(-1)]).toMatchObject([
      [{ model: 'ar' }],
      expect.stringMatching(/picky.*no portfolio.*failed on Q/),
    ]);
  });
});

describe('the verdict as a function', () => {
  const { columns, expected } = plant('linear', 400);
  const actual = columns.P.slice(1).map((price, row) => Math.log(price / columns.P[row]));
  const [best, noise] = [expected.slice(1), actual.map(quickSource('noise').normal).map((value) => value / 100)];

  test('of forecasts', async () => {
    const transform = 'log-return';
    expect(await forecastVerdict(actual, { noise, best }, { transform, costPerSide: 0.0001 })).toMatchObject({
      verdict: 'skill',
      trading: { best: 'best' },
    });
    expect(
      await forecastVerdict(actual, { noise, best }, { transform, benchmark: 'best', trading: false }),
    ).toMatchObject({ verdict: 'no evidence', trading: null });
    const walk = plant('none', 400).columns.P;
    const copied = await forecastVerdict(
      walk.slice(5),
      { origin: walk.slice(0, -5) },
      { transform: 'level', horizon: 5 },
    );
    expect(copied).toMatchObject({ verdict: 'no evidence', horizon: 5 });
    await expect(forecastVerdict(actual, { short: [1] }, { transform })).toBeRefused(
      'ERR_LENGTH_MISMATCH',
      /forecasts.short has 1 value/,
    );
  });

  test('of returns', async () => {
    const earned = (calls) => actual.map((value, row) => Math.sign(calls[row]) * value);
    expect(await returnsVerdict({ noise: earned(noise), best: earned(best) }, actual)).toMatchObject({
      verdict: 'skill',
      summary: expect.stringMatching(/^best beat the benchmark and cash after costs \([^)]*\)\.$/),
    });
    expect((await returnsVerdict({ noise: earned(noise) }, actual)).verdict).toBe('no evidence');
  });

  test('a fair bet that seldom loses is no skill for having lost once, and wealth is not returns', async () => {
    const bet = Array.from({ length: 300 }, (_, row) => (row === 100 ? -0.099 : 0.001));
    const cash = bet.map(() => 0);
    expect((await returnsVerdict({ bet }, cash)).verdict).not.toBe('skill');
    const wealth = bet.map((_, row) => 1 + row / 1000);
    await expect(returnsVerdict({ wealth }, cash)).toBeRefused('ERR_INVALID_VALUE', /not prices or wealth/);
  });
});
