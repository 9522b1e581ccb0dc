import { stat } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import { InputError } from '../../core/errors';
import { parse, seed } from '../../core/schema';
import { forecastShape } from '../../forecast/options';
import { type FolderRequest, forecastFolder } from '../../live/folder';
import { formatForecasts } from '../../report/terminal';
import { type FileFlags, forecastFile } from '../forecast-file';
import { functionsOf, MODULE_FLAG } from '../modules';
import { OVERWRITE_FLAG, print, printJson } from '../output';
import { progressOption } from '../progress';
import { asList, readOptionsOf, withReadFlags } from '../read-flags';
import { threadsOption } from '../study-flags';

type ForecastFlags = FileFlags & Partial<Omit<FolderRequest, 'read' | 'functions' | 'target'>>;

const GROUPS = { file: 'For a file:', folder: 'For a results folder:' };

async function fromFolder(folder: string, flags: ForecastFlags): Promise<void> {
  const { data, target } = flags;
  if (!data)
    throw new InputError('ERR_INVALID_VALUE', `To forecast by the models of ${folder}, give the history with --data.`);
  const request = { ...flags, data, target: target?.at(-1), read: readOptionsOf(flags) };
  const forecasts = await forecastFolder(folder, { ...request, functions: await functionsOf(flags.module) });
  if (flags.json) printJson(forecasts);
  else print(`${formatForecasts(forecasts)}\n`);
}

async function forecast(path: string, flags: ForecastFlags, command: Command): Promise<void> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory() ?? flags.data !== undefined;
  const [kind, other] = isFolder ? ['a results folder', GROUPS.file] : ['a file', GROUPS.folder];
  const stray = command.options.find(
    (option) => option.helpGroupHeading === other && command.getOptionValueSource(option.attributeName()) === 'cli',
  );
  if (stray) throw new InputError('ERR_INVALID_VALUE', `${path} is ${kind}, to which ${stray.long} does not apply.`);
  await (isFolder ? fromFolder(path, flags) : forecastFile(path, flags));
}

const asNumber = (given: string): unknown =>
  given.trim() === '' || Number.isNaN(Number(given)) ? given : Number(given);

/** With commas or spaces between them. */
const numbersOption = (key: 'season' | 'intervals', value: string, help: string): Option =>
  new Option(`--${key} <${value}...>`, help).argParser((given, earlier: number[] | undefined) => [
    ...(earlier ?? []),
    ...asList(given).flatMap((own) => parse(forecastShape[key], asNumber(own), `--${key}`) ?? []),
  ]);

const appended = (given: string, earlier: string[] = []): string[] => [...earlier, given];

const EXAMPLES = `
With a results folder, the first call fits each model at the end of the data, and saves it in
<folder>/forecasters. Later calls only add the new rows.

Examples:
  krillcast forecast sales.csv --steps 12 --intervals 0.8 --out next.csv
  krillcast forecast power.csv --target price --known-ahead load --holidays DE
  krillcast forecast results/eurusd --data eurusd.csv
  krillcast forecast results/eurusd --data eurusd.csv --model rg-svr --retune --json`;

export function addForecastCommand(program: Command): void {
  const command = program
    .command('forecast')
    .description("forecast the coming steps of a file's series, or go on with the models of a results folder")
    .argument('<file-or-folder>', 'a long or wide file of series, or what "krillcast run" wrote')
    .option('--target <names>', 'default: every one', appended)
    .option('--model <name>', "default: auto, or every one of a folder's")
    .option('--seed <number>', "default: 1, or a folder's first", (given) => parse(seed, asNumber(given), '--seed'))
    .option(...MODULE_FLAG)
    .addOption(threadsOption())
    .option('--json', 'print the forecasts as JSON')
    .optionsGroup(GROUPS.file)
    .option('--steps <count>', 'how many steps ahead (default: a season, or the coming rows)', (given) =>
      parse(forecastShape.steps, asNumber(given), '--steps'),
    )
    .addOption(numbersOption('intervals', 'coverages', 'such as 0.8,0.95'))
    .addOption(numbersOption('season', 'rows', 'such as 24,168; 1 for none (default: from the dates)'))
    .option(
      '--known-ahead <columns...>',
      'columns that go on in rows with a blank target',
      (given, earlier?: string[]) => [...(earlier ?? []), ...asList(given)],
    )
    .option('--holidays <country>', 'such as DE or DE-BY, or a list of dates')
    .option('--no-global', 'forecast each series from its own past alone')
    .option('--out <file>', 'CSV or .json; - for standard output (default: results/<file>.forecast.csv)')
    .option('--report <file>', 'where the report goes (default: beside the forecasts, as <name>.report.html)')
    .option('--no-report', 'write no report')
    .option(...OVERWRITE_FLAG)
    .addOption(progressOption())
    .optionsGroup(GROUPS.folder)
    .option('--data <files...>', 'the history up to now')
    .option('--exercise <name>', 'whose numbers of rows to fit on (default: the last)')
    .option('--retune', 're-tune the models that are due')
    .option('--refit', 'fit anew, and replace what is saved');
  withReadFlags(command).addHelpText('after', EXAMPLES).action(forecast);
}
