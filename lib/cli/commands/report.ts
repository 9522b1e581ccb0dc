import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { groupBy } from '../../core/arrays';
import { InputError, messageOf } from '../../core/errors';
import { claimOutput } from '../../core/output-file';
import { REPORT_MARK } from '../../report/html';
import { createReport } from '../../report/study-report';
import { readResults } from '../../store/read-results';
import { OVERWRITE_FLAG, print } from '../output';

const isReport = async (path: string): Promise<boolean> => (await readFile(path)).includes(REPORT_MARK);

async function report(folder: string, { overwrite }: { overwrite?: boolean }): Promise<void> {
  const results = await readResults(folder);
  const path = join(folder, 'report.html');
  const output = await claimOutput(path, { job: ['report'], inputs: [], overwrite, isOwn: isReport });
  let html: string;
  try {
    const pieces = createReport(results.study);
    for (const rows of groupBy(results.portfolio ?? [], ({ exercise, horizon, model, seed }) => [
      exercise,
      horizon,
      model,
      seed,
    ]))
      pieces.addBook(rows);
    html = pieces.add(results) + pieces.end(results);
  } catch (cause) {
    throw new InputError(
      'ERR_BAD_FILE',
      `${join(folder, 'results.json')} has lost or changed a part (${messageOf(cause)}). Run the study again.`,
      { cause },
    );
  }
  await output.write(html);
  print(`Wrote ${path}\n`);
}

export function addReportCommand(program: Command): void {
  program
    .command('report')
    .description('write report.html again from a results folder')
    .argument('<folder>')
    .option(...OVERWRITE_FLAG)
    .addHelpText('after', '\nExample:\n  krillcast report results/first')
    .action(report);
}
