// Reads forecasts from any tool, long (a row per model and date) or wide (a column per model).
import { groupBy } from '../../core/arrays';
import { InputError } from '../../core/errors';
import { byDate, isStamp, timeOf } from '../../data/dates';
import { openSheet, type Sheet } from '../../data/read/sheet';
import { boundsAmong, isBound } from './bounds';
import type { ColumnChoice } from './options';

/** One model's word on one date. A number that is missing is NaN. */
export interface ForecastRecord {
  line: number;
  /** As a table has it, if every date reads as one. Otherwise as written, or the row's number. */
  date: string;
  /** The date of the last value that the forecast knew, written like `date`. Absent if the file does not say. */
  origin?: string;
  /** Absent unless the file gives every forecast one, as a whole number. */
  horizon?: number;
  target: string;
  exercise: string;
  model: string;
  seed: string;
  actual: number;
  forecast: number;
  position: number;
  variance: number;
  intervals: { coverage: number; lower: number; upper: number }[];
}

/** Prophet's default, whose headers do not say. */
const USUAL_COVERAGE = 0.8;

const HEADERS = {
  date: /^((target([\W_]?end)?|valid|outcome)[\W_]?)?(date|ds|time|timestamp|datetime|period|day|week|month|quarter|year)$/i,
  origin: /^(cut[\W_]?off|(forecast[\W_]?)?origin|as[\W_]?of|issued?|train(ing)?[\W_]?end)([\W_]?(date|time|at))?$/i,
  // The origin where there is another date, and else the date that is forecast.
  forecastDate: /^forecast[\W_]?(date|time)$/i,
  index: /^(|index|unnamed: \d+)$/i,
  target: /^(target|unique[\W_]?id|series|ticker|symbol)$/i,
  exercise: /^exercise$/i,
  model: /^(model|method|\.model)$/i,
  seed: /^seed$/i,
  actual: /^(actuals?|y|y_true|observed|outcome|reali[sz]ed|truth)$/i,
  forecast: /^(forecast|prediction|predicted|yhat|y_hat|y_pred|\.mean)$/i,
  position: /^position$/i,
  variance: /^variance$/i,
  horizon: /^(horizon|h|step|lead)$/i,
  // What other tools write beside a forecast.
  other: /(^|[\W_])(err(ors?)?|resid(uals?)?|lo|hi|lower|upper)([\W_]|$)/i,
};
const LABELS = [
  'date',
  'origin',
  'forecastDate',
  'index',
  'target',
  'exercise',
  'seed',
  'position',
  'variance',
  'horizon',
  'other',
] as const;

/** Written as the dates are, so that an origin can be looked up among them. One that is not before its date is unknown. */
function originsAt(sheet: Sheet, column: number, dates: string[] | undefined): string[] {
  const written = sheet.rows.map(({ cells }) => cells[column]);
  if (!dates) return written;
  const origins = written.includes('') ? undefined : sheet.datesAt(column);
  const byTime = new Map(dates.map((date) => [timeOf(date), date]));
  return (origins ?? written).map((origin, row) => {
    const time = isStamp(origin) ? timeOf(origin) : NaN;
    return time < timeOf(dates[row]) ? (byTime.get(time) ?? origin) : `unknown (${origin})`;
  });
}

