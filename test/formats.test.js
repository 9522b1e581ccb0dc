'use strict';
// What users stored must open in every later release. Add fixtures here; never change one.
const fs = require('node:fs');
const path = require('node:path');
const { parse } = require('csv-parse/sync');
const { loadForecaster, loadSearch, loadSvr, loadTunedSvr, loadTunedTable, runStudy } = require('..');
const forecasters = require('./fixtures/forecasters-v1.json');
const savedSearch = require('./fixtures/search-v1.json');
const savedSvr = require('./fixtures/svr-v1.json');
const { krillcast, readText, scratch } = require('./support/files');
const { OWN_CODE, recordedForecasters, replay } = require('./support/recorded');

const fixture = (name) => path.join(__dirname, 'fixtures', name);
const numbersOf = (rows) =>
  rows.flatMap(({ forecast, position, variance }) => [forecast ?? 0, position ?? 0, variance ?? 0]);

/** A search that is run again may end on other last digits than the release's did. */
function nearly(value) {
  if (typeof value === 'number') return expect.closeTo(value, 10 - Math.log10(Math.abs(value) + 1e-3));
  if (Array.isArray(value)) return value.map(nearly);
  if (value === null || typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, nearly(inner)]));
}
const rowsOf = (folder, file) => parse(readText(folder, file), { columns: true, cast: true });

function copyOf(name, subfolder = '') {
  const out = scratch();
  fs.cpSync(fixture(name), path.join(out, subfolder), { recursive: true });
  return out;
}

test('a saved SVR of format 1 predicts as worked by hand', () => {
  const model = loadSvr(savedSvr);
  expect(
    model.predict([
      [0, 0],
      [1, 1],
    ]),
  ).toBeNear([0.25 + 2 - 2 / Math.E, 0.25 + 2 / Math.E - 2], 1e-14);
  expect(model.toJSON()).toEqual(savedSvr);
});

test.each([
  [{ formatVersion: 2, novelty: true }, 'ERR_INVALID_VALUE', /^model.formatVersion .* later krillcast, got 2/],
  [{ format: undefined }, 'ERR_INVALID_VALUE', /^model.format is missing/],
  [{ coefficients: [1] }, 'ERR_LENGTH_MISMATCH', /2 vectors but 1 coefficients/],
  [{ columns: 3 }, 'ERR_LENGTH_MISMATCH', /^model.vectors has 2 columns/],
  [
    {
      vectors: [
        [0, 0],
        [1, null],
      ],
    },
    'ERR_INVALID_VALUE',
    /^model.vectors row 1, column 1/,
  ],
  [{ type: 'c' }, 'ERR_INVALID_VALUE', /^model.classes/],
])('a saved SVR with %j is refused', (change, code, message) =>
  expect(() => loadSvr({ ...savedSvr, ...change })).toBeRefused(code, message),
);

test('a saved search of format 1 has its values and its open points, and goes on', () => {
  const search = loadSearch(savedSearch.saved);
  expect([search.trials, search.ask()]).toEqual([savedSearch.trials, savedSearch.asked]);
  while (!search.stoppedBy) search.tell(search.ask().map(({ rate }) => rate));
  expect(search.evaluations).toBe(30);
});

// The second pair holds searches, other columns, positions of a model's own, and variances.
describe.each([
  ['results-v1', 'checkpoint-v1', {}],
  ['results-v1-searches', 'checkpoint-v1-searches', { instructionSet: 'baseline' }],
])('%s', (results, checkpoint, options) => {
  const stored = JSON.parse(readText(fixture(results), 'results.json'));
  const study = { ...stored.study, data: path.join(fixture(results), 'prices.csv') };

  test('the folder makes a report, and its study still gives its files', async () => {
    const out = copyOf(results);
    expect(krillcast(['report', out]).status).toBe(0);
    const result = await runStudy(study, { ...options, out });

    expect(result).toMatchObject({ dataHash: stored.dataHash, study: stored.study, runs: nearly(stored.runs) });
    for (const file of ['forecasts.csv', 'trades.csv', 'ledger.csv'])
      expect(rowsOf(out, file)).toMatchObject(nearly(rowsOf(fixture(results), file)));
  });

  test('its checkpoint is resumed, to the files of an undisturbed run', async () => {
    const [out, onProgress] = [copyOf(checkpoint, '.krillcast-checkpoint'), jest.fn()];
    const { runs } = await runStudy(study, { ...options, out, onProgress });
    expect(onProgress.mock.lastCall[0].resumed).toBe(fs.readdirSync(fixture(checkpoint)).length - 1);
    expect(rowsOf(out, 'forecasts.csv')).toEqual(nearly(rowsOf(fixture(results), 'forecasts.csv')));
    expect(runs).toMatchObject(nearly(stored.runs));
  });
});

