'use strict';

module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.js'],
  maxWorkers: 2,
  testTimeout: 120_000,
  // The tests run the built package. Its import() calls become require(), as jest loads no ES modules.
  transform: { '/dist/.+\\.js$': '<rootDir>/test/support/import-as-require.js' },
};