export async function readForecasts(
  path: string,
  choice: ColumnChoice,
  note: (message: string) => void,
): Promise<ForecastRecord[]> {
  const isActual = (header: string): boolean => header === choice.actual || HEADERS.actual.test(header);
  const sheet = await openSheet(path, choice.read ?? {}, isActual, note);
  const { headers, rows } = sheet;
  const columnOf = (role: keyof typeof HEADERS): number => headers.findIndex((header) => HEADERS[role].test(header));
  const named = (header: string, flag: string): number => {
    if (headers.includes(header)) return headers.indexOf(header);
    throw new InputError(
      'ERR_UNKNOWN_NAME',
      `${path} has no column "${header}" for ${flag}. Its columns are ${headers.join(', ')}.`,
    );
  };
  const [index, target, exercise, model, seed, forecast, position] = (
    ['index', 'target', 'exercise', 'model', 'seed', 'forecast', 'position'] as const
  ).map(columnOf);
  const actual =
    choice.actual === undefined && columnOf('actual') >= 0
      ? columnOf('actual')
      : named(choice.actual ?? 'actual', '--actual');
  // pandas and R write an index without a header, which may hold dates or only row numbers.
  const indexOfDates = index >= 0 && sheet.holdsDates(index) ? index : -1;
  const date =
    choice.date === undefined
      ? ([columnOf('date'), indexOfDates, columnOf('forecastDate')].find((column) => column >= 0) ?? -1)
      : named(choice.date, '--date');
  const origins = [columnOf('origin'), columnOf('forecastDate')].filter((column) => column >= 0 && column !== date);
  const origin = choice.origin === undefined ? (origins.at(0) ?? -1) : named(choice.origin, '--origin');

  const isLong = model >= 0 && (forecast >= 0 || position >= 0);
  const unlabelled = [...headers.keys()].filter(
    (column) =>
      column !== actual &&
      column !== date &&
      column !== origin &&
      !isBound(headers[column]) &&
      rows.some(({ cells }) => /^\W*\d/.test(cells[column])) &&
      !LABELS.some((role) => HEADERS[role].test(headers[column])),
  );
  const models = isLong ? [forecast] : (choice.models?.map((header) => named(header, '--models')) ?? unlabelled);
  if (models.length === 0 || rows.length === 0)
    throw new InputError('ERR_BAD_FILE', `${path} has no forecasts beside its outcomes`);
  const dated = isLong ? undefined : models.find((column) => /^\d+[-/]\d+[-/]\d/.test(rows[0].cells[column]));
  if (dated !== undefined)
    throw new InputError(
      'ERR_INVALID_VALUE',
      `${path} has dates under ${headers[dated]}. Name it with --date if they are the dates that are forecast, or with --origin if the forecasts were made on them.`,
    );
  const horizon = columnOf('horizon');
  const hasHorizons = horizon >= 0 && rows.every(({ cells }) => /^[1-9]\d{0,5}(\.0)?$/.test(cells[horizon]));
  if (origin < 0 && horizon >= 0 && !hasHorizons)
    note(
      'The file has no origins, so each forecast is taken to be made on the row before. If it was not, set --origin.',
    );
  if (!isLong && !choice.models)
    note(`The forecasts are taken to be ${models.map((column) => headers[column]).join(', ')}. If not, set --models.`);

  const written = rows.map(({ cells }) => cells[date] ?? '');
  const dates = date < 0 ? undefined : sheet.datesAt(date);
  // Times of day that collapse into one date are of no use.
  const isDated = dates !== undefined && new Set(dates).size === new Set(written).size;
  if (!isDated) note('The rows have no usable dates, so they are taken in the order of the file, oldest first.');

  const originsByRow = origin < 0 ? undefined : originsAt(sheet, origin, isDated ? dates : undefined);
  const allBounds = boundsAmong(headers);
  const bounds = models.map((column) =>
    allBounds.filter(({ owner }) => owner === headers[column] || (owner === '' && models.length === 1)),
  );
  if (choice.coverage === undefined && bounds.flat().some(({ coverage }) => coverage === undefined))
    note(`The intervals are taken to aim at a coverage of ${USUAL_COVERAGE}. If they do not, set --coverage.`);
  const ends = bounds.flat().flatMap(({ lower, upper }) => [lower, upper]);
  const variance = models.length === 1 ? columnOf('variance') : -1;
  const numbers = sheet.numbersAt(
    [actual, ...models, ...ends, variance, isLong ? position : -1].filter((column) => column >= 0),
  );
  const records = rows.flatMap(({ number: line, cells }, row) => {
    const numberAt = (column: number): number => numbers.get(column)?.[row] ?? NaN;
    const labels = {
      line,
      date: isDated ? dates[row] : written[row],
      origin: originsByRow?.[row],
      horizon: hasHorizons ? Number(cells[horizon]) : undefined,
      target: (target === actual ? undefined : cells[target]) ?? headers[actual],
      exercise: cells[exercise] ?? 'all',
      seed: cells[seed] ?? '',
    };
    return models.map((column, i) => ({
      ...labels,
      model: isLong ? cells[model] : headers[column],
      actual: numberAt(actual),
      forecast: numberAt(column),
      position: isLong ? numberAt(position) : NaN,
      variance: numberAt(variance),
      intervals: bounds[i].map(({ coverage = choice.coverage ?? USUAL_COVERAGE, lower, upper }) => ({
        coverage,
        lower: numberAt(lower),
        upper: numberAt(upper),
      })),
    }));
  });
  for (const run of groupBy(records, (record) => [
    record.target,
    record.exercise,
    record.model,
    record.seed,
    record.horizon,
  ])) {
    if (date < 0) run.forEach((record, row) => (record.date = `row ${row + 1}`));
    const twice = groupBy(run, (record) => [record.date, record.origin]).find((same) => same.length > 1);
    if (twice)
      throw new InputError(
        'ERR_DUPLICATE_DATE',
        `${path} lines ${twice[0].line} and ${twice[1].line}: ${twice[0].model} has two forecasts for ${twice[0].date}`,
      );
  }
  return isDated ? records.toSorted(byDate) : records;
}
