'use strict';
// What the package offers, as a user would find it out.
const { loadSvr } = require('../..');
const schema = require('../../study.schema.json');
const savedSvr = require('../fixtures/svr-v1.json');

const MODEL_NAMES = schema.properties.models.items.anyOf[0].enum;
const FAMILY_NAMES = Object.keys(schema.properties.pool.properties).filter((key) => !['custom', 'refit'].includes(key));

/** Those that this CPU runs, the fastest first. */
function runnableInstructionSets() {
  return ['avx512', 'avx2', 'baseline', 'neon'].filter((instructionSet) => {
    try {
      return loadSvr(savedSvr, { instructionSet });
    } catch (error) {
      if (/This CPU cannot run/.test(error.message)) return false;
      throw error;
    }
  });
}

module.exports = { MODEL_NAMES, FAMILY_NAMES, runnableInstructionSets };
