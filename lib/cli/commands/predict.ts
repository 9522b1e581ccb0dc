import type { Command } from 'commander';
import { claimOutput } from '../../core/output-file';
import { count, labelled, printable, requireDistinct } from '../../core/wording';
import type { ReadOptions } from '../../data/read/read-options';
import { toCsv } from '../../data/records';
import { type KeptColumn, predictFile, type Predictions } from '../../tools/predict-file';
import { describeFit } from '../../tools/table-fit';
import { printError } from '../exit';
import { OVERWRITE_FLAG, printableJson, printData } from '../output';
import { asList, PLAIN_KEYS, readOptionsOf, withReadFlags } from '../read-flags';

interface PredictFlags extends ReadOptions {
  out?: string;
  overwrite?: boolean;
  keep?: string[];
  decisionValues?: boolean;
  json?: boolean;
}

interface OutputColumn {
  name: string;
  at: (row: number) => string | number | null;
}

const PIECE_ROWS = 5000;

/** In JSON a column is numbers or text throughout. In CSV each cell is as it was. */
function keptAs({ name, textAt, numbers }: KeptColumn, isJson: boolean): OutputColumn {
  const values = isJson ? numbers() : undefined;
  return { name, at: values ? (row) => values[row] : textAt };
}

function columnsOf({ predictions, decisionValues, kept }: Predictions, flags: PredictFlags): OutputColumn[] {
  const columns: OutputColumn[] = [
    ...kept.map((column) => keptAs(column, flags.json === true)),
    { name: 'prediction', at: (row) => predictions[row] },
    ...(flags.decisionValues ? [{ name: 'decisionValue', at: (row: number) => decisionValues[row] }] : []),
  ];
  requireDistinct(
    columns.map(({ name }) => name),
    'The output',
    'Leave it out of --keep.',
  );
  return columns;
}

/** A row that has no prediction is blank, so that the output lines up with the file. */
function* piecesOf(
  { predictions, skippedRows }: Predictions,
  columns: OutputColumn[],
  isJson = false,
): Generator<string> {
  const [names, blank] = [columns.map(({ name }) => name), columns.map(() => null)];
  for (let from = 0, skipped = 0; from < predictions.length; from += PIECE_ROWS) {
    const rows: ReturnType<OutputColumn['at']>[][] = [];
    for (let row = from; row < Math.min(predictions.length, from + PIECE_ROWS); row++) {
      for (; skippedRows[skipped] === row; skipped++) rows.push(blank);
      rows.push(predictions[row] === null ? blank : columns.map(({ at }) => at(row)));
    }
    const records = (): object[] => rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
    yield isJson
      ? (from === 0 ? '[' : ',') + printableJson(JSON.stringify(records())).slice(1, -1)
      : toCsv(rows, names, { header: from === 0 });
  }
  if (isJson) yield ']\n';
}

async function predict(model: string, file: string, flags: PredictFlags): Promise<void> {
  const { out, overwrite, keep = [] } = flags;
  const request = { job: ['predict'], inputs: [model, file], overwrite, flag: '--out' };
  const output = out === undefined ? undefined : await claimOutput(out, request);
  const result = await predictFile(model, file, readOptionsOf(flags), keep);
  const { notes, fit, predictions, skippedRows } = result;
  const pieces = piecesOf(result, columnsOf(result, flags), flags.json);
  await (output ? output.write(pieces) : printData(pieces));
  const remarks = [
    ...notes.map(labelled),
    ...(skippedRows.length > 0
      ? [
          labelled(
            `The output is blank for ${count(skippedRows.length, 'row')} left out, so that it lines up with the file.`,
          ),
        ]
      : []),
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
