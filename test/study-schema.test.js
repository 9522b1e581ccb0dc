'use strict';
const fs = require('node:fs');
const path = require('node:path');
const Ajv = require('ajv');
const { parse } = require('yaml');
const { runStudy } = require('..');
const { describeStudy, resolveStudy } = require('./support/internals');
const { MODEL_NAMES } = require('./support/package');
const { studyJsonSchema } = require('../scripts/study-schema');
const schema = require('../study.schema.json');
const { readText, root } = require('./support/files');
const { plant, studyOf } = require('./support/synthetic');

const validate = new Ajv({ strictTypes: false }).compile(schema);
const faultsOf = (study) => (validate(study) ? [] : validate.errors.map(({ instancePath }) => instancePath));
const example = parse(readText(root, 'examples/eurusd.yaml'));

test('it is up to date; `npm run api` rewrites it', () => expect(schema).toEqual(studyJsonSchema()));

test.each(fs.readdirSync(path.join(root, 'presets')))('it accepts the preset %s', (file) =>
  expect(faultsOf(parse(readText(root, 'presets', file), { merge: true }))).toEqual([]),
);

test('it accepts every model with all of its defaults, and sweeps, modules and read options', () => {
  expect(faultsOf(describeStudy(resolveStudy({ ...example, models: MODEL_NAMES, trading: {} })))).toEqual([]);
  const rich = {
    data: ['a.csv', { file: 'b.csv', decimal: ',' }],
    exercises: [{ name: 2024, validate: 1, test: ['2024-01-01', '2024-12-31'], sweep: { train: [1, 2] } }],
    models: [{ model: 'rg-svr', fitness: ['return', { module: 'own.js' }], sweep: { population: [4, 8] } }],
    pool: { ar: [1, 2], custom: [{ name: 'own', predict: { module: 'own.js' } }] },
    seeds: { from: 1, to: 9 },
  };
  expect(faultsOf({ ...example, ...rich })).toEqual([]);
});

test.each([
  [{ target: ['P'] }, ''],
  [{ transform: 'log' }, '/transform'],
  [{ models: ['rgsvr'] }, '/models/0'],
  [{ models: [{ model: 'ar', population: 4 }] }, '/models/0'],
  [{ models: [{ model: 'rg-svr', search: 'anneal' }] }, '/models/0/search'],
  [{ pool: { mlp: { epochs: 'many' } } }, '/pool/mlp/epochs'],
])('it refuses %j', (change, place) => expect(faultsOf({ ...example, ...change })).toContain(place));

test('a study may name its schema, which changes nothing', async () => {
  const study = studyOf(plant('none', 300), ['zero']);
  expect(await runStudy({ $schema: 'study.schema.json', ...study })).toEqual(await runStudy(study));
});
