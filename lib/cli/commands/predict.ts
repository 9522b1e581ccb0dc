import type { Command } from 'commander';
import { claimOutput } from '../../core/output-file';
import { count, labelled, printable, requireDistinct } from '../../core/wording';
import { toDecimal } from '../../data/grid/numerals';
import type { ReadOptions } from '../../data/read/read-options';
import { toCsv } from '../../data/records';
import { predictFile, type Predictions } from '../../tools/predict-file';
import { describeFit } from '../../tools/table-fit';
import { printError } from '../exit';
import { OVERWRITE_FLAG, print, printableJson } from '../output';
import { asList, PLAIN_KEYS, readOptionsOf, withReadFlags } from '../read-flags';

interface PredictFlags extends ReadOptions {
  out?: string;
  overwrite?: boolean;
  keep?: string[];
  decisionValues?: boolean;
  json?: boolean;
}

/** Text that starts with a minus would be guarded as a formula. */
const asWritten = (cell: string): string | number =>
  String(toDecimal(cell)) === cell ? (toDecimal(cell) ?? cell) : cell;

async function textOf({ predictions, decisionValues, kept }: Predictions, flags: PredictFlags): Promise<string> {
  const columns: { name: string; cells: ArrayLike<string | number> }[] = [
    ...kept.map(({ name, cells }) => ({ name, cells: cells.map(asWritten) })),
    { name: 'prediction', cells: predictions },
    ...(flags.decisionValues ? [{ name: 'decisionValue', cells: decisionValues }] : []),
  ];
  const names = columns.map(({ name }) => name);
  requireDistinct(names, 'The output', 'Leave it out of --keep.');
  const rows = predictions.map((_, row) => columns.map(({ cells }) => cells[row]));
  if (!flags.json) return toCsv(rows, names);
  return `${printableJson(JSON.stringify(rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])))))}\n`;
}

async function predict(model: string, file: string, flags: PredictFlags): Promise<void> {
  const { out, overwrite, keep = [] } = flags;
  const request = { job: ['predict'], inputs: [model, file], overwrite, flag: '--out' };
  const output = out === undefined ? undefined : await claimOutput(out, request);
  const result = await predictFile(model, file, readOptionsOf(flags), keep);
  const { notes, fit, predictions } = result;
  const text = await textOf(result, flags);
  if (output) await output.write(text);
  else if (process.stdout.isTTY) print(text);
  // eslint-disable-next-line no-restricted-syntax -- A program gets the cells as they are.
  else process.stdout.write(text);
  const remarks = [
    ...notes.map(labelled),
    ...(fit ? [`On the ${count(fit.rows, 'row')} with a target, ${describeFit(fit)}.`] : []),
    ...(out === undefined ? [] : [`Wrote ${count(predictions.length, 'prediction')} to ${out}.`]),
  ];
  for (const remark of remarks) printError(`${printable(remark)}\n`);
}

const EXAMPLES = `
Examples:
  krillcast predict houses.model.json new-houses.csv
  krillcast predict houses.model.json new-houses.csv --keep id --out prices.csv`;

export function addPredictCommand(program: Command): void {
  const command = program
    .command('predict')
    .description("print a tuned model's prediction for each row of a table, as CSV")
    .argument('<model>', 'what "krillcast tune" wrote')
    .argument('<file>', 'its columns are matched by name')
    .option('--out <file>', 'write there, and not to standard output')
    .option(...OVERWRITE_FLAG)
    .option('--keep <list>', 'columns of the file to put beside the predictions', asList)
    .option('--decision-values', "add a classifier's signed score")
    .option('--json', 'print the rows as JSON');
  withReadFlags(command, PLAIN_KEYS).addHelpText('after', EXAMPLES).action(predict);
}