test("a results folder's own forecaster is found again, and goes on", () => {
  const out = copyOf('results-v1-searches');
  const { stdout } = krillcast([
    'forecast',
    out,
    '--data',
    path.join(out, 'prices.csv'),
    '--model',
    'ga-svr',
    '--json',
  ]);
  expect(numbersOf(JSON.parse(stdout))).toEqual(numbersOf(JSON.parse(readText(out, 'next-forecasts.json'))));
  expect(fs.readdirSync(path.join(out, 'forecasters'))).toHaveLength(1);
});

test('a folder that `run --data` made goes on with the study that it saved', () => {
  const out = copyOf('results-v1-starter');
  const env = { KRILLCAST_INSTRUCTION_SET: 'baseline' };
  expect(krillcast(['run', path.join(out, 'study.yaml'), '--out', out], env).status).toBe(0);
  expect(readText(out, 'forecasts.csv')).toBe(readText(fixture('results-v1-starter'), 'forecasts.csv'));
});

test('a model of `krillcast tune` of format 1 predicts as it did, from its file and from a program', () => {
  const [model, houses] = ['model.json', 'houses.csv'].map((name) => fixture(`tuned-v1/${name}`));
  const predictionsIn = (text) => parse(text, { columns: true }).map(({ prediction }) => Number(prediction));
  const recorded = predictionsIn(readText(fixture('tuned-v1/predictions.csv')));
  expect(predictionsIn(krillcast(['predict', model, houses]).stdout)).toBeNear(recorded, 0, 1e-9);

  // The first house: its rooms and area, that the area is not missing, and that it is in the first of three towns.
  const [{ rooms, area }] = parse(readText(houses), { columns: true, cast: true });
  const tuned = loadTunedSvr(JSON.parse(readText(model)));
  expect(tuned.predict([[rooms, area, 0, 1, 0, 0]])).toBeNear([recorded[0]], 0, 1e-9);
});

test('a model of 0.3.0 says why it has no intervals', () => {
  const tuned = loadTunedSvr(readText(fixture('tuned-v1/model.json')));
  expect(() => tuned.intervals([[1, 1, 0, 1, 0, 0]])).toBeRefused(
    'ERR_INVALID_VALUE',
    /saved by krillcast 0.3.0.* Tune it again/,
  );
});

test('tuned tables of format 2 keep their dates, category means, trend, intervals and probabilities', () => {
  const [numbers, classes] = ['numbers', 'classes'].map((name) => require(`./fixtures/tuned-v2/${name}.json`));
  const [regression, classifier] = [numbers, classes].map(({ saved }) => loadTunedTable(saved));
  const { lower, upper } = regression.intervals(numbers.records, 0.9);
  expect([...regression.predict(numbers.records), ...lower, ...upper]).toBeNear(
    [...numbers.predictions, ...numbers.lower, ...numbers.upper],
    0,
    1e-6,
  );
  expect(classifier.predict(classes.records)).toEqual(classes.predictions);
  expect(classifier.probabilities(classes.records).flat()).toBeNear(classes.probabilities.flat(), 1e-6);
});

test('a table reading of format 2 keeps its decimal mark, its unit and its code for missing values', () => {
  const [model, parcels] = ['model.json', 'parcels.csv'].map((name) => fixture(`table-reading-v2/${name}`));
  const predictionsIn = (text) => parse(text, { columns: true }).map(({ prediction }) => Number(prediction));
  const recorded = predictionsIn(readText(fixture('table-reading-v2/predictions.csv')));
  expect(predictionsIn(krillcast(['predict', model, parcels]).stdout)).toBeNear(recorded, 0, 1e-9);
});

test.each(recordedForecasters())('the saved forecaster $name forecasts as it did, and re-tunes', async (recorded) => {
  const forecasts = await replay(await loadForecaster(recorded.saved, OWN_CODE), recorded.bars);
  // Only another machine's maths library could move the last digits.
  expect(numbersOf(forecasts.slice(0, -1))).toBeNear(numbersOf(recorded.forecasts.slice(0, -1)), 0, 1e-12);
  // The last comes after a re-tuning, which is that of today's model.
  expect(numbersOf(forecasts.slice(-1)).every(Number.isFinite)).toBe(true);
  expect(numbersOf(forecasts.slice(-1))).toHaveLength(numbersOf(recorded.forecasts.slice(-1)).length);
});

// Each of these comes with the backtest of the release that saved it.
test.each(forecasters.cases)(
  'a saved $model forecaster of format 1 goes on, and re-tunes',
  async ({ saved, backtest }) => {
    const forecaster = await loadForecaster(saved, { custom: OWN_CODE.custom });
    const forecasts = [forecaster.forecast()];
    for (const bar of forecasters.bars) forecasts.push(await forecaster.update(bar));
    // A local model is fitted for each row, and so repeats only to the solver's tolerance.
    expect(numbersOf(forecasts)).toBeNear(
      numbersOf(backtest),
      saved.content.study.models[0].local === 'query' ? 1e-4 : 0,
      1e-9,
    );
    expect(await forecaster.retune()).toMatchObject({ after: forecasters.bars.at(-1).date, retuneDue: false });
  },
);
