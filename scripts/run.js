'use strict';
const { spawnSync } = require('node:child_process');

// An outer `npm pack --dry-run` or `npm install -g` hands these to every npm it starts.
const OUTER_COMMAND_SETTINGS = /^npm_config_(dry_run|json|global|location|pack_destination|omit|production)$/i;

/** Runs a command with its output on standard error, which keeps standard output for results. */
function run(command, args, cwd) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !OUTER_COMMAND_SETTINGS.test(key)));
  const { status, error } = spawnSync(command, args, {
    cwd,
    env,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) throw new Error(`"${command} ${args.join(' ')}" failed: ${error?.message ?? `exit ${status}`}`);
}

module.exports = { run };
