'use strict';
const fc = require('fast-check');

fc.configureGlobal({ seed: 20140601, numRuns: 40 });

expect.extend({
  /** Every element lies within `absolute + relative * |expected|`. NaN never does. */
  toBeNear(received, expected, absolute, relative = 0) {
    const [got, wanted] = [received, expected].map((value) => (typeof value === 'number' ? [value] : [...value]));
    if (got.length !== wanted.length) {
      return { pass: false, message: () => `expected ${wanted.length} values, got ${got.length}` };
    }
    const at = wanted.findIndex((value, i) => !(Math.abs(got[i] - value) <= absolute + relative * Math.abs(value)));
    return {
      pass: at < 0,
      message: () => (at < 0 ? 'all values are near' : `value ${at} is ${got[at]}, expected ${wanted[at]}`),
    };
  },

  /** The promise rejects, or the function throws, with an InputError of this code and message. */
  async toBeRefused(received, code, pattern) {
    const error = await (async () => (typeof received === 'function' ? received() : received))().then(
      () => undefined,
      (reason) => reason,
    );
    const pass = error?.name === 'InputError' && error.code === code && pattern.test(error.message);
    return { pass, message: () => `expected ${code} matching ${pattern}, got ${error?.code}: ${error?.stack}` };
  },
});
