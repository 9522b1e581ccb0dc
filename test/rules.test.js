'use strict';
// A user's own trading rule, optimised forward. test/contract.test.js holds it to what every model promises.
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { backtestOverfitting, deflatedSharpe, fitForecaster, loadForecaster, runStudy } = require('..');
const { krillcast, readText, scratch } = require('./support/files');
const { FREE_TRADING, RuleScorer, toSeries } = require('./support/internals');
const { blockOf, readReport, recordsOf } = require('./support/report');
const { plant, studyOf, toCsv } = require('./support/synthetic');

const table = plant('first order', 280);
const { dates } = table;
const { P } = table.columns;
const sum = (values) => values.reduce((total, value) => total + value, 0);

const momentum = {
  name: 'momentum',
  space: { rows: { int: [1, 6] }, side: { choice: [-1, 1] } },
  positions: ({ closes }, { rows, side }) => closes.map((close, i) => side * Math.sign(close - closes[i - rows]) || 0),
};
const run = (entry, settings, options) => runStudy(studyOf(table, [entry], settings), options);

describe('beside a calculation by hand', () => {
  const COST = 0.002;
  const points = [1, 2, 3, 4, 5, 6].flatMap((rows) => [-1, 1].map((side) => ({ rows, side })));
  /** What is held while the price moves to that of `row`. */
  const heldOn = (row, { rows, side }) => side * Math.sign(P[row - 1] - P[row - 1 - rows]);
  const netOf = (held, first) =>
    held.map((own, i) => own * (P[first + i] / P[first + i - 1] - 1) - COST * Math.abs(own - (held[i - 1] ?? 0)));
  function earned(returns) {
    const mean = sum(returns) / returns.length;
    const deviation = Math.sqrt(sum(returns.map((value) => (value - mean) ** 2)) / (returns.length - 1));
    return { annualisedReturn: 252 * mean, informationRatio: (Math.sqrt(252) * mean) / deviation };
  }
  const nearly = (figures) =>
    Object.fromEntries(Object.entries(figures).map(([key, own]) => [key, expect.closeTo(own, 10)]));

  // Few rows of noise, so that the windows have different winners.
  const rule = { ...momentum, constraints: ({ rows }) => rows > 1 };
  const allowed = points.filter(rule.constraints);
  const windows = [220, 240, 260].map((first) => {
    const tried = allowed.map((point) =>
      netOf(
        Array.from({ length: 40 }, (_, i) => heldOn(first - 40 + i, point)),
        first - 40,
      ),
    );
    const ratios = tried.map((own) => earned(own).informationRatio);
    const best = ratios.indexOf(Math.max(...ratios));
    return { first, tried, winner: allowed[best], returns: tried[best] };
  });
  const held = windows.flatMap(({ first, winner }) => Array.from({ length: 20 }, (_, i) => heldOn(first + i, winner)));
  const net = netOf(held, 220);
  const out = scratch();
  let result;
  beforeAll(async () => {
    const settings = { train: 30, validate: 10, test: 60, trading: { costPerSide: COST, periodsPerYear: 252 } };
    result = await run({ rule, retuneEvery: 20 }, settings, { out });
  });

  test('each window has the winner of its own past, and the ledger has its costs', () => {
    expect(new Set(windows.map(({ winner }) => winner)).size).toBeGreaterThan(1);
    expect(result.runs[0].windows.map(({ parameters }) => parameters)).toEqual(windows.map(({ winner }) => winner));
    expect(result.ledger.map(({ date, position }) => [date, position])).toEqual(
      held.map((own, i) => [dates[220 + i], own]),
    );
    expect(result.ledger.map(({ netReturn }) => netReturn)).toBeNear(net, 1e-15);
  });

  test('the overfitting is that of every trial, and the later result stands beside the earlier', async () => {
    const expected = [];
    for (const [i, { tried, returns }] of windows.entries()) {
      expected.push({
        trials: 10,
        probability: expect.closeTo((await backtestOverfitting(tried)).probability, 2),
        deflatedSharpe: expect.closeTo(deflatedSharpe(returns, { trials: 10 }).probability, 10),
        inSample: nearly(earned(returns)),
        later: nearly(earned(net.slice(20 * i, 20 * i + 20))),
      });
    }
    const [{ windows: found, overfitting }] = result.runs;
    expect(found.map((window) => window.overfitting)).toMatchObject(expected);
    expect(overfitting).toMatchObject({
      ...nearly({ probability: sum(found.map((window) => window.overfitting.probability)) / 3 }),
      later: nearly(earned(net)),
    });
  });

  test('the report has the run and each window', () => {
    const page = readReport(out).pages.find((own) => blockOf(own, 'Overfitting'));
    expect(recordsOf(blockOf(page, 'Overfitting'))).toMatchObject([
      { Model: 'momentum', Trials: 10, 'Sharpe later': expect.closeTo(earned(net).informationRatio, 2) },
    ]);
    expect(recordsOf(blockOf(page, 'Windows of momentum'))).toMatchObject(
      windows.map(({ first, winner }) => ({
        From: dates[first],
        Parameters: `rows ${winner.rows}, side ${winner.side}`,
      })),
    );
  });
});

