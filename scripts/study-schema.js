'use strict';
// Writes study.schema.json from the very checks that a run applies. It gives editors the keys, choices and defaults;
// ranges and conflicts are left to the run.
const fs = require('node:fs');
const path = require('node:path');
const { models } = require('../dist/models/by-name');
const { ruleSettings } = require('../dist/models/rule/settings');
const { userSettings } = require('../dist/models/user-model');
const { entrySchema, exerciseSchema, studySchema } = require('../dist/spec/schema');

const MODULE = { type: 'object', properties: { module: { type: 'string' } }, required: ['module'] };
/** One value of each shape that some setting tells apart. */
const SHAPES = [false, true, 1, 'text', [], {}, { column: '' }, { file: '' }, { indicator: '' }];
const TYPES = [
  [/^a whole number/, 'integer'],
  [/^a (finite number|number|share)/, 'number'],
  [/^an object/, 'object'],
  [/^(some text|a date|a path|a country)/, 'string'],
];

function anyOf(choices) {
  const distinct = [...new Map(choices.map((choice) => [JSON.stringify(choice), choice])).values()];
  return distinct.length === 1 ? distinct[0] : { anyOf: distinct };
}

/** A check of our own is known by the words in which it states what it expects. */
function ofExpectation(expectation) {
  const [, names] = /one of (.+)$/.exec(expectation) ?? [];
  const choices = [
    ...(names ? [{ enum: names.split(', ') }] : []),
    ...(expectation.startsWith('a function') ? [MODULE] : []),
  ];
  if (choices.length > 0) return anyOf(choices);
  return { type: TYPES.find(([pattern]) => pattern.test(expectation))?.[1], description: `Must be ${expectation}.` };
}

function ofObject(shape) {
  const properties = Object.entries(shape).map(([key, schema]) => [key, convert(schema)]);
  const required = Object.keys(shape).filter((key) => !shape[key].safeParse(undefined).success);
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    required: required.length > 0 ? required : undefined,
    additionalProperties: false,
  };
}

function ofPipe({ in: input, out }) {
  const choose = out.def.transform?.choose;
  if (choose) return anyOf(SHAPES.map((shape) => convert(choose(shape))));
  // A value that is converted first, such as a name that is a number, may have several types.
  return input.def.type === 'transform' ? { ...convert(out), type: undefined } : convert(input);
}

function convert({ def }) {
  switch (def.type) {
    case 'default':
    case 'prefault':
      return { ...convert(def.innerType), default: def.defaultValue };
    case 'optional':
      return convert(def.innerType);
    case 'object':
      return ofObject(def.shape);
    case 'record':
      return { type: 'object', additionalProperties: convert(def.valueType) };
    case 'array':
      return { type: 'array', items: convert(def.element) };
    case 'tuple':
      return { type: 'array', items: convert(def.items[0]), minItems: def.items.length, maxItems: def.items.length };
    case 'boolean':
      return { type: 'boolean' };
    case 'literal':
      return { enum: def.values };
    case 'unknown':
      return {};
    case 'pipe':
      return ofPipe(def);
    case 'custom':
      return ofExpectation(def.error({}).replace(/^.*?must be /, ''));
    default:
      throw new Error(`The study's JSON Schema has no form for zod's ${def.type}`);
  }
}

/** A swept key need not also stand alone. */
function sweepable({ properties, required, ...rest }) {
  const sweep = {
    type: 'object',
    description: 'Lists of values by key. Each combination is run.',
    propertyNames: { enum: Object.keys(properties) },
    additionalProperties: { type: 'array' },
  };
  return { ...rest, properties: { ...properties, sweep }, if: { required: ['sweep'] }, else: { required } };
}

function studyJsonSchema() {
  const name = { enum: [...models.keys()] };
  const entries = Array.from(models, ([key, model]) => ({
    if: { properties: { model: { const: key } }, required: ['model'] },
    then: sweepable(convert(entrySchema(key, model))),
  }));
  const own = convert(entrySchema('own', { settings: userSettings }));
  own.properties.model = MODULE;
  delete own.properties.label.default;
  const ofRule = convert(entrySchema('rule', { settings: ruleSettings })).properties;
  delete ofRule.model;
  delete ofRule.label.default;
  const rule = { ...own, properties: { rule: MODULE, ...ofRule }, required: ['rule'] };
  const { properties, required, ...rest } = convert(studySchema);
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'krillcast study',
    ...rest,
    required: required.filter((key) => key !== 'data'), // It may come from --data.
    properties: {
      ...properties,
      exercises: { type: 'array', items: sweepable(convert(exerciseSchema)) },
      models: {
        type: 'array',
        items: {
          anyOf: [
            name,
            { type: 'object', properties: { model: name }, not: { required: ['rule'] }, allOf: entries },
            sweepable(own),
            sweepable(rule),
          ],
        },
      },
    },
  };
  return JSON.parse(JSON.stringify(schema));
}

if (require.main === module)
  fs.writeFileSync(path.join(__dirname, '../study.schema.json'), `${JSON.stringify(studyJsonSchema())}\n`);

module.exports = { studyJsonSchema };
