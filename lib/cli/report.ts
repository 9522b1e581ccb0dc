import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError, messageOf } from '../core/errors';
import { renderReport } from '../report/html';
import { writeFiles } from '../study/store';
import { readResults } from '../study/stored';

async function report(folder: string): Promise<void> {
  const results = await readResults(folder);
  let html: string;
  try {
    html = renderReport(results);
  } catch (cause) {
    throw new InputError(
      'ERR_BAD_FILE',
      `${join(folder, 'results.json')} has lost or changed a part (${messageOf(cause)}). Run the study again.`,
      { cause },
    );
  }
  await writeFiles(folder, { 'report.html': html });
  process.stdout.write(`Wrote ${join(folder, 'report.html')}\n`);
}

export function addReportCommand(program: Command): void {
  program
    .command('report')
    .description('write report.html again from a results folder')
    .argument('<folder>')
    .action(report);
}
