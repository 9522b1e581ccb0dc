import type { Command } from 'commander';
import { claimOutput } from '../../core/output-file';
import { parse } from '../../core/schema';
import { count, labelled, percent, printable, requireDistinct } from '../../core/wording';
import type { ReadOptions } from '../../data/read/read-options';
import { toCsv } from '../../data/records';
import { type KeptColumn, predictFile, type Predictions } from '../../tools/predict-file';
import { describeFit } from '../../tools/table-fit';
import { coverageSchema } from '../../tuning/table/model';
import { printError } from '../exit';
import { OVERWRITE_FLAG, printableJson, printData } from '../output';
import { asList, PLAIN_KEYS, readOptionsOf, withReadFlags } from '../read-flags';

interface PredictFlags extends ReadOptions {
  out?: string;
  overwrite?: boolean;
  keep?: string[];
  decisionValues?: boolean;
  probabilities?: boolean;
  intervals?: number[];
  json?: boolean;
}

interface OutputColumn {
  name: string;
  at: (row: number) => string | number | boolean | null;
}

const PIECE_ROWS = 5000;

/** In JSON a column is numbers or text throughout. In CSV each cell is as it was. */
function keptAs({ name, textAt, numbers }: KeptColumn, isJson: boolean): OutputColumn {
  const values = isJson ? numbers() : undefined;
  return { name, at: values ? (row) => values[row] : textAt };
}

function decisionColumns({ decisionValues, classes = [] }: Predictions): OutputColumn[] {
  const names = classes.length > 2 ? classes.map((label) => `decisionValue_${label}`) : ['decisionValue'];
  return names.map((name, own) => ({ name, at: (row) => decisionValues[row * names.length + own] }));
}

/** Those of one row are worked out when it is written, since a list for each row would take much room. */
function probabilityColumns({ probabilities, classes = [] }: Predictions): OutputColumn[] {
  let last = { row: 0, own: probabilities(0, 1)[0] };
  const ofRow = (row: number): number[] =>
    (last = row === last.row ? last : { row, own: probabilities(row, row + 1)[0] }).own;
  return classes.map((label, own) => ({ name: `probability_${label}`, at: (row) => ofRow(row)[own] }));
}

function intervalColumns({ intervals }: Predictions, coverage: number): OutputColumn[] {
  const ends = intervals(coverage);
  return (['lower', 'upper'] as const).map((end) => ({
    name: `${end}${percent(coverage)}`,
    at: (row) => ends[end][row],
  }));
}

function columnsOf(result: Predictions, flags: PredictFlags): OutputColumn[] {
  const columns: OutputColumn[] = [
    ...result.kept.map((column) => keptAs(column, flags.json === true)),
    { name: 'prediction', at: (row) => result.predictions[row] },
    ...(flags.decisionValues ? decisionColumns(result) : []),
    ...(flags.probabilities ? probabilityColumns(result) : []),
    ...(flags.intervals ?? []).flatMap((coverage) => intervalColumns(result, coverage)),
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

const asCoverages = (given: string): number[] => [
  ...new Set(
    asList(given).map((own) => parse(coverageSchema, Number.isNaN(Number(own)) ? own : Number(own), '--intervals')),
  ),
];

const EXAMPLES = `
Examples:
  krillcast predict houses.model.json new-houses.csv
  krillcast predict houses.model.json new-houses.csv --keep id --intervals 0.9 --out prices.csv`;

export function addPredictCommand(program: Command): void {
  const command = program
    .command('predict')
    .description("print a tuned model's prediction for each row of a table, as CSV")
    .argument('<model>', 'what "krillcast tune" wrote')
    .argument('<file>', 'its columns are matched by name')
    .option('--out <file>', 'write there, and not to standard output')
    .option(...OVERWRITE_FLAG)
    .option('--keep <list>', 'columns of the file to put beside the predictions', asList)
    .option('--decision-values', "add a classifier's signed scores")
    .option('--probabilities', "add a classifier's probability of each class")
    .option('--intervals <list>', 'add intervals that hold these shares of the targets, such as 0.9', asCoverages)
    .option('--json', 'print the rows as JSON');
  withReadFlags(command, PLAIN_KEYS).addHelpText('after', EXAMPLES).action(predict);
}
