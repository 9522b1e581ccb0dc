import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { SystemError } from '../../core/errors';
import { packageRoot } from '../../core/package';
import { usableCores } from '../../native/cores';
import { runnableInstructionSets } from '../../native/runtime';
import { print } from '../output';

function build(): void {
  const root = packageRoot();
  // An installed package has the file at its top only while it builds, or package managers would build it unasked.
  const [recipe, isInstalled] = [join(root, 'binding.gyp'), !existsSync(join(root, 'lib'))];
  if (isInstalled) copyFileSync(join(root, 'dist', 'binding.gyp'), recipe);
  // npm's own node-gyp is as recent as the Node that it came with.
  const { status } = spawnSync('npm exec --call "node-gyp rebuild --loglevel=error"', {
    cwd: root,
    env: { JOBS: `${usableCores()}`, ...process.env },
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  if (isInstalled) rmSync(recipe);
  if (status !== 0) {
    const needs = 'It needs npm, Python 3, and make with a C++20 compiler, or on Windows Visual Studio 2022 or later.';
    throw new SystemError('ERR_ADDON_LOAD', `The addon did not compile. ${needs}`, undefined);
  }
  print(`Built the addon in ${root}. It runs ${runnableInstructionSets().join(', ')}.\n`, process.stderr);
}

export function addBuildCommand(program: Command): void {
  program
    .command('build')
    .description('compile the addon, on a platform that the package has no binary for')
    .addHelpText('after', '\nExamples:\n  npx krillcast build\n  pnpm exec krillcast build\n  yarn krillcast build')
    .action(build);
}
