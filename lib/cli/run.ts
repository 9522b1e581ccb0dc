import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../core/errors';
import { parse } from '../core/schema';
import { threadsSchema } from '../native/runtime';
import { formatResults } from '../report/results-table';
import { override } from '../study/override';
import { runStudy } from '../study/run-study';
import type { Study } from '../study/study';
import { linkStudy, presetNames, readStudyFile } from '../study/study-file';
import { ProgressBar } from './progress-bar';

interface RunFlags {
  data?: string[];
  out?: string;
  threads?: number;
  set?: string[];
  quick?: boolean;
  overwrite?: boolean;
}

async function run(
  fileOrPreset: string,
  { data, set = [], threads, quick, overwrite, ...flags }: RunFlags,
): Promise<void> {
  const file = await readStudyFile(fileOrPreset);
  const study = set.reduce(override, file.study);
  if (data) study.data = data.map((path) => resolve(path));
  if (file.isPreset && study.data === undefined) {
    throw new InputError(
      'ERR_INVALID_VALUE',
      `The preset ${file.name} comes without data. Give it with --data FILE; docs/studies.md says where to get it.`,
    );
  }
  const linked: unknown = await linkStudy({ ...file, study });
  const out = flags.out ?? join('results', quick ? `${file.name}-quick` : file.name);

  const bar = new ProgressBar();
  const result = await runStudy(linked as Study, {
    out,
    threads,
    quick,
    overwrite,
    onProgress: (progress) => bar.show(progress),
  }).finally(() => bar.stop());
  process.stdout.write(`${formatResults(result)}\n\nWrote the results to ${out}\n`);
}

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('run a study and write its forecasts, trades and results')
    .argument('<study>', `a YAML or JSON study file, or a preset: ${presetNames().join(', ')}`)
    .option('--data <files...>', "data files to use in place of the study's")
    .option('--out <folder>', 'where results go (default: results/<study>)')
    .option('--threads <count>', 'default: one per core', (given) =>
      parse(threadsSchema, /^\d+$/.test(given) ? Number(given) : given, '--threads'),
    )
    .option(
      '--set <key=value>',
      'change the study, as in models.rg-svr.population=20; may be repeated',
      (given, earlier: string[] | undefined) => [...(earlier ?? []), given],
    )
    .option('--quick', 'smaller searches, a thinner pool and less frequent re-tuning')
    .option('--overwrite', 'replace results made from other data or settings')
    .action(run);
}
