import { dirname } from 'node:path';
import type { Command } from 'commander';
import { chance, oneOf, parse } from '../core/schema';
import { type Transform, TRANSFORMS } from '../data/series';
import { formatAnalysis } from '../report/terminal';
import { compareFile } from '../study/compare';
import { readSummary } from '../study/stored';

interface CompareFlags {
  actual?: string;
  transform?: Transform;
  cost?: number;
  json?: boolean;
}

/** Our own forecasts.csv has its study beside it. */
async function storedTransform(file: string): Promise<Transform | undefined> {
  const summary = file.endsWith('forecasts.csv') ? await readSummary(dirname(file)).catch(() => undefined) : undefined;
  return TRANSFORMS.find((transform) => transform === summary?.study.transform);
}

async function compare(file: string, { actual, transform, cost, json }: CompareFlags): Promise<void> {
  const analysis = await compareFile(file, {
    actual,
    transform: transform ?? (await storedTransform(file)),
    costPerSide: cost,
  });
  process.stdout.write(`${json ? JSON.stringify(analysis, null, 2) : formatAnalysis(analysis)}\n`);
}

export function addCompareCommand(program: Command): void {
  program
    .command('compare')
    .description('test the forecasts in a CSV file, from krillcast or any other tool')
    .argument('<file>', 'long, with model and forecast columns, or wide, with a column per model')
    .option('--actual <column>', 'the column of outcomes (default: actual, y, observed and the like)')
    .option('--transform <name>', `what the values are: ${TRANSFORMS.join(', ')} (default: a guess)`, (given) =>
      parse(oneOf(TRANSFORMS), given, '--transform'),
    )
    .option('--cost <share>', 'the cost per side of trading (default: 0)', (given) =>
      parse(chance, Number(given), '--cost'),
    )
    .option('--json', 'print every figure as JSON')
    .action(compare);
}
