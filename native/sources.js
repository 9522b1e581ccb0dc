'use strict';
// The one source list of both builds: `node native/sources.js core` or `binding`. Most of a compiler's time goes to
// headers, so each folder is compiled as one batch, a file that includes its sources.
const fs = require('node:fs');
const path = require('node:path');

const FOLDERS = {
  core: ['simd', 'runtime', 'svm', 'search', 'models', 'auto', 'paths', 'stats', 'tables', 'trading', 'ensemble'],
  binding: ['binding'],
};
const BUILT_PER_INSTRUCTION_SET = 'simd/kernels.cpp';

function batchOf(folder) {
  const text = fs
    .readdirSync(path.join(__dirname, folder))
    .map((file) => `${folder}/${file}`)
    .filter((file) => file.endsWith('.cpp') && file !== BUILT_PER_INSTRUCTION_SET)
    .sort()
    .map((file) => `#include "${file}"  // NOLINT(bugprone-suspicious-include)\n`)
    .join('');
  // Clang's analyser looks into included sources only if the batch is named so.
  const batch = `build-batches/UnifiedSource-${folder}.cpp`;
  const file = path.join(__dirname, '..', batch);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  // Rewriting an unchanged batch would compile it again.
  if (!fs.existsSync(file) || fs.readFileSync(file, 'utf8') !== text) fs.writeFileSync(file, text);
  return batch;
}

console.log(FOLDERS[process.argv[2]].map(batchOf).join(' '));
