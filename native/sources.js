'use strict';
// The one source list of both builds: `node native/sources.js core` or `binding`.
const fs = require('node:fs');
const path = require('node:path');

const FOLDERS = {
  core: ['simd', 'runtime', 'svm', 'search', 'models', 'auto', 'paths', 'stats', 'tables', 'trading', 'ensemble'],
  binding: ['binding'],
};
const BUILT_PER_INSTRUCTION_SET = 'native/simd/kernels.cpp';

const sources = FOLDERS[process.argv[2]]
  .flatMap((folder) => fs.readdirSync(path.join(__dirname, folder)).map((file) => `native/${folder}/${file}`))
  .filter((file) => file.endsWith('.cpp') && file !== BUILT_PER_INSTRUCTION_SET);
console.log(sources.sort().join(' '));