test('the addon scores positions as the backtest trades them, under any trading rules', () => {
  const series = toSeries({ name: 'P', dates: dates.slice(0, 41), levels: Float64Array.from(P.slice(0, 41)) }, 'level');
  const terms = fc.record(
    {
      ...{ costPerSide: fc.constant(0.001), costPerYear: fc.constant(0.05), spread: fc.constant(0.1) },
      ...{ leverage: fc.constantFrom(2, 60), maxLeverage: fc.constant(1.5), longOnly: fc.boolean() },
      ...{ delay: fc.nat(3), rebalanceEvery: fc.integer({ min: 1, max: 4 }), sizing: fc.constant('volatility') },
    },
    { requiredKeys: [] },
  );
  const wanted = fc.array(fc.constantFrom(-2, -1, 0, 0.3, 1), { minLength: 40, maxLength: 40 });
  return fc.assert(
    fc.asyncProperty(
      terms,
      wanted,
      fc.integer({ min: 1, max: 3 }),
      fc.nat(5),
      async (own, given, horizon, trainFrom) => {
        const [trading, positions] = [{ ...FREE_TRADING, periodsPerYear: 9, ...own }, Float64Array.from(given)];
        const caller = { positionsOn: async () => positions };
        const scorerBy = (fitness) => new RuleScorer(caller, fitness, { series, trading, horizon, trainFrom });
        const net = [...scorerBy('return').ledgerOf(positions).netReturns];
        const mean = sum(net) / net.length;
        const risks = {
          return: 1 / 3,
          sharpe: Math.sqrt(sum(net.map((value) => (value - mean) ** 2)) / (net.length - 1)),
          sortino: Math.sqrt(sum(net.map((value) => Math.min(0, value) ** 2)) / net.length),
        };
        for (const [fitness, risk] of Object.entries(risks)) {
          const [, { loss }] = await scorerBy(fitness).score([{}, {}], () => undefined);
          expect(-loss).toEqual(Math.min(...net) <= -1 ? NaN : expect.closeTo((3 * mean) / risk || 0, 9));
        }
      },
    ),
  );
});

describe('a search', () => {
  const wide = { ...momentum, space: { ...momentum.space, rows: { int: [1, 40] }, spare: { real: [0, 1] } } };

  test.each(['de', 'ga', 'cma-es', 'kh'])('by %s spends its budget, and finds planted momentum', async (search) => {
    const [{ windows }] = (await run({ rule: wide, search, evaluations: 150 })).runs;
    expect(windows).toMatchObject([
      { parameters: { side: 1 }, search: { evaluations: 150 }, overfitting: { trials: 150 } },
    ]);
    expect(windows[0].parameters.rows).toBeLessThanOrEqual(2);
  });

  test('follows a fitness of your own, and the space of its entry', async () => {
    const fitness = ({ netReturns }) => -sum(netReturns);
    const { runs } = await run({ rule: momentum, fitness, space: { rows: { int: [2, 3] } } });
    expect(runs[0].windows[0]).toMatchObject({ parameters: { rows: 2, side: -1 }, search: { evaluations: 4 } });
  });

  test('that ends on following the last move has found skill, where a rule fixed to that is only the naive forecast', async () => {
    const fixed = { name: 'fixed', positions: (bars) => momentum.positions(bars, { rows: 1, side: 1 }) };
    const judged = (rule) =>
      runStudy(studyOf(plant('first order', 700), [rule], { train: 300, validate: 0, test: 399 }));
    const [found, given] = [await judged(momentum), await judged(fixed)];
    expect(found.ledger.map(({ position }) => position)).toEqual(given.ledger.map(({ position }) => position));
    expect([found, given].map(({ verdicts }) => verdicts[0].verdict)).toEqual(['skill', 'no evidence']);
  });

  test('is not needed by a rule without parameters, which may be async and stand alone', async () => {
    const { runs, ledger } = await run({ name: 'half', positions: async ({ dates }) => dates.map(() => 0.5) });
    expect(runs[0].overfitting).toMatchObject({ trials: 1, probability: null });
    expect(new Set(ledger.map(({ position }) => position))).toEqual(new Set([0.5]));
  });
});

