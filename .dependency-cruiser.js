'use strict';
// ESLint holds the folders of lib to their direction. This refuses a cycle anywhere, through type imports too.
module.exports = {
  forbidden: [{ name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } }],
  options: { includeOnly: '^lib/', tsPreCompilationDeps: true, tsConfig: { fileName: 'tsconfig.json' } },
};
