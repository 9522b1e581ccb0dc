// The statistics of a run, for a file of forecasts.
import { groupBy } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { isRecord } from '../../core/schema';
import { invalid, listed, suggest } from '../../core/wording';
import { missingCodeWarnings } from '../../data/oddities';
import { type StudyTransform, TRANSFORMS } from '../../data/series';
import { analyse, type Analysis } from '../../evaluation/analysis';
import type { Backtest } from '../../evaluation/backtest';
import { rankingsOf } from '../../evaluation/ranking';
import { createRuntime } from '../../native/runtime';
import { correlation } from '../../stats/moments';
import { type ForecastRecord, readForecasts } from './forecast-file';
import { naiveOfFile } from './naive';
import type { CompareOptions } from './options';
import { areUneven, byHorizon, type HorizonGroup, inBands } from './origins';
import { type Outcomes, backtestOf } from './backtest';
import { wantsTrading } from './trading';

/** Levels are positive, and large or slow. Returns as fractions are small. Anything else is taken as a change that is not traded. */
function guessTransform(actual: Float64Array, horizon: number | undefined): StudyTransform {
  // Taken for changes, a walk that crosses 0 would be held against 0 and not against its origin. Changes that overlap
  // look like a walk too, but not from one horizon to the next.
  if (horizon && correlation(actual.subarray(horizon), actual.subarray(0, -horizon)) > 0.5) return 'level';
  const areSmall = actual.every((value) => Math.abs(value) < 0.5);
  if (
    actual.every((value) => value > 0) &&
    (!areSmall || correlation(actual.subarray(1), actual.subarray(0, -1)) > 0.8)
  )
    return 'level';
  return areSmall ? 'log-return' : 'difference';
}

const byOutcome = (records: ForecastRecord[]): ForecastRecord[][] =>
  groupBy(
    records.filter(({ actual }) => !Number.isNaN(actual)),
    ({ date }) => date,
  );

const dissenter = ([first, ...rest]: ForecastRecord[]): ForecastRecord | undefined =>
  rest.find(({ actual }) => Math.abs(actual - first.actual) > 1e-6 * Math.abs(first.actual));

/** Each date's outcome, which all of its records must agree on. */
function outcomesOf(records: ForecastRecord[], path: string): Pick<Outcomes, 'dates' | 'history' | 'path'> {
  const firsts = byOutcome(records).map((own) => {
    const [[first], other] = [own, dissenter(own)];
    if (other)
      throw new InputError(
        'ERR_DUPLICATE_DATE',
        `${path} lines ${first.line} and ${other.line} give ${first.date} different outcomes`,
      );
    return first;
  });
  const [dates, history] = [firsts.map(({ date }) => date), Float64Array.from(firsts, ({ actual }) => actual)];
  return { dates, history, path };
}

const GUESSED_ORIGINS =
  'This may rest on the origins: the file names none, so each is taken to lie its horizon in rows before its date. Give them in a column named origin.';
const NO_ORIGINS = 'The naive forecasts could not be tested, as the values at the origins are unknown.';

const zeroFor = ({ actual }: Backtest): Backtest['naive'] => [{ name: 'zero', forecasts: actual.map(() => 0) }];

/** Where most dates are forecast from several horizons, every row was an origin, and none is left out of the file. */
function areConsecutive(records: ForecastRecord[]): boolean {
  const dates = byOutcome(records);
  return 2 * dates.filter((own) => own.some(({ horizon }) => horizon !== own[0].horizon)).length > dates.length;
}

