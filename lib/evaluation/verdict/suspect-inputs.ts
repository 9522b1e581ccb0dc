// Inputs that know too much. Changing later rows, as the audit does, cannot expose a column that was built from the
// future, or one that is dated earlier than it was known. What such a column foretells can.
import { normal } from 'jstat';
import { groupBy, sequence } from '../../core/arrays';
import { listed } from '../../core/wording';
import { nearestCalendar } from '../../data/dates';
import { matchesOf } from '../../data/globs';
import { type AlignedInput, alignedInput, before, impliedChanges } from '../../data/series';
import { forecastCustom } from '../../features/pool/custom';
import { needsOfPool, type PoolSettings } from '../../features/pool/families';
import { leadOf } from '../../stats/lead';
import { correlation } from '../../stats/moments';
import { restates } from '../../stats/restating';
import { isOwnColumn } from '../../walk/inputs';
import { knownAheadOf } from '../../walk/known-ahead';
import type { PlannedRun } from '../../walk/plan';
import type { Doubt } from './doubts';

export interface Suspicion extends Doubt {
  warning: string;
  /** Slow indicators lead their targets honestly all the time. Prices do not. */
  isLikelyLeak: boolean;
}

/** Honest monthly indicators can track their target closely. Daily ones cannot. */
const SUSPECT_CORRELATION = { fast: 0.5, slow: 0.9 };
const SUSPECT_STANDARD_ERRORS = 5;
/** The chance that any of a target's honest inputs is found to lead. */
const LEAD_LEVEL = 0.005;

/** A leaked price shows in its changes, and a leaked return as it stands. */
const formsOf = (values: Float64Array): Float64Array[] => [values, values.map((value, i) => value - values[i - 1])];

function readersOf(input: AlignedInput, runs: PlannedRun[], pool: PoolSettings): string[] {
  const reads = ({ series, entry: { model, settings } }: PlannedRun): boolean => {
    const needs = model.needs(settings);
    return [...(needs.columns ?? []), ...((needs.pool && needsOfPool(pool).columns) || [])].some(
      (entry) => alignedInput(series, entry) === input || matchesOf(series, entry).some((match) => match === input),
    );
  };
  return groupBy(runs, ({ entry }) => entry.label).flatMap(([run]) => (reads(run) ? run.entry.label : []));
}

/** Where the timing is in doubt, any lead may be a value that was joined too early. */
function leads(runs: PlannedRun[], pool: PoolSettings, isFast: boolean): Suspicion[] {
  const [{ series, exercise, split }] = runs;
  const [first, end] = [Math.max(1, split.trainFrom), split.testTo];
  const doubted = series.inputs.filter(({ input, isInDoubt }) => isInDoubt && !isOwnColumn(input.column, series.name));
  if (doubted.length === 0) return [];
  const changes = impliedChanges(series, series.values.subarray(first - 1, end), first - 1);
  const own = [changes.subarray(0, -1), series.values.subarray(first - 1, end - 1)];
  const limit = -normal.inv(LEAD_LEVEL / (4 * doubted.length), 0, 1);
  const leading = doubted.filter(({ values }) =>
    formsOf(values.subarray(first - 1, end - 1)).some((form) => leadOf(form, changes.subarray(1), own) > limit),
  );
  const withReaders = leading.map((input) => ({ name: input.input.column, models: readersOf(input, runs, pool) }));
  return groupBy(withReaders, ({ models }) => models).map((group) => {
    const names = [...new Set(group.map(({ name }) => name))];
    const [subject, it] = names.length === 1 ? [`${names[0]} leads`, 'it'] : [`${listed(names)} lead`, 'they'];
    const cause = `${subject} ${series.name} by more than chance allows, and the files do not show that ${it} ${it === 'it' ? 'was' : 'were'} known in time`;
    return {
      warning: `${series.name}, exercise ${exercise}: ${cause}. That may be look-ahead. State the timing, with the study's timing or the column's publicationLag.`,
      caveat: `This may rest on look-ahead: ${cause}. State the timing to lift the doubt.`,
      models: group[0].models,
      isLikelyLeak: isFast,
    };
  });
}

