// `krillcast forecast FILE`: the coming steps of the file's series, with no study behind them.
import { join, resolve } from 'node:path';
import { claimOutput } from '../core/output-file';
import { count, invalid, labelled, percent, printable } from '../core/wording';
import type { ReadOptions } from '../data/read/read-options';
import { toCsv } from '../data/records';
import { stemOf } from '../data/source';
import { isOfEngine } from '../forecast/engine';
import { runForecast } from '../forecast/forecast';
import type { ForecastOptions, ForecastProgress, ForecastResult, SeriesForecast } from '../forecast/options';
import { isUserModel } from '../models/user-model';
import { forecastReport } from '../report/forecast-report';
import { effectsTable, labelOfStep, comingStepsOf, stepsTable } from '../report/tables/coming-steps';
import { formatView } from '../report/terminal';
import { timed } from '../study/progress';
import { untilInterrupted } from './interrupt';
import { functionsOf } from './modules';
import { print, printableJson, printData } from './output';
import { type ProgressStyle, withProgress } from './progress';
import { asList, readOptionsOf } from './read-flags';

export interface FileFlags extends ReadOptions, Pick<ForecastOptions, 'steps' | 'global' | 'seed' | 'threads'> {
  season?: number[];
  intervals?: number[];
  target?: string[];
  knownAhead?: string[];
  holidays?: string;
  model?: string;
  module?: string[];
  out?: string;
  report?: string | false;
  overwrite?: boolean;
  json?: boolean;
  progress: ProgressStyle;
}

/** Beyond this many rows, the terminal shows the first and the last step of the first series. */
const MOST_ROWS = 60;
const SERIES_SHOWN = 10;
/** What the report shows if no intervals are asked for. */
const REPORT_COVERAGE = 0.8;
const ROWS_PER_PIECE = 20_000;

function* csvPieces(series: SeriesForecast[]): Generator<string> {
  const [{ dates, intervals, values }] = series;
  const ends = intervals.flatMap(({ coverage }) => [`lower${percent(coverage)}`, `upper${percent(coverage)}`]);
  const columns = ['series', dates ? 'date' : 'step', 'forecast', ...ends];
  const perPiece = Math.ceil(ROWS_PER_PIECE / values.length);
  for (let from = 0; from < series.length; from += perPiece) {
    const rows = series.slice(from, from + perPiece).flatMap((own) =>
      own.values.map((value, step) => {
        const row = [own.name, labelOfStep(own, step), value];
        for (const { lower, upper } of own.intervals) row.push(lower[step], upper[step]);
        return row;
      }),
    );
    yield toCsv(rows, columns, { header: from === 0 });
  }
}

/** A line for each series, as one string could not hold them all. */
function* jsonPieces({ series, notes }: ForecastResult): Generator<string> {
  for (const [i, own] of series.entries())
    yield `${i === 0 ? '{"series":[' : ','}\n${printableJson(JSON.stringify(own))}`;
  yield `\n],"notes":${printableJson(JSON.stringify(notes))}}\n`;
}

function tablesOf(series: SeriesForecast[]): string[] {
  const steps = series[0].values.length;
  const isWhole = series.length * steps <= MOST_ROWS;
  const shown = isWhole ? series : series.slice(0, SERIES_SHOWN);
  const leading = Math.max(1, Math.floor((2 * SERIES_SHOWN) / shown.length) - 1);
  const rows = shown.flatMap(comingStepsOf).filter(({ step }) => isWhole || step < leading || step === steps - 1);
  const effects = effectsTable(series);
  return [
    formatView(stepsTable(rows, { isNamed: true })),
    ...(isWhole ? [] : [`These are ${rows.length} of the ${series.length * steps} forecasts.`]),
    ...effects.flatMap((table) => [formatView(table), table.caption ?? '']),
  ];
}

async function optionsOf(flags: FileFlags): Promise<ForecastOptions> {
  const { steps, season, intervals, global, seed, threads, target, knownAhead, holidays } = flags;
  const own = (await functionsOf(flags.module)).filter(isUserModel);
  const model = own.find(({ name }) => name === (flags.model ?? name)) ?? flags.model;
  return {
    ...{ steps, season, intervals, model, global, seed, threads, knownAhead },
    targets: target?.flatMap(asList),
    holidays: holidays !== undefined && /^\d{4}/.test(holidays) ? asList(holidays) : holidays,
  };
}

/** Undefined for what is not written. What goes to standard output is written nowhere else unless a flag asks. */
function pathsOf(file: string, { out: asked, report, json }: FileFlags): Record<'out' | 'report', string | undefined> {
  const out =
    asked === '-' ? undefined : (asked ?? (json ? undefined : join('results', `${stemOf(file)}.forecast.csv`)));
  if (report && out !== undefined && resolve(report) === resolve(out))
    throw invalid('--report', 'a file other than that of the forecasts', report);
  const beside = out === undefined ? undefined : `${out.replace(/\.(csv|json)$/i, '')}.report.html`;
  return { out, report: report === false ? undefined : (report ?? beside) };
}

export async function forecastFile(file: string, flags: FileFlags): Promise<void> {
  const paths = pathsOf(file, flags);
  const request = { job: ['forecast', ...(flags.target ?? [])], inputs: [file], overwrite: flags.overwrite };
  const out = paths.out === undefined ? undefined : await claimOutput(paths.out, { ...request, flag: '--out' });
  const report =
    paths.report === undefined ? undefined : await claimOutput(paths.report, { ...request, flag: '--report' });
  const options = await optionsOf(flags);
  const isForReport = report !== undefined && !options.intervals && isOfEngine(options.model ?? 'auto');
  if (isForReport) options.intervals = REPORT_COVERAGE;
  const startedAt = performance.now();
  const whole = await untilInterrupted((signal) =>
    withProgress(flags.progress, (show) => {
      const onProgress = ({ fraction, completed, total }: ForecastProgress): void =>
        show({ completed, total, counting: 'series', ...timed(fraction, startedAt) });
      return runForecast({ file, ...readOptionsOf(flags) }, { ...options, signal, onProgress });
    }),
  );

  const run = isForReport ? { ...whole, series: whole.series.map((own) => ({ ...own, intervals: [] })) } : whole;
  const sound = run.series.filter(({ error }) => error === undefined);
  await out?.write(/\.json$/i.test(paths.out ?? '') ? jsonPieces(run) : csvPieces(sound));
  await report?.write(forecastReport(whole, file));
  const isPiped = flags.json === true || flags.out === '-';
  if (isPiped) await printData(flags.json ? jsonPieces(run) : csvPieces(sound));
  const lines = [
    ...(isPiped ? [] : tablesOf(sound)),
    ...(flags.json ? [] : run.notes.map((note) => printable(labelled(note)))),
    ...(out ? [`Wrote ${count(sound[0].values.length, 'step')} of ${sound.length} series to ${paths.out}.`] : []),
    ...(report ? [`Open ${paths.report} to see each series with its history.`] : []),
  ];
  if (lines.length > 0) print(`${lines.join('\n')}\n`, isPiped ? process.stderr : process.stdout);
}