function backtestsOf(
  records: ForecastRecord[],
  groups: HorizonGroup[],
  path: string,
  given: CompareOptions,
  notes: Set<string>,
): Backtest[] {
  const [{ target, origin, horizon }] = records;
  // Outcomes that are changes since the origin differ by horizon. Those that are a date's own value do not.
  const areChanges = horizon !== undefined && byOutcome(records).some(dissenter);
  const shared = outcomesOf(areChanges ? groups[0].records : records, path);
  const stated = given.study?.transform;
  const known = given.transform ?? TRANSFORMS.find((name) => name === (isRecord(stated) ? stated[target] : stated));
  const hasOrigins = (origin ?? horizon) !== undefined && !areChanges;
  const transform = known ?? guessTransform(shared.history, hasOrigins ? groups[0].horizon : undefined);
  if (!known) notes.add(`${target} is taken as a ${transform}. If it is not, set --transform.`);
  for (const warning of missingCodeWarnings({ name: target, dates: shared.dates, levels: shared.history }))
    notes.add(warning);
  const judged = (own: typeof shared, ahead: HorizonGroup[]): Outcomes => {
    const isNextRow = ahead.every((group) => group.horizon === 1);
    const naive = naiveOfFile({ ...own, transform }, isNextRow, given.periodsPerYear);
    const isTraded = wantsTrading({ ...own, target, transform, calendar: naive.calendar }, given, notes);
    return { ...own, transform, naive, isTraded };
  };
  const common = areChanges ? undefined : judged(shared, groups);
  const bands = areChanges || given.horizon ? groups.map((group) => [group]) : inBands(groups);
  if (bands.length < groups.length) notes.add('The horizons are pooled into bands. For single ones, set --horizon.');
  const backtests = bands.map((band) =>
    backtestOf(band, common ?? judged(outcomesOf(band[0].records, path), band), given, notes),
  );
  if (transform !== 'level') return backtests;
  const mayBeChanges = !known && hasOrigins && shared.history.some((value) => value < 0);
  const caveat =
    origin === undefined && horizon !== undefined && !(given.areConsecutive ?? areConsecutive(records))
      ? GUESSED_ORIGINS
      : undefined;
  return backtests.map((backtest) => ({
    ...backtest,
    caveat: backtest.lacksOrigins ? NO_ORIGINS : caveat,
    naive: [...backtest.naive, ...(mayBeChanges ? zeroFor(backtest) : [])],
  }));
}

function requireBenchmark(benchmark: string | undefined, records: ForecastRecord[], path: string): void {
  if (benchmark === undefined) return;
  const own = records.filter(({ model }) => model === benchmark);
  if (own.length === 0) {
    const labels = [...new Set(records.map(({ model }) => model))];
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `The benchmark must be one of the models in ${path}, and none is "${benchmark}". ${suggest(benchmark, labels)}`,
    );
  }
  if (own.every(({ forecast }) => Number.isNaN(forecast)))
    throw invalid('The benchmark', 'a model that forecasts a size', benchmark);
}

type FileComparison = Analysis & { notes: string[]; warnings: string[] };

export async function compareFile(path: string, options: CompareOptions): Promise<FileComparison> {
  const notes = new Set<string>();
  return compareRecords(await readForecasts(path, options, (message) => notes.add(message)), path, options, notes);
}

/** `path` names the records in errors. They are oldest first. */
export async function compareRecords(
  records: ForecastRecord[],
  path: string,
  options: CompareOptions,
  notes = new Set<string>(),
): Promise<FileComparison> {
  // The user may have left the study's benchmark out of the file.
  const studied = records.find(({ model }) => model === options.study?.benchmark)?.model;
  const given = { ...options, benchmark: options.benchmark ?? studied };
  requireBenchmark(given.benchmark, records, path);
  const cases = groupBy(records, ({ target, exercise }) => [target, exercise]).map((own) => ({
    own,
    groups: byHorizon(own),
  }));
  const horizons = [...new Set(cases.flatMap(({ groups }) => groups.map(({ horizon }) => horizon)))];
  const lacking = given.horizon?.find((wanted) => !horizons.includes(wanted));
  if (lacking !== undefined) throw invalid('--horizon', `among those of ${path} (${listed(horizons)})`, lacking);
  const backtests = cases.flatMap(({ own, groups }) => {
    if (areUneven(groups))
      notes.add(
        'The horizons count rows of the file, which lacks some dates. For the true ones, add a column named horizon.',
      );
    const wanted = groups.filter(({ horizon }) => given.horizon?.includes(horizon) ?? true);
    return wanted.length > 0 ? backtestsOf(own, wanted, path, given, notes) : [];
  });
  const { verdicts, comparisons, warnings } = await analyse(
    backtests,
    given.verdicts ?? [],
    createRuntime({ signal: options.signal }),
  );
  return { verdicts, comparisons, ...rankingsOf(comparisons), notes: [...notes], warnings };
}
