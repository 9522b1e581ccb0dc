'use strict';
// The binaries that the release workflow builds, against an old glibc.
const fs = require('node:fs');
const path = require('node:path');
const { testWithProgram } = require('../support/files');
const { binaryIn, cloned, glibcOf, run } = require('./support');

const ELF_MACHINE_AT = 18;
const ELF_AARCH64 = 183;
const PACKED = { PREBUILDS_ONLY: '1' };

/** The sysroot decides the symbols' versions, so it saves the time of optimising. */
function builtForRelease(arch) {
  const clone = cloned();
  run(clone, 'npm', ['run', 'build:prebuilds', '--', arch, '--release'], { CXXFLAGS: '-O0' });
  expect(glibcOf(clone, arch, '2.28')).toMatch(/^glibc 2\.\d+\n$/);
  return clone;
}

testWithProgram('micromamba', 'built for release, the x64 binary runs on glibc 2.28', () => {
  const clone = builtForRelease('x64');
  const toolchain = path.join(clone, 'build-toolchain/x64');
  const glibc = path.join(toolchain, 'x86_64-conda-linux-gnu/sysroot/lib64');
  const script =
    "console.log(process.report.getReport().header.glibcVersionRuntime); require('./scripts/check-binary')";
  const args = ['--library-path', `${glibc}:${toolchain}/lib`, process.execPath, '-e', script];
  expect(run(clone, path.join(glibc, 'ld-linux-x86-64.so.2'), args, PACKED)).toMatch(/^2\.28\n.*baseline\n$/);
  expect(() => glibcOf(clone, 'x64', '2.2')).toThrow(/needs .*@GLIBC_2\.14/);
});

testWithProgram('micromamba', 'built for release, the arm64 binary runs in an arm64 Node', () => {
  const clone = builtForRelease('arm64');
  expect(fs.readFileSync(binaryIn(clone, 'arm64')).readUInt16LE(ELF_MACHINE_AT)).toBe(ELF_AARCH64);
  expect(run(clone, 'bash', ['scripts/arm64-node.sh', 'scripts/check-binary.js'], PACKED)).toBe('neon\n');
});
