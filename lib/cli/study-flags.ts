// What the commands that take a study have in common.
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../core/errors';
import { parse } from '../core/schema';
import { threadsSchema } from '../native/runtime';
import { override } from '../study/override';
import { linkStudy, presetNames, readStudyFile } from '../study/study-file';

export interface StudyFlags {
  data?: string[];
  threads?: number;
  set?: string[];
  quick?: boolean;
}

export function withStudyFlags(command: Command): Command {
  return command
    .argument('<study>', `a YAML or JSON study file, or a preset: ${presetNames().join(', ')}`)
    .option('--data <files...>', "data files to use in place of the study's")
    .option('--threads <count>', 'default: one per core', (given) =>
      parse(threadsSchema, /^\d+$/.test(given) ? Number(given) : given, '--threads'),
    )
    .option(
      '--set <key=value>',
      'change the study, as in models.rg-svr.population=20; may be repeated',
      (given, earlier: string[] | undefined) => [...(earlier ?? []), given],
    )
    .option('--quick', 'smaller searches, a thinner pool and less frequent re-tuning');
}

/** The study with the flags applied, not yet checked. */
export async function studyFrom(
  fileOrPreset: string,
  { data, set = [] }: StudyFlags,
): Promise<{ name: string; study: unknown }> {
  const file = await readStudyFile(fileOrPreset);
  const study = set.reduce(override, file.study);
  if (data) study.data = data.map((path) => resolve(path));
  if (file.isPreset && study.data === undefined) {
    throw new InputError(
      'ERR_INVALID_VALUE',
      `The preset ${file.name} comes without data. Give it with --data FILE; docs/studies.md says where to get it.`,
    );
  }
  return { name: file.name, study: await linkStudy({ ...file, study }) };
}
