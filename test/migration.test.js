'use strict';
// Each test plays a later release by changing a model or a format, and then opens what was stored before the change.
const fs = require('node:fs');
const path = require('node:path');
const { z } = require('zod');
const { fitForecaster, loadForecaster, loadSvr, runStudy } = require('..');
const savedSvr = require('./fixtures/svr-v1.json');
const { readText, scratch } = require('./support/files');
const {
  CHECKPOINT_FORMAT,
  families,
  FORECASTER_FORMAT,
  models,
  readResults,
  redescribe,
  RESULTS_FORMAT,
  SVR_FORMAT,
  UNIT_FORMAT,
} = require('./support/internals');
const { OWN_CODE, recordedForecasters, recordedTable, replay } = require('./support/recorded');

const recorded = recordedForecasters();
const recordOf = (name) => recorded.find((fixture) => fixture.name === name);
const fixture = (name) => path.join(__dirname, 'fixtures', name);
const forecastsOf = (rows) => rows.map(({ forecast }) => forecast);

const undo = [];
afterEach(() =>
  undo
    .splice(0)
    .reverse()
    .forEach((step) => step()),
);

function change(owner, changes) {
  const before = Object.fromEntries(Object.keys(changes).map((key) => [key, owner[key]]));
  undo.push(() => Object.assign(owner, before));
  Object.assign(owner, changes);
}

async function expectAsRecorded(name, saved = recordOf(name).saved) {
  const { bars, forecasts } = recordOf(name);
  const found = await replay(await loadForecaster(saved, OWN_CODE), bars);
  expect(forecastsOf(found)).toBeNear(forecastsOf(forecasts), 0, 1e-12);
}

describe("a model's state", () => {
  const garch = models.get('garch');
  const { fit, forecast, state } = garch;
  const toVersion2 = ({ origin, ...parts }) => ({ parts, firstRow: origin });

  function releaseVersion2(migrations) {
    const schema = z.strictObject({ parts: state.schema.omit({ origin: true }), firstRow: z.number() });
    change(garch, {
      state: { version: 2, schema, migrations },
      fit: (...args) => fit(...args).then((fitted) => ({ ...fitted, state: toVersion2(fitted.state) })),
      forecast: ({ parts, firstRow }, ...args) => forecast({ ...parts, origin: firstRow }, ...args),
    });
  }

  test('goes from one version to the next, once, and the earlier release then refuses it', async () => {
    const migration = jest.fn(toVersion2);
    releaseVersion2({ 1: migration });
    const saved = (await loadForecaster(recordOf('garch').saved)).toJSON();
    expect(saved.content.progress).toMatchObject({ stateVersion: 2, state: { firstRow: 39 } });
    await expectAsRecorded('garch', saved);
    expect(migration).toHaveBeenCalledTimes(1);

    undo.pop()();
    await expect(loadForecaster(saved)).toBeRefused(
      'ERR_BAD_FILE',
      /version 2 of the state of garch. .* later krillcast/,
    );
  });

  test.each([
    [{}, 'ERR_BAD_FILE', /no migration from version 1 to 2/],
    [{ 1: (same) => same }, 'ERR_UNKNOWN_KEY', /state .*"origin"/],
  ])('is refused when its migration is missing or wrong %#', async (migrations, code, message) => {
    releaseVersion2(migrations);
    await expect(loadForecaster(recordOf('garch').saved)).toBeRefused(code, message);
  });

  test('may use any key', async () => {
    const own = { inputs: ['a'], size: -0.5, $number: '7', nested: { $doubles: 'AAAA', $record: { lag: NaN } } };
    const naive = models.get('naive');
    const spy = jest.fn(naive.forecast);
    change(naive, {
      state: { version: 1, schema: z.unknown() },
      fit: async () => ({ state: own, choice: {} }),
      forecast: spy,
    });
    await loadForecaster(
      JSON.stringify(await fitForecaster({ data: recordedTable(), targets: ['P'], models: ['naive'] })),
    );
    expect(spy.mock.calls.map(([given]) => given)).toEqual([own, own]);
  });
});

