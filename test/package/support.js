'use strict';
// Running other programs as a user would, outside this checkout's own npm command.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { root, scratch } = require('../support/files');

const OF_OUTER_COMMAND = /^(npm_(package|lifecycle|command|execpath|config_(local_prefix|node_gyp|user_agent))|JEST_)/;
const cleanEnv = Object.fromEntries(Object.entries(process.env).filter(([key]) => !OF_OUTER_COMMAND.test(key)));
// prebuildify puts Node's folder first on the path, where the plain compiler would hide ccache.
cleanEnv.CXX ??= execFileSync('sh', ['-c', 'command -v g++'], { encoding: 'utf8' }).trim();

/** Gives the standard output. A failure throws, with both outputs. */
function run(cwd, command, args, env = {}) {
  try {
    return execFileSync(command, args, { cwd, env: { ...cleanEnv, ...env }, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** The committed sources, with this checkout's dependencies and what it has built of them. */
function cloned() {
  const clone = scratch();
  run(root, 'git', ['clone', '--quiet', root, clone]);
  // The addon's headers are copied, so that their path is as here and ccache knows the sources.
  const copied = ['dist', 'vendor', 'node_modules/node-addon-api'];
  for (const name of copied) fs.cpSync(path.join(root, name), path.join(clone, name), { recursive: true });
  for (const name of fs.readdirSync(path.join(root, 'node_modules')).map((own) => `node_modules/${own}`))
    if (!copied.includes(name)) fs.symlinkSync(path.join(root, name), path.join(clone, name));
  return clone;
}

const binaryIn = (folder, arch) => path.join(folder, `prebuilds/linux-${arch}/krillcast.glibc.node`);

/** Throws if the binary needs a later one than `newest`. */
const glibcOf = (folder, arch, newest) =>
  run(root, 'node', ['scripts/check-symbols.js', binaryIn(folder, arch), newest]);

module.exports = { binaryIn, cloned, glibcOf, run };