test('each tested position comes from a call that ends on its own row, whatever the rule does to its bars', async () => {
  const Q = P.map((_, row) => row);
  const data = { dates, columns: { P, Q, 'P.high': P.map((own) => own + 1), 'P.low': P.map((own) => own - 1) } };
  const seen = [];
  function positions({ dates: own, closes, highs, lows, columns }) {
    const row = dates.indexOf(own.at(-1));
    const lists = [closes, highs, lows, columns.Q];
    expect(lists.map((list) => [list.at(-1), list.buffer.byteLength / 8])).toEqual(
      [P[row], P[row] + 1, P[row] - 1, row].map((last) => [last, own.length]),
    );
    seen.push({ row, rows: own.length });
    const given = Array.from(columns.Q, (value) => value / 1000);
    for (const list of [own, ...lists]) list.reverse();
    return given;
  }
  const { ledger } = await runStudy(
    studyOf(data, [{ rule: { name: 'spy', positions }, columns: ['Q'], warmUp: 5, retuneEvery: 15 }]),
  );
  expect(ledger.map(({ position }) => position)).toEqual(Q.slice(249, 279).map((row) => row / 1000));
  // No call is more than one row later than all before it.
  const latest = seen.map((_, i) => Math.max(...seen.slice(0, i + 1).map(({ row }) => row)));
  expect([...new Set(latest)]).toEqual(Q.slice(249, 279));
  expect(seen[0].rows).toBe(216);
});

describe('a faulty rule fails its own run, with its name, parameters and date', () => {
  const signs = (closes, of) => closes.map((close, i) => Math.sign(of(close, i)) || 0);
  const FAULTS = {
    throws: [({ typo }) => typo.length, /, on the bars up to 2001-12-14, failed: Cannot read/],
    short: [({ closes }) => closes.slice(1).fill(0), /2001-12-14, gave 248 positions for 249 rows/],
    nothing: [() => undefined, /2001-12-14, gave no positions/],
    warming: [({ closes }) => closes.map((_, i) => (i < 3 ? NaN : 1)), /gave NaN for 2001-01-02. Give 0/],
    late: [({ dates }) => dates.map((date) => (date === '2001-12-20' ? NaN : 1)), /gave NaN for 2001-12-20/],
    truth: [({ dates }) => dates.map(() => true), /gave true for 2001-01-02. A position must be a number/],
    huge: [({ dates }) => dates.map(() => 1e300), /gave 1e\+300 for 2001-01-02/],
    silent: [() => new Promise(() => {}), /2001-12-14, failed: it gave no answer/],
    peeks: [
      ({ closes }) => signs(closes, (close, i) => closes[i + 1] - close),
      / looks ahead: its position for 2001-12-13 is 0 on/,
    ],
    centred: [({ closes }) => closes.map((close) => close / Math.hypot(...closes)), / looks ahead: .* 2001-01-02/],
    rarely: [({ dates }) => dates.map((_, i) => Number(dates[i + 2] === '2001-12-27')), / looks ahead: .* 2001-12-25/],
  };
  test.each(Object.keys(FAULTS))('%s', async (name) => {
    const [positions, message] = FAULTS[name];
    const rule = { name, space: { n: { int: [3, 3] } }, positions };
    const { runs, failures } = await runStudy(studyOf(table, [{ rule, timeout: 0.05 }, 'zero']), { keepGoing: true });
    expect(runs).toMatchObject([{ model: 'zero' }]);
    expect(failures[0].message).toMatch(new RegExp(`The rule ${name} with n=3.*${message.source}`));
  });
});

