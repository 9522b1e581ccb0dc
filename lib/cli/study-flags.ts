// What the commands that take a study have in common.
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../core/errors';
import { integer, parse } from '../core/schema';
import type { ReadOptions } from '../data/read/read-options';
import { withOptions } from '../data/source';
import { memorySchema, threadsSchema } from '../native/runtime';
import { override } from '../spec/override';
import { linkModels, linkStudy, presetNames, readStudyFile } from '../spec/study-file';
import { type Starter, startStudy } from '../tools/starter';
import { expandData } from '../walk/patterns';
import { readOptionsOf, withReadFlags } from './read-flags';

export interface StudyFlags extends ReadOptions {
  data?: string[];
  threads?: number;
  memoryMb?: number;
  set?: string[];
  quick?: boolean;
  model?: string[];
  target?: string[];
  horizon?: number[];
}

export function threadsOption(): Option {
  return new Option('--threads <count>', 'default: one per core').argParser((given) =>
    parse(threadsSchema, /^\d+$/.test(given) ? Number(given) : given, '--threads'),
  );
}

export function memoryOption(): Option {
  return new Option(
    '--memory-mb <size>',
    'for the kernel matrices of all threads together (default: 1024, or less in a small container)',
  ).argParser((given) => parse(memorySchema, /^\d+$/.test(given) ? Number(given) : given, '--memory-mb'));
}

export function horizonOption(description: string): Option {
  return new Option('--horizon <rows...>', description).argParser((given, earlier: number[] | undefined) => [
    ...(earlier ?? []),
    ...given.split(',').map((own) => parse(integer(1), /^\d+$/.test(own) ? Number(own) : own, '--horizon')),
  ]);
}

/** The flags that stand for a `--set`, and then `--set` itself. A list of models may also have commas. */
function assignmentsOf({ model, target, horizon, set = [] }: StudyFlags): string[] {
  const lists = Object.entries({ models: model?.flatMap((names) => names.split(',')), targets: target, horizon });
  return [...lists.flatMap(([key, list]) => (list ? `${key}=${JSON.stringify(list)}` : [])), ...set];
}

export function withStudyFlags(command: Command, argument: '<study>' | '[study]' = '<study>'): Command {
  command
    .argument(argument, `a YAML or JSON study file, or a preset: ${presetNames().join(', ')}`)
    .option('--data <files...>', "data files to use in place of the study's")
    .option('--model <names...>', "models to run in place of the study's; one that it has keeps its settings")
    .option('--target <names...>', "series to forecast in place of the study's")
    .addOption(horizonOption('how many rows ahead to forecast'))
    .addOption(threadsOption())
    .addOption(memoryOption())
    .option(
      '--set <key=value>',
      'change the study, as in models.rg-svr.population=20; may be repeated',
      (given, earlier: string[] | undefined) => [...(earlier ?? []), given],
    )
    .option('--quick', 'smaller searches, a thinner pool and less frequent re-tuning');
  return withReadFlags(command);
}

async function starterFrom(flags: StudyFlags): Promise<Starter> {
  const { data } = flags;
  if (!data)
    throw new InputError('ERR_INVALID_VALUE', 'Name a study file or a preset, or start from data with --data FILE.');
  const entries = (await expandData(data.map((path) => resolve(path)))).map((path) =>
    withOptions(path, readOptionsOf(flags)),
  );
  return startStudy(entries, (study) => assignmentsOf(flags).reduce(override, study));
}

/** The study with the flags applied, not yet checked. Without a file or preset, a starter is made up for the data. */
export async function studyFrom(
  fileOrPreset: string | undefined,
  flags: StudyFlags,
): Promise<{ name: string; study: unknown; starter?: Starter }> {
  if (fileOrPreset === undefined) {
    const starter = await starterFrom(flags);
    return { name: starter.name, study: await linkStudy({ ...starter, folder: '.', isPreset: false }), starter };
  }
  const { data } = flags;
  const file = await readStudyFile(fileOrPreset);
  const study = assignmentsOf(flags).reduce(override, await linkModels(file));
  if (data) study.data = data.map((path) => resolve(path));
  if (file.isPreset && study.data === undefined) {
    throw new InputError(
      'ERR_INVALID_VALUE',
      `The preset ${file.name} comes without data. Give it with --data FILE; docs/studies.md says where to get it.`,
    );
  }
  const withFlags = (entry: unknown): unknown => withOptions(entry, readOptionsOf(flags));
  study.data = Array.isArray(study.data) ? study.data.map(withFlags) : withFlags(study.data);
  return { name: file.name, study: await linkStudy({ ...file, study }) };
}
