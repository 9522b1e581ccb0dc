'use strict';
const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

// A folder of lib may import only those after it in this list.
const LAYERS = [
  'cli',
  'report',
  'forecast',
  'live',
  'tools',
  'study',
  'store',
  'evaluation',
  'walk',
  'spec',
  'models',
  'features',
  'tuning',
  'trading',
  'stats',
  'svm',
  'search',
  'data',
  'native',
  'core',
];

function importRule(layer, index) {
  const above = ['index', ...LAYERS.slice(0, index)].join('|');
  const patterns = [
    { regex: `^(\\.\\./)+(${above})(/|$)`, message: `lib/${layer} may import only the layers below it.` },
  ];
  if (layer !== 'native')
    patterns.push({ regex: 'native/(addon|loader)$|^node-gyp-build$', message: 'Only lib/native touches the addon.' });
  if (['tuning', 'svm', 'search'].includes(layer))
    patterns.push({ regex: '^(\\.\\./)+(trading|data)/', message: `lib/${layer} knows nothing of series or trading.` });
  return { files: [`lib/${layer}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

module.exports = defineConfig(
  { ignores: ['dist', 'build', 'build-*', 'vendor', 'temp'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.jest } },
  {
    files: ['lib/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'no-console': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector: 'MemberExpression[property.name="write"][object.property.name=/^std(out|err)$/]',
          message: 'Print through lib/cli/output.ts, which keeps escape codes from the terminal.',
        },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  LAYERS.map(importRule),
);
