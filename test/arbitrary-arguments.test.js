'use strict';
// Whatever is passed to whatever is exported, the answer is a result or our own error.
const fc = require('fast-check');
const krillcast = require('..');
const { scratch } = require('./support/files');
const { effort, outcomeOf, replacedAt, stepsUpTo } = require('./support/mutate');
const { plant, regression, studyOf, toCsv } = require('./support/synthetic');

const cyclic = { name: 'loop' };
cyclic.self = cyclic.model = cyclic.data = cyclic;
const detached = new Float64Array(8);
structuredClone(detached.buffer, { transfer: [detached.buffer] });
const AWKWARD = [
  ...[
    undefined,
    null,
    NaN,
    Infinity,
    -0,
    -1,
    0.5,
    1e-320,
    2 ** 31,
    2 ** 53,
    1e308,
    10n,
    Symbol('s'),
    '',
    '*',
    '__proto__',
  ],
  ...[[], [[]], {}, cyclic, [cyclic], detached, new Array(3), Object.create(null), new Date(NaN), new Map(), () => NaN],
  ...[
    new BigInt64Array(40),
    new Float64Array(40).fill(1e308),
    new Float64Array(40),
    { length: 2 ** 40 },
    Promise.resolve(),
  ],
];
const anything = fc.oneof(
  { arbitrary: fc.noBias(fc.nat(AWKWARD.length - 1)).map((i) => AWKWARD[i]), weight: 3 },
  fc.anything({
    maxDepth: 2,
    withBigInt: true,
    withTypedArray: true,
    withSparseArray: true,
    withNullPrototype: true,
    stringUnit: fc.constantFrom(...'ab *[{\0'),
  }),
);

const { x, y, xTest } = regression(40, 2);
const [a, b] = [0, 1].map((column) => x.map((row) => row[column]));
const table = plant('linear', 90);
const models = ['ar', { model: 'ga-svr', population: 4, generations: 2, sweep: { maxInputs: [2] } }];
const study = studyOf(table, models, {
  train: 45,
  validate: 10,
  test: 5,
  trading: { delay: 1 },
  seeds: { from: 1, to: 1 },
});
/** A huge number may be a fair request for hours of work. */
const limit = () => ({ signal: AbortSignal.timeout(300) });
const space = { n: { int: [1, 9] }, kind: { choice: ['a', 'b'] } };
const fitModel = () => krillcast.fitSvr(x, y);
const records = x.map(([a, b], row) => ({ a, b, kind: row % 3, y: y[row] }));
let tuned, tunedTable;
const fitLive = () => krillcast.fitForecaster(study, { model: 'ar' });

const VALID = {
  InputError: () => ['ERR_BAD_FILE', 'message'],
  readTable: () => [Buffer.from(toCsv(table)), {}],
  readLibsvm: () => [Buffer.from('1 1:2\n2 2:3\n'), {}],
  tableFrom: () => [{ dates: table.dates, columns: table.columns }, {}],
  fitSvr: () => [x, y, { C: 1, gamma: 1, nu: 0.5, kernel: 'poly', degree: 2, weights: y.map(Math.abs), ...limit() }],
  evaluateSvr: () => [{ x, y, xTest }, [{ C: 1, features: [0] }], { threads: 2, ...limit() }],
  loadSvr: async () => [(await fitModel()).toJSON(), { columns: 2 }],
  tuneSvr: () => [
    x,
    y,
    { evaluations: 3, folds: 2, ensemble: 2, maxInputs: 1, groups: a, weights: y.map(Math.abs), ...limit() },
  ],
  loadTunedSvr: async () => [(await (tuned ??= krillcast.tuneSvr(x, y, { evaluations: 2 }))).toJSON(), {}],
  tuneTable: () => [
    records,
    { target: 'y', evaluations: 3, folds: 2, text: ['kind'], groups: 'a', missing: [-9], ...limit() },
  ],
  loadTunedTable: async () => [
    (await (tunedTable ??= krillcast.tuneTable(records, { target: 'y', evaluations: 2 }))).toJSON(),
    {},
  ],
  minimize: () => [
    ([value]) => value,
    { algorithm: 'rkh', bounds: [[0, 1]], population: 4, generations: 2, seed: 1, ...limit() },
  ],
  createSearch: () => [
    { space, start: { n: 2, kind: 'a' }, algorithm: 'cma-es', evaluations: 9, constraints: [() => 0] },
  ],
  loadSearch: () => [krillcast.createSearch({ space }).toJSON(), { constraints: [] }],
  compareOptimizers: () => [
    {
      problems: { own: { space, objective: ({ n }) => n } },
      algorithms: ['de', { algorithm: 'ga' }],
      evaluations: 5,
      seeds: 2,
      ...limit(),
    },
  ],
  compareRanks: () => [{ a, b, y }],
  runStudy: () => [study, { threads: 1, keepGoing: true, ...limit() }],
  defineStudy: () => [study],
  forecastVerdict: () => [y, { a, b }, { transform: 'level', horizon: 2, benchmark: 'a', ...limit() }],
  returnsVerdict: () => [{ a, b }, y, { horizon: 2, periodsPerYear: 12, ...limit() }],
  forecast: () => [
    { dates: table.dates, columns: { P: [...table.columns.P.slice(0, -2), NaN, NaN], Q: table.columns.P } },
    { steps: 2, season: [5], intervals: [0.8], knownAhead: ['Q'], holidays: ['2001-01-02'], model: 'auto', ...limit() },
  ],
  fitForecaster: () => [study, { model: 'ar', seed: 1, ...limit() }],
  loadForecaster: async () => [(await fitLive()).toJSON(), { custom: [], fitness: [] }],
  ...Object.fromEntries(['sma', 'ema', 'rsi', 'roc', 'acf', 'pacf'].map((name) => [name, () => [y, 3]])),
  macd: () => [y, { fast: 2, slow: 4, signal: 2 }],
  williamsR: () => [y, 3, { high: y, low: y }],
  ...Object.fromEntries(['archLm', 'ljungBox'].map((name) => [name, () => [y, { lags: 3 }]])),
  ...Object.fromEntries(['adf', 'phillipsPerron'].map((name) => [name, () => [y, { lags: 2 }]])),
  ...Object.fromEntries(['jarqueBera', 'moments', 'probabilisticSharpe'].map((name) => [name, () => [y]])),
  ...Object.fromEntries(['welch', 'accuracy', 'pesaranTimmermann'].map((name) => [name, () => [y, a]])),
  ...Object.fromEntries(['clarkWest', 'giacominiWhite'].map((name) => [name, () => [y, a, b]])),
  dieboldMariano: () => [y, a, b, { horizon: 2, loss: 'absolute' }],
  spa: () => [y, a, { b }, { draws: 100, blockSize: 2, seed: 1, ...limit() }],
  modelConfidenceSet: () => [y, { a, b }, { draws: 100, blockSize: 2, ...limit() }],
  backtestOverfitting: () => [[a, b, y], { blocks: 4, ...limit() }],
  deflatedSharpe: () => [y, { trials: 3, variance: 0.1 }],
  tradingMeasures: () => [y, { periodsPerYear: 12, positions: a, costs: b.map(Math.abs) }],
};

