'use strict';

/** `npm test` must end within five minutes, its first build included, so `npm run test:long` has these. */
const LONG = `
  arbitrary-arguments saved-models.fuzz timing limits read-exports
  verdict false-skill statistics nonlinear horizons global known-ahead user-models tune-table
  portfolio ranked-portfolio forecaster live-history embedding helper-threads
  cli tune-cli data-cli terminal docs examples replication report* queue* resume fetch-routes`
  .trim()
  .split(/\s+/)
  .map((name) => `**/${name}.test.js`);

const FILES_BY_PROJECT = {
  quick: ['**/*.test.js', ...LONG.map((pattern) => `!${pattern}`)],
  long: LONG,
  simulations: ['**/simulations/*.sim.js'],
  package: ['**/package/*.check.js'],
};

module.exports = {
  maxWorkers: 2,
  testTimeout: 120_000 * (process.env.FUZZ ?? 1),
  projects: Object.entries(FILES_BY_PROJECT).map(([displayName, testMatch]) => ({
    displayName,
    testMatch,
    roots: ['<rootDir>/test'],
    setupFilesAfterEnv: ['<rootDir>/test/support/setup.js'],
    // Looking these up through jest's sandbox would take longer than the arithmetic.
    sandboxInjectedGlobals: ['Math', 'Number', 'Float64Array'],
    transform: {},
  })),
};
