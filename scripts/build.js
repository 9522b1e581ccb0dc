'use strict';
// Brings a checkout up to date, doing only what is stale: dependencies, the addon and dist/.
// With --prebuilds the addon is the binary that a tarball ships, and with --no-addon it is left alone.
const fs = require('node:fs');
const path = require('node:path');
const { run } = require('./run');

const root = path.join(__dirname, '..');
const ADDON_SOURCES = ['native', 'binding.gyp'];

/** When the file, or anything in the folder, last changed. 0 if it is absent. */
function changedAt(name) {
  const start = path.join(root, name);
  const found = fs.statSync(start, { throwIfNoEntry: false });
  if (!found?.isDirectory()) return found?.mtimeMs ?? 0;
  return Math.max(found.mtimeMs, ...fs.readdirSync(start).map((entry) => changedAt(path.join(name, entry))));
}

const isStale = (output, inputs) => inputs.some((input) => changedAt(input) > changedAt(output));
const runTool = (...args) => run('npm', ['exec', '--no', '--', ...args], root);

if (changedAt('node_modules/typescript/package.json') === 0) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], root);
}
if (process.argv.includes('--prebuilds')) {
  const binaries = ['', '.glibc', '.musl'].map(
    (tag) => `prebuilds/${process.platform}-${process.arch}/krillcast${tag}.node`,
  );
  if (binaries.every((binary) => isStale(binary, ADDON_SOURCES)))
    run('npm', ['run', '--silent', 'build:prebuilds'], root);
} else if (!process.argv.includes('--no-addon') && isStale('build/Release/krillcast.node', ADDON_SOURCES)) {
  runTool('node-gyp', 'configure', 'build', '--jobs=max', '--loglevel=error');
  const now = new Date();
  fs.utimesSync(path.join(root, 'build/Release/krillcast.node'), now, now); // Make may have had nothing to do.
}
if (isStale('dist/report/page.js', ['lib', 'tsconfig.json'])) {
  fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
  runTool('tsc');
  require('./bundle-report');
}
// Package managers compile, or refuse, a package with this file at its top, whatever "gypfile" says.
fs.copyFileSync(path.join(root, 'binding.gyp'), path.join(root, 'dist/binding.gyp'));
