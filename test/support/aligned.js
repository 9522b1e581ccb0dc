'use strict';
const { alignInput } = require('./internals');

exports.alignedValues = (input, target, transform, publicationLag) => [
  ...alignInput(input, target, { transform, publicationLag, isLenient: false }).values,
];