describe('a stored study', () => {
  // A saved forecaster has only the fingerprint of a user's rule, which is not enough to restore its study.
  test.each(recorded.filter(({ name }) => name !== 'rule'))(
    'of $name gains no setting but by a migration',
    ({ saved }) => {
      const { study } = JSON.parse(JSON.stringify(saved.content).replace(/"fingerprint"/g, '"function"'));
      const pool = Object.keys(families).map((name) => [name, study.pool[name] ?? false]);
      const restored = redescribe(study);
      expect(restored).not.toBe(study);
      expect(restored).toEqual({
        ...study,
        models: [{ ...(study.models[0].search === 'rkh' && { opposites: 'mixed' }), ...study.models[0] }],
        pool: { ...study.pool, ...Object.fromEntries(pool) },
      });
    },
  );

  test('keeps its meaning when defaults change', async () => {
    const ar = models.get('ar');
    const fit = jest.fn(ar.fit);
    change(ar, {
      settings: { ...ar.settings, criterion: z.string().default('bic') },
      retuneEvery: 1,
      fit,
    });
    await expectAsRecorded('ar');
    expect(fit.mock.lastCall[0]).toEqual({ p: [1, 20], criterion: 'aic' });
    const { saved, bars } = recordOf('ar');
    expect(await (await loadForecaster(saved)).update(bars)).toMatchObject({ retuneDue: false });
  });

  test('does not take in a family that its pool never knew', async () => {
    const { study } = JSON.parse(
      JSON.stringify(recordOf('best-rmse-custom').saved.content).replace(/"fingerprint"/g, '"function"'),
    );
    expect(redescribe({ ...study, pool: { ...study.pool, gep: undefined } }).pool).toEqual(study.pool);
  });
});

describe("a format's migration", () => {
  const raise = (format, step) =>
    change(format, { version: format.version + 1, migrations: { ...format.migrations, [format.version]: step } });

  test('is applied to a saved SVR, alone and within a forecaster', async () => {
    const before = (await loadForecaster(recordOf('ga-svr').saved)).forecast().forecast;
    raise(SVR_FORMAT, (svr) => ({ ...svr, intercept: svr.intercept + 1 }));
    expect(loadSvr(savedSvr).toJSON()).toEqual({ ...savedSvr, formatVersion: 2, intercept: 1.25 });
    const { saved } = recordOf('ga-svr');
    const after = (await loadForecaster(saved)).forecast().forecast;
    expect(after - before).toBeNear(saved.content.progress.state.targetScale.spread, 1e-12);
  });

  test('is applied to a forecaster', async () => {
    raise(FORECASTER_FORMAT, (content) => ({ ...content, study: { ...content.study, seeds: [5] } }));
    const forecaster = await loadForecaster(recordOf('ar').saved);
    expect([forecaster.forecast().seed, forecaster.toJSON().formatVersion]).toEqual([5, FORECASTER_FORMAT.version]);
  });

  test('is applied to a results folder and its rows', async () => {
    raise(RESULTS_FORMAT, (all) => ({ ...all, forecasts: all.forecasts.map((row) => ({ ...row, horizon: 1 })) }));
    const { formatVersion, forecasts } = await readResults(fixture('results-v1'));
    expect([formatVersion, forecasts[0].horizon]).toEqual([2, 1]);
  });

  test('is applied to a checkpoint and its units', async () => {
    const manifest = jest.fn((same) => same);
    raise(CHECKPOINT_FORMAT, manifest);
    raise(UNIT_FORMAT, (unit) => ({ ...unit, notes: ['Migrated.'] }));
    const out = scratch();
    fs.cpSync(fixture('checkpoint-v1'), path.join(out, '.krillcast-checkpoint'), { recursive: true });
    const { study } = JSON.parse(readText(fixture('results-v1'), 'results.json'));
    const { notes } = await runStudy({ ...study, data: fixture('results-v1/prices.csv') }, { out });
    expect(manifest).toHaveBeenCalledTimes(1);
    expect(notes).toContainEqual(expect.stringMatching(/Migrated\.$/));
  });
});