/** Each input and each of the user's predictors, as it would be read for the rows from `first` up to `end`. */
function supplied(
  runs: PlannedRun[],
  pool: PoolSettings,
  first: number,
  end: number,
): { name: string; values: Float64Array; models: () => string[] }[] {
  const [{ series }] = runs;
  const asPredictors = pool.custom.flatMap((predictor) => ('column' in predictor ? [predictor.column] : []));
  const known = before(series, end - 1);
  return [
    ...series.inputs
      .filter(({ input }) => input.column !== series.name && !asPredictors.includes(input.column))
      .map((own) => ({
        name: `The column ${own.input.column}`,
        values: own.values.subarray(first - 1, end - 1),
        models: () => readersOf(own, runs, pool),
      })),
    ...pool.custom.map((predictor) => ({
      name: `The predictor ${predictor.name}`,
      values: forecastCustom(predictor, { series: known, first, horizon: 1 }, () => undefined),
      models: () => runs.flatMap(({ entry }) => (entry.model.needs(entry.settings).pool ? entry.label : [])),
    })),
  ];
}

/** Whatever its timing is said to be, a column that all but repeats the outcome may have been built from it. */
function trackers(runs: PlannedRun[], pool: PoolSettings, isFast: boolean): Suspicion[] {
  const [{ series, exercise, split, trading }] = runs;
  const [first, end] = [Math.max(1, split.validateFrom), split.testTo];
  const outcomes = impliedChanges(series, series.values.subarray(first, end), first);
  return supplied(runs, pool, first, end).flatMap(({ name, values, models }) => {
    const strengths = formsOf(values).map((input) => {
      const isKnown = (_: number, i: number): boolean => Number.isFinite(input[i]);
      const strength = Math.abs(correlation(input.filter(isKnown), outcomes.filter(isKnown)));
      return strength * Math.sqrt(input.filter(isKnown).length) > SUSPECT_STANDARD_ERRORS ? strength : 0;
    });
    const strength = Math.max(...strengths);
    if (strength <= SUSPECT_CORRELATION[isFast ? 'fast' : 'slow']) return [];
    const warning = `${series.name}, exercise ${exercise}: ${name} tracks the outcome that it is used to forecast, with a correlation of ${strength.toFixed(2)} from ${series.dates[first]} on. It may hold the future.`;
    // Nothing foretells a market so well. A quantity may have such a driver, as sales have orders.
    const caveat = trading && `This may rest on look-ahead. ${name} all but repeats the next move of ${series.name}.`;
    return [{ warning, caveat, models: models(), isLikelyLeak: true }];
  });
}

/** A copy of the target that is late by more rows than this is not looked for. */
const MOST_SHIFTS = 30;

/** A column that is declared known ahead is read on the very rows that are forecast. So is a late copy, at a longer horizon. */
function restaters(runs: PlannedRun[]): Suspicion[] {
  const [{ series, exercise, split }] = runs;
  const [first, end] = [Math.max(0, split.trainFrom), split.testTo];
  const target = series.levels.subarray(first + 1, end + 1);
  return (series.ahead?.columns ?? []).flatMap((known) => {
    const readers = runs.filter(({ entry }) => knownAheadOf(entry).includes(known.name));
    const shifts = Math.min(MOST_SHIFTS, Math.max(...readers.map(({ horizon }) => horizon)) - 1, target.length - 1);
    const restatesAt = (shift: number): boolean =>
      restates(known.values.subarray(first + shift, end), target.subarray(0, target.length - shift));
    if (readers.length === 0 || !sequence(0, shifts).some(restatesAt)) return [];
    const cause = `${known.column} is declared known ahead, but restates ${series.name}`;
    return {
      warning: `${series.name}, exercise ${exercise}: ${cause}. Leave it out, unless it is really known in time.`,
      caveat: `This may rest on look-ahead: ${cause}.`,
      models: [...new Set(readers.map(({ entry }) => entry.label))],
      isLikelyLeak: true,
    };
  });
}

export function suspectInputs(runs: PlannedRun[], pool: PoolSettings): Suspicion[] {
  const found = groupBy(runs, ({ series, exercise }) => [series.name, exercise]).flatMap((own) => {
    const [{ series, split }] = own;
    const isFast = nearestCalendar(series.dates.slice(split.validateFrom, split.testTo)) > 12;
    return [...trackers(own, pool, isFast), ...leads(own, pool, isFast), ...restaters(own)];
  });
  return groupBy(found, ({ warning, models }) => [warning, models]).map(([first]) => first);
}
