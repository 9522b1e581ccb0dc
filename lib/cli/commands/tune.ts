import { join, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { claimOutput } from '../../core/output-file';
import { parse } from '../../core/schema';
import { invalid, labelled, printable } from '../../core/wording';
import type { ReadOptions } from '../../data/read/read-options';
import { stemOf } from '../../data/source';
import { formatView } from '../../report/terminal';
import { describeExpected, describeTuning, importanceTable, tuneReport } from '../../report/tune-report';
import { modelFileText } from '../../store/model-file';
import { type TunedFile, tuneFile } from '../../tools/tune-file';
import type { ColumnRoles } from '../../tools/tune-plain';
import { type TuneOptions, type TuneProgress, tuneShape } from '../../tuning/table/options';
import { untilInterrupted } from '../interrupt';
import { OVERWRITE_FLAG, print, printableJson } from '../output';
import { type Progress, progressOption, type ProgressStyle, withProgress } from '../progress';
import { asList, asNumber, PLAIN_KEYS, readOptionsOf, withReadFlags } from '../read-flags';
import { memoryOption, threadsOption } from '../study-flags';

/** The options of `tuneSvr` that take a value, by their flags. */
const SETTINGS = {
  type: ['--type <type>', 'nu or epsilon for regression, c for classes (default: from the target)'],
  algorithm: ['--algorithm <name>', 'es, cma-es, de, ga, pso, kh, rkh or random (default: es)'],
  evaluations: ['--evaluations <count>', "candidates to try (default: by the table's size)"],
  folds: ['--folds <count>', 'default: 5'],
  gap: ['--gap <rows>', 'with --forward, rows left out before each block'],
  maxInputs: ['--max-inputs <count>', 'keep only those that matter most'],
  score: ['--score <name>', 'mse, rmse or mae; error, hinge or log-loss for classes'],
  ensemble: ['--ensemble <count>', 'trials to average (default: 16)'],
  searchRows: ['--search-rows <count>', 'the sample that the search uses (default: up to 3000)'],
  refitRows: ['--refit-rows <count>', 'the sample that each member is refitted on (default: up to 20000)'],
  seed: ['--seed <number>', 'default: 1'],
} as const;
const KEYS = Object.keys(SETTINGS) as (keyof typeof SETTINGS)[];

interface TuneFlags
  extends
    ReadOptions,
    ColumnRoles,
    Pick<TuneOptions, (typeof KEYS)[number] | 'forward' | 'shuffle' | 'threads' | 'memoryMb'> {
  out?: string;
  report?: string | false;
  overwrite?: boolean;
  progress: ProgressStyle;
  json?: boolean;
}

const MOST_SHOWN = 20;

/** The time left is that of the stage, since a search says nothing of the refit's pace. */
function progressOfStages(): (progress: TuneProgress) => Progress {
  const startedAt = performance.now();
  let stageStartedAt = startedAt;
  return (progress) => {
    const { stage, completed, total } = progress;
    const now = performance.now();
    if (completed === 0) stageStartedAt = now;
    return {
      ...progress,
      counting: { 'least-squares': 'fits', search: 'trials', refit: 'members' }[stage],
      fraction: completed / total,
      elapsedSeconds: (now - startedAt) / 1000,
      remainingSeconds: completed > 0 ? ((now - stageStartedAt) / 1000) * (total / completed - 1) : null,
    };
  };
}

function formatTuned(result: TunedFile, out: string, report: string | undefined): string {
  const { importance, notes } = result;
  const shown = importance.slice(0, MOST_SHOWN);
  return [
    printable(describeTuning(result)),
    describeExpected(result),
    '',
    formatView(importanceTable(shown)),
    ...(shown.length < importance.length ? [`--json lists all ${importance.length} columns.`] : []),
    '',
    ...notes.map((note) => printable(labelled(note))),
    ...(report ? [`Wrote the report to ${report}.`] : []),
    `Wrote the model to ${out}. To use it: krillcast predict ${out} FILE`,
  ].join('\n');
}

function reportPathFor(model: string, asked: TuneFlags['report']): string | undefined {
  if (asked === false) return undefined;
  const path = asked ?? `${model.replace(/(\.model)?(\.json)?$/i, '')}.report.html`;
  if (path === '' || resolve(path) === resolve(model)) throw invalid('--report', "a file other than the model's", path);
  return path;
}

async function tune(file: string, flags: TuneFlags): Promise<void> {
  const { forward, shuffle, threads, memoryMb, out = join('results', `${stemOf(file)}.model.json`) } = flags;
  // Commander makes `shuffle` true unless --no-shuffle is given, and the library would take that for a wish.
  const settings = {
    ...Object.fromEntries(KEYS.map((key) => [key, flags[key]])),
    forward,
    threads,
    memoryMb,
    shuffle: shuffle && undefined,
  };
  const report = reportPathFor(out, flags.report);
  const request = {
    job: ['tune', flags.target ?? '', String(flags.sheet ?? flags.entry ?? '')],
    inputs: [file],
    overwrite: flags.overwrite,
  };
  const modelFile = await claimOutput(out, { ...request, flag: '--out' });
  const reportFile = report === undefined ? undefined : await claimOutput(report, { ...request, flag: '--report' });
  const result = await untilInterrupted((signal) =>
    withProgress(flags.progress, (show) => {
      const progressOf = progressOfStages();
      return tuneFile(file, flags, readOptionsOf(flags), {
        ...settings,
        signal,
        onProgress: (progress) => show(progressOf(progress)),
      });
    }),
  );
  await modelFile.write(modelFileText(result.model));
  await reportFile?.write(tuneReport(result, file));
  const { model, rows, score, fit, importance, notes } = result;
  const { expectedError, loss, trials } = model.tuned;
  const json = (): string =>
    JSON.stringify(
      {
        model: out,
        report,
        target: model.table.target,
        rows,
        score,
        expectedError,
        fit,
        importance,
        notes,
        loss,
        trials,
      },
      null,
      2,
    );
  print(`${flags.json ? printableJson(json()) : formatTuned(result, out, report)}\n`);
}

const EXAMPLES = `
Examples:
  krillcast tune houses.csv --target price --out houses.model.json
  krillcast tune visits.xlsx --target cured --groups patient --ignore doctor
  krillcast tune housing_scale`;

export function addTuneCommand(program: Command): void {
  const command = program
    .command('tune')
    .description('tune an ensemble of SVRs to predict one column of a table from the others')
    .argument('<file>', 'CSV, xlsx, Parquet, JSON or LIBSVM; it needs no dates')
    .option('--target <column>', 'what to predict, by name or number: numbers, or labels')
    .option('--out <file>', 'where the model goes (default: results/<file>.model.json)')
    .option('--report <file>', 'where the report goes (default: beside the model, as <name>.report.html)')
    .option('--no-report', 'write no report')
    .option(...OVERWRITE_FLAG)
    .option('--ignore <list>', 'columns to leave out', asList)
    .option('--text <list>', 'columns of categories that are written as numbers', asList)
    .option('--weights <column>', 'how much each row counts')
    .option('--groups <column>', 'rows with one value here stay in one fold; with --forward, their dates')
    .option('--no-shuffle', 'the folds are blocks of rows')
    .option('--forward', 'the rows are in time order: predict each block from those before it');
  for (const key of KEYS) {
    const [flag, help] = SETTINGS[key];
    command.addOption(
      new Option(flag, help).argParser((given) => parse<unknown>(tuneShape[key], asNumber(given), flag.split(' ')[0])),
    );
  }
  command
    .addOption(threadsOption())
    .addOption(memoryOption())
    .addOption(progressOption())
    .option('--json', 'print the summary and the trials as JSON');
  withReadFlags(command, PLAIN_KEYS).addHelpText('after', EXAMPLES).action(tune);
}
