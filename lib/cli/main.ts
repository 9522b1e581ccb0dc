#!/usr/bin/env node
import { Command } from 'commander';
import { packageVersion } from '../core/package';
import { addAuditCommand } from './commands/audit';
import { addBuildCommand } from './commands/build';
import { addCompareCommand } from './commands/compare';
import { addFetchCommand } from './commands/fetch';
import { addForecastCommand } from './commands/forecast';
import { addInspectCommand } from './commands/inspect';
import { addModelsCommand } from './commands/models';
import { addPredictCommand } from './commands/predict';
import { addReportCommand } from './commands/report';
import { addRunCommand } from './commands/run';
import { addTuneCommand } from './commands/tune';
import { addWorkerCommand } from './commands/worker';
import { EXIT_FAILURE, printError, reportError } from './exit';

// A reader such as `head` may leave early. The run goes on to write its files.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = EXIT_FAILURE;
  });
}

const program = new Command('krillcast')
  .description('Tunes support vector regression by evolution, walks it forward and trades it on paper.')
  .version(packageVersion())
  .addHelpText(
    'after',
    '\nExamples:\n  krillcast run --data prices.csv\n  krillcast run us-macro --quick\n  krillcast forecast results/prices --data prices.csv\n  krillcast tune houses.csv --target price',
  )
  .configureOutput({ writeErr: printError })
  .exitOverride();
for (const add of [
  addRunCommand,
  addModelsCommand,
  addCompareCommand,
  addAuditCommand,
  addReportCommand,
  addInspectCommand,
  addFetchCommand,
  addForecastCommand,
  addTuneCommand,
  addPredictCommand,
  addWorkerCommand,
  addBuildCommand,
])
  add(program);

const written = (stream: NodeJS.WriteStream): Promise<unknown> => new Promise((done) => stream.write('', done));

// A user's module may hold a timer or a connection for ever, so the command does not wait for Node to run out of work.
void program
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = reportError(error);
  })
  .then(() => Promise.all([process.stdout, process.stderr].map(written)))
  .then(() => process.exit());
