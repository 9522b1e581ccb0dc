'use strict';
// Writes lib/spec/settings-types.ts, the types behind `defineStudy`, from the study's JSON Schema.
const fs = require('node:fs');
const path = require('node:path');
const prettier = require('prettier');
const { studyJsonSchema } = require('./study-schema');

const FILE = path.join(__dirname, '../lib/spec/settings-types.ts');
const FUNCTIONS = { fitness: 'FitnessFunction', predict: '((past: Past) => number)' };
const SCALARS = { integer: 'number', number: 'number', string: 'string', boolean: 'boolean' };

/** `key` is that of the setting which the schema belongs to. */
function typeOf(schema, key) {
  if (schema.anyOf) return [...new Set(schema.anyOf.map((one) => typeOf(one, key)))].join(' | ');
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(' | ');
  if (schema.type === 'array') return `readonly (${typeOf(schema.items, key)})[]`;
  if (schema.properties?.module) return FUNCTIONS[key];
  if (schema.type === 'object') return schema.properties ? bodyOf(schema) : 'Record<string, unknown>';
  if (key === 'label' || (key === 'holidays' && !schema.type)) return 'string';
  if (!SCALARS[schema.type]) throw new Error(`The setting ${key} has no type: ${JSON.stringify(schema)}`);
  return SCALARS[schema.type];
}

function bodyOf({ properties, required = [] }) {
  const own = Object.entries(properties).filter(([key]) => !['model', 'sweep'].includes(key));
  if (own.length === 0) return 'Record<string, never>';
  return `{ ${own.map(([key, schema]) => `'${key}'${required.includes(key) ? '' : '?'}: ${typeOf(schema, key)};`).join(' ')} }`;
}

/** Models with the same settings share the type of the first. */
function modelTypes(entries) {
  const firsts = new Map();
  return entries.map((entry) => {
    const [name, body] = [entry.if.properties.model.const, bodyOf(entry.then)];
    const first = firsts.get(body);
    if (!first) firsts.set(body, name);
    return `'${name}': ${first ? `ModelSettings['${first}']` : body};`;
  });
}

async function settingsTypes() {
  const { models, pool } = studyJsonSchema().properties;
  const [, ours, own] = models.items.anyOf;
  const source = `// Written by \`npm run api\` from the checks that a run applies. Do not edit it.
    import type { Past } from '../features/pool/custom';
    import type { FitnessFunction } from '../trading/fitness';

    /** The settings of each model, by its name. docs/models.md says what they mean. */
    export interface ModelSettings { ${modelTypes(ours.allOf).join('\n')} }

    /** The settings of an entry whose model is your own. */
    export interface UserModelSettings ${bodyOf(own)}

    /** The families of a pool, each with its settings. */
    export interface PoolChoices ${bodyOf(pool)}`;
  return prettier.format(source, { ...(await prettier.resolveConfig(FILE)), filepath: FILE });
}

settingsTypes().then((source) => {
  if (!process.argv.includes('--check')) return fs.writeFileSync(FILE, source);
  if (fs.readFileSync(FILE, 'utf8') !== source) throw new Error(`${FILE} is stale. Run npm run api.`);
});
