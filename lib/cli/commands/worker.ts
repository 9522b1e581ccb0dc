import { type Command, Option } from 'commander';
import { AbortError } from '../../core/errors';
import { parse, satisfying } from '../../core/schema';
import { queueUrlSchema } from '../../study/queue/address';
import { serveQueue } from '../../study/queue/worker';
import { untilInterrupted } from '../interrupt';
import { functionsOf, MODULE_FLAG } from '../modules';
import { print } from '../output';
import { memoryOption, threadsOption } from '../study-flags';

interface WorkerFlags {
  queue: string;
  threads?: number;
  memoryMb?: number;
  module?: string[];
  lease: number;
}

const leaseSchema = satisfying<number>(
  'from 1 to 86400 seconds',
  (value) => Number(value) >= 1 && Number(value) <= 86_400,
);

async function work({ queue, threads, memoryMb, module, lease }: WorkerFlags): Promise<void> {
  const url = parse(queueUrlSchema, queue, '--queue');
  const functions = await functionsOf(module);
  const log = (message: string): void => print(`${message}\n`, process.stderr);
  try {
    await untilInterrupted((signal) =>
      serveQueue({ url, threads, memoryMb, functions, leaseSeconds: lease, signal, log }),
    );
  } catch (error) {
    if (!(error instanceof AbortError)) throw error;
  }
}

export function addWorkerCommand(program: Command): void {
  program
    .command('worker')
    .description('run units for "krillcast run --queue", until stopped')
    .addOption(
      new Option('--queue <url>', 'redis://host:port, or rediss:// for TLS')
        .env('KRILLCAST_QUEUE')
        .makeOptionMandatory(),
    )
    .addOption(threadsOption())
    .addOption(memoryOption())
    .option(...MODULE_FLAG)
    .option(
      '--lease <seconds>',
      'how long this worker may be silent before its units go to others',
      (given) => parse(leaseSchema, Number(given), '--lease'),
      10,
    )
    .addHelpText(
      'after',
      '\nExamples:\n  krillcast worker --queue redis://localhost:6379\n  KRILLCAST_QUEUE=rediss://:password@queue.example.com krillcast worker --module fitness.js',
    )
    .action(work);
}
