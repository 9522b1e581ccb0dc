import { join } from 'node:path';
import type { Command } from 'commander';
import { AbortError, SystemError } from '../../core/errors';
import { parse } from '../../core/schema';
import { count } from '../../core/wording';
import type { RunFailure } from '../../evaluation/results';
import { runStudy } from '../../report/run-with-report';
import { formatResults } from '../../report/terminal';
import type { Study } from '../../spec/study';
import type { StudyProgress } from '../../study/progress';
import { queueUrlSchema } from '../../study/queue/address';
import { saveStarter } from '../../tools/starter';
import { describeRun } from '../dry-run';
import { EXIT_BAD_INPUT, EXIT_FAILURE, printError } from '../exit';
import { untilInterrupted } from '../interrupt';
import { print, printJsonFile } from '../output';
import { progressOption, type ProgressStyle, withProgress } from '../progress';
import { type StudyFlags, studyFrom, withStudyFlags } from '../study-flags';

interface RunFlags extends StudyFlags {
  out?: string;
  overwrite?: boolean;
  dryRun?: boolean;
  json?: boolean;
  progress: ProgressStyle;
  queue?: string | true;
}

const RESUMING = 'Finished units are kept, and the same command goes on from them.';

function reportFailures(failures: RunFailure[]): void {
  const heading = `${count(failures.length, 'run')} failed, and the results go without. ${RESUMING}`;
  printError([heading, ...failures.map(({ message }) => `error: ${message}`), ''].join('\n'));
  process.exitCode = failures.every(({ code }) => code) ? EXIT_BAD_INPUT : EXIT_FAILURE;
}

function queueOf({ queue }: RunFlags): string | undefined {
  if (queue === true)
    return parse(queueUrlSchema, process.env.KRILLCAST_QUEUE, 'Without a URL after --queue, KRILLCAST_QUEUE');
  return parse(queueUrlSchema.optional(), queue, '--queue');
}

async function run(fileOrPreset: string | undefined, flags: RunFlags): Promise<void> {
  const { threads, memoryMb, quick, overwrite } = flags;
  const queue = queueOf(flags);
  const { name, study, starter } = await studyFrom(fileOrPreset, flags);
  const out = flags.out ?? join('results', quick ? `${name}-quick` : name);
  // Under --json, standard output holds the JSON alone.
  const say = (text: string): void => print(`${text}\n`, flags.json ? process.stderr : process.stdout);
  if (starter) say(`${starter.summary}\n`);
  if (flags.dryRun) {
    say(await describeRun(study, out, flags));
    return;
  }
  const options = { out, threads, memoryMb, quick, overwrite, queue, keepGoing: true, keepRows: false };
  const reached = { units: 0 };
  const result = await untilInterrupted((signal) =>
    withProgress(flags.progress, (show) => {
      const onProgress = (progress: StudyProgress): void => {
        reached.units = progress.completed;
        show(progress);
      };
      return runStudy(study as Study, { ...options, signal, onProgress });
    }),
  ).catch((error: unknown) => {
    const isStop = error instanceof AbortError || error instanceof SystemError;
    if (isStop && reached.units > 0) error.message += `\n${RESUMING}`;
    throw error;
  });
  if (flags.json) await printJsonFile(join(out, 'results.json'));
  else say(`${formatResults(result)}\n`);
  say(`Wrote the results to ${out}. Open report.html there to see them all.`);
  if (starter) say(await saveStarter(starter, out));
  if (result.failures) reportFailures(result.failures);
}

const EXAMPLES = `
Examples:
  krillcast run --data prices.csv
  krillcast run --data prices.csv --model auto ar --horizon 1 5
  krillcast run study.yaml --out results/first
  krillcast run ecb-fx --data eurofxref-hist.csv --quick
  krillcast run sweep.yaml --dry-run
  krillcast run sweep.yaml --queue redis://localhost:6379 --progress json`;

export function addRunCommand(program: Command): void {
  withStudyFlags(
    program
      .command('run')
      .description('run a study, or start one from --data alone, and write its forecasts, results and report'),
    '[study]',
  )
    .option('--out <folder>', 'where results go, and where a stopped run goes on (default: results/<study>)')
    .option('--overwrite', 'replace results made from other data or settings')
    .option('--dry-run', 'count the units and estimate the time')
    .option('--json', 'print results.json in place of the tables')
    .addOption(progressOption())
    .option('--queue [url]', 'run the units on workers, through this Redis (default: KRILLCAST_QUEUE)')
    .addHelpText('after', EXAMPLES)
    .action(run);
}
