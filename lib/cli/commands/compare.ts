import { basename, dirname } from 'node:path';
import type { Command } from 'commander';
import { coverageSchema, chance, oneOf, parse, positive } from '../../core/schema';
import { settingAt } from '../../core/unused';
import type { ReadOptions } from '../../data/read/read-options';
import { type StudyTransform, TRANSFORMS } from '../../data/series';
import { formatAnalysis } from '../../report/terminal';
import { readLedger, readSummary } from '../../store/read-results';
import { compareFile } from '../../tools/compare/compare';
import type { ColumnChoice } from '../../tools/compare/options';
import { print, printJson } from '../output';
import { DIALECT_KEYS, readOptionsOf, withReadFlags } from '../read-flags';
import { horizonOption } from '../study-flags';

interface CompareFlags extends ColumnChoice, ReadOptions {
  transform?: StudyTransform;
  benchmark?: string;
  horizon?: number[];
  trade?: boolean;
  cost?: number;
  periods?: number;
  json?: boolean;
}

async function compare(file: string, { trade, cost, periods, json, ...rest }: CompareFlags): Promise<void> {
  // Our own forecasts.csv has its study beside it.
  const stored =
    basename(file) === 'forecasts.csv' ? await readSummary(dirname(file)).catch(() => undefined) : undefined;
  const needsLedger =
    stored?.study.horizon !== undefined || settingAt(stored?.study, 'trading.sizing') === 'volatility';
  const analysis = await compareFile(file, {
    ...rest,
    read: readOptionsOf(rest),
    trading: trade,
    costPerSide: cost,
    periodsPerYear: periods,
    study: stored?.study,
    verdicts: stored?.verdicts,
    ledger: needsLedger ? await readLedger(dirname(file)).catch(() => undefined) : undefined,
  });
  if (json) printJson(analysis);
  else print(`${formatAnalysis(analysis)}\n`);
}

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('test the forecasts in a file, from krillcast or any other tool')
    .argument('<file>', 'long, with model and forecast columns, or wide, with a column per model')
    .option('--actual <column>', 'the column of outcomes (default: actual, y, observed and the like)')
    .option('--transform <name>', `what the values are: ${TRANSFORMS.join(', ')} (default: a guess)`, (given) =>
      parse(oneOf(TRANSFORMS), given, '--transform'),
    )
    .option('--trade', 'trade the forecasts (default: those of a market price)')
    .option('--no-trade', 'ask about accuracy alone')
    .option('--cost <share>', 'the cost per side of trading (default: 0)', (given) =>
      parse(chance, Number(given), '--cost'),
    )
    .option('--benchmark <model>', 'a model of the file that the others must beat, as well as the naive forecasts')
    .addOption(horizonOption('the horizons to compare (default: all)'))
    .option('--coverage <share>', 'of intervals whose headers give none (default: 0.8)', (given) =>
      parse(coverageSchema, Number(given), '--coverage'),
    )
    .option('--date <column>', 'the column of dates')
    .option('--origin <column>', "the column of each forecast's origin (default: cutoff, origin and the like)")
    .option('--models <columns...>', 'the columns of a wide file that hold forecasts')
    .option('--periods <count>', 'rows per year (default: from the dates)', (given) =>
      parse(positive, Number(given), '--periods'),
    )
    .option('--json', 'print every figure as JSON');
  withReadFlags(command, DIALECT_KEYS)
    .addHelpText(
      'after',
      '\nExamples:\n  krillcast compare results/eurusd/forecasts.csv\n  krillcast compare theirs.xlsx --actual y --models arima lstm --cost 0.0001\n  krillcast compare cross-validation.csv --benchmark AutoARIMA --horizon 1 12',
    )
    .action(compare);
}