test.each([
  [{ rule: 'cross.mjs' }, /models\[0\].rule must be \{ name, space, positions \}/],
  [{ rule: { ...momentum, name: undefined } }, /rule.name is missing/],
  [{ rule: { ...momentum, positions: [1] } }, /rule.positions must be a function/],
  [{ rule: { ...momentum, space: { rows: [1, 5] } } }, /rule.space.rows must be an object/],
  [
    { rule: { ...momentum, space: { kind: { choice: [Math.min] } } } },
    /rule.space.kind must be a choice among plain JSON/,
  ],
  [{ rule: momentum, model: 'ar' }, /has both a model and a rule/],
  [{ rule: momentum, fitness: 'hit-rate' }, /fitness must be a function or one of sharpe/],
  [{ rule: { ...momentum, constraints: () => false } }, /No parameters of the rule momentum keep its constraints/],
  [
    { rule: { ...momentum, constraints: ({ a }) => a.b } },
    /A constraint of the rule momentum with rows=1, side=-1 failed/,
  ],
  [{ rule: momentum }, /scored by what it earns, but P is not traded/, { trading: false }],
])('bad input %# is refused', (entry, message, settings = {}) =>
  expect(run(entry, settings)).toBeRefused('ERR_INVALID_VALUE', message),
);

test('rules and their settings are swept, and traded as a portfolio', async () => {
  const data = { dates, columns: { P, Q: plant('first order', 280, 2).columns.P } };
  const long = { name: 'long', positions: ({ closes }) => closes.fill(1) };
  const sweep = { rule: [momentum, long], fitness: ['sharpe', 'return'] };
  const { runs, portfolios } = await runStudy(studyOf(data, [{ sweep }], { targets: ['P', 'Q'], portfolio: {} }));
  const books = portfolios[0].runs;
  expect(books.map(({ model }) => model)).toEqual(
    ['momentum', 'long'].flatMap((name) => sweep.fitness.map((own) => `${name} rule=${name} fitness=${own}`)),
  );
  expect(books[0].trading.annualisedReturn).toBeCloseTo(
    (runs[0].trading.annualisedReturn + runs[4].trading.annualisedReturn) / 2,
    10,
  );
});

test('a study that was stopped resumes without searching its finished windows again', async () => {
  const [out, controller, onProgress] = [scratch(), new AbortController(), jest.fn()];
  const entry = { rule: momentum, retuneEvery: 5 };
  const stopping = {
    out,
    signal: controller.signal,
    onProgress: ({ completed }) => completed >= 2 && controller.abort(),
  };
  await expect(run(entry, {}, stopping)).rejects.toMatchObject({ name: 'AbortError' });
  expect((await run(entry, {}, { out, onProgress })).runs).toEqual((await run(entry)).runs);
  expect(onProgress.mock.lastCall[0].resumed).toBeGreaterThanOrEqual(2);
  await expect(
    run({ ...entry, rule: { ...momentum, space: { ...momentum.space, rows: { int: [1, 5] } } } }, {}, { out }),
  ).toBeRefused('ERR_OUTPUT_FOLDER', /space/);
});

test('a saved forecaster asks for its rule', async () => {
  const saved = JSON.stringify(await fitForecaster(studyOf(table, [{ rule: momentum }])));
  await expect(loadForecaster(saved)).toBeRefused('ERR_UNKNOWN_NAME', /the rule momentum. Give it in options.rule/);
  const forecaster = await loadForecaster(saved, { rule: momentum });
  expect(forecaster.forecast()).toMatchObject({ position: Math.sign(P[279] - P[278]), forecast: null, notes: [] });
});

test('a rule comes from a module for run, audit and forecast', () => {
  const study = { ...studyOf(table, [{ rule: { module: './own.mjs' } }, 'ar']), data: 'prices.csv' };
  const folder = scratch({
    'prices.csv': toCsv(table),
    'study.json': JSON.stringify(study),
    'own.mjs': `export const name = 'own', space = ${JSON.stringify(momentum.space)}, constraints = [({ rows }) => rows < 4], positions = ${momentum.positions};`,
  });
  const [file, data, out, module] = ['study.json', 'prices.csv', 'out', 'own.mjs'].map((name) =>
    path.join(folder, name),
  );
  const flags = ['--model', 'own', '--set', 'models.own.retuneEvery=10'];
  expect(krillcast(['run', file, '--out', out, ...flags]).stdout).toContain('Overfitting of the rules');
  expect(JSON.parse(readText(out, 'results.json')).runs[0].windows).toHaveLength(3);
  expect(krillcast(['audit', file, ...flags]).status).toBe(0);
  const { stdout } = krillcast(['forecast', out, '--data', data, '--json', '--module', module]);
  expect(JSON.parse(stdout)).toMatchObject([{ model: 'own', position: Math.sign(P[279] - P[278]) }]);
  fs.appendFileSync(module, '// Edited.');
  expect(krillcast(['run', file, '--out', out, ...flags])).toMatchObject({ status: 2 });
});
