'use strict';
// Installs the committed package elsewhere, as a user would. Slow, so `npm run test:package` runs it.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { readText, root, scratch, testWithProgram } = require('../support/files');

const TIMEOUT_MS = 1_200_000;
const ELF_MACHINE_AT = 18;
const ELF_AARCH64 = 183;
const PACKED = { PREBUILDS_ONLY: '1' };
const STUDY = `{
  data: ['node_modules/krillcast/examples/eurusd.csv'],
  targets: ['EURUSD'],
  exercises: [{ name: 'E', train: 200, validate: 100, test: ['2024-11-01', '2024-11-29'] }],
  models: ['zero', { model: 'rg-svr', population: 4, generations: 2, solver: 'libsvm' }],
}`;
const TYPED = `
  import { fitSvr, runStudy, type Study } from 'krillcast';
  const study: Study = ${STUDY};
  export const rmse: Promise<number | null> = runStudy(study).then(({ runs }) => runs[0].accuracy.rmse);
  // @ts-expect-error There is no such transform.
  void runStudy({ ...study, transform: 'logs' });
  // @ts-expect-error There is no such kernel.
  void fitSvr([[1]], [1], { kernel: 'cubic' });`;
const APP = {
  'package.json': '{ "private": true }',
  'required.cjs': `require('krillcast').runStudy(${STUDY}).then(({ forecasts }) => console.log(forecasts.length));`,
  'imported.mjs': `import { runStudy } from 'krillcast'; console.log((await runStudy(${STUDY})).forecasts.length);`,
  'typed.cts': TYPED,
  'typed.mts': TYPED,
};

const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^npm_(package|lifecycle)|^npm_config_local_prefix/.test(key)),
);
const run = (cwd, command, args, env = {}) =>
  execFileSync(command, args, { cwd, env: { ...cleanEnv, ...env }, encoding: 'utf8', stdio: 'pipe' });
const tool = (name) => path.join(root, 'node_modules/.bin', name);

function cloned() {
  const clone = scratch();
  run(root, 'git', ['clone', '--quiet', root, clone]);
  return clone;
}

const binaryIn = (folder, arch) => path.join(folder, `prebuilds/linux-${arch}/krillcast.glibc.node`);

/** Throws if the binary needs a later one than `newest`. */
const glibcOf = (folder, arch, newest) =>
  run(root, 'node', ['scripts/check-symbols.js', binaryIn(folder, arch), newest]);

function builtForRelease(arch, env) {
  const clone = cloned();
  fs.symlinkSync(path.join(root, 'node_modules'), path.join(clone, 'node_modules'));
  fs.cpSync(path.join(root, 'dist'), path.join(clone, 'dist'), { recursive: true });
  run(clone, 'npm', ['run', 'build:prebuilds', '--', arch, '--release'], env);
  expect(glibcOf(clone, arch, '2.28')).toMatch(/^glibc 2\.\d+\n$/);
  return clone;
}

function installAndUse(source, env) {
  const app = scratch(APP);
  run(app, 'npm', ['install', '--no-audit', '--no-fund', source], env);
  expect(run(app, 'node', ['required.cjs'])).toBe('38\n');
  expect(run(app, 'node', ['imported.mjs'])).toBe('38\n');
  expect(
    run(app, tool('tsc'), [
      '--noEmit',
      '--strict',
      '--module',
      'node16',
      '--target',
      'es2022',
      'typed.cts',
      'typed.mts',
    ]),
  ).toBe('');
  run(app, 'node_modules/.bin/krillcast', [
    'run',
    'node_modules/krillcast/examples/eurusd.yaml',
    '--quick',
    '--out',
    'out',
  ]);
  expect(JSON.parse(readText(app, 'out/results.json')).runs.slice(-2)).toMatchObject([
    { model: 'rg-svr', rows: 250 },
    { model: 'auto', rows: 250 },
  ]);
  return path.join(app, 'node_modules/krillcast');
}

test(
  'from npm pack, with no compiler, on older CPUs, and with glibc 2.34',
  () => {
    const clone = cloned();
    const tarball = path.join(clone, run(clone, 'npm', ['pack', '--silent']).trim());
    run(root, tool('publint'), ['run', '--strict', tarball]);
    run(root, tool('attw'), [tarball]);

    const installed = installAndUse(tarball, { CC: 'false', CXX: 'false', MAKE: 'false' });
    expect(fs.existsSync(path.join(installed, 'build'))).toBe(false);
    expect(readText(installed, 'vendor/libsvm/COPYRIGHT')).toMatch(/Chih-Chung Chang and Chih-Jen Lin/);

    // What was packed, on emulated CPUs that would fault on a wider instruction.
    const setsOn = (cpu) => run(clone, 'qemu-x86_64', ['-cpu', cpu, process.execPath, 'scripts/check-binary.js']);
    expect(setsOn('Nehalem')).toBe('baseline\n');
    expect(setsOn('Haswell')).toBe('avx2 baseline\n');
    expect(glibcOf(installed, 'x64', '2.34')).toMatch(/^glibc 2\.\d+\n$/);
  },
  TIMEOUT_MS,
);

test(
  'from a git URL',
  () => {
    const installed = installAndUse(`git+${pathToFileURL(root)}`, { JOBS: 'max' });
    expect(fs.existsSync(path.join(installed, 'build/Release/krillcast.node'))).toBe(true);
  },
  TIMEOUT_MS,
);

testWithProgram('micromamba', 'built for release, the x64 binary runs on glibc 2.28', () => {
  // The sysroot decides the symbols' versions, so the time that optimising takes can be saved.
  const clone = builtForRelease('x64', { CXXFLAGS: '-O0' });
  const toolchain = path.join(clone, 'build-toolchain/x64');
  const glibc = path.join(toolchain, 'x86_64-conda-linux-gnu/sysroot/lib64');
  const script =
    "console.log(process.report.getReport().header.glibcVersionRuntime); require('./scripts/check-binary')";
  const args = ['--library-path', `${glibc}:${toolchain}/lib`, process.execPath, '-e', script];
  expect(run(clone, path.join(glibc, 'ld-linux-x86-64.so.2'), args, PACKED)).toMatch(/^2\.28\n.*baseline\n$/);
  expect(() => glibcOf(clone, 'x64', '2.2')).toThrow(/needs .*@GLIBC_2\.14/);
});

testWithProgram('micromamba', 'built for release, the arm64 binary runs in an arm64 Node', () => {
  const clone = builtForRelease('arm64', { CXXFLAGS: '-O0' });
  expect(fs.readFileSync(binaryIn(clone, 'arm64')).readUInt16LE(ELF_MACHINE_AT)).toBe(ELF_AARCH64);
  expect(run(clone, 'bash', ['scripts/arm64-node.sh', 'scripts/check-binary.js'], PACKED)).toBe('neon\n');
});
