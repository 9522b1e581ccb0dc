'use strict';
const { alignInput, isSlowerThan, joinOf, timingOf } = require('./internals');

/** A series may carry its `clock`, and its `stated` timing. */
exports.alignedValues = (input, target, transform, publicationLag) => {
  const [ofInput, ofTarget] = [input, target].map(({ dates, clock, stated = {} }) => timingOf(dates, clock, stated));
  const rows = joinOf(ofInput, ofTarget, false).rows.map((row) => row - publicationLag);
  const isSlower = isSlowerThan(input.dates, target.dates);
  return [...alignInput(input, { rows, isSlower, transform, isLenient: false }).values];
};
