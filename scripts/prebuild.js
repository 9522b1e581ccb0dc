'use strict';
// Makes the binary in prebuilds/ for this machine, or for the architecture named: `node scripts/prebuild.js arm64`.
// With --release, a Linux binary is built against the oldest glibc that Node runs on.
const path = require('node:path');
const { parseArgs } = require('node:util');
const { run } = require('./run');
const { crossTools, releaseTools } = require('./toolchain');

const { values, positionals } = parseArgs({ options: { release: { type: 'boolean' } }, allowPositionals: true });
const [arch = process.arch] = positionals;
const { env } = process;

env.JOBS ??= 'max';
// Without a target, prebuildify takes the headers of the newest Node that it has heard of.
const flags = ['--napi', '--strip', `--arch=${arch}`, `--target=${process.versions.node}`];
if (process.platform === 'linux') {
  flags.push('--tag-libc');
  // With a private copy of the C++ library, the binary also loads where the system's is older. Its unused parts
  // are dropped, because they would ask for a newer C library.
  env.LDFLAGS = `${env.LDFLAGS ?? ''} -static-libstdc++ -shared-libgcc -Wl,--exclude-libs,ALL,--gc-sections`;
  if (values.release) Object.assign(env, releaseTools(arch));
  else if (arch !== process.arch) Object.assign(env, crossTools(arch));
}
run('npm', ['exec', '--no', '--', 'prebuildify', ...flags], path.join(__dirname, '..'));
