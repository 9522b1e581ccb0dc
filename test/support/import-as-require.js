'use strict';

module.exports = {
  process: (source) => ({ code: source.replace(/await import\(('[^']+')\)/g, 'require($1)') }),
};
