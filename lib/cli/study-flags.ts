// What the commands that take a study have in common.
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../core/errors';
import { parse } from '../core/schema';
import type { ReadOptions } from '../data/read/read-options';
import { withOptions } from '../data/source';
import { memorySchema, threadsSchema } from '../native/runtime';
import { override } from '../spec/override';
import { linkStudy, presetNames, readStudyFile } from '../spec/study-file';
import { type EarlierPicks, type Starter, startStudy } from '../tools/starter';
import { expandData } from '../walk/patterns';
import { readOptionsOf, withReadFlags } from './read-flags';

export interface StudyFlags extends ReadOptions {
  data?: string[];
  threads?: number;
  memoryMb?: number;
  set?: string[];
  quick?: boolean;
}

export function threadsOption(): Option {
  return new Option('--threads <count>', 'default: one per core').argParser((given) =>
    parse(threadsSchema, /^\d+$/.test(given) ? Number(given) : given, '--threads'),
  );
}

export function memoryOption(): Option {
  return new Option('--memory-mb <size>', 'for the kernel matrices of all threads together (default: 1024)').argParser(
    (given) => parse(memorySchema, /^\d+$/.test(given) ? Number(given) : given, '--memory-mb'),
  );
}

export function withStudyFlags(command: Command, argument: '<study>' | '[study]' = '<study>'): Command {
  command
    .argument(argument, `a YAML or JSON study file, or a preset: ${presetNames().join(', ')}`)
    .option('--data <files...>', "data files to use in place of the study's")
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

async function starterFrom(
  { data, set = [], ...flags }: StudyFlags,
  earlier: EarlierPicks | undefined,
): Promise<Starter> {
  if (!data)
    throw new InputError('ERR_INVALID_VALUE', 'Name a study file or a preset, or start from data with --data FILE.');
  const entries = (await expandData(data.map((path) => resolve(path)))).map((path) =>
    withOptions(path, readOptionsOf(flags)),
  );
  return startStudy(entries, (study) => set.reduce(override, study), earlier);
}

/** The study with the flags applied, not yet checked. Without a file or preset, a starter is made up for the data. */
export async function studyFrom(
  fileOrPreset: string | undefined,
  flags: StudyFlags,
  earlier?: EarlierPicks,
): Promise<{ name: string; study: unknown; starter?: Starter }> {
  if (fileOrPreset === undefined) {
    const starter = await starterFrom(flags, earlier);
    return { name: starter.name, study: await linkStudy({ ...starter, folder: '.', isPreset: false }), starter };
  }
  const { data, set = [] } = flags;
  const file = await readStudyFile(fileOrPreset);
  const study = set.reduce(override, file.study);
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