async function holdsUp(call, valid) {
  // The valid call must end however busy the machine is, so it gets a signal that never fires.
  const patient = (await valid()).map((arg) =>
    arg?.signal instanceof AbortSignal ? { ...arg, signal: new AbortController().signal } : arg,
  );
  expect(await outcomeOf(() => call(...patient))).toBe('done');
  const given = fc.oneof(
    {
      arbitrary: fc.tuple(stepsUpTo(5), anything).map(
        ([steps, part]) =>
          async () =>
            replacedAt(await valid(), steps, part),
      ),
      weight: 4,
    },
    fc.array(anything, { maxLength: 4 }).map((args) => () => args),
  );
  await fc.assert(
    fc.asyncProperty(given, async (make) => {
      const args = await make();
      await outcomeOf(() => call(...args)).catch((cause) => {
        throw new Error(require('node:util').inspect(args, { depth: 4, maxArrayLength: 4 }), { cause });
      });
    }),
    { ...effort(150), endOnFailure: true },
  );
}

test.each(Object.keys(krillcast))('%s', (name) =>
  holdsUp(name === 'InputError' ? (code) => new krillcast.InputError(code, name) : krillcast[name], VALID[name]),
);

test('a search of a space for two objectives', () =>
  holdsUp(krillcast.minimize, () => [
    ({ n }) => [n, -n],
    { space: { ...space, r: { log: [1, 2] } }, objectives: 2, evaluations: 30, concurrency: 2, ...limit() },
  ]));

test("a study with the user's own parts", () => {
  const own = { name: 'own', fit: () => [1], predict: ([slope], [last]) => slope * last };
  const features = {
    calm: { indicator: 'rsi', period: 3, column: 'P' },
    mine: { compute: ({ values }) => values.at(-1), window: 2 },
  };
  const inputs = { columns: ['calm', { column: 'mine', lags: [2] }], lags: 1 };
  const trading = { sizing: 'volatility', rebalanceEvery: 2, volatilityRows: 5 };
  const whole = {
    ...study,
    features,
    trading,
    portfolio: { drift: true },
    models: [{ model: own, inputs, settings: { a: 1 } }],
  };
  return holdsUp(krillcast.runStudy, () => [whole, limit()]);
});

test("a model's methods", async () => {
  const model = await fitModel();
  for (const method of [model.predict, model.decisionValues]) await holdsUp(method, () => [xTest]);
  await holdsUp(model.predict, () => [{ rows: 1, columns: 2, data: Float64Array.of(1, 2) }]);
});

test("a forecaster's methods", async () => {
  const saved = (await fitLive()).toJSON();
  const on = (method) => async (given) => (await krillcast.loadForecaster(saved))[method](given);
  await holdsUp(on('update'), () => [[{ date: '2030-01-01', P: 1, ticker: 'P' }]]);
  await holdsUp(on('update'), () => [[[1.9e12, 1, 2, 1, 2, 9]]]);
  await holdsUp(on('update'), () => [{ time: '2030-01-01T10:00:00+01:00', close: 2 }]);
  await holdsUp(on('retune'), () => [{ onProgress() {}, ...limit() }]);
  // Any text is a path, and would be written to.
  await holdsUp(
    (given) => on('save')(typeof given === 'string' ? `${scratch()}/file` : given),
    () => ['file'],
  );
});
