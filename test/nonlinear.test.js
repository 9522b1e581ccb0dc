'use strict';
// A signal that no autoregression can see. Every model runs by its bare name, on the default pool.
const { runStudy } = require('..');
const { models } = require('./support/internals');
const { missedShare, plant, studyOf } = require('./support/synthetic');

const planted = plant('nonlinear', 700);
const names = [...models].filter(([, model]) => model.finds === 'nonlinear').map(([name]) => name);
let result;

beforeAll(async () => {
  const entries = ['ar', ...names].map((model) => ({ model, retuneEvery: 150 }));
  result = await runStudy(studyOf(planted, entries, { train: 400, validate: 100, test: 150, pool: undefined }));
}, 280_000);

const missedBy = (name) => missedShare({ forecasts: result.forecasts.filter(({ model }) => model === name) }, planted);

test('AR misses it', () => expect(missedBy('ar')).toBeGreaterThan(0.9));

test.each(names)('%s finds most of it', (name) => expect(missedBy(name)).toBeLessThan(0.5));
